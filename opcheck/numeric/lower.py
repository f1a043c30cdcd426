"""A normal term as the very steps that NumPy will take in doubles, so that their error can be bounded.

The steps are terms with at most two numeric arguments. They add the ops sub, sqrt, expm1, log1p, where(guard, a, b)
and excess(x, y), which is x + y - 1 with the right sign. A term without variables is one constant.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, reduce

from opcheck.numeric.exact import constant
from opcheck.symbolic.folding import scaled, split_coefficient
from opcheck.verifier.term import COMPARISONS, ONE, ZERO, Term, X, Y, lt, make, num

_MAX_MULTIPLIED_POWER = 1024


def steps(*terms: Term) -> Iterator[Term]:
    """Each distinct subterm once, arguments first; a constant counts as a leaf."""
    seen: set[Term] = set()
    stack = [(term, False) for term in reversed(terms)]
    while stack:
        term, ready = stack.pop()
        if ready:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            stack += [(argument, False) for argument in reversed(term.args) if term.variables]


@lru_cache(maxsize=50_000)
def lower(term: Term) -> Term:
    if not term.args or not term.variables:
        return term
    if term.op in COMPARISONS:
        return exact_comparison(term) or _comparison(term)
    match term.op:
        case "add":
            return _sum(term.args)
        case "mul":
            return _product(term.args)
        case "pow":
            return _power(lower(term.args[0]), lower(term.args[1]))
        case "log" if term.args[0].op == "add" and term.args[0].args[0] is ONE:
            return make("log1p", _sum(term.args[0].args[1:]))
        case "piecewise":
            result = lower(term.args[-2])
            for value, guard in reversed(term.pieces[:-1]):
                result = make("where", lower(guard), lower(value), result)
            return result
    args = [lower(argument) for argument in term.args]
    return make(term.op, *args) if len(args) == 1 else reduce(lambda a, b: make(term.op, a, b), args)


def _signed(term: Term) -> tuple[bool, Term]:
    """Whether a summand is subtracted, and the summand without its sign."""
    coefficient, rest = split_coefficient(term)
    return coefficient < 0, scaled(abs(coefficient), rest)


def _sum(summands: tuple[Term, ...]) -> Term:
    parts = [(minus, lower(part)) for minus, part in map(_signed, summands)]
    if len(parts) > 1 and parts[0][1] is ONE and parts[1][1].op == "exp" and parts[0][0] != parts[1][0]:
        parts[:2] = [(parts[1][0], make("expm1", *parts[1][1].args))]
    negative, total = parts[0]
    for minus, part in parts[1:]:
        if negative and not minus:
            negative, total = False, make("sub", part, total)
        else:
            total = make("add" if minus == negative else "sub", total, part)
    return make("neg", total) if negative else total


def _product(factors: tuple[Term, ...]) -> Term:
    coefficient = make("mul", *(factor for factor in factors if not factor.variables))
    product = reduce(lambda a, b: make("mul", a, b), (lower(factor) for factor in factors if factor.variables))
    if coefficient is num(-1):
        return make("neg", product)
    return product if coefficient is ONE else make("mul", coefficient, product)


def _power(base: Term, exponent: Term) -> Term:
    value = exponent.value
    if base.op == "max" and ZERO in base.args and value > 0 and value.denominator > 2:
        (other,) = {*base.args} - {ZERO}  # log is slow at 0
        return make("where", lt(0, other), _power(make("abs", other), exponent), 0)
    if base.op in ("add", "sub") and not exponent.variables and not exponent.is_integer:
        base = make("abs", base)  # a branch that isn't taken then gives a number, so that bounds hold across a guard
    if exponent.op != "num" or value.denominator > 2 or abs(value) > _MAX_MULTIPLIED_POWER:
        if not exponent.is_integer:
            return make("exp", make("mul", exponent, make("log", base)))
        even = make("exp", make("mul", value - value % 2, make("log", make("abs", base))))
        return make("mul", even, base) if value % 2 else even
    if value < 0:
        return _power(make("div", 1, base), num(-value)) if exponent.is_integer else 1 / _power(base, num(-value))
    if value.denominator == 2:
        root = make("sqrt", base)
        return root if value < 1 else make("mul", _power(base, num(math.floor(value))), root)
    if value == 1:
        return base
    if value % 2:
        return make("mul", _power(base, num(value - 1)), base)
    half = _power(base, num(value / 2))
    return make("mul", half, half)


def _comparison(term: Term) -> Term:
    difference = lower(term.args[0])
    sides = difference.args if difference.op == "sub" else (difference, ZERO)
    if {side.op for side in sides} == {"var", "exp"}:  # exp would underflow, which is also slow
        sides = tuple(side.args[0] if side.op == "exp" else make("log", side) for side in sides)
    return make(term.op, *sides)


def exact_comparison(term: Term) -> Term | None:
    """Steps that decide a comparison without error, for x against y, against 1 - y or against a constant."""
    difference = term.args[0]
    summands = difference.args if difference.op == "add" else (difference,)
    offset = make("add", *(part for part in summands if not part.variables))
    slopes = {rest: slope for slope, rest in map(split_coefficient, summands) if rest.variables}
    if not slopes.keys() <= {X, Y}:
        return None
    variable, slope = next(iter(slopes.items()))
    op = term.op
    if len(slopes) == 1:
        threshold = offset / -slope
        if not math.isfinite(nearest := constant(threshold).nearest):
            return None
        sides = [variable, num(Fraction(nearest))]
        if (rounding := constant(threshold - sides[1]).sign) and op in ("eq", "ne"):
            sides[1] = num(-1)  # no double equals the threshold
        elif rounding:
            op = "le" if rounding * slope > 0 else "lt"
    elif slopes[X] == -slopes[Y] and offset is ZERO:
        sides = list(slopes)
    elif slopes[X] == slopes[Y] and offset is num(-slope):
        sides = [make("excess", X, Y), ZERO]
    else:
        return None
    return make(op, *(sides if slope > 0 else reversed(sides)))
