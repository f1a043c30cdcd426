"""What a worker does: search, and hand what it finds to the verifier."""

import time
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from opcheck.engine.messages import described
from opcheck.engine.schedule import LEFT_TO_PROVE
from opcheck.search import reasons, reduce, refute
from opcheck.search.asymmetry import widest_gap
from opcheck.search.prove import Memory, find_proof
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


@lru_cache(maxsize=2)
def _memory(job: int) -> Memory:
    return Memory()


def _share(deadline: float, share: float) -> float:
    return time.monotonic() + share * (deadline - time.monotonic())


def examples(problem: Problem, deadline: float) -> list[dict[str, Term]]:
    """Parameter values that show the range not to be empty, if there are any."""
    return [
        point for point in refute.parameter_values(problem.range, problem.parameters, 1) if well_posed(problem, point)
    ]


def _refutation(claim: Claim, witness: refute.Point | None) -> Finding | None:
    return None if witness is None else described(claim, confirm_witness(claim, refute.simplest(claim, witness)))


def _proved(claim: Claim, proof: Proof, earlier: Mapping[str, Finding], work: int, deadline: float) -> Finding:
    with suppress(Rejected):  # a fault in the search for reasons must not cost the proof
        reasoned = reasons.with_reasons(claim, proof, proved_claims(earlier), work, _share(deadline, 0.7))
        return confirm_proof(claim, write_proof(reasoned), earlier)
    return confirm_proof(claim, write_proof(proof), earlier)


def _denied(claim: Claim, witness: Mapping[str, Term], proof: Proof, work: int, deadline: float) -> Finding:
    member = claim.at({name: witness[name] for name in claim.parameters})
    with suppress(Rejected):
        reasoned = reasons.with_reasons(member, proof, {}, work, _share(deadline, 0.7))
        return described(claim, confirm_witness(claim, witness, write_proof(reasoned)))
    return described(claim, confirm_witness(claim, witness, write_proof(proof)))


def hunt(claim: Claim, effort: int, deadline: float) -> Finding | None:
    if (found := _refutation(claim, refute.find_witness(claim, effort))) or claim.is_pointwise:
        return found
    denial = reduce.find_denial(claim, effort, deadline)
    return denial and _denied(claim, *denial, reasons.QUICK, deadline)


def sample(claim: Claim, effort: int, deadline: float) -> Finding | None:
    outcome = refute.sample(claim) if claim.is_pointwise else reduce.grid_message(claim, deadline)
    if isinstance(outcome, refute.Sampled):
        return Finding(outcome.verdict, "grid", outcome.message)
    if isinstance(outcome, str):
        return Finding("sampled", "grid", outcome)
    return _refutation(claim, outcome)


def prove(claim: Claim, effort: int, earlier: Mapping[str, Finding], job: int, deadline: float) -> Finding:
    if not claim.is_pointwise:
        proof = reduce.find_reduction(claim, effort, _share(deadline, 0.75), _memory(job))
        return _proved(claim, proof, {}, reasons.QUICK, deadline) if proof else Finding("unknown")
    attempt = find_proof(claim, proved_claims(earlier), effort, _share(deadline, 0.75), _memory(job))
    if attempt.proof:
        return _proved(claim, attempt.proof, earlier, reasons.QUICK, deadline)
    for hint in attempt.hints[-_HINTS:][::-1]:  # a thin fault hides where the proof got stuck
        if time.monotonic() < deadline and (found := _refutation(claim, refute.witness_near(claim, hint))):
            return found
    remainder = attempt.remainder(claim)
    return Finding("unknown", LEFT_TO_PROVE, show(remainder)) if remainder else Finding("unknown")


def justify(claim: Claim, finding: Finding, earlier: Mapping[str, Finding], deadline: float) -> Finding:
    """The same finding, with as little left to Z3's word as a long search achieves."""
    if finding.witness is None:
        return _proved(claim, proof_of(finding), earlier, reasons.THOROUGH, deadline)
    witness = {name: read_number(value) for name, value in finding.witness.items()}
    return _denied(claim, witness, proof_of(finding), reasons.THOROUGH, deadline)


def shorten(claim: Claim, proof: Proof, earlier: Mapping[str, Finding], deadline: float) -> Finding:
    from opcheck.search.shorten import shortened_proof  # a plain command starts sooner without it

    shorter = shortened_proof(claim, proof, proved_claims(earlier), _share(deadline, 0.7))
    return confirm_proof(claim, write_proof(shorter), earlier)


def simplify(problem: Problem, formula: Term, deadline: float) -> list[Term]:
    """Unproved proposals, the best first."""
    return simpler_forms(problem, formula)


def asymmetry(problem: Problem, deadline: float) -> Gap | None:
    gap = widest_gap(problem)
    return gap if gap and reaches(problem.claim("SYM"), gap) else None


def repair(problem: Problem, kind: str, witness: Mapping[str, str], deadline: float) -> str | None:
    """Advice on an operator that is undefined at the witness."""
    point = {name: read_number(value) for name, value in witness.items()}
    is_hole = truth_at(defined(problem.formula(kind)), point) is False
    return holes.advice(problem, kind, point) if is_hole else None


def fill_edges(problem: Problem, key: str, deadline: float) -> tuple[Term, str]:
    """The formula with its edges filled, and what is to be said of those that can't be."""
    return holes.edges_filled(problem, key)
