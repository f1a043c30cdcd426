"""Derivatives, and the one theorem of calculus that proofs may use. docs/trust.md proves it."""

from functools import lru_cache
from typing import NamedTuple

from opcheck.verifier.domain import defined
from opcheck.verifier.solver import is_multiplied_out
from opcheck.verifier.term import (
    FALSE,
    HALF,
    ONE,
    TRUE,
    ZERO,
    Term,
    all_of,
    any_of,
    eq,
    implies,
    le,
    lt,
    make,
    ne,
    negate,
    not_a_number,
    subterms,
    var,
)


@lru_cache(maxsize=50_000)
def derivative(term: Term, name: str, degree: int) -> Term:
    """Right wherever the term is smooth. Powers above `degree` count as exp(n*log(base))."""
    if name not in term.variables:
        return ZERO
    if term.op == "var":
        return ONE
    args, slopes = term.args, [derivative(a, name, degree) for a in term.args]
    u, du = args[0], slopes[0]
    match term.op:
        case "add" | "neg":
            return make(term.op, *slopes)
        case "mul":
            return make("add", *(make("mul", *args[:i], s, *args[i + 1 :]) for i, s in enumerate(slopes)))
        case "div":
            return (du - term * slopes[1]) / args[1]
        case "pow" if is_multiplied_out(term, degree):
            return ZERO if args[1] is ZERO else args[1] * u ** (args[1].value - 1) * du
        case "pow":
            return term * (slopes[1] * make("log", u) + args[1] * du / u)
        case "exp":
            return term * du
        case "log":
            return 1 / u * du
        case "sin":
            return make("cos", u) * du
        case "cos":
            return -make("sin", u) * du
        case "asin":
            return 1 / (1 - u * u) ** HALF * du
        case "atan":
            return 1 / (1 + u * u) * du
        case "num" | "pi" | "min" | "max" | "abs" | "piecewise" | "tan" | "acos" | "tanh":
            raise ValueError(f"{term} is not made as normal forms are, and has no derivative here")
        case _:
            not_a_number(term.op)


def regular(term: Term, name: str, degree: int, smooth: bool) -> Term:
    """The term is analytic in the variable here or, if not `smooth`, it is the limit from points where it is."""
    return all_of(*(_regular(t, degree, smooth) for t in subterms(term) if name in t.variables))


def _regular(term: Term, degree: int, smooth: bool) -> Term:
    args = term.args
    match term.op:
        case "var" | "add" | "neg" | "mul" | "exp" | "sin" | "cos" | "atan":
            return TRUE
        case "div":
            return ne(args[1], 0)
        case "log":
            return lt(0, args[0])
        case "asin":
            return all_of(*((lt if smooth else le)(*ends) for ends in ((-1, args[0]), (args[0], 1))))
        case "pow" if is_multiplied_out(term, degree):
            return TRUE
        case "pow":
            return lt(0, args[0]) if smooth else any_of(lt(0, args[0]), all_of(le(0, args[0]), lt(0, args[1])))
        case "num" | "pi" | "min" | "max" | "abs" | "piecewise" | "tan" | "acos" | "tanh":
            raise ValueError(f"{term} may have a corner or a jump")
        case _:
            not_a_number(term.op)


def continuous(term: Term, moving: frozenset[str]) -> Term:
    """The term is defined here, and is the limit from wherever it is defined as these variables approach."""
    parts = [t for t in subterms(term) if not moving.isdisjoint(t.variables) and not t.is_condition]
    return all_of(defined(term), *map(_continuous, parts))


def _continuous(term: Term) -> Term:
    """What the outermost operation needs, besides its domain, to be continuous in its arguments."""
    match term.op:
        case "piecewise":
            return FALSE
        case "pow":
            return TRUE if term.args[1].is_integer else _regular(term, 0, False)
        case "num" | "var" | "pi" | "add" | "mul" | "neg" | "div" | "min" | "max" | "abs":
            return TRUE
        case "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return TRUE
        case _:
            not_a_number(term.op)


class Outcomes(NamedTuple):
    """If `start` holds at a point, then `inside` or `end` holds at one that differs from it in `name` only."""

    start: tuple[Term, ...]
    inside: tuple[Term, ...]
    end: tuple[Term, ...]


def slide(
    name: str, excess: Term, strict: bool, walls: list[Term], low: Term | None, high: Term | None, degree: int
) -> Outcomes:
    """Move the variable down to `low`, up to `high`, or (given both) to where `excess` is largest.

    It stops where a wall is no longer positive or some term is no longer smooth.
    """
    limits = [limit for limit in (low, high) if limit is not None]
    if not limits or any(name in limit.variables for limit in limits):
        raise ValueError("a slide needs a limit that doesn't move")
    v = var(name)
    walls = [*([v - low] if low else []), *([high - v] if high else []), *walls]
    smooth = all_of(*(regular(t, name, degree, True) for t in (excess, *walls)))
    start = (*(lt(0, wall) for wall in walls), smooth, (lt if strict else le)(0, excess))
    slope = derivative(excess, name, degree)

    end = [implies(regular(wall, name, degree, False), le(0, wall)) for wall in walls]
    if low and high:
        turn = [eq(slope, 0), le(derivative(slope, name, degree), 0)]
    else:
        ahead = 1 if high else -1
        turn = [(lt if strict else le)(ahead * slope, 0)]
        for wall in walls:  # a smooth wall that has just fallen to 0 is not rising
            reached = all_of(regular(wall, name, degree, True), eq(wall, 0))
            end.append(implies(reached, le(ahead * derivative(wall, name, degree), 0)))
    stopped = any_of(*(eq(wall, 0) for wall in walls), negate(smooth))
    kept = implies(regular(excess, name, degree, False), lt(0, excess))
    return Outcomes(start, (*start, *turn), (*end, stopped, kept))
