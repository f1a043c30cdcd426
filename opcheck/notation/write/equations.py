"""Formulas as lines that fit a page. What is too wide, and a Piecewise inside a formula, gets a name and a line."""

import itertools
from collections.abc import Iterable, Mapping

from opcheck.notation.read.cases import UNDEFINED
from opcheck.notation.write.boxes import Box, contains, fence, joined, notation, row, symbol, width
from opcheck.verifier.kinds import LETTERS
from opcheck.verifier.problems import Problem
from opcheck.verifier.statements import arities
from opcheck.verifier.term import TRUE, Term, make, negate, piecewise, var

EQUALS = Box("operator", "=")
_MOST_CASES = 12
_NOT_WORTH_A_NAME = 8


def call(letter: str, *arguments: str | Box) -> Box:
    return row(
        symbol(letter), fence(joined(Box("mark", ","), (a if isinstance(a, Box) else symbol(a) for a in arguments)))
    )


def head(kind: str) -> Box:
    """The left side of an operator's definition."""
    if kind == "natural_negation":
        return call("I", "x", "0")
    return call(LETTERS[kind], *("x" if kind == "negation" else "xy"))


def arguments_of(problem: Problem, key: str) -> str:
    """The variables on the left side of an operator's definition."""
    if not problem.statements:
        return "x" if key == "negation" else "xy"
    return "xy" if "y" in problem.formulas[key].variables or (key, 2) in arities(*problem.statements) else "x"


COMPOSITION = call("T", "x", head("implication"))


def assigned(values: Mapping[str, Term]) -> list[Term]:
    return [make("eq", var(name), value) for name, value in values.items()]


def setting(problem: Problem) -> list[Term]:
    """The values, and the conditions on the parameters that have none."""
    free = (c for c in problem.where if c.variables - set(problem.values))
    # A family over all the reals states its range as "p < 0 or p >= 0", which tells a reader nothing.
    return [*assigned(problem.values), *(c for c in free if not (c.op == "or" and negate(c.args[0]) in c.args))]


def says_nothing_new(problem: Problem, gmp: Term) -> bool:
    """A long GMP that is just I put into T reads better as T(x, I(x, y))."""
    return gmp is problem.composition and (gmp.size > 25 or contains(notation(gmp), "cases"))


class Abbreviator:
    """Names are u_1, u_2, ..., unless u is taken. Each is defined once, however many formulas use it."""

    def __init__(self, limit: float, taken: Iterable[str]) -> None:
        initials = {name[0] for name in taken}
        self._letter = next((letter for letter in "uvwhkmn" if letter not in initials), "aux")
        self._limit = limit
        self.names: dict[Term, Term] = {}
        self._fitted: dict[Term, Term] = {}
        self._shown = 0

    def lines(self, term: Term, left: Box | None = None) -> list[Box]:
        """The formula, after `left =` if that is given, and then the names that are new."""
        body = notation(self.fit(term))
        new = list(itertools.islice(self.names.items(), self._shown, None))
        self._shown = len(self.names)
        links = {False: EQUALS, True: Box("operator", "⇔")}
        definitions = [row(notation(name), links[part.is_condition], notation(part)) for part, name in new]
        return [body if left is None else row(left, EQUALS, body), *definitions]

    def _name(self, term: Term) -> Term:
        return self.names.setdefault(term, var(f"{self._letter}_{len(self.names) + 1}"))

    def fit(self, term: Term) -> Term:
        if term not in self._fitted:
            args = [
                self._name(a) if a.op == "piecewise" and a is not UNDEFINED else a for a in map(self.fit, term.args)
            ]
            self._fitted[term] = self._narrowed(term.op, args) if args else term
        return self._fitted[term]

    def _narrowed(self, op: str, args: list[Term]) -> Term:
        while op == "piecewise" and len(args) > 2 * _MOST_CASES:
            args[-2 * _MOST_CASES :] = piecewise((self._name(self._narrowed(op, args[-2 * _MOST_CASES :])), TRUE)).args
        while width(notation(term := make(op, *args))) > self._limit:
            widest = max(args, key=lambda a: width(notation(a)))
            if op != "piecewise" and len(args) > 2 and width(notation(widest)) < self._limit / 3:
                count = self._how_many_fit(op, args)
                args = [self._name(make(op, *args[:count])), *args[count:]]
            elif width(notation(widest)) > _NOT_WORTH_A_NAME:
                name = -self._name(widest.args[0]) if widest.op == "neg" and op == "add" else self._name(widest)
                args = [name if a is widest else a for a in args]
            else:
                break
        return term

    def _how_many_fit(self, op: str, args: list[Term]) -> int:
        counts = range(3, len(args))
        return max(
            itertools.takewhile(lambda n: width(notation(make(op, *args[:n]))) <= self._limit, counts), default=2
        )
