"""Conditions in doubles, where numbers that differ only by rounding count as equal."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from opcheck.symbolic.floats import Doubles, FloatEvaluator
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.term import Term

ROUNDING, _ON_A_GRID = 3e-15, 1e-10  # in the values of a solver, whose gaps may be tiny, and in those of formulas


class Lenient(FloatEvaluator):
    rounding = _ON_A_GRID

    def operated(self, term: Term) -> np.ndarray:
        if term.op not in SIGNS:
            return super().operated(term)
        gap = self.known(term.args[0]) - self.known(term.args[1])
        outcomes = np.array([sign in SIGNS[term.op] for sign in (-1, 0, 1)], float)
        return outcomes[(gap >= -self.rounding).astype(np.int8) + (gap > self.rounding)] + 0 * gap  # NaN stays NaN


class Model(Lenient):
    """The values that Z3 has given to polynomials. One with an unknown that Z3 hasn't met is NaN."""

    def __init__(self, value_of: Callable[[Term], float]) -> None:
        super().__init__({})
        self._value_of, self.rounding = cache(value_of), ROUNDING

    def known(self, term: Term) -> np.ndarray:
        return super().known(term) if term.is_condition else np.asarray(self._value_of(term), float)


class Members(Lenient):
    """With formulas for the arbitrary operators."""

    def __init__(
        self, point: Mapping[str, Doubles], formulas: Mapping[str, Term], rounding: float = _ON_A_GRID
    ) -> None:
        super().__init__(point)
        self._formulas, self.rounding = formulas, rounding

    def operated(self, term: Term) -> np.ndarray:
        if term.op == "call":
            # Rounding must not take an argument off the edge that it lies on.
            arguments = (np.where(abs(a - a.round()) < 1e-14, a.round(), a) for a in map(self.known, term.args[1:]))
            return Lenient(dict(zip("xy", arguments, strict=False))).known(self._formulas[term.args[0].name])
        if term.op == "inverse" and term.args[0].op == "operator":
            return self.solved(self._formulas[term.args[0].name], self.known(term.args[1]))
        return super().operated(term)
