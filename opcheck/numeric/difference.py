"""Find where someone's code differs from a formula: the simplest point, and the worst."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from opcheck.errors import InputError
from opcheck.numeric.balls import true_values
from opcheck.numeric.code import Code
from opcheck.numeric.exact import true_value
from opcheck.numeric.points import in_order_of_simplicity, shrunk, trial_points, written
from opcheck.numeric.rounding import is_excused
from opcheck.verifier.term import Term, apply, var

_SEEDED = 4000


class Difference(NamedTuple):
    point: np.ndarray
    value: float
    expected: float


def argument_names(arity: int) -> list[str]:
    return [*"xyz", *(f"argument {k}" for k in range(4, arity + 1))][:arity]


def folded(term: Term, arity: int) -> Term:
    """F(F(x, y), z) and so on."""
    whole = term
    for name in argument_names(arity)[2:]:
        whole = apply(term, whole, var(name))
    return whole


class Reference:
    """A formula's true values at some points."""

    def __init__(self, term: Term, points: np.ndarray, dtype: np.dtype) -> None:
        self.term, self.dtype, self.names = term, dtype, argument_names(len(points))
        self.points = points[:, in_order_of_simplicity(points, dtype)]
        self.values, self._errors = true_values(term, dict(zip(self.names, self.points, strict=True)))
        if (holes := np.flatnonzero(~np.isfinite(self.values))).size:
            where = ", ".join(f"{n} = {written(v, dtype)}" for n, v in self._point(int(holes[0])).items())
            raise InputError(f"the formula has no finite value at {where}; give it one there, as in `0 if x == 0 else`")

    @classmethod
    def at_trial_points(cls, term: Term, arity: int, dtype: np.dtype, landmarks: Sequence[float] = ()) -> Reference:
        return cls(term, trial_points(argument_names(arity), term, dtype, _SEEDED, landmarks), dtype)

    def _point(self, place: int) -> dict[str, float]:
        return dict(zip(self.names, self.points[:, place].tolist(), strict=True))

    def differences(
        self, values: np.ndarray, tolerance: float, places: np.ndarray | None = None
    ) -> Iterator[Difference]:
        """Where the values are wrong: the simplest first, or in the order of these places."""
        allowed = tolerance * np.maximum(1, abs(self.values))
        is_right = abs(values - self.values) + self._errors <= allowed
        for place in (np.flatnonzero(~is_right) if places is None else places[~is_right[places]]).tolist():
            point, value = self._point(place), float(values[place])
            if not (np.isfinite(value) and is_excused(value, self.term, point, self.dtype, float(allowed[place]))):
                expected = true_value(self.term, point)
                if not abs(value - expected) <= allowed[place]:
                    yield Difference(self.points[:, place], value, expected)


def find_differences(code: Code, reference: Reference, tolerance: float) -> dict[str, Difference]:
    """Nothing if the code is right. Otherwise the simplest point, and any that are worse, each under a heading."""
    values = code(reference.points)
    if not (first := next(reference.differences(values, tolerance), None)):
        return _in_small_arrays(code, reference, tolerance)
    found = {"": first}

    def first_failure(points: np.ndarray) -> np.ndarray | None:
        nearby = Reference(reference.term, points, code.dtype)
        if simpler := next(nearby.differences(code(nearby.points), tolerance), None):
            found[""] = simpler
        return simpler.point if simpler else None

    shrunk(first.point, first_failure, code.dtype)
    is_finite, errors = np.isfinite(values), abs(values - reference.values)
    by_error = np.argsort(-errors.clip(max=1e30).astype(np.float32), kind="stable")  # of like errors, the simplest
    worst = next(reference.differences(values, tolerance, by_error[is_finite[by_error]]), None)
    simplest = found[""]
    if worst and not abs(worst.value - worst.expected) <= 1.001 * abs(simplest.value - simplest.expected):
        found["at worst, " if is_finite.all() else "at worst, where it is finite, "] = worst
    if np.isfinite(simplest.value) and not is_finite.all():
        found["and "] = next(reference.differences(values, tolerance, np.flatnonzero(~is_finite)))
    return found


def _in_small_arrays(code: Code, reference: Reference, tolerance: float) -> dict[str, Difference]:
    """Code that looks at its whole array, with `max` or `any`, can be right only while that holds 0 and 1."""
    points = reference.points
    inside = np.flatnonzero(((points > 0.05) & (points < 0.95)).all(0))[:500]
    corners = np.flatnonzero(np.isin(points, (0, 0.5, 1)).all(0))[:27]
    for places in (inside, *corners[:, None], *inside[::50, None]):
        values = reference.values.copy()
        values[places] = code(points[:, places])
        if found := next(reference.differences(values, tolerance, places), None):
            return {f"in arrays of length {places.size}, ": found}
    return {}
