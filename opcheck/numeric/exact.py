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

from opcheck.numeric.roots import root_in_long_numbers
from opcheck.verifier.evaluate import SIGNS, Evaluator, Interval, Value, between, enclosure, to_float
from opcheck.verifier.term import COMPARISONS, Term, apply, make, num, var

ARB = threading.RLock()  # Arb's precision is global
_PRECISIONS = (256, 2048, 8192)
_TOP_PRECISION = 32768
_LANDMARKS = (0, 1, -1)  # where the domain of a root, a logarithm or an arcsine ends


class Inverting(Evaluator):
    """Encloses inverses too. It takes their formulas to be monotone, which is why the verifier has no such thing."""

    def __init__(self, point: Mapping[str, Value] | None = None, precision: int = 128) -> None:
        super().__init__(point, precision)
        self.point, self.bits = point or {}, min(precision, _PRECISIONS[1])
        self.inverses: dict[Term, Value | None] = {}

    def value(self, term: Term) -> Value | None:
        if term.op == "add":
            return super().value(self._exact_first(term))
        if term.op != "inverse" or term.args[0].op != "generator":
            return super().value(term)
        if term not in self.inverses:
            wanted = self.value(term.args[1])
            with flint.ctx.workprec(self.bits):
                self.inverses[term] = None if wanted is None else self._solved(term.args[0].body, wanted)
        return self.inverses[term]

    def truth(self, condition: Term) -> bool | None:
        truth = super().truth(condition)
        if truth is None and condition.op in COMPARISONS:
            return super().truth(make(condition.op, condition.args[0] - condition.args[1], 0))
        return truth

    def _exact_first(self, term: Term) -> Term:
        """In x**5000 + 1 - 1 the ones must cancel first: no precision would keep the power beside them."""
        return make("add", *sorted(summands(term), key=lambda part: not isinstance(self.value(part), Fraction)))

    def _solved(self, body: Term, wanted: Value) -> Value | None:
        difference = body - var("wanted value")

        def gap(place: Value) -> Value | None:
            return Evaluator({**self.point, "x": place, "wanted value": wanted}, self.bits).value(difference)

        first, last = gap(Fraction(0)), gap(Fraction(1))  # with no value at 0, it is a strict generator
        if first == 0 or last == 0:
            return Fraction(int(last == 0))
        if last is None or _middle(last) * (1 if first is None else _middle(first)) > 0:
            return None
        slope = -1 if first is None or _middle(first) > _middle(last) else 1

        def excess(place: arb) -> arb:
            found = gap(Interval(place, place))
            return arb(0) if found is None else slope * _middle(found)

        guess = root_in_long_numbers(excess, arb(1), arb.mid)
        low, high = arb(0), arb(1)
        for bits in (self.bits - 24, self.bits // 2, 60, 30, 4):
            margin = (guess if guess > 0 else arb(2) ** -self.bits) * arb(2) ** -bits
            below, above = (guess - margin).mid(), (guess + margin).mid()
            low = below if low == 0 < below and excess(below) < 0 else low
            high = above if high == 1 > above and excess(above) > 0 else high
        return between(Interval(low, high))


@lru_cache(maxsize=4096)
def summands(term: Term) -> tuple[Term, ...]:
    """With the brackets of sums and differences removed."""
    if term.op == "neg":
        return tuple(part.args[0] if part.op == "neg" else -part for part in summands(term.args[0]))
    return tuple(part for each in term.args for part in summands(each)) if term.op == "add" else (term,)


def _middle(value: Value) -> arb:
    """Or 0, where the sign is in doubt."""
    low, high = enclosure(value)
    return arb(0) if low <= 0 <= high else ((low + high) / 2).mid()


def slope_of(function: Term) -> int:
    """1 if an inverted formula rises, and -1 if it falls."""
    return constant(apply(function.body, 1, 0) - apply(function.body, Fraction(1, 2), 0)).sign


def approximate(term: Term) -> float:
    """A term with no variable as a double, or NaN."""
    with ARB:
        value = Inverting(precision=256).value(term)
    return math.nan if value is None else to_float(value)


class _TieBreaker(Inverting):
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
        yield Inverting(point, precision)
    yield _TieBreaker(point, _TOP_PRECISION)


@lru_cache(maxsize=65536)
def value_at(term: Term, x: float, y: float) -> float:
    """The value to within 1e-15, or NaN where the term has none."""
    return true_value(term, {"x": x, "y": y}, 1e-16)


def true_value(term: Term, point: Mapping[str, float], error: float = 5e-324) -> float:
    """The nearest double, or one within this error. NaN where the term has no value."""
    # Balls go first because a high power of an exact fraction is slow.
    balls = Inverting({name: Interval(arb(v), arb(v)) for name, v in point.items()})
    with ARB, flint.ctx.workprec(256):
        for evaluator in (balls, *_evaluators({name: Fraction(v) for name, v in point.items()})):
            value = evaluator.value(term)
            if value is not None and (2 * _width(value) < error or _width(value) * 1e20 < abs(enclosure(value).low)):
                return to_float(value) + 0.0
    return math.nan


@lru_cache(maxsize=4096)
def _constant_value(term: Term) -> Value | None:
    """Enclosed tightly enough to give its distance from each landmark to 30 digits."""
    with ARB:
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
    with ARB, flint.ctx.workprec(_TOP_PRECISION):
        middle = enclosure(value).low
        nearest, excess = float(middle), abs(middle) - 1
    with ARB, flint.ctx.workprec(256):
        logarithm = excess.log1p() if abs(excess) < 0.5 else abs(middle).log()
        return Constant(nearest, value == nearest, 1 if middle > 0 else -1, float(logarithm))
