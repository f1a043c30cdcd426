"""The answer to one claim. Proved and refuted count only from here, where each is tied to its claim."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from opcheck.verifier import z3_process
from opcheck.verifier.checker import Proof, check, check_denial, steps_of
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import require, well_formed
from opcheck.verifier.printer import show
from opcheck.verifier.reductions import point_of
from opcheck.verifier.term import Term, all_of
from opcheck.verifier.witness import refutes, truth_at

WORST_FIRST = ("refuted", "unknown", "sampled", "proved")
THROUGHOUT = "refuted throughout"
_METHODS = {
    "paste": "continuous pieces",
    "exhibit": "an exhibited value",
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
    proof: list[dict[str, Any]] | None = field(default=None, repr=False)
    solver: str = field(default="", repr=False)  # Z3 and its version, if a step of this very proof takes its word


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


def confirm_proof(claim: Claim, proof: Proof, earlier: Mapping[str, Finding]) -> Finding:
    """Each `confirm` function raises Rejected unless the evidence holds."""
    check(claim, proof, proved_claims(earlier))
    rules = {step["rule"] for step in steps_of(proof)}
    method = ", ".join({words: 0 for rule, words in _METHODS.items() if rule in rules}) or "normal form"
    return _sealed(Finding("proved", method, "", None, proof, _solver(proof)), (claim, "proved"))


def _solver(proof: Proof | None) -> str:
    """Of a proof that was just checked."""
    return f"Z3 {z3_process.version}" if any(step["rule"] == "z3" for step in steps_of(proof or [])) else ""


def confirm_witness(claim: Claim, witness: Mapping[str, Term], proof: Proof | None = None) -> Finding:
    """A point at which the claim fails. Where no point can show that alone, as at a jump, a proof goes with it."""
    names = (*claim.variables, *claim.parameters)
    require(set(witness) == set(names), "the witness has the wrong coordinates")
    if proof is None:
        require(refutes(claim, witness), "the claim doesn't fail there")
    else:
        require(truth_at(all_of(*claim.domain), witness), "the witness is out of range")
        member = claim.at({name: witness[name] for name in claim.parameters})
        require(_denied_at(member, proof) == {v: witness[v] for v in claim.variables}, "the proof is for another point")
    method = "exact witness" if proof is None else "exact witness, with a proof"
    point = {name: show(witness[name]) for name in names}
    return _sealed(Finding("refuted", method, "", point, proof, _solver(proof)), (claim, "refuted"))


def confirm_denial(claim: Claim, proof: Proof) -> Finding:
    """The claim fails for every parameter value in its range. The witness may depend on them."""
    witness = {name: show(value) for name, value in _denied_at(claim, proof).items()}
    return _sealed(Finding("refuted", "moving witness", "", witness, proof, _solver(proof)), (claim, THROUGHOUT))


def _denied_at(claim: Claim, proof: Proof) -> dict[str, Term]:
    check_denial(claim, proof)
    with well_formed():
        return point_of(claim, proof[0]) if claim.variables else {}
