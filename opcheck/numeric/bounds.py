"""Ranges and error bounds of lowered steps, on all the cells of the square at once.

NaN in a bound means that nothing is known. Library functions are taken to be within 8 units in the last place.
"""

from __future__ import annotations

from typing import Any, NamedTuple, assert_never

import numpy as np

from opcheck.numeric.exact import constant
from opcheck.numeric.stages import CELL_STARTS
from opcheck.numeric.steps import Step, Unary

_ROUNDING, _LIBRARY = 2.0**-52, 2.0**-49
_UNDERFLOW, _SMALLEST_NORMAL, _OVERFLOW = 4e-323, 2.3e-308, 1.7e308
_CELL_ENDS = np.append(np.nextafter(CELL_STARTS[1:], 0), 1.0)


class Number(NamedTuple):
    """Both the true and the computed value lie in [low, high], and they differ by at most either error."""

    low: Any
    high: Any
    absolute: Any
    relative: Any

    @property
    def largest(self) -> Any:
        return np.maximum(abs(self.low), abs(self.high))

    @property
    def smallest(self) -> Any:
        return abs(np.maximum(np.maximum(self.low, -self.high), 0.0))  # dividing by -0.0 would give an error of -inf


class Truth(NamedTuple):
    always: Any
    never: Any
    shaky: Any  # the computed truth may be the wrong one


def tightened(n: Number) -> Number:
    absolute = np.fmin(np.fmin(n.absolute, n.relative * n.largest * 1.001 + _UNDERFLOW), n.high - n.low)
    relative = np.where(absolute == 0, 0.0, np.fmin(n.relative, absolute / n.smallest))
    undefined = np.isnan(n.low) | np.isnan(n.high)
    return Number(*(np.where(undefined, np.nan, part) for part in (n.low, n.high, absolute, relative)))


def _rounded(ends: list[Any], absolute: Any, relative: Any, rounding: float, underflow: float = _UNDERFLOW) -> Number:
    """The result of one operation, from its extreme values and the error that its arguments carry in."""
    low, high = (pick.reduce(np.broadcast_arrays(*ends)) for pick in (np.minimum, np.maximum))
    low, high = np.minimum(low, _OVERFLOW), np.maximum(high, -_OVERFLOW)
    below, above = low - 2 * rounding * abs(low) - underflow, high + 2 * rounding * abs(high) + underflow
    # Rounding never changes a sign, and a zero that came from underflow remembers its own.
    negative, positive = (np.any(np.broadcast_arrays(*(np.signbit(e) == s for e in ends)), 0) for s in (True, False))
    number = Number(
        np.where(negative, below, np.maximum(below, 0)), np.where(positive, above, np.minimum(above, 0)), 0, 0
    )
    ordinary = (number.largest < _OVERFLOW) & ((number.smallest > _SMALLEST_NORMAL) | (not underflow))
    return number._replace(
        absolute=absolute + rounding * number.largest + underflow,
        relative=np.where(ordinary, relative * (1 + rounding) + rounding, np.inf),
    )


def enclose(step: Step, args: list[Any], near: float) -> Number | Truth:
    """What is known of a step, given that of its arguments. Sides that are `near` a tie are watched at run time."""
    match step.op:
        case "constant":
            value = constant(step.term)
            nearest = np.float64(value.nearest)
            return Number(nearest, nearest, 0.0, 0.0) if value.is_double else _rounded([nearest], 0.0, 0.0, _ROUNDING)
        case "var":
            shape = (-1, 1) if step.term.name == "x" else (1, -1)
            return Number(CELL_STARTS.reshape(shape), _CELL_ENDS.reshape(shape), 0.0, 0.0)
        case "where":
            return _choose(*args)
        case "add":
            return _add(*args)
        case "sub":
            return _add(args[0], _function("neg", args[1]))
        case "excess":  # only its sign is used, and that is exact
            a, b = args
            return Number(a.low + b.low - 1 - 2 * _ROUNDING, a.high + b.high - 1 + 2 * _ROUNDING, 0.0, 0.0)
        case "mul":
            return _multiply(*([_function("abs", args[0])] * 2 if args[0] is args[1] else args))
        case "div":
            return _divide(*args)
        case "min" | "max":
            (a, b), pick = args, np.minimum if step.op == "min" else np.maximum
            order = _compare("le", 0.0, *(args if step.op == "min" else (b, a)))
            either = _choose(order._replace(shaky=np.False_), a, b)
            return either._replace(low=pick(a.low, b.low), high=pick(a.high, b.high))
        case "lt" | "le" | "eq" | "ne":
            return _compare(step.op, near, *args)
        case "and" | "or" | "not":
            return _connect(step.op, *args)
    return _function(step.op, *args)


