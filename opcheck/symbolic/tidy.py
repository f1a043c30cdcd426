"""Tidy a formula whose parameters got values. The result has the same value and the same holes everywhere."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import assert_never

from opcheck.symbolic.folding import connective, flattened, live, rewritten, split_coefficient, trivial_power
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import FALSE, ONE, TRUE, ZERO, Op, Term, make, num, piecewise
from opcheck.verifier.witness import truth_at

_LONGEST_BITS = 64  # past this, 10**(-30) reads better than its digits


@lru_cache(maxsize=20_000)
def tidy(term: Term) -> Term:
    """Decide constant guards, drop dead branches and work out constant arithmetic, in a formula or a condition."""
    return rewritten(term, _tidied)


@lru_cache(maxsize=20_000)
def _tidied(term: Term) -> Term:
    if term.is_constant:
        value = Evaluator().value(term)
        if isinstance(value, Fraction) and max(map(abs, value.as_integer_ratio())).bit_length() <= _LONGEST_BITS:
            return num(value)
    match term.op:
        case "lt" | "le" | "eq" | "ne":
            truth = truth_at(term, {}) if all(side.is_constant for side in term.args) else None
            return term if truth is None else TRUE if truth else FALSE
        case "and" | "or" | "not":
            return connective(term.op, *term.args)
        case "add":
            return _sum(*term.args)
        case "neg":
            return _negative(*term.args)
        case "mul":
            return _product(*term.args)
        case "div":
            top, bottom = term.args
            return _product(num(1 / bottom.value), top) if abs(bottom.value.numerator) == 1 else term
        case "pow":
            return _power(*term.args)
        case "log":
            return term.args[0].args[0] if term.args[0].op == "exp" else term
        case "piecewise":
            pieces = live(term.pieces) or [(ZERO, FALSE)]
            return pieces[0][0] if pieces[0][1] is TRUE else piecewise(*pieces)
        case "min" | "max" | "abs" | "exp" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return term
        case "num" | "var" | "pi" | "true" | "false" | "operator" | "call" | "implies" | "equivalent" | "valued":
            return term
        case "inverse" | "generator" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            return term
        case _:
            assert_never(term.op)


def _split(op: Op, args: tuple[Term, ...]) -> tuple[list[Fraction], list[Term], int]:
    """The numbers of a flattened sum or product, its other parts, and where the first number stood."""
    parts = flattened(op, args)
    place = next((index for index, part in enumerate(parts) if part.op == "num"), 0)
    return [p.value for p in parts if p.op == "num"], [p for p in parts if p.op != "num"], place


def _has_negative_factor(term: Term) -> bool:
    return term.op == "mul" and split_coefficient(term)[0] < 0


def _negative(term: Term) -> Term:
    if _has_negative_factor(term):
        return _product(num(-1), term)
    return term.args[0] if term.op == "neg" else -term


def _sum(*args: Term) -> Term:
    numbers, parts, place = _split("add", args)
    if total := sum(numbers):
        parts.insert(place, num(total))
    subtracted = [-_negative(part) if _has_negative_factor(part) else part for part in parts[1:]]
    return make("add", *parts[:1], *subtracted)


def _product(*args: Term) -> Term:
    numbers, parts, _ = _split("mul", args)
    factor, rest = math.prod(numbers), make("mul", *parts)
    if factor == 0 and defined(rest) is TRUE:
        return ZERO
    return rest if factor == 1 else _negative(rest) if factor == -1 else make("mul", factor, *parts)


def _power(base: Term, exponent: Term) -> Term:
    trivial = trivial_power(base, exponent)
    keeps_holes = exponent is ONE or (trivial and defined(base) is defined(exponent) is TRUE)
    return trivial if trivial and keeps_holes else base**exponent
