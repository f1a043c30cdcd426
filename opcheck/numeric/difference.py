"""Find a simple point at which someone's function differs from a formula."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from opcheck.numeric.accuracy import AXIS, Function, edge_heavy_points, errors, in_arb
from opcheck.numeric.compile import compile_term
from opcheck.numeric.exact import value_at
from opcheck.verifier.term import Term

_LATTICE = sorted({*AXIS, *(n / 100 for n in range(101))})
_ROUNDS = 1000


class Difference(NamedTuple):
    x: float
    y: float
    value: float
    expected: float


def find_difference(function: Function, term: Term, tolerance: float) -> Difference | None:
    """A point where the function is NaN or further than the tolerance from the term."""
    points = [*itertools.product(_LATTICE, repeat=2), *map(tuple, edge_heavy_points(_ROUNDS).T.tolist())]
    found = _simplest(function, term, tolerance, points)
    while found:
        nearby = itertools.product(_simpler(found.x), _simpler(found.y))
        simpler = [point for point in nearby if _complexity(point) < _complexity(found[:2])]
        if not simpler or not (better := _simplest(function, term, tolerance, simpler)):
            break
        found = better
    return found


def _simplest(
    function: Function, term: Term, tolerance: float, points: Iterable[tuple[float, ...]]
) -> Difference | None:
    x, y = np.array(sorted(set(points), key=_complexity)).T
    values = function(x.copy(), y.copy())
    for place in np.flatnonzero(errors(compile_term(term), x, y, values, tolerance) > tolerance):
        here = slice(place, place + 1)
        if errors(in_arb(term), x[here], y[here], values[here], tolerance)[0] > tolerance:
            point = float(x[place]), float(y[place])
            return Difference(*point, float(values[place]), value_at(term, *point))
    return None


def _complexity(point: tuple[float, ...]) -> tuple[float, ...]:
    """0 and 1 are simplest, then few digits, then a size near 1/2."""
    inside = [v for v in point if 0 < v < 1]
    digits = sum(len(repr(v).partition("e")[0].replace(".", "").strip("0")) for v in inside)
    return digits, sum(abs(math.log(2 * v)) for v in inside), *point


def _simpler(value: float) -> set[float]:
    """The value itself, rounded to fewer digits, and moved towards ordinary sizes."""
    rounded = {float(f"{value:.{digits}e}") for digits in range(16)}
    decade = math.floor(math.log10(value)) if value else 0
    larger = {float(f"1e{power}") for power in (decade, decade + 1, decade * 9 // 10, decade // 2)}
    return {v for v in {value, 0.0, 0.5, 1.0, *rounded, *larger} if v <= 1}
