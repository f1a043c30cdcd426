"""Terms in the shape that Coq sees.

Such a term is a Term whose operations take one or two arguments, with no numbers but the naturals. Its `pow` has a
natural exponent, and "not P" is "P implies false". All else is a call: of a definition, of a variable, or of a Builtin.
A binder has its variables as first operands. They are never renamed, so callers see to it that none is captured.
"""

from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Literal, assert_never, cast, get_args

from opcheck.verifier.term import FALSE, HALF, ONE, TRUE, ZERO, Op, Term, call, num, var

Builtin = Literal["power", "sqrt", "if", "all", "some", "fun"]
Head = Op | Builtin
BUILTINS = frozenset(get_args(Builtin))
BINDERS: dict[Head, str] = {"all": "forall", "some": "exists", "fun": "fun"}
MAX_EXPONENT = 1000  # Coq writes the exponent of ^ in unary
A, B = var("a"), var("b")  # the variables of small lemmas


class Unexportable(Exception):
    """Coq can't be given a proof of this. The message says why."""


def node(op: Head, *args: Term) -> Term:
    """The term with this head and these operands. Unlike `make`, this folds no numbers."""
    return call(op, *args) if op in BUILTINS else Term(cast(Op, op), args)


def own(name: str, number: int | str = "") -> Term:
    """A variable that no user can have named."""
    return var(f"{name}'{number}")


def bound(binder: Builtin, variables: Iterable[Term], body: Term) -> Term:
    for variable in reversed(list(variables)):
        body = node(binder, variable, body)
    return body


def denial(condition: Term) -> Term:
    return node("implies", condition, FALSE)


def is_denial(term: Term) -> bool:
    return term.op == "implies" and term.args[1] is FALSE


def nonzero(term: Term) -> Term:
    return denial(node("eq", term, ZERO))


def minus(a: Term, b: Term) -> Term:
    return node("add", a, node("neg", b))


def joined(op: Op, *parts: Term) -> Term:
    """Bracketed as Coq brackets it."""
    if op in ("and", "or", "implies"):
        return reduce(lambda rest, part: node(op, part, rest), reversed(parts))
    return reduce(lambda rest, part: node(op, rest, part), parts)


def raised(base: Term, exponent: Term) -> Term:
    """The plainest way to write a power; the exponent is one of the verifier's terms."""
    if exponent.is_integer and abs(exponent.value) <= MAX_EXPONENT:
        whole = node("pow", base, num(abs(exponent.value)))
        return whole if exponent.value >= 0 else node("div", ONE, whole)
    return node("sqrt", base) if exponent is HALF else node("power", base, coq(exponent))


@lru_cache(maxsize=100_000)
def coq(term: Term) -> Term:
    """One of the verifier's terms, in Coq's shape."""
    args = list(map(coq, term.args))
    match term.op:
        case "num":
            above, below = map(num, abs(term.value).as_integer_ratio())
            size = above if below is ONE else node("div", above, below)
            return node("neg", size) if term.value < 0 else size
        case "add" | "mul" | "min" | "max" | "and" | "or":
            return joined(term.op, *args)
        case "pow":
            return raised(args[0], term.args[1])
        case "ne":
            return denial(node("eq", *args))
        case "not":
            return denial(args[0])
        case "equivalent":
            return node("and", node("implies", *args), node("implies", *reversed(args)))
        case "piecewise":
            rest = ZERO
            for value, guard in reversed(list(zip(args[::2], args[1::2], strict=True))):
                rest = value if guard is TRUE else node("if", guard, value, rest)
            return rest
        case "var" | "pi" | "true" | "false" | "operator":
            return term
        case "neg" | "div" | "lt" | "le" | "eq" | "implies" | "call":
            return node(term.op, *args)
        case "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return node(term.op, *args)
        case "valued" | "inverse" | "generator" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            raise Unexportable(f"{term} is not written out")
        case _:
            assert_never(term.op)
