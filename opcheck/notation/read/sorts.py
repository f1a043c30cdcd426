"""What a part of a formula is: a number, a condition, or something that exists only while it is being read."""

from typing import Literal, NamedTuple

from opcheck.errors import InputError
from opcheck.verifier.term import Term


class NonTerm(NamedTuple):
    """An infinite end of a range, a list in round brackets (a tuple) or in braces (finite), or a set after "in"."""

    op: Literal[
        "infinity", "-infinity", "tuple", "finite", "set", "none"
    ]  # the last is an argument that code leaves out
    args: tuple[Term, ...] = ()
    is_condition: Literal[False] = False

    @property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*(argument.variables for argument in self.args))

    def __str__(self) -> str:
        return {"infinity": "∞", "-infinity": "-∞"}.get(self.op) or str(self.args)


Part = Term | NonTerm
INFINITY, MINUS_INFINITY = INFINITIES = NonTerm("infinity"), NonTerm("-infinity")


def takes_condition(op: str, index: int) -> bool:
    return op in ("and", "or", "not", "implies", "equivalent") or (op == "piecewise" and index % 2 == 1)


def of_sort(part: Part, condition: bool) -> Term:
    """The part itself, if it is a condition or a number as is wanted."""
    if part in INFINITIES:
        raise InputError("infinity is not a real number; it can only be the end of a range, as in 0 < p < oo")
    if part.op == "none":
        raise InputError("a value is missing here")
    if isinstance(part, NonTerm):
        raise InputError("a list or a set can't stand here")
    if part.is_condition and not condition:
        raise InputError("expected a number, not a condition")
    if condition and not part.is_condition:
        raise InputError("expected a condition such as x <= y, not a number")
    return part
