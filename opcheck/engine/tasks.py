"""What a worker does: search, and hand what it finds to the verifier. The same arguments give the same result."""

import math
import pickle
from collections.abc import Mapping
from contextlib import suppress

from opcheck.engine.messages import described
from opcheck.engine.rounds import Result
from opcheck.engine.shipped import shipped_proof
from opcheck.search import reasons, reduce, refute, work
from opcheck.search.asymmetry import widest_gap
from opcheck.search.prove import Memory, attempt, search_for
from opcheck.search.prove.remainder import remainder
from opcheck.search.refute import holes
from opcheck.search.simplify import simpler_forms
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined
from opcheck.verifier.errors import Rejected
from opcheck.verifier.findings import Finding, confirm_proof, confirm_witness, proof_of, proved_claims
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.proof_json import write_proof
from opcheck.verifier.record import Gap, reaches
from opcheck.verifier.steps import Proof
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import Term
from opcheck.verifier.witness import truth_at, well_posed

_HINTS = 12
_QUICK_REASONS = reasons.QUICK, 6000  # units of work for one leaf, and for all


def examples(problem: Problem) -> list[dict[str, Term]]:
    """Parameter values that show the range not to be empty, if there are any."""
    return [
        point for point in refute.parameter_values(problem.range, problem.parameters, 1) if well_posed(problem, point)
    ]


def _refutation(claim: Claim, witness: refute.Point | None) -> Finding | None:
    return None if witness is None else described(claim, confirm_witness(claim, refute.simplest(claim, witness)))


def _reasoned(claim: Claim, proof: Proof, earlier: Mapping[str, Finding], per_leaf: int, units: float) -> Proof:
    with work.limit(units):
        return reasons.with_reasons(claim, proof, proved_claims(earlier), per_leaf)
    return proof


def _proved(claim: Claim, proof: Proof, earlier: Mapping[str, Finding], budget: tuple[int, float]) -> Finding:
    with suppress(Rejected):  # a fault in the search for reasons must not cost the proof
        return confirm_proof(claim, write_proof(_reasoned(claim, proof, earlier, *budget)), earlier)
    return confirm_proof(claim, write_proof(proof), earlier)


def _denied(claim: Claim, witness: Mapping[str, Term], proof: Proof, budget: tuple[int, float]) -> Finding:
    member = claim.at({name: witness[name] for name in claim.parameters})
    with suppress(Rejected):
        return described(claim, confirm_witness(claim, witness, write_proof(_reasoned(member, proof, {}, *budget))))
    return described(claim, confirm_witness(claim, witness, write_proof(proof)))


def glance(claim: Claim, effort: int, units: int) -> Result:
    """The proof that is shipped for this claim, or else a hunt."""
    with suppress(Rejected):
        if proof := shipped_proof(claim):
            return Result(confirm_proof(claim, proof, {}))
    return hunt(claim, effort, units)


def hunt(claim: Claim, effort: int, units: int) -> Result:
    if (found := _refutation(claim, refute.find_witness(claim, effort))) or claim.is_pointwise:
        return Result(found)
    denial = None
    with work.limit(units) as limit:
        denial = reduce.find_denial(claim, effort)
    return Result(denial and _denied(claim, *denial, _QUICK_REASONS), limit.is_reached)


def sample(claim: Claim, effort: int, units: int) -> Result:
    outcome = None
    with work.limit(math.inf if claim.is_pointwise else units) as limit:
        outcome = refute.sample(claim) if claim.is_pointwise else reduce.grid_message(claim)
    if isinstance(outcome, refute.Sampled):
        return Result(Finding(outcome.verdict, "grid", outcome.message))
    if isinstance(outcome, str):
        return Result(Finding("sampled", "grid", outcome))
    return Result(_refutation(claim, outcome), limit.is_reached)


def prove(claim: Claim, effort: int, units: int, earlier: Mapping[str, Finding], remembered: bytes) -> Result:
    memory, proof = pickle.loads(remembered) if remembered else Memory(), None
    search = search_for(claim, effort, proved_claims(earlier), memory)
    with work.limit(units) as limit:
        proof = attempt(search) if claim.is_pointwise else reduce.find_reduction(claim, effort, memory)
    if proof:
        return Result(_proved(claim, proof, earlier, _QUICK_REASONS))
    for hint in search.hints[-_HINTS:][::-1]:  # a thin fault hides where the proof got stuck
        if found := _refutation(claim, refute.witness_near(claim, hint)):
            return Result(found)
    left = remainder(search)
    return Result(None, limit.is_reached, show(left) if left else "", pickle.dumps(memory))


def justify(claim: Claim, finding: Finding, earlier: Mapping[str, Finding], units: float) -> Finding:
    """The same finding, with as little left to Z3's word as a long search achieves."""
    if finding.witness is None:
        return _proved(claim, proof_of(finding), earlier, (reasons.THOROUGH, units))
    witness = {name: read_number(value) for name, value in finding.witness.items()}
    return _denied(claim, witness, proof_of(finding), (reasons.THOROUGH, units))


def shorten(claim: Claim, finding: Finding, earlier: Mapping[str, Finding], units: float) -> Finding:
    from opcheck.search.shorten import shortened_proof  # a plain command starts sooner without it

    with work.limit(units):
        if finding.proof != shipped_proof(claim):
            shorter = shortened_proof(claim, proof_of(finding), proved_claims(earlier))
            finding = confirm_proof(claim, write_proof(shorter), earlier)
    return finding


def simplify(problem: Problem, formula: Term, units: int) -> list[Term]:
    """Unproved proposals, the best first."""
    with work.limit(units):
        return simpler_forms(problem, formula)
    return []


def asymmetry(problem: Problem) -> Gap | None:
    gap = widest_gap(problem)
    return gap if gap and reaches(problem.claim("SYM"), gap) else None


def repair(problem: Problem, kind: str, witness: Mapping[str, str]) -> str | None:
    """Advice on an operator that is undefined at the witness."""
    point = {name: read_number(value) for name, value in witness.items()}
    is_hole = truth_at(defined(problem.formula(kind)), point) is False
    return holes.advice(problem, kind, point) if is_hole else None


def fill_edges(problem: Problem, key: str) -> tuple[Term, str]:
    """The formula with its edges filled, and what is to be said of those that can't be."""
    return holes.edges_filled(problem, key)
