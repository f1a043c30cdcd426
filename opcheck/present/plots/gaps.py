"""Where a claim fails on a grid, and by how much.

A claim may be an equation, or turn on one, so doubles would show failures that are only rounding. Each point is
evaluated exactly or in ball arithmetic instead, and counts as a failure only if that confirms it.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from opcheck.numeric.exact import Inverting
from opcheck.present.plots.field import Array
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import Evaluator, to_float
from opcheck.verifier.statements import arities
from opcheck.verifier.term import COMPARISONS, Term, num, substitute

NO_VALUE = math.inf  # the gap where a side is undefined
_COARSE_STEPS = (0, 120, 20, 8, 4, 4)  # by the number of variables


class Gaps:
    """A claim with no parameter left, and some of its variables fixed."""

    def __init__(self, claim: Claim, fixed: Mapping[str, Term]) -> None:
        self._law, self.failure = claim.law, substitute(claim.failure, fixed)
        self.value = cache(lambda part: substitute(claim.value(part), fixed))

    def at(self, point: Mapping[str, Fraction]) -> float:
        """How far apart the sides of the comparison at fault are. NaN where the claim isn't seen to fail."""
        evaluator = Inverting(point)
        if not evaluator.truth(self.failure):
            return math.nan
        comparison = self.culprit(evaluator)
        left, right = [evaluator.value(self.value(side)) for side in comparison.args] if comparison else (None, None)
        return NO_VALUE if left is None or right is None else min(abs(to_float(left) - to_float(right)), 1e300)

    def culprit(self, evaluator: Evaluator) -> Term | None:
        """The comparison that a reader would blame: a conclusion, not its premise."""
        part = self._law
        while part.args and part.op not in COMPARISONS:
            if part.op == "and":
                part = next((a for a in part.args if not evaluator.truth(self.value(a))), part.args[0])
            else:
                part = part.args[1] if part.op == "implies" else next(filter(arities, part.args), part.args[0])
        return part if part.args else None

    def over(self, names: Sequence[str], steps: int) -> Array:
        """With an axis for each name."""
        nodes = [Fraction(k, steps) for k in range(steps + 1)]
        points = itertools.product(nodes, repeat=len(names))
        return np.reshape([self.at(dict(zip(names, p, strict=True))) for p in points], (steps + 1,) * len(names))


def largest_gap(claim: Claim) -> tuple[float, dict[str, Term]]:
    """On a coarse grid of all its variables, with the place. That is 0, at the centre, if nothing fails."""
    steps = _COARSE_STEPS[len(claim.variables)] or 1
    gaps = Gaps(claim, {}).over(claim.variables, steps)
    if np.isnan(gaps).all():
        return 0.0, dict.fromkeys(claim.variables, num(Fraction(1, 2)))
    place = np.unravel_index(np.nanargmax(np.where(gaps == NO_VALUE, -1, gaps)), gaps.shape)
    return gaps[place], {v: num(Fraction(int(k), steps)) for v, k in zip(claim.variables, place, strict=True)}
