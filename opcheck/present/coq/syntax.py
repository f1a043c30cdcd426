"""The text of a term in Coq's shape."""

import re
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import assert_never

from opcheck.present.coq.parts import head, operands, unbound
from opcheck.present.coq.terms import BINDERS, Head, Unexportable, is_denial, node
from opcheck.verifier.term import ZERO, Term, subterms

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
_MAX_DECIMAL = 10**100  # Coq takes seconds to read a thousand decimal digits, and no time for hexadecimal ones
_MAX_BITS = 14_000  # Coq takes seconds for one product of such numbers
_GREEK = "alpha|beta|gamma|delta|epsilon|theta|kappa|lam|lamda|lambda|mu|nu|rho|sigma|tau|phi|psi|omega"
_HARMLESS = re.compile(rf"[A-QS-Za-zα-ω]_?[0-9]*|{_GREEK}")


def identifier(name: str, prefix: str = "par") -> str:
    """A user's name, kept only if it can't be taken for a word of Coq or of the prelude."""
    if _HARMLESS.fullmatch(name) or "'" in name or " : " in name:
        return name.partition(" : ")[0]
    return f"{prefix}_" + "".join(c if c.isascii() else f"'{ord(c):x}'" for c in name)


def names(variables: Iterable[Term]) -> str:
    return " ".join(identifier(variable.name) for variable in variables)


def sort_of(variable: Term) -> str:
    """A variable that is no number has its type in its name."""
    return variable.name.partition(" : ")[2] or "R"


def binders(variables: Iterable[Term]) -> str:
    return " ".join(f"({names(alike)} : {sort})" for sort, alike in groupby(variables, sort_of))


def text(term: Term, level: int = 200) -> str:
    """In brackets if it binds more loosely than `level`."""
    return bracketed(*layout(term, text), level)


def bracketed(tightness: int, words: str, level: int) -> str:
    return words if tightness <= level else f"({words})"


def _is_equivalence(term: Term) -> bool:
    if term.op != "and" or term.args[0].op != "implies":
        return False
    return term.args[1] is node("implies", *reversed(term.args[0].args))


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
        case "and" if _is_equivalence(term):
            return 95, " <-> ".join(inner(side, 94) for side in args[0].args)
        case "and" if args[0].op == args[1].op == "le" and args[0].args[1] is args[1].args[0]:
            return 70, " <= ".join(inner(side, 69) for side in (*args[0].args, args[1].args[1]))
        case "if":
            return 200, f"If {inner(args[0], 99)} then {inner(args[1], 99)} else {inner(args[2], 200)}"
        case "all" | "some" | "fun":
            variables, body = unbound(term)
            typed = binders(variables) if len(set(map(sort_of, variables))) > 1 else binders(variables)[1:-1]
            return 200, f"{BINDERS[op]} {typed}{' =>' if op == 'fun' else ','} {inner(body, 200)}"
        case "call":
            return 10 if args[1:] else 0, " ".join(inner(a, 9) for a in args)
        case "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh":
            return 10, f"{NAMES.get(op, op)} {inner(args[0], 9)}"
        case "min" | "max" | "power" | "sqrt":
            return 10, " ".join([NAMES.get(op, op), *(inner(a, 9) for a in args)])
        case "pow" | "mul" | "div" | "add" | "lt" | "le" | "eq" | "and" | "or" | "implies":
            symbol, level, left, right = INFIX[op]
            right = 200 if op == "implies" and head(args[1]) in BINDERS else right
            if op == "implies" and _is_equivalence(args[1]) and any(head(t) in BINDERS for t in subterms(args[1])):
                right = 94  # Coq needs no brackets here, but a reader does
            return level, f"{inner(args[0], left)} {symbol} {inner(args[1], right)}"
        case "ne" | "not" | "equivalent" | "piecewise" | "valued" | "exists" | "inverse" | "generator":
            raise Unexportable(f"{op} is not in Coq's shape")
        case "continuous" | "left-continuous" | "right-continuous":
            raise Unexportable(f"{op} is not in Coq's shape")
        case _:
            assert_never(op)
