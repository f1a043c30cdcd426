"""Quick evaluation with many digits, where numbers that can't be told apart count as equal.

That guess makes it many times faster than the exact evaluator, and unfit for a verdict: it only picks the points
that the verifier is asked about.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache, reduce
from typing import assert_never

import flint
from flint import arb, fmpq

from opcheck.symbolic.rationals import Exact, from_term, length, rational
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.term import FALSE, Term, subterms

_ZERO, _ONE = arb(0), arb(1)
_MOST_BITS = 8192


class Precise:
    """Values at one point; None where undefined or out of reach. Use it inside `at`, which sets the precision."""

    __slots__ = ("_base", "_moved", "_values")

    def __init__(self, base: Precise | None = None, moved: Mapping[str, arb] | None = None) -> None:
        self._base, self._moved = base, moved or {}
        self._values: dict[Term, arb | None] = {}

    def moved(self, coordinates: Mapping[str, arb]) -> Precise:
        """The evaluator at another point, which keeps the work that doesn't depend on these coordinates."""
        return Precise(self, coordinates)

    def ball(self, value: Exact) -> arb:
        if isinstance(value, Term) and (known := self.value(value)) is not None:
            return known
        return arb(fmpq(*rational(value).as_integer_ratio()))

    def value(self, term: Term) -> arb | None:
        if term not in self._values:
            base = self._base if term.variables.isdisjoint(self._moved) else None
            self._values[term] = self._computed(term) if base is None else base.value(term)
        return self._values[term]

    def _computed(self, term: Term) -> arb | None:
        if term.op == "var":
            return self._moved.get(term.name)
        if term.op == "piecewise":
            value, guard = next((piece for piece in term.pieces if self.truth(piece[1]) is not False), (term, FALSE))
            return self.value(value) if self.truth(guard) else None
        args = []
        for argument in term.args:
            if (known := self.value(argument)) is None:
                return None
            args.append(known)
        return result if (result := _operate(term, args)).is_finite() else None

    def truth(self, condition: Term) -> bool | None:
        margin = self.margin(condition)
        return None if margin is None else margin > 0

    def margin(self, condition: Term) -> arb | None:
        """Positive where the condition holds: by how much, or 1 where it asks for no gap."""
        op, args = condition.op, condition.args
        if op in SIGNS:
            if (a := self.value(args[0])) is None or (b := self.value(args[1])) is None:
                return None
            if sign(gap := a - b) not in SIGNS[op]:
                return _ZERO
            return _ONE if 0 in SIGNS[op] else abs(gap)
        if op == "not":
            return None if (inner := self.truth(args[0])) is None else arb(not inner)
        if op in ("true", "false"):
            return arb(op == "true")
        least: arb | None = _ONE if op == "and" else _ZERO
        for part in args:
            margin = self.margin(part)
            if margin is not None and (margin > 0) == (op == "or"):
                return margin
            least = None if margin is None or least is None else min(least, margin)
        return least


@contextmanager
def at(place: Mapping[str, Exact], precision: int) -> Iterator[Precise]:
    with flint.ctx.workprec(precision):
        constants = _constants(precision)
        yield constants.moved({name: constants.ball(value) for name, value in place.items()})


def truth(condition: Term, place: Mapping[str, Exact]) -> bool | None:
    with at(place, precision_for(place, constant_bits(condition))) as values:
        return values.truth(condition)


@lru_cache(maxsize=128)
def _constants(precision: int) -> Precise:
    return Precise()


def precision_for(place: Mapping[str, Exact], spare: int) -> int:
    """Enough bits to see an effect of the third order in the longest coordinate, or of the first if that is huge."""
    longest = max(map(length, place.values()), default=0)
    wanted = 96 + spare + longest + min(2 * longest, 1200)
    return min(_MOST_BITS, 128 * (1 + wanted // 128))


@lru_cache(maxsize=1024)
def constants_in(*terms: Term) -> tuple[Exact, ...]:
    values = (from_term(t) for t in subterms(*terms) if t.is_constant)
    return tuple(dict.fromkeys(value for value in values if value is not None))


def constant_bits(*terms: Term) -> int:
    """The length of the longest constant, which sets how fine the formulas' features can be."""
    return max(map(length, constants_in(*terms)), default=0)


def sign(value: arb) -> int:
    return (value > 0) - (value < 0)


def _snapped(value: arb) -> arb:
    return value if value > _ZERO or value < _ZERO or not value.is_finite() else _ZERO


def _operate(term: Term, args: list[arb]) -> arb:
    """The outermost operation on its arguments' values; not finite where it has no value."""
    match term.op:
        case "add":
            return _snapped(reduce(operator.add, args))
        case "mul" | "div":
            return reduce(operator.mul if term.op == "mul" else operator.truediv, args)
        case "neg" | "abs":
            return -args[0] if term.op == "neg" else abs(args[0])
        case "num":
            return arb(fmpq(*term.value.as_integer_ratio()))
        case "pow":
            return arb(args[1].is_zero()) if args[0].is_zero() and not args[1] < 0 else args[0] ** args[1]
        case "min" | "max":
            return min(args) if term.op == "min" else max(args)
        case "exp":  # of a huge number, Arb gives a ball so wide that it would pass for 0
            return value if (value := args[0].exp()) > 0 or value < 1 else arb.nan()
        case "pi" | "atan" | "tanh":
            return getattr(arb, term.op)(*args)
        case "log" | "sin" | "cos" | "tan":
            return _snapped(getattr(arb, term.op)(*args))
        case "asin" | "acos":
            angle = sign(args[0]) * arb.pi() / 2 if _snapped(abs(args[0]) - 1).is_zero() else args[0].asin()
            return angle if term.op == "asin" else _snapped(arb.pi() / 2 - angle)
        case "var" | "piecewise" | "lt" | "le" | "eq" | "ne" | "true" | "false" | "and" | "or" | "not" | "implies":
            return arb.nan()
        case "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            return arb.nan()
        case "operator" | "call" | "inverse" | "generator":
            return arb.nan()
        case _:
            assert_never(term.op)
