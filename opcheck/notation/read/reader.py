"""What the readers of plain text and of LaTeX share: the place in the tokens, the limits, names and comparisons."""

import keyword
import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import get_args

from opcheck.errors import InputError
from opcheck.notation.read import limits
from opcheck.notation.read.limits import Head
from opcheck.notation.read.scope import Scope
from opcheck.notation.read.sorts import INFINITIES, INFINITY, MINUS_INFINITY, NonTerm, Part, of_sort
from opcheck.notation.read.tokens import Token, located
from opcheck.verifier import syntax
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import (
    FALSE,
    FUNCTIONS,
    POINT_VARIABLES,
    Term,
    all_of,
    any_of,
    eq,
    generator,
    le,
    lt,
    make,
    negate,
    num,
    substitute,
    var,
)

CONSTANTS = syntax.CONSTANTS | {name.lower(): syntax.CONSTANTS[name] for name in ("True", "False")}

# name: (head, fewest arguments, most arguments or None)
CALLS: dict[str, tuple[Head, int, int | None]] = {
    **{name: (name, 1, 1) for name in FUNCTIONS},
    "arcsin": ("asin", 1, 1), "arccos": ("acos", 1, 1), "arctan": ("atan", 1, 1),
    "Min": ("min", 2, None), "Max": ("max", 2, None), "min": ("min", 2, None), "max": ("max", 2, None),
    "Eq": ("eq", 2, 2), "Ne": ("ne", 2, 2), "Lt": ("lt", 2, 2), "Le": ("le", 2, 2), "Gt": ("gt", 2, 2),
    "Ge": ("ge", 2, 2), "Pow": ("pow", 2, 2), "pow": ("pow", 2, 2),
    "And": ("and", 1, None), "Or": ("or", 1, None), "Not": ("not", 1, 1), "Abs": ("abs", 1, 1),
    "log": ("log", 1, 2), "ln": ("log", 1, 1), "sqrt": ("sqrt", 1, 1), "Rational": ("div", 1, 2),
    "Implies": ("implies", 2, 2), "Equivalent": ("equivalent", 2, 2),
}  # fmt: skip
# Functions only where they are called, so that a parameter may have such a name.
DERIVED: dict[str, tuple[Head, int, int | None]] = {name: (name, 1, 1) for name in get_args(limits.Derived)}
COMPARISONS: dict[str, Head] = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
MEMBERSHIPS = ("in", "not in")
MIXED_SEPARATORS = "both commas and semicolons separate here: write a decimal with a point, and use one of them"
ARROWS: dict[str, Head] = {"=>": "implies", "<=>": "equivalent"}


def name_problem(name: str) -> str | None:
    """Why this can't be the name of a variable or a parameter."""
    if name in CALLS or name == "Piecewise":
        return f"{name} is a function: write {name}(...)"
    if re.fullmatch("[xy]{2,}", name):
        return f"unknown name {name}: did you mean {'*'.join(name)}?"
    if name.lower() in ("oo", "inf", "infinity", "nan", "zoo"):
        return f"{name} is not a real number; leave an unbounded side out, as in p > 0"
    if keyword.iskeyword(name) or not name.isidentifier() or name in CONSTANTS:
        return f"{name!r} can't name a parameter"
    return None


def coordinate(index: int) -> Term:
    """Stands for one coordinate of a member, in a set's condition."""
    return var(f"#{index}")


def every_real(term: Term) -> Term:
    """Not True, since a range has to mention its parameter."""
    return any_of(lt(term, 0), le(0, term))


