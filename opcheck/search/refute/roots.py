"""Zeros and extrema to many digits, returned as the simplest fractions that fit, so a rational one comes out exact."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from operator import methodcaller

import flint
from flint import arb

from opcheck.search.refute import precise
from opcheck.search.refute.precise import Precise, sign
from opcheck.symbolic.rationals import Exact, from_ball, simplest_between, tenth
from opcheck.verifier.term import POINT_VARIABLES, Term, var

Field = Callable[[Precise], arb | None]
Curve = Callable[[arb], arb | None]

_NEAR = [tenth(k) for k in (2, 4, 12, 40, 120)]
_UNIT = sorted({*(Fraction(n, 16) for n in range(17)), tenth(1000), *_NEAR, *(1 - step for step in _NEAR)})
_BEYOND = [*(1 + step for step in _NEAR), *map(Fraction, (1.5, 2, 3, 4, 6, 10, 30)), *(1 / step for step in _NEAR)]
_LINE = sorted({side * value for value in (*_UNIT, *_BEYOND) for side in (-1, 1)})
_MOST_FOUND = 6


def _accuracy(*terms: Term) -> int:
    """The bits that identify a fraction about as long as the formulas' constants."""
    return min(100 + 2 * precise.constant_bits(*terms), 2000)


def along_line(term: Term, name: str, others: Mapping[str, Exact]) -> list[Fraction]:
    """The term's zeros and extrema in one variable: on [0, 1], or for a parameter on the whole line."""
    field, accuracy = methodcaller("value", term), _accuracy(term)
    with precise.at(others, precise.precision_for(others, 2 * accuracy + 200)) as base:
        tolerance = arb(2) ** -accuracy

        def curve(t: arb, of: Field = field) -> arb | None:
            return of(base.moved({name: t}))

        axis = map(base.ball, _UNIT if name in POINT_VARIABLES else _LINE)
        samples = [(t, value) for t in axis if (value := curve(t)) is not None]
        changes = [(a, b) for (a, at_a), (b, at_b) in pairwise(samples) if sign(at_a) != sign(at_b)]
        turns = [
            (a, b)
            for (a, at_a), (_, middle), (b, at_b) in zip(samples, samples[1:], samples[2:], strict=False)
            if sign(middle - at_a) not in (0, sign(at_b - middle))
        ]
        found = [
            _zero(partial(curve, of=of), a, b, tolerance)
            for of, brackets in ((field, changes), (_slope(field, name), turns))
            for a, b in sorted(brackets, key=lambda ends: abs(ends[0]).mid())[:_MOST_FOUND]
        ]
        fitted = (_fitted(t, tolerance) for t in found if t is not None)
        return list(dict.fromkeys(t for t in fitted if t is not None))


def _scale(t: arb) -> arb:
    """The distance to 0 or 1, next to which features are finest."""
    return distance if (distance := min(abs(t), abs(1 - t)).mid()) > 0 else arb(1)


def _fitted(t: arb, tolerance: arb) -> Fraction | None:
    centre, radius = from_ball(t), from_ball(16 * tolerance * _scale(t))
    return simplest_between(centre - radius, centre + radius) if centre is not None and radius else None


def _geometric_middle(a: arb, b: arb) -> arb | None:
    for edge in (0, 1):
        ratio = (a - edge) / (b - edge)
        if ratio > 16 or 0 < ratio < 1 / 16:
            return (edge + (b - edge) * ratio.sqrt()).mid()
    return None


def _zero(curve: Curve, a: arb, b: arb, tolerance: arb) -> arb | None:
    """Ridders' method, after narrowing an interval that spans many orders of magnitude."""
    at_a, at_b, estimate = curve(a), curve(b), None
    if at_a is None or at_b is None or sign(at_a) == sign(at_b):
        return None
    if not sign(at_a) or not sign(at_b):
        return b if sign(at_a) else a
    for _ in range(48):
        wide = _geometric_middle(a, b)
        middle = ((a + b) / 2).mid() if wide is None else wide
        if (at_middle := curve(middle)) is None or not sign(at_middle):
            return middle
        tried = [(middle, at_middle)]
        if wide is None:
            share = at_middle.mid() / (at_middle.mid() ** 2 - at_a.mid() * at_b.mid()).sqrt()
            previous, estimate = estimate, (middle + (middle - a) * sign(at_a) * share).mid()
            settled = previous is not None and abs(estimate - previous) < tolerance * _scale(estimate)
            if settled or (value := curve(estimate)) is None or not sign(value):
                return estimate
            tried.append((estimate, value))
        for t, value in tried:
            if a < t < b:
                a, at_a, b, at_b = (t, value, b, at_b) if sign(value) == sign(at_a) else (a, at_a, t, value)
    return estimate


def _slope(field: Field, name: str) -> Field:
    """The field's slope in one variable."""

    def slope(values: Precise) -> arb | None:
        if (t := values.value(var(name))) is None:
            return None
        step = _scale(t) * arb(2) ** -(flint.ctx.prec // 4)
        before, after = (field(values.moved({name: t + offset})) for offset in (-step, step))
        return None if before is None or after is None else (after - before) / (2 * step)

    return slope


def crossing(one: Term, other: Term, names: Sequence[str], start: Mapping[str, Exact]) -> dict[str, Fraction] | None:
    """A point at which two terms vanish, or one that is given twice is level, by Newton's method in two variables."""
    fields: list[Field] = [methodcaller("value", term) for term in (one, other)]
    fields, accuracy = [*map(_slope, fields, names)] if one is other else fields, _accuracy(one, other)
    parts = [*fields, *(_slope(field, name) for field in fields for name in names)]
    with precise.at(start, precise.precision_for(start, 2 * accuracy)) as base:
        tolerance = arb(2) ** -accuracy
        u, v = (base.ball(start[name]) for name in names)
        for _ in range(12):
            here = base.moved(dict(zip(names, (u, v), strict=True)))
            known = [value.mid() for part in parts if (value := part(here)) is not None]
            if len(known) < len(parts):
                return None
            f, g, f_u, f_v, g_u, g_v = known
            determinant = f_u * g_v - f_v * g_u
            step_u, step_v = (f * g_v - g * f_v) / determinant, (g * f_u - f * g_u) / determinant
            if not abs(step_u) + abs(step_v) < 1e6:
                return None
            u, v = (u - step_u).mid(), (v - step_v).mid()
            if abs(step_u) + abs(step_v) < tolerance:
                first, second = _fitted(u, tolerance), _fitted(v, tolerance)
                return None if first is None or second is None else {names[0]: first, names[1]: second}
    return None
