"""The answer to one claim. Proved and refuted count only from here, where each is tied to its claim."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from opcheck.verifier import solver
from opcheck.verifier.checker import check, check_denial
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import require
from opcheck.verifier.printer import show
from opcheck.verifier.proof_json import ProofJson, read_proof
from opcheck.verifier.steps import Z3, Approach, Example, Exclude, Proof, has_rule, reduction_of, rule_of, steps_of
from opcheck.verifier.term import Term, all_of
from opcheck.verifier.witness import refutes, truth_at

WORST_FIRST = ("refuted", "unknown", "sampled", "proved")
THROUGHOUT = "refuted throughout"
_METHODS = {
    "paste": "continuous pieces",
    "exhibit": "an exhibited value",
    "instantiate": "instances of the premises",
    "use": "earlier properties",
    "lemma": "lemmas",
    "cases": "cases",
    "fact": "facts of elementary functions",
    "slide": "derivatives",
    "enclose": "interval arithmetic",
    "sum": "polynomial arithmetic",
    "z3": "polynomial arithmetic",
}


@dataclass(frozen=True)
class Finding:
    """A verdict, how it was reached, and its evidence."""

    verdict: str
    method: str = ""
    message: str = ""
    witness: Mapping[str, str] | None = None  # exact values, as formulas
    proof: ProofJson | None = field(default=None, repr=False)
    solver: str = field(default="", repr=False)  # Z3 and its version, if a step of this very proof takes its word


def proof_of(finding: Finding) -> Proof:
    """The finding's proof as steps, or none."""
    return [] if finding.proof is None else read_proof(finding.proof)


def example_in(proof: Proof) -> dict[str, Term]:
    """The formulas that a refutation has for the arbitrary operators."""
    return step.operators if isinstance(step := reduction_of(proof), Example) else {}


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=WORST_FIRST.index, default="proved")


def _sealed(finding: Finding, seal: tuple[Claim, str] | None) -> Finding:
    object.__setattr__(finding, "_seal", seal)  # no field, so that an altered copy loses it
    return finding


def _seal(finding: Finding) -> tuple[Claim, str] | None:
    return getattr(finding, "_seal", None)


def establishes(finding: Finding, claim: Claim, outcome: str) -> bool:
    """Whether the finding was confirmed here as proved, refuted or THROUGHOUT, for this very claim."""
    return _seal(finding) == (claim, outcome)


def worded(finding: Finding, message: str) -> Finding:
    return _sealed(replace(finding, message=message), _seal(finding))


def proved_claims(findings: Mapping[str, Finding]) -> dict[str, Claim]:
    return {name: seal[0] for name, found in findings.items() if (seal := _seal(found)) and seal[1] == "proved"}


def confirm_proof(claim: Claim, proof: ProofJson, earlier: Mapping[str, Finding]) -> Finding:
    """Each `confirm` function raises Rejected unless the evidence holds. It takes a proof as that will be saved."""
    check(claim, steps := read_proof(proof), proved_claims(earlier))
    rules = set(map(rule_of, steps_of(steps)))
    method = ", ".join({words: 0 for rule, words in _METHODS.items() if rule in rules}) or "normal form"
    return _sealed(Finding("proved", method, "", None, proof, _solver(steps)), (claim, "proved"))


def _solver(proof: Proof) -> str:
    """Of a proof that was just checked."""
    return f"Z3 {solver.version()}" if has_rule(proof, Z3) else ""


def confirm_witness(claim: Claim, witness: Mapping[str, Term], proof: ProofJson | None = None) -> Finding:
    """A point at which the claim fails. Where no point can show that alone, as at a jump, a proof goes with it."""
    names, steps = (*claim.variables, *claim.parameters), [] if proof is None else read_proof(proof)
    require(set(witness) == set(names), "the witness has the wrong coordinates")
    if proof is None:
        require(refutes(claim, witness), "the claim doesn't fail there")
    else:
        require(truth_at(all_of(*claim.domain), witness), "the witness is out of range")
        member = claim.at({name: witness[name] for name in claim.parameters})
        require(_denied_at(member, steps) == {v: witness[v] for v in claim.variables}, "the proof is for another point")
    method = "exact witness" if proof is None else "example" if example_in(steps) else "exact witness, with a proof"
    point = {name: show(witness[name]) for name in names}
    return _sealed(Finding("refuted", method, "", point, proof, _solver(steps)), (claim, "refuted"))


def confirm_denial(claim: Claim, proof: ProofJson) -> Finding:
    """The claim fails for every parameter value in its range. The witness may depend on them, and on a small z."""
    steps = read_proof(proof)
    witness = {name: show(value) for name, value in _denied_at(claim, steps).items()}
    return _sealed(Finding("refuted", "moving witness", "", witness, proof, _solver(steps)), (claim, THROUGHOUT))


def _denied_at(claim: Claim, proof: Proof) -> dict[str, Term]:
    step = check_denial(claim, proof)
    point = {} if isinstance(step, Exclude) else step.path if isinstance(step, Approach) else step.at
    require(set(point) == set(claim.variables), "the point has the wrong coordinates")
    return point
