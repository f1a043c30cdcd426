"""The parts of a term in Coq's shape."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Literal, cast

from opcheck.present.coq.terms import BINDERS, BUILTINS, Builtin, Head, Unexportable, node
from opcheck.verifier.term import Arithmetic, Function, Term


def head(term: Term) -> Head:
    return cast(Builtin, term.args[0].name) if term.op == "call" and term.args[0].name in BUILTINS else term.op


def operands(term: Term) -> tuple[Term, ...]:
    return term.args if head(term) == term.op else term.args[1:]


def numeric_head(term: Term) -> Arithmetic | Function | Literal["power", "sqrt", "if"]:
    """For the tables that are only about numbers."""
    match op := head(term):
        case "lt" | "le" | "eq" | "ne" | "true" | "false" | "and" | "or" | "not" | "all" | "some" | "fun":
            raise Unexportable(f"{term} is not a number")
        case "implies" | "equivalent" | "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            raise Unexportable(f"{term} is not a number")
        case "operator" | "call" | "inverse" | "generator":
            raise Unexportable(f"{term} is not written out")
    return op


def outermost(terms: Iterable[Term], is_wanted: Callable[[Term], bool]) -> Iterator[Term]:
    """The wanted parts that lie in no other, each once and from left to right."""
    seen, waiting = set(), list(terms)[::-1]
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            if is_wanted(term):
                yield term
            else:
                waiting += reversed(term.args)


def unbound(term: Term) -> tuple[tuple[Term, ...], Term]:
    """The variables of a run of like binders, which Coq writes as one, and the body after them."""
    variables, body = tuple[Term, ...](), term
    while head(body) == head(term) in BINDERS:
        variables, body = variables + operands(body)[:-1], body.args[-1]
    return variables, body


@lru_cache(maxsize=100_000)
def free_variables(term: Term) -> frozenset[Term]:
    if head(term) in BINDERS:
        return free_variables(term.args[-1]).difference(term.args[:-1])
    return frozenset([term] if term.op == "var" else ()).union(*map(free_variables, term.args))


def swapped(term: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replace subterms, all at once and outermost first. A function that gets applied is worked out."""
    done = dict(replacements)

    def visit(part: Term) -> Term:
        if part not in done:
            done[part] = node(part.op, *map(visit, part.args)) if part.args else part
            if part.op == "call" and head(done[part].args[0]) == "fun":
                function, *arguments = done[part].args
                done[part] = swapped(function.args[-1], dict(zip(operands(function)[:-1], arguments, strict=True)))
        return done[part]

    return visit(term)
