"""Terms in the shape that Coq sees, and their text.

Such a term is a Term whose operations take one or two arguments, with no numbers but the naturals. Its `pow` has a
natural exponent; it may also have `power`, `sqrt` and `if`; and "not P" is "P implies false". The BINDERS have their
variables as first arguments, and `call` applies a named definition. Binders are never renamed, so callers see to it
that no variable is captured.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, reduce

from opcheck.verifier.term import FALSE, HALF, ONE, TRUE, ZERO, Term, num, var

MAX_EXPONENT = 1000  # Coq writes the exponent of ^ in unary
FUNCTIONS = {
    "log": "ln", "abs": "Rabs", "min": "Rmin", "max": "Rmax",
    **{name: name for name in ("exp", "sin", "cos", "tan", "asin", "acos", "atan", "tanh", "sqrt", "power")},
}  # fmt: skip
CONSTANTS = {"pi": "PI", "true": "True", "false": "False"}
# Coq's symbol and level, and the highest level that each side may have without brackets.
INFIX = {
    "pow": ("^", 30, 29, 0), "mul": ("*", 40, 40, 34), "div": ("/", 40, 40, 34), "add": ("+", 50, 50, 49),
    "lt": ("<", 70, 69, 69), "le": ("<=", 70, 69, 69), "eq": ("=", 70, 69, 69),
    "and": ("/\\", 80, 79, 80), "or": ("\\/", 85, 84, 85), "implies": ("->", 99, 98, 99),
}  # fmt: skip
BINDERS = {"all": "forall", "some": "exists", "fun": "fun"}
_MAX_BITS = 14_000  # Python refuses to print much more
_GREEK = "alpha|beta|gamma|delta|epsilon|theta|kappa|lam|lamda|lambda|mu|nu|rho|sigma|tau|phi|psi|omega"
_HARMLESS = re.compile(rf"[A-QS-Za-zα-ω]_?[0-9]*|{_GREEK}")


class Unexportable(Exception):
    """Coq can't be given a proof of this. The message says why."""


def node(op: str, *args: Term) -> Term:
    """Unlike `make`, this folds no numbers."""
    return Term(op, args)


def own(name: str, number: int | str = "") -> Term:
    """A variable that no user can have named."""
    return var(f"{name}'{number}")


def defined_as(name: str, *args: Term) -> Term:
    return node("call", Term("operator", name=name), *args)


def bound(binder: str, variables: Iterable[Term], body: Term) -> Term:
    for variable in reversed(list(variables)):
        body = node(binder, variable, body)
    return body


def denial(condition: Term) -> Term:
    return node("implies", condition, FALSE)


def is_denial(term: Term) -> bool:
    return term.op == "implies" and term.args[1] is FALSE


def minus(a: Term, b: Term) -> Term:
    return node("add", a, node("neg", b))


def joined(op: str, *parts: Term) -> Term:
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
    return node(term.op, *args) if args else term


@lru_cache(maxsize=100_000)
def free_variables(term: Term) -> frozenset[Term]:
    if term.op in BINDERS:
        return free_variables(term.args[-1]).difference(term.args[:-1])
    return frozenset([term] if term.op == "var" else ()).union(*map(free_variables, term.args))


def swapped(term: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replace subterms, all at once and outermost first. A function that gets applied is worked out."""
    done = dict(replacements)

    def visit(part: Term) -> Term:
        if part not in done:
            done[part] = node(part.op, *map(visit, part.args)) if part.args else part
            if part.op == "apply" and done[part].args[0].op == "fun":
                function, *arguments = done[part].args
                done[part] = swapped(function.args[-1], dict(zip(function.args[:-1], arguments, strict=True)))
        return done[part]

    return visit(term)


def identifier(name: str, prefix: str = "par") -> str:
    """A user's name, kept only if it can't be taken for a word of Coq or of the prelude."""
    if _HARMLESS.fullmatch(name) or "'" in name:
        return name
    return f"{prefix}_" + "".join(c if c.isascii() else f"'{ord(c):x}'" for c in name)


def text(term: Term, level: int = 200) -> str:
    """In brackets if it binds more loosely than `level`."""
    return bracketed(*layout(term, text), level)


def bracketed(tightness: int, words: str, level: int) -> str:
    return words if tightness <= level else f"({words})"


def layout(term: Term, inner: Callable[[Term, int], str]) -> tuple[int, str]:
    """The level and the text of the outermost operation."""
    op, args = term.op, term.args
    match op:
        case "num":
            if term.value.numerator.bit_length() > _MAX_BITS:
                raise Unexportable("it has a number with thousands of digits")
            return 0, str(term.value)
        case "var":
            return 0, identifier(term.name)
        case "pi" | "true" | "false":
            return 0, CONSTANTS[op]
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
        case _ if op in BINDERS:
            *names, body = args
            while body.op == op:
                names, body = [*names, *body.args[:-1]], body.args[-1]
            binders = " ".join(identifier(name.name) for name in names)
            return 200, f"{BINDERS[op]} {binders} : R{' =>' if op == 'fun' else ','} {inner(body, 200)}"
        case "call":
            return 10 if args[1:] else 0, " ".join([args[0].name, *(inner(a, 9) for a in args[1:])])
        case _ if op in FUNCTIONS:
            return 10, " ".join([FUNCTIONS[op], *(inner(a, 9) for a in args)])
    symbol, level, left, right = INFIX[op]
    right = 200 if op == "implies" and args[1].op in BINDERS else right
    return level, f"{inner(args[0], left)} {symbol} {inner(args[1], right)}"
