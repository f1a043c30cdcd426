"""The mean value theorem, as slides: from the sign of a slope to monotonicity, and on to convexity."""

from collections.abc import Sequence
from typing import NamedTuple

from opcheck.search.prove.arguments.lemmas import LINEAR, Citation, PlannedLemma, deduce, if_equal, planned, searched
from opcheck.search.prove.branch import Search
from opcheck.verifier.calculus import derivative, regular, slide
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.steps import EVIDENT, Have, Proof, Slide
from opcheck.verifier.term import FALSE, TRUE, ZERO, Operand, Term, all_of, eq, le, lt, make, ne, substitute


class Axis(NamedTuple):
    """Functions of `s` are smooth between 0 and `top`, and continuous at the ends that are closed."""

    s: Term
    points: tuple[Term, ...]  # four more variables, for the statements of lemmas
    top: Term | None
    has_bottom: bool = False
    has_top: bool = False

    def inside(self, point: Term) -> list[Term]:
        return [lt(0, point), *([lt(point, self.top)] if self.top else [])]

    def on(self, point: Term) -> list[Term]:
        below = [(le if self.has_top else lt)(point, self.top)] if self.top else []
        return [(le if self.has_bottom else lt)(0, point), *below]

    def value(self, function: Term, point: Operand) -> Term:
        return substitute(function, {self.s.name: point})

    def slope(self, function: Term) -> Term:
        return derivative(function, self.s.name, DEFAULT_DEGREE)


class Trend(NamedTuple):
    """Why a function doesn't fall (sign 1) or doesn't rise (sign -1): its slope's sign follows from the citations."""

    function: Term
    sign: int
    cited: Sequence[Citation]
    opaque: Sequence[Term]


def _ordered(trend: Trend, axis: Axis, low: Term, high: Term) -> Term:
    return le(*[axis.value(trend.function, point) for point in (low, high)][:: trend.sign])


def _regular(search: Search, axis: Axis, function: Term, context: Sequence[Term], smooth: bool) -> list[Citation]:
    if (condition := regular(function, axis.s.name, DEFAULT_DEGREE, smooth)) is TRUE:
        return []
    relevant = [c for c in context if c.variables <= condition.variables.union(search.claim.parameters)]
    return [searched(search, [*relevant, *(axis.inside if smooth else axis.on)(axis.s)], condition).at()]


def towards(
    search: Search, axis: Axis, trend: Trend, context: Sequence[Term], limit: Term, behind: Term | None, way: int
) -> PlannedLemma:
    """Compare the value at s, which lies strictly before `behind`, with that at a limit above (way 1) or below it."""
    s, name = axis.s, axis.s.name
    here, there = trend.function, axis.value(trend.function, limit)
    claim = _ordered(trend, axis, *(s, limit)[::way])
    excess = make("add", *((here, -there) if way * trend.sign > 0 else (there, -here)))
    walls = [make("add", *((s, -behind) if way > 0 else (behind, -s)))] if behind else []
    low, high = (None, limit)[::way]
    outcomes = slide(name, excess, True, walls, low, high, DEFAULT_DEGREE)

    def find(given: tuple[Term, ...]) -> Proof:
        kept = [c for c in given if name not in c.variables]
        smooth = [c.step() for c in _regular(search, axis, here, context, True)]
        continuous = [c.step() for c in _regular(search, axis, here, context, False)]
        known = [*kept, *outcomes.inside[: 1 + len(walls)], outcomes.inside[-1]]
        inside = deduce(search, known, FALSE, trend.cited, trend.opaque)
        clear = [Have(ne(wall, 0), [EVIDENT]) for wall in walls]
        end = [*continuous, *if_equal(s, limit, [LINEAR], [*clear, *smooth, LINEAR])]
        step = Slide(variable=name, excess=excess, strict=True, low=low, high=high, walls=walls, inside=inside, end=end)
        start = [Have(condition, [LINEAR]) for condition in outcomes.start if condition is not TRUE]
        return if_equal(s, limit, [LINEAR], [*smooth, *start, step])

    bounds = [le(*(s, limit)[::way]), *([lt(*(behind, s)[::way])] if behind else [])]
    return planned(search, [*context, *bounds], claim, find)


def monotone(search: Search, axis: Axis, function: Term, sign: int) -> PlannedLemma:
    """For the axis's first point and s above it, both inside, by the sign of the slope."""
    axis, first, slope = axis._replace(has_bottom=False, has_top=False), axis.points[0], axis.slope(function)
    signed = searched(search, axis.inside(axis.s), le(*(ZERO, slope)[::sign]))
    trend = Trend(function, sign, [signed.at()], [slope])
    return towards(search, axis, trend, axis.inside(first), first, axis.top, -1)


def between(search: Search, axis: Axis, trend: Trend, context: Sequence[Term], low: Term, high: Term) -> PlannedLemma:
    """Compare the values at two variables that may lie at closed ends, by way of the point halfway."""
    middle = (low + high) / 2
    halves = [towards(search, axis, trend, context, *ends) for ends in ((low, high, -1), (high, low, 1))]
    cited, claim = [half.at({axis.s: middle}) for half in halves], _ordered(trend, axis, low, high)
    values = [axis.value(trend.function, point) for point in (low, middle, high)]

    def find(given: tuple[Term, ...]) -> Proof:
        return if_equal(high, low, [LINEAR], deduce(search, [*given, ne(high, low)], claim, cited, values))

    return planned(search, [*context, le(low, high)], claim, find)


class Tangents(NamedTuple):
    """For points a, b, c, d of the axis in this order: f - ratio(b)*g falls from a to b, and rises from c to d."""

    before: PlannedLemma
    after: PlannedLemma
    ratio_is_positive: PlannedLemma


def tangents(search: Search, axis: Axis, f: Term, g: Term, ratio: Term, sign: int) -> Tangents:
    """f is a convex function of g, whose slope has this sign, if the ratio of their slopes has that trend too."""
    (a, b, c, d), s = axis.points, axis.s
    df, dg, fixed = axis.slope(f), axis.slope(g), axis.value(ratio, b)
    slopes = searched(search, axis.inside(s), all_of(eq(df, make("mul", ratio, dg)), lt(*(ZERO, dg)[::sign])))
    ratios = monotone(search, axis, ratio, sign)
    gap, opaque = make("add", f, -make("mul", fixed, g)), [df, dg, g, ratio, fixed]
    falling = Trend(gap, -1, [slopes.at(), ratios.at({a: s, s: b})], opaque)
    rising = Trend(gap, 1, [slopes.at(), ratios.at({a: b})], opaque)
    return Tangents(
        between(search, axis, falling, [*axis.inside(b), *axis.on(a)], a, b),
        between(search, axis, rising, [*axis.inside(b), le(b, c), *axis.on(d)], c, d),
        searched(search, axis.inside(s), lt(0, ratio)),
    )
