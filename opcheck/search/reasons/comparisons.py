"""Close a case by comparisons that are known there: with one sum if possible, and else with a few cases."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from opcheck.search import work
from opcheck.search.reasons.products import LINEAR, Products, Reach
from opcheck.symbolic.polynomials import fraction
from opcheck.verifier.case import Case
from opcheck.verifier.checker import MAX_DEGREE
from opcheck.verifier.steps import EVIDENT, Cases, Proof, Sum, Summand
from opcheck.verifier.sums import gap, is_known, unknowns_of
from opcheck.verifier.term import ONE, POINT_VARIABLES, TRUE, Term, le, lt, make, ne, negate, num

_NEAR = (LINEAR, Reach(9, 0, 0), Reach(9, 0, 1), Reach(9, 0, 0, True), Reach(9, 1, 1))
FAR = (Reach(12, 0, 3), Reach(12, 1, 1, True), Reach(12, 1, 3), Reach(12, 2, 2, True), Reach(16, 2, 5))
_FEW, MANY = 400, 5000  # products in one linear program
_SPLITS = 7


def one_sum(comparisons: Sequence[Term], reaches: Sequence[Reach] = _NEAR, most: int = _FEW) -> Proof | None:
    if not (usable := [c for c in comparisons if c.op != "ne"]):
        return None
    products = Products(usable)
    found = next(filter(None, (products.identity(reach, most) for reach in reaches)), None)
    return [Sum(found)] if found else None


@lru_cache(maxsize=5000)
def easy_sum(comparisons: tuple[Term, ...]) -> Proof | None:
    """What a few small linear programs find. Most leaves end here."""
    with work.uncounted():
        return one_sum(comparisons)


def by_comparisons(case: Case, comparisons: Sequence[Term]) -> Proof | None:
    """The comparisons are expected to be contradictory as polynomials."""
    if proof := easy_sum(tuple(comparisons)) or one_sum(_enriched(case, comparisons)):
        return proof
    return _by_splitting(case, _enriched(case, needed(comparisons)), _SPLITS)


def contradict(comparisons: Sequence[Term]) -> bool:
    return work.ask_z3(list(comparisons), MAX_DEGREE, "nlsat", 300_000).status == "unsat"


def needed(comparisons: Sequence[Term]) -> list[Term]:
    kept = list(comparisons)
    for comparison in sorted(kept, key=lambda c: -c.size):
        if contradict(fewer := [c for c in kept if c is not comparison]):
            kept = fewer
    return kept


def _enriched(case: Case, comparisons: Sequence[Term]) -> list[Term]:
    """With the plain bounds of their unknowns, and each as strong as the signs make it."""
    bounds = [b for u in unknowns_of(map(gap, comparisons)) for b in (le(0, u), le(0, ONE - u))]
    strongest = (_strongest(case, c) for c in (*comparisons, *(b for b in bounds if case.residue(b) is TRUE)))
    return list(dict.fromkeys(strongest))


def _strongest(case: Case, comparison: Term) -> Term:
    stronger = (make(op, *comparison.args) for op in ("lt", "eq") if comparison.op == "le")
    return next((c for c in stronger if case.residue(c) is TRUE), comparison)


def _by_splitting(case: Case, comparisons: list[Term], depth: int) -> Proof | None:
    if case.absurd:
        return [EVIDENT]
    if proof := one_sum(comparisons):
        return proof
    if unequal := next((c for c in comparisons if c.op == "ne"), None):
        return _by_order(case, unequal, [c for c in comparisons if c is not unequal], depth)
    if depth == _SPLITS and (proof := one_sum(comparisons, FAR, MANY)):
        return proof
    if not depth or (condition := _tight(comparisons) or _bend(comparisons) or _middle(comparisons)) is None:
        return None
    branches = []
    for side in (condition, negate(condition)):
        here = case.assuming(side)
        known = _enriched(here, [*_without_weaker(comparisons, side), side])
        if (proof := _by_splitting(here, known, depth - 1)) is None:
            return None
        branches.append(proof)
    return [Cases(condition, *branches)]


def _by_order(case: Case, unequal: Term, others: list[Term], depth: int) -> Proof | None:
    below, above = lt(*unequal.args), lt(*reversed(unequal.args))
    rest = case.assuming(negate(below))
    first = _by_splitting(case.assuming(below), [below, *others], depth)
    second = first and _by_splitting(rest if is_known(rest, above) else rest.assuming(above), [above, *others], depth)
    if not first or not second:
        return None
    if not is_known(rest, above):
        tie = Sum([Summand(ONE, [unequal], None), Summand(ONE, [negate(below), negate(above)], None)])
        second = [Cases(above, second, [tie])]
    return [Cases(below, first, second)]


def _tight(comparisons: list[Term]) -> Term | None:
    """Where a sum cancels but none of its terms is known to be positive: a condition that helps one to be."""
    products = Products(comparisons)
    found = next(filter(None, (products.identity(reach, _FEW, strict=False) for reach in _NEAR)), [])

    def missing(summand: Summand) -> Iterator[Term]:
        yield from (lt(*c.args) for c in summand.of if c.op == "le")
        yield from [] if summand.square is None else [ne(summand.square, 0)]

    options = [list(missing(summand)) for summand in found if not summand.is_zero]
    fresh = [conditions for conditions in options if all(negate(c) not in comparisons for c in conditions)]
    return min(fresh, key=lambda conditions: sum(c.size for c in conditions), default=[None])[0]


def _bend(comparisons: list[Term]) -> Term | None:
    """The sign of a quadratic's leading coefficient, without which its square can't be completed."""
    products = Products(comparisons)
    signed = [known.polynomial for known in products.known]
    for known, (index, unknown) in itertools.product(products.known, enumerate(products.ring.unknowns)):
        if unknown.name in POINT_VARIABLES and known.polynomial.degrees()[index] == 2:
            lead = known.polynomial.derivative(index).derivative(index) / -2
            if not lead.is_constant() and lead not in signed and -lead not in signed:
                return lt(0, products.ring.term(lead))
    return None


def _without_weaker(comparisons: list[Term], side: Term) -> list[Term]:
    return [c for c in comparisons if not (side.op == "lt" and c is le(*side.args))]


def _middle(comparisons: list[Term]) -> Term | None:
    """Halve the widest range of an unknown that occurs squared: on a small box, products come close to any bound."""
    products, cuts = Products(comparisons), []
    for index, unknown in enumerate(products.ring.unknowns):
        low, high = list[Fraction](), list[Fraction]()
        for known in products.known:
            if known.degrees[index] == known.polynomial.total_degree() == 1 == sum(known.degrees[:-1]):
                slope, at_zero = known.polynomial.coeffs()[0], sum(known.polynomial.coeffs()[1:])
                (low if slope > 0 else high).append(fraction(-at_zero / slope))
        if any(known.degrees[index] > 1 for known in products.known):
            ends = max(low, default=min(high, default=1) - 2), min(high, default=max(low, default=-1) + 2)
            cuts.append((ends[1] - ends[0], le(unknown, num(Fraction(sum(ends), 2)))))
    return max(cuts, key=lambda cut: cut[0])[1] if cuts else None
