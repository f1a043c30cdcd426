"""Write a statement out: put each operator's formula in place of its calls. An arbitrary operator's is its own call."""

from collections.abc import Callable, Mapping
from typing import assert_never

from opcheck.verifier.domain import defined, holds
from opcheck.verifier.term import (
    FALSE,
    TRUE,
    Term,
    X,
    all_of,
    any_of,
    call,
    eq,
    generator,
    implies,
    make,
    negate,
    piecewise,
    substitute,
    subterms,
)

_NO_VALUE = make("div", 1, 0)


def written_out(term: Term, operators: Mapping[str, Term]) -> Term:
    """The same value or truth, with no call, `implies` or `equivalent`. Definedness is left aside."""
    return _calls_replaced(plain(term), operators)


def inlined(term: Term, operators: Mapping[str, Term]) -> Term:
    """As `written_out`, and it has a value exactly where the term has one."""
    return _calls_replaced(plain(term), operators, composed)


def composed(formula: Term, arguments: Mapping[str, Term]) -> Term:
    """The formula at these arguments. It has no value where an argument has none, used or not.

    The guard a == a says so, for each argument that may lack a value while the formula has one.
    """
    partial = (name for name, argument in arguments.items() if defined(argument) is not TRUE)
    unused = [arguments[name] for name in partial if defined(substitute(formula, {name: _NO_VALUE})) is not FALSE]
    value = substitute(formula, arguments)
    return piecewise((value, all_of(*map(eq, unused, unused)))) if unused else value


def truth_condition(statement: Term, operators: Mapping[str, Term], outcome: bool = True) -> Term:
    """The statement is defined and has this outcome. A call needs a value for each argument, used or not."""
    return _calls_replaced(holds(plain(statement), outcome), operators)


def arities(*terms: Term) -> set[tuple[str, int]]:
    """Each operator that is called, with each number of arguments that it gets."""
    return {(t.args[0].name, len(t.args) - 1) for t in subterms(*terms) if t.op == "call"}


def plain(term: Term) -> Term:
    """With `implies` and `equivalent` written by and, or and not."""
    done: dict[Term, Term] = {}
    for part in subterms(term):
        args = [done[a] for a in part.args]
        match part.op:
            case "implies":
                done[part] = implies(*args)
            case "equivalent":
                done[part] = any_of(all_of(*args), all_of(*map(negate, args)))
            case "exists" | "continuous" | "left-continuous" | "right-continuous":
                raise ValueError(f"{part} can only be a whole statement")
            case "num" | "var" | "pi" | "true" | "false" | "operator" | "generator":
                done[part] = part
            case "add" | "mul" | "neg" | "div" | "pow" | "min" | "max" | "piecewise" | "call" | "valued" | "inverse":
                done[part] = make(part.op, *args)
            case "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
                done[part] = make(part.op, *args)
            case "lt" | "le" | "eq" | "ne" | "and" | "or" | "not":
                done[part] = make(part.op, *args)
            case _:
                assert_never(part.op)
    return done[term]


def _calls_replaced(
    term: Term, operators: Mapping[str, Term], at: Callable[[Term, Mapping[str, Term]], Term] = substitute
) -> Term:
    if not term.has_operator:
        return term
    done: dict[Term, Term] = {}
    for part in subterms(term):
        args = [done[a] for a in part.args]
        if part.op == "call":
            formula, point = operators[args[0].name], dict(zip("xy", args[1:], strict=False))
            if len(args) > 3 or (formula.variables & {"x", "y"}) - set(point):
                raise ValueError(f"{part} doesn't give {args[0]} the arguments that its formula has")
            done[part] = at(formula, point)
        elif part.op == "inverse" and args[0].op == "operator":
            formula = operators[args[0].name]
            done[part] = make("inverse", args[0] if formula is call(args[0].name, X) else generator(formula), args[1])
        elif part.op == "add" and part.args[0].op == "call" and at is substitute:
            done[part] = sum(args[1:], args[0])  # one flat sum, which is what saved proofs of C2 start from
        elif part.op == "valued":
            done[part] = defined(args[0])
        elif part.op in ("and", "or"):
            done[part] = (all_of if part.op == "and" else any_of)(*args)
        else:
            done[part] = make(part.op, *args) if args else part
    return done[term]
