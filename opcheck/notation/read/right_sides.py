"""A paper may give one operator in several forms, as in T(x, y) = A = B. They must agree."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product

from opcheck.errors import InputError
from opcheck.notation.read.cases import UNDEFINED, surely
from opcheck.notation.read.sorts import Part
from opcheck.symbolic.linear import impossible
from opcheck.symbolic.pieces import outermost, split
from opcheck.verifier.case import Case
from opcheck.verifier.domain import defined
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import FALSE, TRUE, Term, X, Y, all_of, any_of, conjuncts, le, ne, num, piecewise, substitute

AN_EQUATION = "this is an equation, or its left side isn't understood: write T(x, y) = ..."
_SQUARE = (le(0, X), le(X, 1), le(0, Y), le(Y, 1))
_AXIS = tuple(map(Fraction, ("1/2", "1/4", "3/4", "1/10", "9/10", "1", "0")))
_LARGEST, _DEGREE, _MOST_SPLITS = 200, 8, 5  # of what is multiplied out or taken apart


def sides_of(chain: Part) -> Sequence[Term]:
    """A, B and C, if it is A = B = C."""
    links = chain.args if chain.op == "and" else [chain]
    if all(link.op == "eq" for link in links) and all(a.args[1] is b.args[0] for a, b in pairwise(links)):
        return [links[0].args[0], *(link.args[1] for link in links)]
    return []


def agreed(first: Term, *others: Term) -> Term:
    """The first form. Unless the others plainly agree, it has no value where one differs, so the verifier decides."""
    clash = any_of(*(_clash(first, other) for other in others))
    return first if clash is FALSE else piecewise((UNDEFINED, clash), (first, TRUE))


def _plainly_same(differ: Term, known: tuple[Term, ...] = _SQUARE) -> bool:
    """By linear arithmetic, case by case."""
    switch = outermost(differ, ["piecewise"])
    if switch is None or len(known) > len(_SQUARE) + _MOST_SPLITS:
        return impossible(all_of(*known, differ))
    return all(_plainly_same(part, (*known, guard)) for part, guard in split(differ, switch))


def _clash(one: Term, other: Term) -> Term:
    """A form that has no value at a point, as 1/(1/x) at 0, says nothing there."""
    differ = ne(one, other)
    if one is other or _plainly_same(differ):
        return FALSE
    if differ.has_operator:
        return surely(differ)
    if differ.variables <= {"x", "y"}:
        for x, y in product(_AXIS, _AXIS if "y" in differ.variables else _AXIS[:1]):
            if Evaluator().truth(substitute(differ, {"x": num(x), "y": num(y)})):
                place = f"x = {x}" + f", y = {y}" * ("y" in differ.variables)
                raise InputError(f"the right sides {one} and {other} differ at {place}: keep the one that you mean")
    known = [*_SQUARE, *conjuncts([defined(one), defined(other)])]
    return FALSE if differ.size <= _LARGEST and Case(known, _DEGREE).residue(differ) is FALSE else surely(differ)
