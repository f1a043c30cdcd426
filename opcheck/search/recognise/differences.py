"""Where two formulas differ: the lines on which a near miss fails, and a few points that tell two families apart."""

from fractions import Fraction
from itertools import product

import numpy as np

from opcheck.search.recognise.fitting import simple_values
from opcheck.search.refute import find_witness, simplest
from opcheck.symbolic.floats import evaluate
from opcheck.symbolic.pieces import compared
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import Term, X, Y, all_of, any_of, conjuncts, eq, num, substitute
from opcheck.verifier.witness import truth_at

_MOST_EXCEPTIONS = 5
# The plainest come first, since a proof about them is the easiest.
_QUARTERS = ((2, 0), (4, 2), (2, 2), (1, 2), (2, 1), (3, 2), (2, 3), (1, 0), (3, 0), (4, 1), (1, 1), (3, 3), (3, 1))
_TENTHS = ((1, 5), (5, 1), (9, 5), (5, 9), (1, 1), (9, 9), (1, 0), (9, 0))
_POINTS = [(Fraction(x, whole), Fraction(y, whole)) for whole, own in ((4, _QUARTERS), (10, _TENTHS)) for x, y in own]
_PLAIN = [Fraction(k, 8) for k in range(9)]


def exceptions(problem: Problem) -> Term | None:
    """Corners and lines, off which no quick search tells the two formulas of an equation apart."""
    equation, corners = problem.statements[-1], [all_of(eq(X, a), eq(Y, b)) for a in (0, 1) for b in (0, 1)]
    borders = (eq(*pair) for key in problem.formulas for pair in compared(problem.formula(key)))
    lines = [*(eq(v, end) for v in (X, Y) for end in (0, 1)), *(b for b in borders if b.variables & {"x", "y"})]
    found: list[Term] = []
    for _ in range(2 * _MOST_EXCEPTIONS):
        claim = problem.statement(any_of(*found, equation))
        if (witness := find_witness(claim, 0)) is None:
            for spare in found[:-1]:
                fewer = [other for other in found if other is not spare]
                found = found if find_witness(problem.statement(any_of(*fewer, equation)), 0) is not None else fewer
            return any_of(*found) if found else None
        witness = simplest(claim, witness)
        beside = [dict(witness, x=witness["x"] * Fraction(96, 97) + Fraction(1, 291))]  # to see that a line is thin
        beside += [dict(witness, y=witness["y"] * Fraction(88, 89) + Fraction(1, 178))] if "y" in witness else []
        places = (p for p in (*corners, *lines) if not all(truth_at(p, point) for point in beside))
        if (place := next((p for p in places if truth_at(p, witness)), None)) is None:
            return None
        found = [*(other for other in found if place not in conjuncts([other])), place]
        if len(found) > _MOST_EXCEPTIONS:
            return None
    return None


def jump_in_y(formula: Term) -> dict[str, Term] | None:
    """A plain point above which a formula seems to jump, with a height z that it skips."""
    for x, y in sorted(product(_PLAIN, _PLAIN), key=lambda point: point[0].denominator * point[1].denominator):
        at, *above = evaluate(formula, {"x": np.full(3, float(x)), "y": float(y) + np.array([0, 1e-14, 1e-7])})
        if y < 1 and above[0] - at > max(0.02, 0.99 * (above[1] - at)):
            return {"x": num(x), "y": num(y), "z": num(Fraction((at + above[0]) / 2).limit_denominator(100))}
    return None


def telling_points(problem: Problem, gap: Term, excused: Term) -> list[tuple[Fraction, Fraction]]:
    """Points at one of which the gap seems to be open, for all values in range that aren't excused."""
    names, condition = problem.parameters, all_of(*problem.range)
    table = simple_values(gap, condition, names)
    columns = {"x": np.zeros(len(table)), **dict(zip(names, table.T, strict=True))}
    left = evaluate(excused, columns) != 1
    gaps = np.array([evaluate(substitute(gap, {"x": x, "y": y}), columns) for x, y in _POINTS])
    signs, chosen = np.where(np.abs(gaps) > 1e-13, np.sign(gaps), 0), list[int]()
    while left.any() and (counts := np.abs(signs[:, left]).sum(1)).any():
        # A gap that takes both signs closes somewhere between the samples, unless the samples show where.
        is_safe = np.abs(signs[:, left].sum(1)) == counts
        variety = [len(np.unique(row[left].round(9))) for row in gaps]
        best = (
            int(np.argmax(counts * is_safe * 0.97 ** np.arange(len(_POINTS))))
            if (counts * is_safe).any()
            else int(np.argmin(np.where(counts, variety, np.inf)))
        )
        chosen.append(best)
        left &= signs[best] == 0
    return [_POINTS[k] for k in chosen]
