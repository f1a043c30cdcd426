"""Functions as terms: an arbitrary operator is a variable whose name ends in its type, and a formula is a `fun`."""

from functools import lru_cache

from opcheck.present.coq.parts import head, operands
from opcheck.present.coq.syntax import identifier
from opcheck.present.coq.terms import node, own
from opcheck.verifier.term import Term, call, make, substitute, var

_ARGUMENTS = {1: {"x": own("t")}, 2: {"x": own("s"), "y": own("t")}}


def function_variable(name: str, arity: int) -> Term:
    return var(f"{identifier(name, 'op')} : {'R -> ' * arity}R")


def function_of(formula: Term, arity: int) -> Term:
    """The function that a formula in x, or in x and y, is."""
    return node("fun", *_ARGUMENTS[arity].values(), substitute(formula, _ARGUMENTS[arity]))


def arity_of(term: Term) -> int:
    """It is 0 for what is no function."""
    return len(operands(term)) - 1 if head(term) == "fun" else term.name.count("->")


@lru_cache(maxsize=100_000)
def with_functions(term: Term) -> Term:
    """One of the verifier's terms, with such functions for its arbitrary operators and for what it inverts."""
    if term.op == "generator":
        return function_of(term.body, 1)
    if not term.has_operator or not term.args:
        return term
    first, *rest = map(with_functions, term.args)
    if first.op == "operator":
        first = function_variable(first.name, len(rest))
    return call("inverse", first, *rest) if term.op == "inverse" else make(term.op, first, *rest)


def applied(term: Term) -> Term:
    """With each call of a `fun` worked out, and numbers folded as the verifier folds them."""
    if not term.has_operator or not term.args:
        return term
    first, *rest = map(applied, term.args)
    if term.op == "call" and head(first) == "fun":
        *variables, body = operands(first)
        return substitute(body, {variable.name: a for variable, a in zip(variables, rest, strict=True)})
    return make(term.op, first, *rest)
