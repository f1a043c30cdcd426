"""Cancel on paper what floats would cancel badly. The value is kept wherever the term has one.

In the result, a sum lists its constant first, a product is a quotient of plain factors, a comparison has 0 on its
right, and cases are pulled out of the arithmetic around them, so that T(x, I(x, y)) cancels case by case.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import assert_never

from opcheck.numeric.exact import constant, folded
from opcheck.symbolic.folding import INVERSES, collected, connective, live, scaled, trivial_power
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.term import (
    FALSE,
    ONE,
    PI,
    TRUE,
    ZERO,
    Op,
    Term,
    X,
    all_of,
    any_of,
    make,
    num,
    piecewise,
    replace,
    subterms,
)

_MAX_CASES = 32


def normalise(term: Term) -> Term:
    return _normal(term, False)


@lru_cache(maxsize=50_000)
def _normal(term: Term, in_guard: bool) -> Term:
    if not term.args:
        return term
    if term.op == "piecewise":
        pieces = live((value, normalise(guard)) for value, guard in term.pieces)
        return _cases([(_normal(value, in_guard), guard) for value, guard in pieces])
    args = [_normal(a, in_guard or term.is_condition or term.op == "inverse") for a in term.args]
    if term.op in ("and", "or", "not"):
        return connective(term.op, *args)
    if term.op in ("min", "max") and in_guard and len(args) <= 4:
        # x + Max(1 - x, y) > 1 is a tie on half the square, which shows only case by case.
        return reduce(lambda a, b: _extreme_as_cases(term.op, a, b), args)
    return _lifted(term.op, args)


def _extreme_as_cases(op: Op, a: Term, b: Term) -> Term:
    return _cases([(a, _lifted("le", [a, b] if op == "min" else [b, a])), (b, TRUE)])


def _cases(pieces: Sequence[tuple[Term, Term]]) -> Term:
    """Where the term has a value some guard holds, so the last one needs no test."""
    *kept, (last, _) = live(pieces) or [(ZERO, TRUE)]
    while kept and kept[-1][0] is last:
        kept.pop()
    if not kept:
        return last
    if not last.is_condition:
        return piecewise(*kept, (last, TRUE))
    for value, guard in reversed(kept):
        if value is not last:
            last = any_of(all_of(guard, value), all_of(connective("not", guard), last))
    return last


def _count_cases(term: Term) -> int:
    return sum(map(_count_cases, term.args[::2])) if term.op == "piecewise" else 1


def _lifted(op: Op, args: list[Term]) -> Term:
    """`op(args)`, with the cases of its arguments outermost."""
    by_guards = {a.args[1::2]: a for a in args if a.op == "piecewise"}
    if not by_guards or math.prod(map(_count_cases, by_guards.values())) > _MAX_CASES:
        term = _undone(_operation(op, args))
        return folded(term) if term.is_constant else term
    guards = next(iter(by_guards))
    split = [a.op == "piecewise" and a.args[1::2] == guards for a in args]
    rows = ([a.args[2 * i] if s else a for a, s in zip(args, split, strict=True)] for i in range(len(guards)))
    return _cases([(_lifted(op, row), guard) for row, guard in zip(rows, guards, strict=True)])


def _undone(term: Term) -> Term:
    """With u in place of f(inverse(f, u)), where that is a part of this sum or product."""
    if not term.has_operator or term.op not in ("add", "mul", "div"):
        return term
    for point in (part for part in subterms(term) if part.op == "inverse"):
        image, value = replace(normalise(point.args[0].body), {X: point}), point.args[1]
        trials = [_product([(term, 1), (image, -1), (value, 1)])]
        whole, own = collected([term], distribute=True), collected([image], distribute=True)
        for ratio in {whole[part] / own[part] for part in own if part.has_operator and part in whole and own[part]}:
            trials.append(
                _sum([term, *(_product([(num(r), 1), (t, 1)]) for r, t in ((-ratio, image), (ratio, value)))])
            )
        if shorter := next((trial for trial in trials if point not in subterms(trial)), None):
            return _undone(shorter)
    return term


def _inverse(function: Term, value: Term) -> Term:
    for end in (ZERO, ONE) if value.is_constant else ():
        there = replace(function.body, {X: end})
        if defined(there) is not FALSE and _sign(there - value) == 0:
            return end
    return make("inverse", function, value)


def _operation(op: Op, args: list[Term]) -> Term:
    first = args[0]
    match op:
        case "lt" | "le" | "eq" | "ne":
            difference = _lifted("add", [first, _operation("neg", [args[1]])])
            if not difference.is_constant:
                return make(op, difference, ZERO)
            return TRUE if _sign(difference) in SIGNS[op] else FALSE
        case "add":
            return _sum(args)
        case "neg":
            return _product([(num(-1), 1), (first, 1)])
        case "mul":
            return _product([(a, 1) for a in args])
        case "div":
            return _product([(first, 1), (args[1], -1)])
        case "pow":
            return _power(first, args[1])
        case "min" | "max":
            return _extreme(op, args)
        case "inverse":
            return _inverse(*args)
        case "abs" if first.op == "var":
            return first
        case "tan" if (angle := _complement(first)) is not None:
            return make("cos", angle) / make("sin", angle)  # the pole moves to 0, where doubles are dense
        case "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return first.args[0] if INVERSES.get(first.op) == op else make(op, first)
        case (
            "num"
            | "var"
            | "pi"
            | "true"
            | "false"
            | "piecewise"
            | "and"
            | "or"
            | "not"
            | "operator"
            | "call"
            | "generator"
        ):
            raise ValueError(f"{op} is no operation on numbers")
        case "generator":
            raise ValueError("a generator is no number")
        case "implies" | "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            raise ValueError(f"{op} is no part of a formula")
        case _:
            assert_never(op)


def _complement(angle: Term) -> Term | None:
    """u, if the angle is written as pi/2 - u or as a multiple of such a sum."""
    *factors, last = angle.args if angle.op == "mul" else [angle]
    if last.op != "add" or not all(part.is_constant for part in (*factors, last.args[0])):
        return None
    if folded(make("mul", 2, *factors, last.args[0]) / PI) is not ONE:
        return None
    return _product([(part, 1) for part in (num(-1), *factors, make("add", *last.args[1:]))])


def _extreme(op: Op, args: list[Term]) -> Term:
    parts = list(dict.fromkeys(args))
    if any(part.op == "var" for part in parts):
        parts = [part for part in parts if part is not (ONE if op == "min" else ZERO)]
    absorbing = ZERO if op == "min" else ONE
    if absorbing in parts and all(part is absorbing or part.op == "var" for part in parts):
        return absorbing
    return make(op, *parts)


def _sum(args: list[Term]) -> Term:
    # Multiplying out loses the digits of 10**9*(1 - x), so it has to earn that by cancelling more.
    choices = (collected(args, distribute=False), collected(args, distribute=True))
    weights = max(choices, key=lambda choice: list(choice.values()).count(Fraction(0)))
    offset = folded(make("add", *(scaled(w, t) for t, w in weights.items() if w and t.is_constant)))
    # The constant meets a term of the other sign first: x**p - 1 is then one expm1.
    parts = [t for t, w in weights.items() if w and not t.is_constant]
    parts.sort(key=lambda t: weights[t] * _sign(offset) > 0)
    return make("add", *([] if offset is ZERO else [offset]), *(scaled(weights[t], t) for t in parts))


def _sign(term: Term) -> int:
    return constant(term).sign


def _product(factors: list[tuple[Term, int]]) -> Term:
    coefficient, powers = Fraction(1), dict[Term, int]()
    pending = factors[::-1]
    while pending:
        factor, power = pending.pop()
        if factor.op == "num" and (factor.value or power > 0):
            coefficient *= factor.value**power
        elif factor.op == "mul":
            pending += [(part, power) for part in reversed(factor.args)]
        elif factor.op == "div":
            pending += [(factor.args[1], -power), (factor.args[0], power)]
        else:
            powers[factor] = powers.get(factor, 0) + power
    above = make("mul", *(_power(t, num(n)) for t, n in powers.items() if n > 0))
    below = make("mul", *(_power(t, num(-n)) for t, n in powers.items() if n < 0))
    return scaled(coefficient, above if below is ONE else make("div", above, below))


def _power(base: Term, exponent: Term) -> Term:
    if trivial := trivial_power(base, exponent):
        return trivial
    if base.op == "pow" and exponent.is_constant and base.args[1].is_constant:
        inner, first = base.args
        if first.is_integer and first.value % 2 == 0 and not exponent.is_integer:
            inner = _operation("abs", [inner])
        return _power(inner, _lifted("mul", [first, exponent]))
    if base.op == "exp" or (base.is_constant and not exponent.is_constant and _sign(base) > 0):
        return _lifted("exp", [_lifted("mul", [exponent, _lifted("log", [base])])])
    return make("pow", base, exponent)
