"""Tidy a formula whose parameters got values. The result has the same value and the same holes everywhere."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial

from opcheck.symbolic.folding import connective, live, split_coefficient, trivial_power
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import (
    COMPARISONS,
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    make,
    num,
    piecewise,
    subterms,
)
from opcheck.verifier.witness import truth_at

_LONGEST_BITS = 64  # past this, 10**(-30) reads better than its digits


@lru_cache(maxsize=20_000)
def tidy(term: Term) -> Term:
    """Decide constant guards, drop dead branches and work out constant arithmetic, in a formula or a condition."""
    done: dict[Term, Term] = {}
    for part in subterms(term):
        done[part] = _tidied(make(part.op, *[done[a] for a in part.args])) if part.args else part
    return done[term]


@lru_cache(maxsize=20_000)
def _tidied(term: Term) -> Term:
    if not term.variables and term.op in COMPARISONS:
        return {True: TRUE, False: FALSE, None: term}[truth_at(term, {})]
    if not term.variables and not term.is_condition:
        value = Evaluator().value(term)
        if isinstance(value, Fraction) and max(map(abs, value.as_integer_ratio())).bit_length() <= _LONGEST_BITS:
            return num(value)
    return _RULES[term.op](*term.args) if term.op in _RULES else term


def _split(op: str, args: tuple[Term, ...]) -> tuple[list[Fraction], list[Term], int]:
    """The numbers of a flattened sum or product, its other parts, and where the first number stood."""
    parts = [part for a in args for part in (a.args if a.op == op else [a])]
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


def _quotient(top: Term, bottom: Term) -> Term:
    if bottom.op == "num" and abs(bottom.value.numerator) == 1:
        return _product(num(1 / bottom.value), top)
    return top / bottom


def _power(base: Term, exponent: Term) -> Term:
    trivial = trivial_power(base, exponent)
    keeps_holes = exponent is ONE or (trivial and defined(base) is defined(exponent) is TRUE)
    return trivial if trivial and keeps_holes else base**exponent


def _live_pieces(*args: Term) -> Term:
    pieces = live(zip(args[::2], args[1::2], strict=True)) or [(ZERO, FALSE)]
    return pieces[0][0] if pieces[0][1] is TRUE else piecewise(*pieces)


_RULES: dict[str, Callable[..., Term]] = {
    "add": _sum,
    "neg": _negative,
    "mul": _product,
    "div": _quotient,
    "pow": _power,
    "log": lambda a: a.args[0] if a.op == "exp" else make("log", a),
    **{op: partial(connective, op) for op in ("and", "or", "not")},
    "piecewise": _live_pieces,
}