class Reader(ABC):
    def __init__(self, text: str, tokens: list[Token], operators: Collection[str], scope: Scope) -> None:
        self.text, self.tokens, self.index = text, tokens, 0
        self.constants, self.operators, self.scope = Evaluator(), operators, scope
        self.variables: dict[str, str] = {}  # what a left side calls x and y
        scope.begin_formula()

    @abstractmethod
    def element(self) -> Part:
        """An end of an interval, or a member of a finite set."""

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    @property
    def last(self) -> Token:
        return self.tokens[self.index - 1]

    def ahead(self, steps: int) -> Token:
        return self.tokens[min(self.index + steps, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.next
        self.index += token.kind != "end"
        return token

    def accept(self, *texts: str) -> bool:
        return self.next.text in texts and bool(self.take())

    def error(self, token: Token, problem: str) -> InputError:
        return located(self.text, token.position, problem)

    def unexpected(self, token: Token, wanted: str = "") -> InputError:
        if token.text == "," and self.last.kind == "number" and self.text[token.position + 1 :][:1].isdigit():
            return self.error(token, "write a decimal with a point, as in 0.5")
        if token.text == ":" and self.index == 1:
            return self.error(token, "leave the domain out, and start at the left side, such as T(x, y) =")
        what = f"'{token.typed}'" if token.typed else "the end of the formula"
        return self.error(token, f"expected {wanted} but found {what}" if wanted else f"unexpected {what}")

    def ambiguous(self, token: Token, *readings: str) -> InputError:
        return self.error(token, f"this has no single meaning: write {' or '.join(readings)}")

    def too_deep(self) -> InputError:
        return self.error(self.next, limits.TOO_DEEP)

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(self.next, text and f"'{text}'")

    @contextmanager
    def pointing_at(self, token: Token) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(token, str(error)) from None

    def sorted(self, part: Part, condition: bool, where: Token) -> Term:
        with self.pointing_at(where):
            return of_sort(part, condition)

    def build(self, where: Token, head: Head, *args: Part) -> Term:
        with self.pointing_at(where):
            return limits.built(head, args, self.constants)

    def limited(self, where: Token, term: Term) -> Term:
        with self.pointing_at(where):
            return limits.limited(term, self.constants)

    def negative(self, where: Token, part: Part) -> Part:
        return MINUS_INFINITY if part is INFINITY else self.build(where, "neg", part)

    def point(self, where: Token, parts: Sequence[Part]) -> NonTerm:
        return NonTerm("tuple", tuple(self.sorted(part, False, where) for part in parts))

    def number(self, token: Token) -> Term:
        digits, _, exponent = token.text.lower().partition("e")
        if len(token.text) > limits.MAX_DIGITS or abs(int(exponent or 0)) + len(digits) > limits.MAX_DIGITS:
            raise self.error(token, limits.TOO_LONG)
        return num(Fraction(token.text))

    def variable(self, token: Token, name: str) -> Term:
        """The variable or parameter that this token spells."""
        if token.text in self.variables:
            name = self.variables[token.text]
        elif problem := name_problem(name):
            raise self.error(token, problem)
        elif self.variables and (factors := self.run_together(name, self.variables)):
            raise self.error(token, f"unknown name {name}: did you mean {'*'.join(factors)}?")
        elif self.variables and name in POINT_VARIABLES:
            named = " and ".join(self.variables)
            raise self.error(token, f"the left side names {named}, so {name} is no variable; nor can it be a parameter")
        with self.pointing_at(token):
            self.scope.note_spelling(name, token.typed)
        return var(name)

    def run_together(self, name: str, variables: Collection[str]) -> list[str]:
        """The left side's variables, if the name consists of them, as uv does."""
        factors = re.findall("|".join(map(re.escape, variables)), name)
        return factors if "".join(factors) == name and name not in self.scope.declared else []

    def inverted(self, where: Token, function: Term, value: Term) -> Term:
        """The function is an operator, or a formula in x."""
        if function.op == "var" and function.name != "x":
            raise self.error(where, f"{function} is inverted but not defined; add --let {function}=...")
        try:
            return self.limited(
                where, make("inverse", function if function.op == "operator" else generator(function), value)
            )
        except ValueError as problem:
            raise self.error(where, str(problem)) from None

    def unknown_operator(self, name: Token) -> InputError:
        known = f"the operators are {', '.join(self.operators)}" if self.operators else "write out its formula"
        if name is self.tokens[0] and not self.operators:
            known += "; if this is a left side, it needs plain variables and an equals sign, as in T(x, y) = ..."
        return self.error(name, f"unknown function {name.typed}: {known}")

    def arrow(self, links: Sequence[Token], sides: Sequence[Part]) -> Term:
        first = links[0]
        if len(links) > 1:
            a, b = first.typed, links[1].typed
            raise self.ambiguous(links[1], f"(A {a} B) {b} C", f"A {a} (B {b} C)")
        if first.typed == "=>" and not any(side.is_condition for side in sides):
            raise self.error(first, '=> means "implies": did you mean >=?')
        return self.build(first, ARROWS[first.text], *sides)

    def compare(self, links: Sequence[Token], sides: Sequence[Part]) -> Term:
        """A chain such as 0 < p <= 1. An infinite end says nothing, since every value is real."""
        parts = [self._related(*link) for link in zip(links, sides, sides[1:], strict=False)]
        if kept := [part for part in parts if part is not None]:
            return self.build(links[0], "and", *kept)
        return all_of(*(every_real(side) for side in sides if isinstance(side, Term)))

    def _related(self, link: Token, left: Part, right: Part) -> Term | None:
        if link.text in MEMBERSHIPS:
            inside = self._member(link, left, right)
            return inside if link.text == "in" else negate(inside)
        op = COMPARISONS[link.text]
        low, high = (right, left) if op in ("gt", "ge") else (left, right)
        if op != "eq" and (high is INFINITY) != (low is MINUS_INFINITY):
            self.sorted(low if high is INFINITY else high, False, link)
            return None
        if op == "eq" and right in INFINITIES and left.op == "var" and left.name not in POINT_VARIABLES:
            return FALSE  # a family's limit case
        if op in ("eq", "ne") and left.op == right.op in ("tuple", "finite"):
            same = self._same(link, left, right)
            return self.limited(link, same if op == "eq" else negate(same))
        return self.build(link, op, left, right)

    def _same(self, link: Token, left: Part, right: Part) -> Term:
        if len(left.args) != len(right.args) or (left.op == "finite" and len(left.args) > 2):
            raise self.error(link, "only points of the same length, and sets of two members, can be compared")
        orders = [right.args] if left.op == "tuple" else [right.args, right.args[::-1]]
        return any_of(*(all_of(*(eq(*pair) for pair in zip(left.args, o, strict=True))) for o in orders))

    def _member(self, link: Token, point: Part, container: Part) -> Term:
        size, condition = container.args
        parts = point.args if point.op == "tuple" else (self.sorted(point, False, link),)
        if len(parts) != size.value:
            raise self.error(link, f"a member of this set has {size} coordinate{'s' * (size.value != 1)}")
        return self.limited(link, substitute(condition, {coordinate(i).name: part for i, part in enumerate(parts)}))
