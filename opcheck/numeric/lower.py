"""A normal term as the very steps that NumPy will take in doubles, so that their error can be bounded."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import assert_never

from opcheck.numeric.exact import constant
from opcheck.numeric.steps import Step, leaf, step
from opcheck.symbolic.folding import scaled, split_coefficient
from opcheck.verifier.term import ONE, ZERO, Comparison, Term, X, Y, make, num

_MAX_MULTIPLIED_POWER = 1024


@lru_cache(maxsize=50_000)
def lower(term: Term) -> Step:
    if term.is_constant:
        return leaf(term)
    match term.op:
        case "var" | "num" | "pi":
            return leaf(term)
        case "lt" | "le" | "eq" | "ne":
            return exact_comparison(term.op, term.args[0]) or _comparison(term.op, lower(term.args[0]))
        case "add":
            return _sum(term.args)
        case "mul":
            return _product(term.args)
        case "pow":
            return _power(lower(term.args[0]), term.args[1])
        case "log" if term.args[0].op == "add" and term.args[0].args[0] is ONE:
            return step("log1p", _sum(term.args[0].args[1:]))
        case "piecewise":
            result = lower(term.args[-2])
            for value, guard in reversed(term.pieces[:-1]):
                result = step("where", lower(guard), lower(value), result)
            return result
        case "neg" | "not" | "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return step(term.op, lower(term.args[0]))
        case "div" | "min" | "max" | "and" | "or":
            return reduce(partial(step, term.op), map(lower, term.args))
        case "inverse":
            return leaf(make("div", 0, 0))  # NaN, so each entry that needs it is left to the later stages
        case "true" | "false" | "operator" | "generator" | "call" | "implies" | "equivalent" | "valued" | "exists":
            raise ValueError(f"{term} is no part of a normal term")
        case "continuous" | "left-continuous" | "right-continuous":
            raise ValueError(f"{term} has no value at a point")
        case _:
            assert_never(term.op)


def _signed(term: Term) -> tuple[bool, Term]:
    """Whether a summand is subtracted, and the summand without its sign."""
    coefficient, rest = split_coefficient(term)
    return coefficient < 0, scaled(abs(coefficient), rest)


def _sum(summands: tuple[Term, ...]) -> Step:
    parts = [(minus, lower(part)) for minus, part in map(_signed, summands)]
    if len(parts) > 1 and parts[0][1].term is ONE and parts[1][1].op == "exp" and parts[0][0] != parts[1][0]:
        parts[:2] = [(parts[1][0], step("expm1", *parts[1][1].args))]
    negative, total = parts[0]
    for minus, part in parts[1:]:
        if negative and not minus:
            negative, total = False, step("sub", part, total)
        else:
            total = step("add" if minus == negative else "sub", total, part)
    return step("neg", total) if negative else total


def _product(factors: tuple[Term, ...]) -> Step:
    coefficient = make("mul", *(factor for factor in factors if factor.is_constant))
    product = reduce(partial(step, "mul"), (lower(factor) for factor in factors if not factor.is_constant))
    if coefficient is num(-1):
        return step("neg", product)
    return product if coefficient is ONE else step("mul", leaf(coefficient), product)


def _power(base: Step, exponent: Term) -> Step:
    value, zero = exponent.value, leaf(0)
    if base.op == "max" and zero in base.args and value > 0 and value.denominator > 2:
        (other,) = {*base.args} - {zero}  # log is slow at 0
        return step("where", step("lt", zero, other), _power(step("abs", other), exponent), zero)
    if base.op in ("add", "sub") and exponent.is_constant and not exponent.is_integer:
        base = step("abs", base)  # a branch that isn't taken then gives a number, so that bounds hold across a guard
    if exponent.op != "num" or value.denominator > 2 or abs(value) > _MAX_MULTIPLIED_POWER:
        if not exponent.is_integer:
            logarithm = leaf(make("log", base.term)) if base.op == "constant" else step("log", base)
            return step("exp", step("mul", lower(exponent), logarithm))
        even = step("exp", step("mul", leaf(value - value % 2), step("log", step("abs", base))))
        return step("mul", even, base) if value % 2 else even
    if value < 0 and exponent.is_integer:
        return _power(step("div", leaf(1), base), -exponent)
    if value < 0:
        return step("div", leaf(1), _power(base, -exponent))
    if value.denominator == 2:
        root = step("sqrt", base)
        return root if value < 1 else step("mul", _power(base, num(math.floor(value))), root)
    if value == 1:
        return base
    if value % 2:
        return step("mul", _power(base, num(value - 1)), base)
    half = _power(base, num(value / 2))
    return step("mul", half, half)


def _comparison(op: Comparison, difference: Step) -> Step:
    sides = difference.args if difference.op == "sub" else (difference, leaf(0))
    if {side.op for side in sides} == {"var", "exp"}:  # exp would underflow, which is also slow
        return step(op, *(side.args[0] if side.op == "exp" else step("log", side) for side in sides))
    return step(op, *sides)


def exact_comparison(op: Comparison, difference: Term) -> Step | None:
    """Steps that compare with 0 without error, for x against y, against 1 - y or against a constant."""
    summands = difference.args if difference.op == "add" else (difference,)
    offset = make("add", *(part for part in summands if part.is_constant))
    slopes = {rest: slope for slope, rest in map(split_coefficient, summands) if not rest.is_constant}
    if not slopes.keys() <= {X, Y}:
        return None
    variable, slope = next(iter(slopes.items()))
    if len(slopes) == 1:
        threshold = offset / -slope
        if not math.isfinite(nearest := constant(threshold).nearest):
            return None
        sides = [leaf(variable), leaf(Fraction(nearest))]
        if (rounding := constant(threshold - sides[1].term).sign) and op in ("eq", "ne"):
            sides[1] = leaf(-1)  # no double equals the threshold
        elif rounding:
            op = "le" if rounding * slope > 0 else "lt"
    elif slopes[X] == -slopes[Y] and offset is ZERO:
        sides = list(map(leaf, slopes))
    elif slopes[X] == slopes[Y] and offset is num(-slope):
        sides = [step("excess", leaf(X), leaf(Y)), leaf(0)]
    else:
        return None
    return step(op, *(sides if slope > 0 else reversed(sides)))
