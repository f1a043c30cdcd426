"""The last resort where there is no Arb: one value at a time, in long decimals from the standard library.

Standalone modules carry a copy. A formula is a list of steps (op, places of its arguments), with the result last.
"""

from __future__ import annotations

import decimal
import operator
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache, reduce
from typing import Any

from opcheck.numeric.roots import root_in_long_numbers

# 1 - 5e-324 needs 324 digits. A sum that cancels to the last 20 is taken to be 0.
_DIGITS = decimal.Context(prec=400, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN, traps=[])
_NOISE = Decimal("1e-380")


def in_decimals(formula: Sequence[tuple[Any, ...]], x: float, y: float) -> float:
    with decimal.localcontext(_DIGITS):
        return float(_value(formula, Decimal(x), Decimal(y)))


def _value(formula: Sequence[tuple[Any, ...]], x: Decimal, y: Decimal) -> Decimal:
    @cache
    def value(place: int) -> Any:
        op, *args = formula[place]
        if op == "piecewise":
            return next(value(choice) for choice, guard in zip(args[::2], args[1::2], strict=True) if value(guard))
        if op == "num":
            return Decimal(args[0])
        if op in ("x", "y"):
            return x if op == "x" else y
        if op == "inverse":
            _, body, slope = formula[args[0]]
            return _inverse(body, slope, value(args[1]))
        values = [value(argument) for argument in args]
        if op in ("lt", "le", "eq", "ne"):
            return getattr(operator, op)(_sum(values[0], -values[1]), 0)
        return reduce(_OPERATIONS[op], values) if len(values) > 1 else _OPERATIONS[op](*values)

    return value(len(formula) - 1)


def _inverse(formula: Sequence[tuple[Any, ...]], slope: int, wanted: Decimal) -> Decimal:
    return root_in_long_numbers(lambda t: slope * _sum(_value(formula, t, t), -wanted), Decimal(1), operator.pos)


def _sum(a: Decimal, b: Decimal) -> Decimal:
    return Decimal(0) if abs(a + b) < _NOISE * abs(a) else a + b


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if exponent == 0:
        return Decimal(1)
    return base**exponent if exponent == exponent.to_integral_value() else (base.ln() * exponent).exp()


def _series(first: Decimal, ratio: Callable[[int], Decimal]) -> Decimal:
    total, term, n = first, first * ratio(1), 1
    while total.is_finite() and total + term != total:
        total, term, n = total + term, term * ratio(n + 1), n + 1
    return total


def _atan(value: Decimal) -> Decimal:
    if value.is_infinite():
        return (_pi() / 2).copy_sign(value)
    if abs(value) > Decimal("0.01"):
        return 2 * _atan(value / (1 + (1 + value * value).sqrt()))
    return _series(value, lambda n: -value * value * (2 * n - 1) / (2 * n + 1))


@cache
def _pi() -> Decimal:
    return 4 * _atan(Decimal(1))


def _sin(angle: Decimal) -> Decimal:
    turns = (angle / _pi()).to_integral_value(decimal.ROUND_HALF_EVEN)
    rest = _sum(angle, -turns * _pi())
    return _series(-rest if turns % 2 else rest, lambda n: -rest * rest / (2 * n * (2 * n + 1)))


def _cos(angle: Decimal) -> Decimal:
    return _sin(_sum(_pi() / 2, -angle))


def _asin(value: Decimal) -> Decimal:
    return _atan(value / _sum(Decimal(1), -value * value).sqrt())


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "true": lambda: True,
    "pi": _pi,
    "add": _sum,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": _power,
    "min": min,
    "max": max,
    "abs": abs,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "exp": Decimal.exp,
    "log": lambda value: value.ln() if _sum(value, Decimal(-1)) else Decimal(0),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda angle: _sin(angle) / _cos(angle),
    "asin": _asin,
    "acos": lambda value: _sum(_pi() / 2, -_asin(value)),
    "atan": _atan,
    "tanh": lambda value: 1 - 2 / (1 + (2 * value).exp()),
}
