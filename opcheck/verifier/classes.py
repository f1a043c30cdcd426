"""The classes that an arbitrary operator may be of, as their axioms. F stands for the operator."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from opcheck.verifier.kinds import KINDS
from opcheck.verifier.syntax import read_statement
from opcheck.verifier.term import (
    POINT_VARIABLES,
    Term,
    X,
    Y,
    all_of,
    any_of,
    call,
    conjuncts,
    le,
    lt,
    make,
    negate,
    replace,
    subterms,
)


class Class(NamedTuple):
    arity: int
    axioms: Mapping[str, str]
    slope: int = 0  # 1 or -1 if its members are continuous and strictly monotone, and so have inverses


_RISING, _FALLING = "Implies(x < x2, F(x) < F(x2))", "Implies(x < x2, F(x) > F(x2))"
STRICT = "strict_generator"  # it has no value at 0, and exp(-F), with 0 at 0, is continuous
CLASSES = {
    **{
        name: Class(
            1 if name == "negation" else 2,
            {label: re.sub(rf"\b{kind.letter}\b", "F", text) for label, text in kind.axioms.items()},
        )
        for name, kind in KINDS.items()
    },
    "function": Class(2, {"range": "0 <= F(x, y) <= 1"}),
    "increasing": Class(1, {"rising": _RISING, "continuous": "Continuous(F)"}, 1),
    "decreasing": Class(1, {"falling": _FALLING, "continuous": "Continuous(F)"}, -1),
    "automorphism": Class(1, {"rising": _RISING, "continuous": "Continuous(F)", "ends": "F(0) == 0 & F(1) == 1"}, 1),
    STRICT: Class(1, {"falling": "Implies(0 < x & x < x2, F(x) > F(x2))", "end": "F(1) == 0"}, -1),
}


@cache
def axioms_of(name: str, kind: str) -> dict[str, Term]:
    renaming = {call("F").args[0]: call(name).args[0]}
    return {label: replace(read_statement(text, "F"), renaming) for label, text in CLASSES[kind].axioms.items()}


def own_call(name: str, kind: str) -> Term:
    return call(name, *(X, Y)[: CLASSES[kind].arity])


def domain_of(term: Term, kind: str) -> Term:
    """Where a call of a member of the class, or its inverse, has a value, given that its arguments have."""
    operator, *arguments = term.args
    if term.op == "call":
        if len(arguments) != CLASSES[kind].arity:
            raise ValueError(f"{term} has the wrong number of arguments")
        return all_of(*(bound for a in arguments for bound in ((lt if kind == STRICT else le)(0, a), le(a, 1))))
    if not CLASSES[kind].slope:
        raise ValueError(f"{operator} is not strictly monotone, so it has no inverse")
    (value,) = arguments
    low, high = [make("call", operator, end) for end in (0, 1)][:: CLASSES[kind].slope]
    return le(0, value) if kind == STRICT else all_of(le(low, value), le(value, high))


def with_domains(condition: Term, classes: Mapping[str, str]) -> Term:
    """With each `valued` spelled out. What holds wherever the point variables lie in [0, 1] is left unsaid."""
    done: dict[Term, Term] = {}
    for part in subterms(condition) if condition.has_operator else ():
        args = [done[a] for a in part.args]
        if part.op == "valued":
            bounds = domain_of(args[0], classes[args[0].args[0].name])
            done[part] = all_of(*(bound for bound in conjuncts([bounds]) if not _is_plain(bound)))
        elif part.op == "not" and part.args[0].op == "valued":
            done[part] = negate(args[0])
        elif part.op in ("and", "or"):
            done[part] = (all_of if part.op == "and" else any_of)(*args)
        else:
            done[part] = make(part.op, *args) if args else part
    return done.get(condition, condition)


def _is_plain(bound: Term) -> bool:
    low, high = bound.args
    if low.op == high.op == "num":
        return low.value < high.value or (bound.op == "le" and low is high)
    return any(bound in (le(0, v), le(v, 1)) for v in bound.args if v.op == "var" and v.name in POINT_VARIABLES)
