"""Where a formula has a real value, as a condition in its own variables."""

from functools import lru_cache
from typing import assert_never

from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import (
    COMPARISONS,
    FALSE,
    PI,
    TRUE,
    Term,
    all_of,
    any_of,
    eq,
    le,
    lt,
    make,
    ne,
    negate,
    substitute,
)


@lru_cache(maxsize=100_000)
def defined(term: Term) -> Term:
    """The condition under which a number-valued term has a value."""
    if term.op != "piecewise":
        return all_of(*map(defined, term.args), own_domain(term))
    rest = FALSE
    for value, guard in reversed(term.pieces):
        here, passed = defined(value), holds(guard, False)
        if here is rest is TRUE and passed is negate(holds(guard)):
            continue
        rest = any_of(all_of(holds(guard), here), all_of(passed, rest))
    return rest


@lru_cache(maxsize=100_000)
def holds(condition: Term, outcome: bool = True) -> Term:
    """The condition is defined and has this outcome. One decisive part settles an "and" or an "or"."""
    if condition.op == "not":
        return holds(condition.args[0], not outcome)
    if condition.op in ("and", "or"):
        join = all_of if (condition.op == "and") == outcome else any_of
        return join(*(holds(part, outcome) for part in condition.args))
    sides = map(defined, condition.args) if condition.op in COMPARISONS else ()
    return all_of(*sides, condition if outcome else negate(condition))


def own_domain(term: Term) -> Term:
    """What the outermost operation asks of its arguments' values."""
    match term.op:
        case "inverse" if term.args[0].op == "generator":
            return _is_value(term.args[0].body, term.args[1])
        case "call" | "inverse":
            return make("valued", term)  # stands for the definedness of the formula, until that is written out
        case "div":
            return _folded(ne(term.args[1], 0))
        case "log":
            return _folded(lt(0, term.args[0]))
        case "tan":
            return ne(make("cos", *term.args), 0)
        case "asin" | "acos":
            return all_of(le(-1, term.args[0]), le(term.args[0], 1))
        case "pow":
            base, exponent = term.args
            no_pole = any_of(_folded(le(0, exponent)), _folded(ne(base, 0)))
            return all_of(any_of(_folded(le(0, base)), is_integer(exponent)), no_pole)
        case "num" | "var" | "pi" | "operator" | "generator" | "add" | "mul" | "neg" | "min" | "max":
            return TRUE
        case "abs" | "exp" | "sin" | "cos" | "atan" | "tanh":
            return TRUE
        case "piecewise" | "lt" | "le" | "eq" | "ne" | "true" | "false" | "and" | "or" | "not":
            return TRUE  # which of their arguments need a value is for `defined` and `holds` to say
        case "implies" | "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            raise ValueError(f"{term} is not written out")
        case _:
            assert_never(term.op)


def _is_value(function: Term, value: Term) -> Term:
    """For a function that is continuous and strictly monotone on [0, 1], or else a strict generator."""
    first, last = (substitute(function, {"x": end}) for end in (0, 1))
    between = any_of(all_of(le(first, value), le(value, last)), all_of(le(last, value), le(value, first)))
    return any_of(all_of(defined(first), between), all_of(negate(defined(first)), le(0, value)))


def is_integer(term: Term) -> Term:
    value = Evaluator().value(term) if term.is_constant else None
    if value is not None and not isinstance(value, tuple):
        return TRUE if value.denominator == 1 else FALSE
    return eq(make("sin", PI * term), 0)


def _folded(comparison: Term) -> Term:
    truth = Evaluator().truth(comparison) if all(side.is_constant for side in comparison.args) else None
    return comparison if truth is None else TRUE if truth else FALSE
