"""A witness that moves with the parameters, and the condition on them under which it is one."""

from collections.abc import Iterator

from opcheck.search.refute.precise import Precise
from opcheck.search.regions.cells import case_of, cell_of, term_of, values_at, widened
from opcheck.search.regions.descent import TINY
from opcheck.search.regions.guesses import Fault
from opcheck.search.regions.limits import SMALL, limit_of
from opcheck.search.regions.walls import comparison, factors_of, plainly, untangled
from opcheck.symbolic.rationals import Place, Point
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined
from opcheck.verifier.steps import Approach, Counter
from opcheck.verifier.term import TRUE, Term, Z, all_of, lt, make, substitute

_SHORT = 12  # nodes in a coefficient that is worth keeping whole


def fault_along(name: str, claim: Claim, path: Point, place: Place) -> Fault | None:
    """With a condition that holds at this place."""
    failure = all_of(*map(defined, path.values()), substitute(claim.failure, path))
    known, needs, eventually, gaps = (*claim.range, lt(0, SMALL)), [], [], []
    with values_at(place | {SMALL.name: TINY}) as values:
        if (cell := cell_of(failure, known, values)) is None:
            return None
        for factor, signs in widened(cell, failure, known).items():
            if SMALL.name not in factor.variables:
                needs.append(comparison(factor, signs))
                continue
            if (limit := limit_of(factor, min(cell[factor]), values)) is None:
                return None
            needs += limit.needs
            if limit.eventually is None:
                gaps.append(limit.needs[-1].args[1])
            elif limit.eventually is not TRUE:
                eventually.append(substitute(limit.eventually, {SMALL.name: Z}))
        if (condition := _plain(all_of(*needs), claim.range, values)) is None:
            return None
    if SMALL.name not in failure.variables:
        return Fault(name, condition, (Counter(path),))
    if gaps:
        return Fault(name, condition, tuple(Counter(_at(path, small)) for small in _small_numbers(gaps[0])))
    return Fault(name, condition, (Approach({v: substitute(path[v], {SMALL.name: Z}) for v in path}, eventually),))


def _plain(condition: Term, known: tuple[Term, ...], values: Precise) -> Term | None:
    """As signs of factors. The first pass frees the parameters from exp and log, and the second factors the result."""
    for _ in range(2):
        if (cell := cell_of(condition, known, values)) is None:
            return None
        cell = widened(cell, condition, known)
        case = case_of(known, cell)
        condition = all_of(*(untangled(factor, signs, case, values) for factor, signs in cell.items()))
    return condition


def _at(path: Point, small: Term) -> Point:
    return {name: substitute(term, {SMALL.name: small}) for name, term in path.items()}


def _small_numbers(gap: Term) -> Iterator[Term]:
    """Where no slope tells, t must be given: a number that vanishes with the leading coefficient."""
    factors = factors_of(gap) if (gap := plainly(gap)).size > _SHORT else []
    gap = make("abs", term_of(factors[0].product)) if len(factors) == 1 else gap
    yield from (make("min", gap, 1) / divisor for divisor in (2, 4, 16))
    yield from (gap / (divisor * (1 + gap) ** 2) for divisor in (2, 16))
