"""Solve an equation for a variable, by undoing one operation after another.

A solution may be wrong, or right only in places, as the square root of a negative number is. Callers test each one.
"""

import math
from contextlib import suppress
from itertools import product
from typing import NamedTuple, assert_never

from opcheck.symbolic.atoms import atoms_of, binomial, coefficients
from opcheck.symbolic.folding import INVERSES
from opcheck.symbolic.pieces import branches, compared
from opcheck.symbolic.tidy import tidy
from opcheck.verifier import algebra
from opcheck.verifier.algebra import Atom, Factor, Product
from opcheck.verifier.term import HALF, PI, ZERO, Term, make, num, replace, substitute, subterms
from opcheck.verifier.written import written

_MAX_DEGREE, _MOST_PARTS = 4, 60  # of what is multiplied out


def roots(left: Term, right: Term, unknown: Term) -> list[Term]:
    """Formulas for the unknown at which the sides are equal. Of a periodic function's, they are two."""
    if _has(right, unknown):
        left, right = (left - right, ZERO) if _has(left, unknown) else (right, left)
    return list(dict.fromkeys(map(tidy, _isolated(left, right, unknown)))) if _has(left, unknown) else []


def every_root(left: Term, right: Term, unknown: Term) -> list[Term]:
    """The roots if the list is sure to be complete: the unknown occurs once, and under no periodic function."""
    for part in subterms(make("eq", left, right)):
        if len(_moving(part, unknown)) > (part.op not in ("sin", "cos", "tan")):
            return []
    return roots(left, right, unknown)


def borders(term: Term, unknown: Term) -> list[Term]:
    """The values of the unknown at which the formula may change its branch."""
    equations = (sides for pair in compared(term) for sides in product(*(branches(side, unknown) for side in pair)))
    return list(dict.fromkeys(root for left, right in equations for root in roots(left, right, unknown)))


class Isolated(NamedTuple):
    """A polynomial as lead * (atom**exponent - value)."""

    lead: Product
    atom: Atom
    exponent: int
    value: Product


def isolated(factor: Factor, name: str) -> Isolated | None:
    """A factor of a normal form, solved for the one power in it that has the variable."""
    holders = [each for each in factor.atoms if name in each.variables]
    if len(holders) != 1 or not (parts := binomial(factor, holders[0])):
        return None
    lead, exponent, rest = parts
    return Isolated(lead, holders[0], exponent, -rest / lead)


def _has(term: Term, unknown: Term) -> bool:
    return unknown.name in term.variables


def _moving(term: Term, unknown: Term) -> list[int]:
    return [index for index, argument in enumerate(term.args) if _has(argument, unknown)]


def _isolated(term: Term, value: Term, unknown: Term) -> list[Term]:
    if term is unknown:
        return [value]
    if len(moving := _moving(term, unknown)) == 1:
        inner, values = term.args[moving[0]], _undone(term, moving[0], value)
    elif (quotient := _exponential(term, unknown)) is not None:
        inner, values = quotient, [make("exp", value)]
    elif term.op == "div" and _are_like_powers(*term.args):
        inner, values = (term.args[0].args[0] / term.args[1].args[0]) ** term.args[0].args[1], [value]
    else:
        inner, values = _solved_as_ratio(term, value, unknown)
    return [root for each in values for root in _isolated(inner, each, unknown)]


def _are_like_powers(first: Term, second: Term) -> bool:
    return first.op == second.op == "pow" and first.args[1] is second.args[1]


def _undone(term: Term, index: int, value: Term) -> list[Term]:
    """What one argument may be, given the term's value."""
    others = [argument for place, argument in enumerate(term.args) if place != index]
    match term.op:
        case "add":
            return [make("add", value, *(-other for other in others))]
        case "mul":
            return [value / make("mul", *others)]
        case "div":
            return [others[0] / value if index else value * others[0]]
        case "neg":
            return [-value]
        case "abs":
            return [value, -value]
        case "min" | "max":
            return [value]
        case "pow" if index:
            return [make("log", value) / make("log", others[0])]
        case "pow":
            return _radicals(value, others[0])
        case "exp" | "log" | "asin" | "acos" | "atan":
            return [make(INVERSES[term.op], value)]
        case "sin":
            return [make("asin", value), PI - make("asin", value)]
        case "cos":
            return [make("acos", value), -make("acos", value)]
        case "tan":
            return [make("atan", value), PI + make("atan", value)]
        case "tanh":
            return [make("log", (1 + value) / (1 - value)) / 2]
        case "num" | "var" | "pi" | "piecewise" | "operator" | "call" | "inverse" | "generator":
            return []
        case "lt" | "le" | "eq" | "ne" | "true" | "false" | "and" | "or" | "not":
            return []
        case "implies" | "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            return []
        case _:
            assert_never(term.op)


