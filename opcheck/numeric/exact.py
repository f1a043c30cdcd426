"""The last resort: one value at a time, in Arb at rising precision."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import flint
from flint import arb

from opcheck.verifier.evaluate import SIGNS, Evaluator, Interval, Value, enclosure, to_float
from opcheck.verifier.term import COMPARISONS, Term, num

_ARB = threading.RLock()  # Arb's precision is global
_PRECISIONS = (256, 2048, 8192)
_TOP_PRECISION = 32768
_LANDMARKS = (0, 1, -1)  # where the domain of a root, a logarithm or an arcsine ends


class _TieBreaker(Evaluator):
    """Takes as equal what the top precision can't tell apart: Arb alone never confirms that sin(pi) is 0."""

    def value(self, term: Term) -> Value | None:
        value = super().value(term)
        if isinstance(value, Interval) and _width(value) < arb(2) ** (-_TOP_PRECISION // 2):
            return next((Fraction(n) for n in _LANDMARKS if value.low <= n <= value.high), value)
        return value

    def truth(self, condition: Term) -> bool | None:
        truth = super().truth(condition)
        if truth is None and condition.op in COMPARISONS and None not in map(self.value, condition.args):
            return 0 in SIGNS[condition.op]
        return truth


def _width(value: Value) -> arb:
    return value.high - value.low if isinstance(value, Interval) else arb(0)


def _evaluators(point: Mapping[str, Value]) -> Iterator[Evaluator]:
    for precision in _PRECISIONS:
        yield Evaluator(point, precision)
    yield _TieBreaker(point, _TOP_PRECISION)


@lru_cache(maxsize=65536)
def value_at(term: Term, x: float, y: float) -> float:
    """The value to within 1e-15, or NaN where the term has none."""
    # Balls go first because a high power of an exact fraction is slow.
    balls = Evaluator({"x": Interval(arb(x), arb(x)), "y": Interval(arb(y), arb(y))})
    with _ARB:
        for evaluator in (balls, *_evaluators({"x": Fraction(x), "y": Fraction(y)})):
            value = evaluator.value(term)
            if value is not None and _width(value) < 1e-16:
                return to_float(value)
    return math.nan


@lru_cache(maxsize=4096)
def _constant_value(term: Term) -> Value | None:
    """Enclosed tightly enough to give its distance from each landmark to 30 digits."""
    with _ARB:
        for evaluator in _evaluators({}):
            value = evaluator.value(term)
            if isinstance(value, Fraction):
                break
            if value is not None and all(_width(value) * 1e30 < abs(value.low - n) for n in _LANDMARKS):
                break
    return value


def folded(term: Term) -> Term:
    """A constant term as a plain number, if it is rational."""
    value = _constant_value(term)
    return num(value) if isinstance(value, Fraction) else term


class Constant(NamedTuple):
    """A constant in each form that generated code needs. An undefined one is NaN."""

    nearest: float
    is_double: bool
    sign: int
    logarithm: float  # of the absolute value


@lru_cache(maxsize=4096)
def constant(term: Term) -> Constant:
    value = _constant_value(term)
    if value is None:
        return Constant(math.nan, False, 1, math.nan)
    if value in _LANDMARKS:
        return Constant(float(value), True, int(value), 0.0 if value else -math.inf)
    with _ARB, flint.ctx.workprec(_TOP_PRECISION):
        middle = enclosure(value).low
        nearest, excess = float(middle), abs(middle) - 1
    with _ARB, flint.ctx.workprec(256):
        logarithm = excess.log1p() if abs(excess) < 0.5 else abs(middle).log()
        return Constant(nearest, value == nearest, 1 if middle > 0 else -1, float(logarithm))
