"""True claims that take a planned argument, and strategies for claims that differ from them a little."""

from dataclasses import replace
from functools import cache

from claim_strategies import TINY, changed_somewhere
from hypothesis import strategies as st

from opcheck.catalogue.claims import resolve_claim
from opcheck.catalogue.options import Options
from opcheck.verifier.term import make, num, subterms
from opcheck.verifier.term import replace as replaced

RECTANGLE = "Implies(x <= x2 & y <= y2, T(x2, y2) - T(x, y2) - T(x2, y) + T(x, y) >= 0)"
LIPSCHITZ = "Abs(T(x, y) - T(x2, y)) <= Abs(x - x2)"
ORDER = "T(x, y) <= T2(x, y)"
DOMINANCE = "T(T2(x, y), T2(x2, y2)) >= T2(T(x, x2), T(y, y2))"
MTC = "Implies(x <= x2, T(x, I(x, y)) <= T(x2, I(x2, y)))"
THEOREMS = {
    "Yager's t-norms are 1-Lipschitz": (LIPSCHITZ, {"T": "yager:p"}, ["p >= 1"]),
    "Joe's copulas": (RECTANGLE, {"T": "1 - ((1 - x)**p + (1 - y)**p - (1 - x)**p*(1 - y)**p)**(1/p)"}, ["p >= 1"]),
    "Gumbel's copulas": (RECTANGLE, {"T": "aczel_alsina:p"}, ["p >= 1"]),
    "the Aczél-Alsina family rises": (ORDER, {"T": "aczel_alsina:p", "T2": "aczel_alsina:q"}, ["p > 0", "p <= q"]),
    "the Frank family falls": (ORDER, {"T": "frank:p", "T2": "frank:q"}, ["q > 1", "q <= p"]),
    "Yager's greater member dominates": (DOMINANCE, {"T": "yager:p", "T2": "yager:q"}, ["q > 0", "q <= p"]),
    "Dombi's greater member dominates": (DOMINANCE, {"T": "dombi:p", "T2": "dombi:q"}, ["q > 0", "q <= p"]),
    "Einstein with Gumbel": (MTC, {"T": "einstein", "I": "gumbel:2"}, []),
    "Łukasiewicz with Gumbel": (MTC, {"T": "lukasiewicz", "I": "gumbel:2"}, []),
    "importation": ("I(T(x, y), z) == I(x, I(y, z))", {"T": "hamacher:p", "I": "r_hamacher:p"}, ["p > 0"]),
    "syllogism": ("T(I(x, y), I(y, z)) <= I(x, z)", {"T": "lukasiewicz", "I": "1 - x + x*y**p"}, ["p >= 1"]),
    "involution": ("N(N(x)) == x", {"N": "(1 - x**p)**(1/p)"}, ["p > 0"]),
    "Hamacher's product is continuous": ("continuous", {"T": "0 if x + y == 0 else x*y/(x + y - x*y)"}, []),
    "Yager's t-norms are continuous": ("continuous", {"T": "yager:p"}, ["p > 0"]),
    "an ordinal sum is continuous": ("continuous", {"T": "2*x*y if x <= 1/2 and y <= 1/2 else Min(x, y)"}, []),
    "the nilpotent minimum": ("left-continuous", {"T": "Min(x, y) if x + y > 1 else 0"}, []),
    "the drastic product": ("right-continuous", {"T": "Min(x, y) if Max(x, y) == 1 else 0"}, []),
}
_TURNED = {"left-continuous": "right-continuous", "right-continuous": "continuous", "continuous": "left-continuous"}


@cache
def theorem(name):
    claim, let, where = THEOREMS[name]
    return resolve_claim(claim, let, Options(where))


def turned_round(problem):
    """The last inequality the other way round, or another kind of continuity."""
    (law,) = problem.statements
    if law.op in _TURNED:
        return replace(problem, statements=(make(_TURNED[law.op], *law.args),))
    last = [t for t in subterms(law) if t.op in ("le", "eq")][-1]
    return replace(problem, statements=(replaced(law, {last: make("le", *last.args[::-1])}),))


def widened(problem, index, step):
    """The problem with one bound of its range moved outwards, that bound, and the one in its place."""
    old = problem.where[index]
    low, high = old.args
    new = make("le", num(low.value - step), high) if low.op == "num" else make("le", low, high + step)
    return replace(problem, where=tuple(new if bound is old else bound for bound in problem.where)), old, new


@st.composite
def near_misses(draw, problem):
    """A mutant, and what to rewrite in the theorem's proof so that it may pass for the mutant's."""
    way = draw(st.sampled_from(["formula", "formula", "turned", *["widened"] * 2 * bool(problem.where)]))
    if way == "turned":
        return turned_round(problem), {}
    if way == "widened":
        index, step = draw(st.integers(0, len(problem.where) - 1)), draw(st.sampled_from([0, TINY, TINY * 10**11 * 5]))
        mutant, old, new = widened(problem, index, step)
        return mutant, {str(old): str(new)}
    name = draw(st.sampled_from(sorted(problem.formulas)))
    formula = draw(changed_somewhere(problem.formulas[name]).filter(lambda f: name != "N" or "y" not in f.variables))
    return problem.with_formula(name, formula), {str(problem.formulas[name]): str(formula)}