def _radicals(value: Term, exponent: Term) -> list[Term]:
    """The bases that have this power."""
    reciprocal = exponent.args[1] / exponent.args[0] if exponent.op == "div" else 1 / exponent
    has_negative = exponent.is_integer and abs(exponent.value) > 1
    return [value**reciprocal] + [-((-value if exponent.value % 2 else value) ** reciprocal)] * has_negative


def _exponential(term: Term, unknown: Term) -> Term | None:
    """exp of a sum of multiples of logarithms, as a product."""
    if not _has(term, unknown):
        return make("exp", term)
    if term.op == "log":
        return term.args[0]
    if term.op == "mul" and len(moving := _moving(term, unknown)) == 1:
        base = _exponential(term.args[moving[0]], unknown)
        return base and base ** make("mul", *(factor for factor in term.args if not _has(factor, unknown)))
    factors = [factor for part in term.args if term.op in ("add", "neg") and (factor := _exponential(part, unknown))]
    if not factors or len(factors) < len(term.args):
        return None
    return 1 / factors[0] if term.op == "neg" else make("mul", *factors)


def _solved_as_ratio(term: Term, value: Term, unknown: Term) -> tuple[Term, list[Term]]:
    """An inner term of which this is a rational function, and its possible values.

    They are those of the factors that are quadratic in it, or have only one power of it.
    """
    inners = [part for part in subterms(term) if _has(part, unknown) and part is not term]
    for inner in reversed(inners) if len(inners) <= _MOST_PARTS else ():
        if _has(replace(term, {inner: ZERO}), unknown):
            continue
        letters = {inner: "#0"}
        with suppress(ArithmeticError):
            form = _ratio(make("add", term, -value), letters, unknown)
            (letter,) = atoms_of(algebra.atom("var", name="#0"))
            if found := [root for factor, k in form.powers if k > 0 for root in _polynomial_roots(factor, letter)]:
                return inner, [substitute(root, {name: part for part, name in letters.items()}) for root in found]
    return term, []


def _ratio(term: Term, letters: dict[Term, str], unknown: Term) -> Product:
    """The term in letters. Each part that is free of the unknown gets a letter of its own."""
    if term.op == "num":
        return algebra.constant(term.value)
    if term in letters or not _has(term, unknown):
        return algebra.atom("var", name=letters.setdefault(term, f"#{len(letters)}"))
    parts = [_ratio(argument, letters, unknown) for argument in term.args]
    if term.op in ("add", "neg"):
        return algebra.total(tuple(parts)) if term.op == "add" else -parts[0]
    if term.op in ("mul", "div"):
        return math.prod(parts, start=algebra.ONE) if term.op == "mul" else parts[0] / parts[1]
    if term.op == "pow" and term.args[1].is_integer:
        power = parts[0] ** int(term.args[1].value) if abs(term.args[1].value) <= _MAX_DEGREE else None
        if power is not None and all(abs(k) <= _MAX_DEGREE for _, k in power.powers):
            return power
    raise ArithmeticError(f"{term} is no rational function of low degree")


def _polynomial_roots(factor: Factor, letter: Atom) -> list[Term]:
    if solved := isolated(factor, letter.key):
        return _radicals(written(solved.value, _MAX_DEGREE), num(solved.exponent))
    if max(by_power := coefficients(factor, letter)) != 2:
        return []
    c, b, a = (written(by_power[k], _MAX_DEGREE) for k in range(3))
    root = (b**2 - 4 * a * c) ** HALF
    return [(root - b) / (2 * a), (-b - root) / (2 * a), 2 * c / (root - b), -2 * c / (root + b)]  # a may be 0
