"""Terms in the shape that Coq sees, and their text.

Such a term is a Term whose operations take one or two arguments, with no numbers but the naturals. Its `pow` has a
natural exponent, and "not P" is "P implies false". All else is a call: of a definition, of a variable, or of a Builtin.
A binder has its variables as first operands. They are never renamed, so callers see to it that none is captured.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, reduce
from typing import Literal, assert_never, cast, get_args

from opcheck.verifier.term import FALSE, HALF, ONE, TRUE, ZERO, Op, Term, call, num, var

Builtin = Literal["power", "sqrt", "if", "all", "some", "fun"]
Head = Op | Builtin
BINDERS: dict[Head, str] = {"all": "forall", "some": "exists", "fun": "fun"}
# Coq's name, where it is not ours.
NAMES: dict[Head, str] = {
    "log": "ln", "abs": "Rabs", "min": "Rmin", "max": "Rmax", "pi": "PI", "true": "True", "false": "False",
}  # fmt: skip
# Coq's symbol and level, and the highest level that each side may have without brackets.
INFIX: dict[Head, tuple[str, int, int, int]] = {
    "pow": ("^", 30, 29, 0), "mul": ("*", 40, 40, 34), "div": ("/", 40, 40, 34), "add": ("+", 50, 50, 49),
    "lt": ("<", 70, 69, 69), "le": ("<=", 70, 69, 69), "eq": ("=", 70, 69, 69),
    "and": ("/\\", 80, 79, 80), "or": ("\\/", 85, 84, 85), "implies": ("->", 99, 98, 99),
}  # fmt: skip
MAX_EXPONENT = 1000  # Coq writes the exponent of ^ in unary
_MAX_DECIMAL = 10**100  # Coq takes seconds to read a thousand decimal digits, and no time for hexadecimal ones
_MAX_BITS = 14_000  # Coq takes seconds for one product of such numbers
_BUILTINS = frozenset(get_args(Builtin))
_GREEK = "alpha|beta|gamma|delta|epsilon|theta|kappa|lam|lamda|lambda|mu|nu|rho|sigma|tau|phi|psi|omega"
_HARMLESS = re.compile(rf"[A-QS-Za-zα-ω]_?[0-9]*|{_GREEK}")
A, B = var("a"), var("b")  # the variables of small lemmas


class Unexportable(Exception):
    """Coq can't be given a proof of this. The message says why."""


def node(op: Head, *args: Term) -> Term:
    """The term with this head and these operands. Unlike `make`, this folds no numbers."""
    return call(op, *args) if op in _BUILTINS else Term(cast(Op, op), args)


def head(term: Term) -> Head:
    return cast(Builtin, term.args[0].name) if term.op == "call" and term.args[0].name in _BUILTINS else term.op


def operands(term: Term) -> tuple[Term, ...]:
    return term.args if head(term) == term.op else term.args[1:]


def own(name: str, number: int | str = "") -> Term:
    """A variable that no user can have named."""
    return var(f"{name}'{number}")


def bound(binder: Builtin, variables: Iterable[Term], body: Term) -> Term:
    for variable in reversed(list(variables)):
        body = node(binder, variable, body)
    return body


def unbound(term: Term) -> tuple[tuple[Term, ...], Term]:
    """The variables of a run of like binders, which Coq writes as one, and the body after them."""
    variables, body = tuple[Term, ...](), term
    while head(body) == head(term) in BINDERS:
        variables, body = variables + operands(body)[:-1], body.args[-1]
    return variables, body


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
        case "valued" | "exists" | "continuous" | "left-continuous" | "right-continuous":
            raise Unexportable(f"{term} is not written out")
        case _:
            assert_never(term.op)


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


def identifier(name: str, prefix: str = "par") -> str:
    """A user's name, kept only if it can't be taken for a word of Coq or of the prelude."""
    if _HARMLESS.fullmatch(name) or "'" in name:
        return name
    return f"{prefix}_" + "".join(c if c.isascii() else f"'{ord(c):x}'" for c in name)


def names(variables: Iterable[Term]) -> str:
    return " ".join(identifier(variable.name) for variable in variables)


def text(term: Term, level: int = 200) -> str:
    """In brackets if it binds more loosely than `level`."""
    return bracketed(*layout(term, text), level)


def bracketed(tightness: int, words: str, level: int) -> str:
    return words if tightness <= level else f"({words})"


def layout(term: Term, inner: Callable[[Term, int], str]) -> tuple[int, str]:
    """The level and the text of the outermost operation."""
    args = operands(term)
    match op := head(term):
        case "num":
            if (n := term.value.numerator).bit_length() > _MAX_BITS:
                raise Unexportable("it has a number with thousands of digits")
            return 0, str(n) if n < _MAX_DECIMAL else hex(n)
        case "var":
            return 0, identifier(term.name)
        case "pi" | "true" | "false" | "operator":
            return 0, NAMES.get(op, term.name)
        case "neg":
            return 35, "- (0)" if args[0] is ZERO else f"- {inner(args[0], 34)}"  # Coq reads "- 0" as a numeral
        case "add" if args[1].op == "neg":
            return 50, f"{inner(args[0], 50)} - {inner(args[1].args[0], 49)}"
        case "implies" if is_denial(term):
            if args[0].op == "eq":
                return 70, " <> ".join(inner(side, 69) for side in args[0].args)
            return 75, f"~ {inner(args[0], 69)}"
        case "and" if args[0].op == "implies" and args[1] is node("implies", *reversed(args[0].args)):
            return 95, " <-> ".join(inner(side, 94) for side in args[0].args)
        case "and" if args[0].op == args[1].op == "le" and args[0].args[1] is args[1].args[0]:
            return 70, " <= ".join(inner(side, 69) for side in (*args[0].args, args[1].args[1]))
        case "if":
            return 200, f"If {inner(args[0], 99)} then {inner(args[1], 99)} else {inner(args[2], 200)}"
        case "all" | "some" | "fun":
            variables, body = unbound(term)
            return 200, f"{BINDERS[op]} {names(variables)} : R{' =>' if op == 'fun' else ','} {inner(body, 200)}"
        case "call":
            return 10 if args[1:] else 0, " ".join(inner(a, 9) for a in args)
        case "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return 10, f"{NAMES.get(op, op)} {inner(args[0], 9)}"
        case "min" | "max" | "power" | "sqrt":
            return 10, " ".join([NAMES.get(op, op), *(inner(a, 9) for a in args)])
        case "pow" | "mul" | "div" | "add" | "lt" | "le" | "eq" | "and" | "or" | "implies":
            symbol, level, left, right = INFIX[op]
            right = 200 if op == "implies" and head(args[1]) in BINDERS else right
            return level, f"{inner(args[0], left)} {symbol} {inner(args[1], right)}"
        case "ne" | "not" | "equivalent" | "piecewise" | "valued" | "exists":
            raise Unexportable(f"{op} is not in Coq's shape")
        case "continuous" | "left-continuous" | "right-continuous":
            raise Unexportable(f"{op} is not in Coq's shape")
        case _:
            assert_never(op)
