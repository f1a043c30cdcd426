"""Values and truth at a point or on a box: exact while rational, enclosed with Arb otherwise.

`None` always means "can't tell": the term may be undefined there, or the precision too low. To learn
that a term is undefined, evaluate its `defined` condition.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Literal, NamedTuple, assert_never

import flint
from flint import arb, fmpq, fmpz

from opcheck.verifier.term import Function, Term

_MAX_EXACT_BITS = 200_000


class Interval(NamedTuple):
    """Both ends are exact, finite Arb numbers, so comparing them is sound."""

    low: arb
    high: arb


Value = Fraction | Interval


class _CannotTell(Exception):
    pass


class Evaluator:
    """Evaluates terms at one point (or box), sharing the work between them."""

    def __init__(self, point: Mapping[str, Value] | None = None, precision: int = 128) -> None:
        self._point, self._precision = point or {}, precision
        self._values: dict[Term, Value | None] = {}
        self._truths: dict[Term, bool | None] = {}

    def value(self, term: Term) -> Value | None:
        if term not in self._values:
            try:
                with flint.ctx.workprec(self._precision):
                    self._values[term] = self._compute(term)
            except _CannotTell:
                self._values[term] = None
        return self._values[term]

    def truth(self, condition: Term) -> bool | None:
        if condition not in self._truths:
            self._truths[condition] = self._decide(condition)
        return self._truths[condition]

    def _decide(self, condition: Term) -> bool | None:
        op, args = condition.op, condition.args
        match op:
            case "true" | "false":
                return op == "true"
            case "not":
                return None if (inner := self.truth(args[0])) is None else not inner
            case "and" | "or":
                decisive = op == "or"
                if any(self.truth(part) is decisive for part in args):
                    return decisive
                return None if any(self.truth(part) is None for part in args) else not decisive
            case "lt" | "le" | "eq" | "ne":
                a, b = self.value(args[0]), self.value(args[1])
                if a is None or b is None:
                    return None
                with flint.ctx.workprec(self._precision):
                    possible = {0} if args[0] is args[1] else _order(a, b)
                return True if possible <= SIGNS[op] else None if possible & SIGNS[op] else False
            case "implies" | "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
                return None
            case "inverse" | "generator":
                return None
            case "num" | "var" | "pi" | "add" | "mul" | "neg" | "div" | "pow" | "min" | "max" | "piecewise" | "call":
                return None
            case "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh" | "operator":
                return None
            case _:
                assert_never(op)

    def _known(self, term: Term) -> Value:
        if (value := self.value(term)) is None:
            raise _CannotTell
        return value

    def _compute(self, term: Term) -> Value:
        match term.op:
            case "num":
                return term.value
            case "pi":
                return _hull(arb.pi())
            case "var" if term.name in self._point:
                return self._point[term.name]
            case "piecewise":
                return self._piecewise(term)
            case "add" | "mul" | "div" | "pow" | "min" | "max":
                return reduce(partial(_binary, term.op), [self._known(a) for a in term.args])
            case "neg" | "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
                return _unary(term.op, self._known(term.args[0]))
            case "var" | "operator" | "call" | "lt" | "le" | "eq" | "ne" | "true" | "false" | "and" | "or" | "not":
                raise _CannotTell
            case "implies" | "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
                raise _CannotTell
            case "inverse" | "generator":
                raise _CannotTell
            case _:
                assert_never(term.op)

    def _piecewise(self, term: Term) -> Value:
        candidates = []
        for value, guard in term.pieces:
            if (taken := self.truth(guard)) is not False:
                candidates.append(self._known(value))
            if taken:
                return candidates[0] if len(set(map(id, candidates))) == 1 else between(*candidates)
        raise _CannotTell


# The signs of left - right at which each comparison holds.
SIGNS = {"lt": frozenset({-1}), "le": frozenset({-1, 0}), "eq": frozenset({0}), "ne": frozenset({-1, 1})}


def between(*values: Value) -> Value:
    """An enclosure of all the values and of everything between them."""
    return _hull(*(end for value in values for end in enclosure(value)))


def enclosure(value: Value) -> Interval:
    if isinstance(value, Interval):
        return value
    ball = arb(fmpq(value.numerator, value.denominator))
    return Interval(ball.lower(), ball.upper())


def to_float(value: Value) -> float:
    """A double near the value; for display and for guiding a search, never for a verdict."""
    low, high = enclosure(value)
    return float((low + high) / 2)


def _hull(*balls: arb) -> Value:
    if not all(ball.is_finite() for ball in balls):
        raise _CannotTell
    low, high = min(ball.lower() for ball in balls), max(ball.upper() for ball in balls)
    if low == high and low in (0, 1):
        return Fraction(int(low == 1))
    return Interval(low, high)


def _order(a: Value, b: Value) -> set[int]:
    """The signs that a - b may have."""
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return {(a > b) - (a < b)}
    a, b = enclosure(a), enclosure(b)
    excluded = {-1: a.low >= b.high, 0: a.low > b.high or a.high < b.low, 1: a.high <= b.low}
    return {sign for sign, impossible in excluded.items() if not impossible}


def _require(value: Value, signs: set[int], bound: int = 0) -> None:
    if not _order(value, Fraction(bound)) <= signs:
        raise _CannotTell


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _manageable(value: Fraction) -> Value:
    return value if _bits(value) <= _MAX_EXACT_BITS else enclosure(value)


def _add(a: Value, b: Value) -> Value:
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return _manageable(a + b)
    a, b = enclosure(a), enclosure(b)
    return _hull(a.low + b.low, a.high + b.high)


def _multiply(a: Value, b: Value) -> Value:
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return _manageable(a * b)
    return _hull(*(u * v for u in enclosure(a) for v in enclosure(b)))


def _divide(a: Value, b: Value) -> Value:
    _require(b, {-1, 1})
    return _multiply(a, 1 / b if isinstance(b, Fraction) else _hull(1 / b.low, 1 / b.high))


def _extreme(pick: Callable, a: Value, b: Value) -> Value:
    order = _order(a, b)
    if order <= {-1, 0} or order <= {0, 1}:
        return a if (order <= {-1, 0}) == (pick is min) else b
    a, b = enclosure(a), enclosure(b)
    return _hull(pick(a.low, b.low), pick(a.high, b.high))


def _exact_root(value: Fraction, index: int) -> Fraction | None:
    if value != 1 and index > _bits(value):
        return None
    root = value if value == 1 else Fraction(*(int(fmpz(n).root(index)) for n in value.as_integer_ratio()))
    return root if root == 1 == value or root**index == value else None


def _integer_power(base: Value, exponent: int) -> Value:
    if exponent == 0:
        return Fraction(1)
    if exponent < 0:
        return _integer_power(_divide(Fraction(1), base), -exponent)
    if isinstance(base, Fraction) and (_bits(base) - 1) * exponent <= _MAX_EXACT_BITS:
        return base**exponent
    # An odd power is increasing, and an even one is increasing in the absolute value.
    ends = enclosure(base if exponent % 2 else _unary("abs", base))
    return _hull(*(end ** fmpz(exponent) for end in ends))


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return _integer_power(base, exponent.numerator)
    _require(base, {0, 1})
    if 0 in _order(base, Fraction(0)):
        _require(exponent, {1})
        high = enclosure(base).high
        return Fraction(0) if high == 0 else between(Fraction(0), _power(Interval(high, high), exponent))
    if isinstance(base, Fraction) and isinstance(exponent, Fraction):
        root = _exact_root(base, exponent.denominator)
        if root is not None:
            return _integer_power(root, exponent.numerator)
    return _unary("exp", _multiply(exponent, _unary("log", base)))


def _unary(op: Function | Literal["neg"], value: Value) -> Value:
    match op:
        case "neg":
            return _multiply(value, Fraction(-1))
        case "abs":
            return _extreme(max, Fraction(0), _extreme(max, value, _unary("neg", value)))
        case "tan":
            return _divide(_unary("sin", value), _unary("cos", value))
        case "sin" | "cos":
            return _hull(getattr(arb.union(*enclosure(value)), op)())
        case "log":
            _require(value, {1})
        case "asin" | "acos":
            _require(value, {0, 1}, -1)
            _require(value, {-1, 0}, 1)
        case "exp" | "atan" | "tanh":
            pass
        case _:
            assert_never(op)
    return _hull(*(getattr(end, op)() for end in enclosure(value)))  # these are monotone


def _binary(op: Literal["add", "mul", "div", "pow", "min", "max"], a: Value, b: Value) -> Value:
    match op:
        case "add":
            return _add(a, b)
        case "mul":
            return _multiply(a, b)
        case "div":
            return _divide(a, b)
        case "pow":
            return _power(a, b)
        case "min" | "max":
            return _extreme(min if op == "min" else max, a, b)
        case _:
            assert_never(op)


def approximate(term: Term) -> float:
    """A constant term as a double, or NaN."""
    value = Evaluator(precision=256).value(term)
    return math.nan if value is None else to_float(value)
