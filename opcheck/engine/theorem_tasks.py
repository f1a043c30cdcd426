"""What a worker does for a claim about arbitrary operators or inverses. There is no grid over all t-norms."""

from collections.abc import Mapping
from functools import lru_cache

from opcheck.engine.messages import described
from opcheck.engine.rounds import Result
from opcheck.engine.shipped import shipped_proof
from opcheck.search import reasons, reduce, work
from opcheck.search.prove import Memory, attempt, search_for
from opcheck.search.refute import find_witness, simplest
from opcheck.search.theorems.deduction import find_deduction
from opcheck.search.theorems.examples import find_example
from opcheck.search.theorems.generators import likely_class
from opcheck.verifier.claims import Claim
from opcheck.verifier.findings import Finding, confirm_proof, confirm_witness, proved_claims
from opcheck.verifier.proof_json import read_proof, write_proof
from opcheck.verifier.steps import Proof
from opcheck.verifier.term import Term
from opcheck.verifier.theorems import generator_claims

# Most claims are settled at once one way or the other, so neither search may keep the other waiting.
_FIRST_HUNT, _FIRST_PROOF = 500, 4000
_PLAIN = 3000  # for a claim about formulas that a proof or an example needs


@lru_cache(maxsize=2000)
def _plain_proof(claim: Claim) -> Proof | None:
    if shipped := shipped_proof(claim):
        return read_proof(shipped)
    memory = Memory()
    with work.uncounted():
        for effort in (0, 1):
            with work.limit(_PLAIN):
                search = search_for(claim, effort, {}, memory)
                if proof := attempt(search) if claim.is_pointwise else reduce.find_reduction(claim, effort, memory):
                    with work.uncounted():
                        return reasons.with_reasons(claim, proof, {}, reasons.QUICK)
    return None


def any_proof(claim: Claim) -> Proof | None:
    if claim.is_abstract:
        with work.uncounted(), work.limit(_PLAIN):
            return find_deduction(claim, {}, 0, any_proof)
    proof = None if claim.is_abstract else _plain_proof(claim)
    work.charge(5 if proof else _PLAIN / 10)
    return proof


def hunt(claim: Claim, effort: int, units: int) -> Result:
    found = None
    with work.limit(units if effort else _FIRST_HUNT) as limit:
        found = find_example(claim, effort, any_proof) if claim.is_pointwise else None
    if found is None:
        return Result(None, limit.is_reached and effort > 0)
    return Result(described(claim, confirm_witness(claim, found[0], write_proof(found[1]))))


def glance(claim: Claim, effort: int, units: int) -> Result:
    return hunt(claim, effort, units)


def sample(claim: Claim, effort: int, units: int) -> Result:
    return Result(None)


def prove(claim: Claim, effort: int, units: int, earlier: Mapping[str, Finding], remembered: bytes) -> Result:
    proof = None
    with work.limit(units if effort else min(units, _FIRST_PROOF)) as limit:
        proof = find_deduction(claim, proved_claims(earlier), effort, any_proof)
    finding = confirm_proof(claim, write_proof(proof), earlier) if proof else None
    return Result(finding, limit.is_reached and effort > 0)


def fault_of_generator(claim: Claim, function: Term) -> str:
    """Why a formula can't be inverted, if it can't."""
    for part in generator_claims(claim, function, likely_class(function, claim)):
        if (witness := find_witness(part, 0)) is not None:
            return described(part, confirm_witness(part, simplest(part, witness))).message
        if not _plain_proof(part):
            return f"no proof was found that it is {'strictly monotone' if part.is_pointwise else 'continuous'}"
    return ""