def _add(a: Number, b: Number) -> Number:
    same_sign = (a.low >= 0) & (b.low >= 0) | (a.high <= 0) & (b.high <= 0)
    ends = [u + v for u in a[:2] for v in b[:2]]  # all four, to notice inf - inf
    least = Number(ends[0], ends[-1], 0, 0).smallest * (1 - 2 * _ROUNDING)
    # Where one summand dominates, the sum has about its relative error, however wide its range.
    dominated = np.fmin(*(u.relative * (1 + v.largest / least) + v.absolute / least for u, v in ((a, b), (b, a))))
    relative = np.where(same_sign, np.fmin(np.maximum(a.relative, b.relative), dominated), dominated)
    relative = np.where(a.absolute + b.absolute == 0, 0.0, relative)
    return _rounded(ends, a.absolute + b.absolute, relative, _ROUNDING, underflow=0.0)


def _multiply(a: Number, b: Number) -> Number:
    ends = [u * v for u in a[:2] for v in b[:2]]
    zero_times_infinity = a.smallest * b.largest + b.smallest * a.largest
    ends[0] = np.where(np.isnan(zero_times_infinity), np.nan, ends[0])
    absolute = a.absolute * b.largest + b.absolute * a.largest
    return _rounded(ends, absolute, a.relative + b.relative + a.relative * b.relative, _ROUNDING)


def _divide(a: Number, b: Number) -> Number:
    ends = [np.where(b.smallest > 0, u / v, np.nan) for u in a[:2] for v in b[:2]]
    drift = np.where(b.relative < 1, b.relative / (1 - b.relative), np.inf)
    absolute = (a.absolute + a.largest * b.relative) / b.smallest
    return _rounded(ends, absolute, a.relative + drift + a.relative * drift, _ROUNDING)


def _function(op: Unary, a: Number) -> Number:
    if op == "neg":
        return a._replace(low=-a.high, high=-a.low)
    if op == "abs":
        return a._replace(low=a.smallest, high=a.largest)
    function = getattr(np, {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}.get(op, op))
    ends = [function(a.low), function(a.high)]
    relative = np.where(a.absolute == 0, 0.0, np.inf)
    drift = -np.log1p(-a.relative)  # of the argument's logarithm
    underflow = 0.0 if op in ("sqrt", "log") else _UNDERFLOW
    match op:
        case "sqrt":
            absolute, relative = np.fmin(np.sqrt(a.absolute), a.absolute / np.sqrt(a.smallest)), a.relative
        case "exp":
            absolute, relative = a.absolute * (ends[1] + _UNDERFLOW), np.expm1(a.absolute)
        case "expm1":
            absolute, relative = a.absolute * np.exp(a.high), np.expm1(drift * (1 + np.maximum(a.high, 0)))
        case "log":
            absolute = drift
        case "log1p":
            absolute, relative = a.absolute / (1 + a.low), np.expm1(drift / np.minimum(1 + a.low, 1))
        case "atan" | "tanh":
            absolute, relative = a.absolute / (1 + a.smallest**2), np.expm1(drift)
        case "asin" | "acos":
            absolute = a.absolute / np.sqrt((1 - a.largest) * (1 + a.largest))
        case "sin" | "cos" | "tan":
            ends, absolute = _periodic(op, a, ends)
        case _:
            assert_never(op)
    return _rounded(ends, np.where(a.absolute == 0, 0.0, absolute), relative, _LIBRARY, underflow)


def _periodic(op: str, a: Number, ends: list[Any]) -> tuple[list[Any], Any]:
    """The extreme values of sin, cos or tan, and the error carried in."""
    slope = np.sin if op == "cos" else np.cos  # zero at a turning point or a pole
    monotone = (a.high - a.low < 3) & (slope(a.low) * slope(a.high) > 0)
    if op == "tan":
        ends = [np.where(monotone, end, np.nan) for end in ends]
        return ends, a.absolute * (1 + np.maximum(ends[0] ** 2, ends[1] ** 2))
    bulge = np.where(monotone, 0.0, (a.high - a.low) ** 2 / 8)
    return [np.maximum(np.minimum(*ends) - bulge, -1), np.minimum(np.maximum(*ends) + bulge, 1)], a.absolute


def _compare(op: str, near: float, a: Any, b: Any) -> Truth:
    if op in ("eq", "ne"):
        equal, apart = (a.low == b.high) & (a.high == b.low), (a.high < b.low) | (b.high < a.low)
        always, never = (equal, apart) if op == "eq" else (apart, equal)
    elif op == "lt":
        always, never = a.high < b.low, a.low >= b.high
    else:
        always, never = a.high <= b.low, a.low > b.high
    return Truth(always, never, ~(always | never | (a.absolute + b.absolute <= near / 2)))


def _connect(op: str, a: Any, b: Any = None) -> Truth:
    if op == "not":
        return Truth(a.never, a.always, a.shaky)
    if op == "and":
        always, never = a.always & b.always, a.never | b.never
    else:
        always, never = a.always | b.always, a.never & b.never
    return Truth(always, never, (a.shaky | b.shaky) & ~(always | never))


def _choose(guard: Truth, a: Number, b: Number) -> Number:
    errors = (np.where(guard.shaky, np.inf, np.maximum(u, v)) for u, v in zip(a[2:], b[2:], strict=True))
    either = (np.minimum(a.low, b.low), np.maximum(a.high, b.high), *errors)
    return Number(
        *(np.where(guard.always, u, np.where(guard.never, v, w)) for u, v, w in zip(a, b, either, strict=True))
    )
