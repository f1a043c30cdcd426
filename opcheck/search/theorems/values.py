"""Conditions in doubles, where numbers that differ only by rounding count as equal."""

from collections.abc import Mapping

import numpy as np

from opcheck.symbolic.floats import Doubles, FloatEvaluator
from opcheck.verifier.evaluate import SIGNS
from opcheck.verifier.sums import is_arithmetic
from opcheck.verifier.term import Term

ROUNDING = 1e-10


class Lenient(FloatEvaluator):
    def operated(self, term: Term) -> np.ndarray:
        if term.op not in SIGNS:
            return super().operated(term)
        gap = self.known(term.args[0]) - self.known(term.args[1])
        outcomes = np.array([sign in SIGNS[term.op] for sign in (-1, 0, 1)], float)
        return outcomes[(gap >= -ROUNDING).astype(np.int8) + (gap > ROUNDING)] + 0 * gap  # NaN stays NaN


class Model(Lenient):
    """The values that Z3 has given its unknowns. Any other unknown is NaN."""

    def __init__(self, unknowns: Mapping[Term, float]) -> None:
        super().__init__({})
        self._unknowns = unknowns

    def known(self, term: Term) -> np.ndarray:
        if term.is_condition or is_arithmetic(term):
            return super().known(term)
        return np.asarray(self._unknowns.get(term, np.nan))


class Members(Lenient):
    """With formulas for the arbitrary operators."""

    def __init__(self, point: Mapping[str, Doubles], formulas: Mapping[str, Term]) -> None:
        super().__init__(point)
        self._formulas = formulas

    def operated(self, term: Term) -> np.ndarray:
        if term.op == "call":
            # Rounding must not take an argument off the edge that it lies on.
            arguments = (np.where(abs(a - a.round()) < 1e-14, a.round(), a) for a in map(self.known, term.args[1:]))
            return Lenient(dict(zip("xy", arguments, strict=False))).known(self._formulas[term.args[0].name])
        if term.op == "inverse" and term.args[0].op == "operator":
            return self.solved(self._formulas[term.args[0].name], self.known(term.args[1]))
        return super().operated(term)
