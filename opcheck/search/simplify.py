"""Propose formulas that a mathematician would write for a composition. They must still be proved."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial

from opcheck.search import work
from opcheck.search.generic import Area, cost
from opcheck.search.refute import find_witness
from opcheck.search.samples import Samples
from opcheck.symbolic.factoring import Factoring, length
from opcheck.symbolic.pieces import joined, pieces_of
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import ONE, ZERO, Term, X, Y, eq, le, make, ne, negate, substitute, subterms

_PROPOSALS = 2
_NOISE = Fraction(1, 10**6)
_PLAIN_POINTS = ({"x": Fraction(3, 4), "y": Fraction(2, 5)}, {"x": Fraction(3, 5), "y": Fraction(7, 8)})
_FAMILIAR = (make("min", X, Y), X * Y, make("max", X + Y - 1, 0), 1 - X)


def simpler_forms(problem: Problem, formula: Term) -> list[Term]:
    """Formulas that agree with this one wherever a quick search looks, the simplest first."""
    simplifier = _Simplifier(problem)
    known = [*_FAMILIAR, *(tidy(problem.formula(kind)) for kind in problem.formulas if kind == "tnorm")]
    found = next(([f] for f in known if f.variables <= formula.variables and simplifier.agree(formula, f)), None)
    spellings = [tidy(problem.formula(kind)) for kind in problem.formulas]
    shortest = dict.fromkeys([*(found or [_regrouped(simplifier.patched(formula), spellings)]), tidy(formula)])
    return [f for f in shortest if cost(f) < cost(formula) and simplifier.agree(formula, f)][:_PROPOSALS]


def agree(problem: Problem, a: Term, b: Term) -> bool:
    """Whether a quick search finds no point at which two formulas differ."""
    if any(
        Evaluator(point).truth(ne(a, b)) for point in _PLAIN_POINTS
    ):  # most guesses end here, at a tenth of the cost
        return False
    return a is b or (not work.is_spent() and find_witness(problem.statement(eq(a, b)), 0) is None)


def _regrouped(formula: Term, spellings: list[Term]) -> Term:
    """With its polynomials factored and each product over one line, where that is a clear gain."""

    def untidiness(term: Term) -> int:
        return int(length(term)) + sum(a.op == "div" for t in subterms(term) if t.op == "mul" for a in t.args[1:])

    return min(formula, Factoring(spellings)(formula), key=untidiness)


class _Simplifier:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.square = Area(Samples(problem.statement(eq(X, Y))))
        self.agree = cache(partial(agree, problem))

    def patched(self, formula: Term) -> Term:
        """The best typical form, with a piece for each edge or special value on which it goes wrong."""
        options: list[Term] = []
        for typical in sorted(dict.fromkeys(self._typical_forms(formula)), key=cost):
            if options and cost(typical) >= min(map(cost, options)):
                break
            if self.agree(formula, typical):
                options.append(typical)
            elif (whole := self._with_edges(formula, typical)) is not None:
                options.append(whole)
        return min([*options, tidy(formula)], key=cost)

    def _typical_forms(self, formula: Term) -> Iterator[Term]:
        yield self.square.simplify(formula)
        if pieces := self.square.lifted(formula):
            yield joined(pieces)
            values = list(dict.fromkeys(value for value, _ in pieces))
            for op in ("min", "max") if 1 < len(values) <= 3 else ():
                extreme = make(op, *values)
                if not self.square.where(negate(le(make("abs", extreme - formula), _NOISE))):
                    yield extreme

    def _with_edges(self, formula: Term, typical: Term) -> Term | None:
        ties = [t.args for t in subterms(formula) if t.op == "eq" and t.args[0].op == "var" and t.args[1].is_constant]
        special = [(v, value) for v, value in ties if v.name in self.problem.parameters]
        patches: list[tuple[Term, Term]] = []

        def whole(pieces: list[tuple[Term, Term]]) -> Term:
            return joined([*pieces, *pieces_of(typical)])

        for variable, value in dict.fromkeys([*special, (X, ZERO), (Y, ZERO), (Y, ONE), (X, ONE)]):
            at = {variable.name: value}
            if variable.name in formula.variables and not self.agree(
                *(substitute(f, at) for f in (formula, whole(patches)))
            ):
                patches.append((self.patched(tidy(substitute(formula, at))), eq(variable, value)))
        for patch in patches[::-1]:  # an edge may have differed only at a corner that a later patch covers
            fewer = [other for other in patches if other is not patch]
            patches = fewer if fewer and self.agree(formula, whole(fewer)) else patches
        return whole(patches) if patches and self.agree(formula, whole(patches)) else None
