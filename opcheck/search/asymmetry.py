"""How far a GMP gets from being symmetric."""

from fractions import Fraction

import numpy as np

from opcheck.search.refute import parameter_values
from opcheck.symbolic import floats
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import X, Y, apply, num, substitute

_STEPS = 200


def widest_gap(problem: Problem) -> tuple[float, dict[str, str]] | None:
    """The largest G(x, y) - G(y, x) on a grid, and where. It is worked out again in Arb, so it is a lower bound."""
    axis, gaps = np.linspace(0, 1, _STEPS + 1), []
    for values in parameter_values(problem.range, problem.parameters, 6):
        gmp = substitute(problem.formula("gmp"), values)
        table = floats.evaluate(gmp, {"x": axis[:, None], "y": axis[None, :]})
        row, column = divmod(int(np.argmax(np.nan_to_num(table - table.T))), _STEPS + 1)
        point = {"x": num(Fraction(row, _STEPS)), "y": num(Fraction(column, _STEPS))}
        if (gap := approximate(substitute(gmp - apply(gmp, Y, X), point))) > 0:
            gaps.append((gap, {name: show(value) for name, value in {**point, **values}.items()}))
    return max(gaps, key=lambda found: found[0], default=None)
