"""Read the syntax of certificates, which is what `printer` writes. Anything else raises ValueError."""

import keyword
import re
import unicodedata
from collections.abc import Collection, Container
from fractions import Fraction
from functools import lru_cache
from typing import get_args

from opcheck.verifier.printer import NAMES
from opcheck.verifier.term import (
    CONTINUITIES,
    FALSE,
    FUNCTIONS,
    HALF,
    ONE,
    PI,
    TRUE,
    Op,
    Term,
    call,
    generator,
    make,
    num,
    var,
)

CONSTANTS = {"pi": PI, "E": make("exp", ONE), "True": TRUE, "False": FALSE}
_OPS: dict[str, Op] = {NAMES.get(op, op): op for op in get_args(Op) if op in NAMES or op in FUNCTIONS}
_COMPARISONS: dict[str, Op] = {"<": "lt", "<=": "le", ">": "lt", ">=": "le", "==": "eq", "!=": "ne"}
_JUNCTIONS: tuple[tuple[str, Op], ...] = (("or", "or"), ("and", "and"), ("|", "or"), ("&", "and"))  # the weakest first
_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[^\W\d]\w*|\*\*|[<>=!]=|\S")
_CALLED = re.compile(r"[^\W\d]\w*(?=\s*\()")
_MAX_DEPTH = 250

# The sorts of each op's arguments: n is a number, c a condition, o an operator, v a variable.
_SIGNATURES: dict[Op, str] = {
    **dict.fromkeys((*FUNCTIONS, "neg"), "[nv]"),
    **dict.fromkeys(("add", "mul", "min", "max"), "[nv]+"),
    **dict.fromkeys(("div", "pow", "lt", "le", "eq", "ne"), "[nv]{2}"),
    **dict.fromkeys(CONTINUITIES, "o"),
    **{"and": "c+", "or": "c+", "not": "c", "implies": "cc", "equivalent": "cc", "exists": "vc"},
    **{"piecewise": "([nv]c)+", "call": "o[nv]{1,2}", "inverse": "o[nv]"},
}
_OF_STATEMENTS = ("implies", "equivalent", "exists")


@lru_cache(maxsize=20_000)
def read_number(text: str) -> Term:
    return _Reader(text, None).whole("nv")


@lru_cache(maxsize=20_000)
def read_condition(text: str) -> Term:
    return _Reader(text, None).whole("c")


@lru_cache(maxsize=20_000)
def read_with_calls(text: str, sorts: str = "nv") -> Term:
    """A number, or with the sort c a condition, in which any name may be called."""
    return _Reader(text, {name for name in _CALLED.findall(text) if is_name(name)} - {"inverse"}).whole(sorts)


def read_formula(text: str, operators: Collection[str]) -> Term:
    return _Reader(text, operators).whole("nv")


def read_statement(text: str, operators: Collection[str]) -> Term:
    return _Reader(text, operators).whole("c")


def is_name(text: str) -> bool:
    """Whether it can name a variable or an operator, and be taken for nothing else."""
    reserved = keyword.iskeyword(text) or text in (*CONSTANTS, *_OPS, "sqrt", "Piecewise", "π")
    return text.isidentifier() and not reserved and unicodedata.normalize("NFKC", text) == text


def _sort(term: Term) -> str:
    return "c" if term.is_condition else {"operator": "o", "generator": "o", "var": "v"}.get(term.op, "n")


def _built(op: Op, *args: Term) -> Term:
    if not re.fullmatch(_SIGNATURES[op], "".join(map(_sort, args))):
        raise ValueError(f"{op} has arguments of the wrong sort or number")
    if (term := make(op, *args)).depth > _MAX_DEPTH:
        raise ValueError("a formula nests too deeply")
    return term


class _Reader:
    def __init__(self, text: str, operators: Container[str] | None) -> None:
        self.tokens, self.operators, self.depth = ["", *reversed(_TOKEN.findall(text))], operators, 0

    def accept(self, *options: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in options else ""

    def expect(self, token: str) -> None:
        if (found := self.tokens.pop()) != token:
            raise ValueError(f"expected {token or 'the end'} but found {found[:20]!r}")

    def whole(self, sorts: str) -> Term:
        term = self.junction()
        self.expect("")
        if _sort(term) not in sorts:
            raise ValueError("expected a condition" if sorts == "c" else "expected a number")
        return term

    def junction(self, level: int = 0) -> Term:
        if level == len(_JUNCTIONS):
            return self.comparison()
        sign, op = _JUNCTIONS[level]
        parts = [self.junction(level + 1)]
        while self.accept(sign):
            parts.append(self.junction(level + 1))
        return _built(op, *parts) if parts[1:] else parts[0]

    def comparison(self) -> Term:
        left, links = self.sum(), []
        while sign := self.accept(*_COMPARISONS):
            right = self.sum()
            links.append(_built(_COMPARISONS[sign], *((right, left) if ">" in sign else (left, right))))
            left = right
        return _built("and", *links) if links else left

    def sum(self) -> Term:
        parts = [self.product()]
        while sign := self.accept("+", "-"):
            parts.append(self.product() if sign == "+" else _built("neg", self.product()))
        return _built("add", *parts) if parts[1:] else parts[0]

    def product(self) -> Term:
        parts = [self.signed()]
        while sign := self.accept("*", "/"):
            parts = [*parts, self.signed()] if sign == "*" else [_built("div", _built("mul", *parts), self.signed())]
        return _built("mul", *parts) if parts[1:] else parts[0]

    def signed(self) -> Term:
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise ValueError("a formula nests too deeply")
        if self.accept("-"):
            term = _built("neg", self.signed())
        else:
            term = self.atom()
            term = _built("pow", term, self.signed()) if self.accept("**") else term
        self.depth -= 1
        return term

    def arguments(self) -> list[Term]:
        self.expect("(")
        args = [self.junction()]
        while self.accept(","):
            args.append(self.junction())
        self.expect(")")
        return args

    def atom(self) -> Term:
        if self.tokens[-1] == "(":
            (inner,) = self.arguments()
            return inner
        word = self.tokens.pop()
        if word[:1].isascii() and word[:1].isdigit():
            return num(Fraction(word))
        if word in CONSTANTS:
            return CONSTANTS[word]
        if word in (self.operators or ()):
            named = call(word).args[0]
            return _built("call", named, *self.arguments()) if self.tokens[-1] == "(" else named
        if word == "inverse" and self.tokens[-1] == "(":
            function, value = self.arguments()
            is_named = function.op in ("operator", "var") and function.name != "x"
            return _built("inverse", call(function.name).args[0] if is_named else generator(function), value)
        if word == "sqrt":
            return _built("pow", *self.arguments(), HALF)
        if word == "Piecewise":
            self.expect("(")
            pieces = [self.arguments()]
            while self.accept(","):
                pieces.append(self.arguments())
            self.expect(")")
            return _built("piecewise", *(part for value, guard in pieces for part in (value, guard)))
        if word in _OPS and (self.operators is not None or _OPS[word] not in _OF_STATEMENTS):
            return _built(_OPS[word], *self.arguments())
        if not is_name(word):
            raise ValueError(f"expected a number, a name or '(' but found {word[:20]!r}")
        return var(word)
