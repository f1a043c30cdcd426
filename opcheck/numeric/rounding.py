"""Whether rounding explains why code differs from a formula at a point.

It can do two things. A guard whose own arithmetic rounds may pick the piece on the other side. And at an infinite
slope, an error in the last place may grow; that is excused up to the value two numbers away.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

import flint
import numpy as np
from flint import arb

from opcheck.numeric.exact import ARB, Inverting, summands, true_value
from opcheck.numeric.points import stepped
from opcheck.verifier.evaluate import SIGNS, Interval, Value, between, enclosure, to_float
from opcheck.verifier.term import COMPARISONS, FALSE, TRUE, Term, replace

_Signs = Mapping[tuple[Term, ...], int]  # of the difference between two sides
_LAST_PLACES = 4  # by which a product or an elementary function may be off
_MOST_SUMMANDS, _MOST_PIECES = 6, 200


def is_excused(value: float, term: Term, point: Mapping[str, float], dtype: np.dtype, tolerance: float) -> bool:
    with ARB, flint.ctx.workprec(256), np.errstate(all="ignore"):
        for piece, reach in itertools.islice(_pieces(term, point, dtype, {}), _MOST_PIECES):
            if reach is None or enclosure(reach).low - tolerance <= value <= enclosure(reach).high + tolerance:
                true = true_value(piece, point, 1e-17)
                error = abs(value - true) - tolerance
                if error <= 0 or error <= sum(_change(piece, point, name, true, dtype) for name in point):
                    return True
    return False


def _change(piece: Term, point: Mapping[str, float], name: str, true: float, dtype: np.dtype) -> float:
    """When one argument moves by two numbers. 0 and 1 are taken as they are."""
    nearby = stepped(np.array([point[name]]), np.array([-2, 2]), dtype).tolist() if 0 < point[name] < 1 else []
    changes = (abs(true_value(piece, {**point, name: v}, 1e-17) - true) for v in nearby if 0 < v < 1)
    return max((change for change in changes if not math.isnan(change)), default=0.0)


def _pieces(
    term: Term, point: Mapping[str, float], dtype: np.dtype, signs: _Signs
) -> Iterator[tuple[Term, Value | None]]:
    """The term for each way in which its guards may come out, with the values that rounding may then give."""
    evaluator = _Rounding(point, dtype, signs)
    try:
        reach = evaluator.value(term)
    except _Doubt as doubt:
        sides, possible = doubt.args
        for sign in possible:
            yield from _pieces(term, point, dtype, {**signs, sides: sign, sides[::-1]: -sign})
    else:
        yield replace(term, evaluator.guards), reach


class _Doubt(Exception):
    """The two sides of a comparison, and the signs that their difference may have."""


class _Rounding(Inverting):
    """Encloses what arithmetic in a floating type may give. A result that the type can hold stays exact."""

    def __init__(self, point: Mapping[str, float], dtype: np.dtype, signs: _Signs) -> None:
        super().__init__({name: Fraction(v) for name, v in point.items()}, 256)
        self.dtype, self.signs = dtype, signs
        self.guards: dict[Term, Term] = {}
        self.rounded: dict[Term, Value | None] = {}

    def truth(self, condition: Term) -> bool | None:
        if condition.op not in COMPARISONS:
            return super().truth(condition)
        if (sign := self.signs.get(condition.args)) is None:
            if (gap := self.value(condition.args[0] - condition.args[1])) is None:
                return Inverting(self.point, 256).truth(condition)
            low, high = enclosure(gap)
            sign, *others = possible = [s for s, may in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if may]
            if others:
                raise _Doubt(condition.args, possible)
        self.guards[condition] = TRUE if sign in SIGNS[condition.op] else FALSE
        return sign in SIGNS[condition.op]

    def value(self, term: Term) -> Value | None:
        if term not in self.rounded:
            value = super().value(term)
            is_exact = value is None or term.op in ("var", "neg", "abs", "min", "max", "piecewise")
            self.rounded[term] = value if value is None or is_exact else self._with_error(term, value)
        return self.rounded[term]

    def _with_error(self, term: Term, value: Value) -> Value:
        if term.op == "add" and len(parts := [self.value(part) or Fraction(0) for part in summands(term)]) > 2:
            return _widened(value, (len(parts) - 1) * max(map(self._last_place, _partial_sums(parts))))
        if (error := self._last_place(value)) == 0:
            return value
        if term.op == "num" and math.isfinite(nearest := float(self.dtype.type(to_float(value)))):
            return between(value, Fraction(nearest))
        (low, high), wider = enclosure(value), enclosure(_widened(value, _LAST_PLACES * error))
        zero = arb(0)  # one rounding never changes a sign
        return Interval(
            max(wider.low, zero) if low >= 0 else wider.low, min(wider.high, zero) if high <= 0 else wider.high
        )

    def _last_place(self, value: Value) -> arb:
        """What rounding it may change, which is 0 for a number of the type."""
        if isinstance(value, Fraction) and abs(value) < 1e300 and value == float(self.dtype.type(float(value))):
            return arb(0)
        limits, size = np.finfo(self.dtype), max(map(abs, enclosure(value)))
        return (size * float(limits.eps) + float(limits.smallest_subnormal)).upper()


def _partial_sums(parts: list[Value]) -> Iterator[Value]:
    """In any order, so that x + y > 1 and x > 1 - y round alike. Of a long sum, only a bound."""
    if len(parts) > _MOST_SUMMANDS:
        size = sum((max(map(abs, enclosure(part))) for part in parts), arb(0)).upper()
        yield Interval(size, size)
        return
    for count in range(2, len(parts) + 1):
        for some in itertools.combinations(parts, count):
            if len(exact := [part for part in some if isinstance(part, Fraction)]) == count:
                yield sum(exact, Fraction(0))
            else:
                yield Interval(*(sum(ends, arb(0)).mid() for ends in zip(*map(enclosure, some), strict=True)))


def _widened(value: Value, error: arb) -> Value:
    low, high = enclosure(value)
    return Interval((low - error).lower(), (high + error).upper()) if error > 0 else value
