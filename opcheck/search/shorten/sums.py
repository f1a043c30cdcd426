"""The same leaf with fewer terms and smaller numbers."""

from contextlib import suppress

from opcheck.search import work
from opcheck.search.reasons.comparisons import one_sum
from opcheck.verifier.case import Case
from opcheck.verifier.printer import show
from opcheck.verifier.proof_json import write_proof
from opcheck.verifier.steps import Step, Sum
from opcheck.verifier.sums import gap, unknowns_of
from opcheck.verifier.term import TRUE, le, lt

_WORK = 200
_PLAIN_TERMS, _PLAIN_DIGITS = 3, 1


def plainer_sum(case: Case, step: Sum) -> Step:
    """The first sum that is found knows neither that a power is positive, nor which premises it can spare."""
    if len(step.terms) <= _PLAIN_TERMS and all(len(show(term.times)) <= _PLAIN_DIGITS for term in step.terms):
        return step
    own = list(dict.fromkeys(c for summand in step.terms for c in summand.of))
    signs = ([c for c in (lt(0, u), le(0, u)) if case.residue(c) is TRUE][:1] for u in unknowns_of(map(gap, own)))
    premises = list(dict.fromkeys([*own, *(c for strongest in signs for c in strongest)]))
    best: list[Step] = [step]
    with suppress(work.OutOfWork), work.limit(_WORK):
        for spared in sorted(own, key=lambda c: c.size):
            fewer = [c for c in premises if c is not spared]
            if found := one_sum(fewer):
                best, premises = min(best, found, key=lambda proof: len(str(write_proof(proof)))), fewer
    return best[0]
