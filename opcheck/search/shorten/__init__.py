"""Make a proof shorter and plainer for a reader. The verifier checks the result afresh."""

from collections.abc import Mapping
from contextlib import suppress

from opcheck.search import reasons, work
from opcheck.search.shorten.lemmas import with_better_lemmas
from opcheck.search.shorten.pruning import pruned
from opcheck.verifier.checker import check
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, Unfinished
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import Z3, Proof, reduction_of, steps_of, with_subproofs


def shortened_proof(claim: Claim, proof: Proof, proved: Mapping[str, Claim]) -> Proof:
    if step := reduction_of(proof):
        parts = zip(obligations(claim, step, proved), step.parts, strict=True)
        return [with_subproofs(step, (shortened_proof(part, own, proved) for part, own in parts))]
    with suppress(Rejected, Unfinished), work.limit(share=0.6):
        if (better := with_better_lemmas(claim, proof, proved)) != proof:
            better = reasons.with_reasons(claim, better, proved, reasons.QUICK)
            if _on_trust(better) <= _on_trust(proof):
                check(claim, better, proved)
                proof = better
    return pruned(claim, proof, proved)


def _on_trust(proof: Proof) -> int:
    return sum(isinstance(step, Z3) for step in steps_of(proof))
