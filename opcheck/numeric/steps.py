"""The steps that NumPy takes to compute a formula. They are no terms: each one rounds, and their order matters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeVar

from opcheck.verifier.term import ZERO, Comparison, Function, Operand, Term, num

Unary = Literal[Function, "neg", "sqrt", "expm1", "log1p"]
Binary = Literal["add", "sub", "mul", "div", "min", "max", "excess"]  # excess is x + y - 1 with the right sign
Operation = Literal["constant", "var", Unary, Binary, Comparison, "and", "or", "not", "where"]  # where(guard, a, b)
Node = TypeVar("Node")


@dataclass(frozen=True, eq=False)
class Step:
    """Equal steps are one object, as equal terms are."""

    op: Operation
    args: tuple[Step, ...] = ()
    term: Term = ZERO  # that of a constant or a variable


@cache
def step(op: Operation, *args: Step) -> Step:
    return Step(op, args)


def leaf(value: Operand) -> Step:
    """A variable, or a constant that is rounded once."""
    return _leaf(value if isinstance(value, Term) else num(value))


@cache
def _leaf(term: Term) -> Step:
    return Step("constant" if term.is_constant else "var", term=term)


def in_order(results: Sequence[Node], arguments: Callable[[Node], Sequence[Node]]) -> Iterator[Node]:
    """Each node once, after its arguments. A long sum is a chain of steps, too deep for recursion."""
    seen: set[Node] = set()
    stack = [(node, False) for node in reversed(results)]
    while stack:
        node, ready = stack.pop()
        if ready:
            yield node
        elif node not in seen:
            seen.add(node)
            stack += [(node, True), *((argument, False) for argument in reversed(arguments(node)))]


def steps(result: Step) -> Iterator[Step]:
    return in_order([result], lambda each: each.args)
