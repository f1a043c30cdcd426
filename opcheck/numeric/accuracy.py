"""Measure a function of arrays against its formula's values in Arb."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from opcheck.formula.term import Term
from opcheck.numeric.exact import value_at

_AXIS = (0.0, 5e-324, 1e-300, 1e-100, 1e-35, 1e-16, 1e-9, 1e-4, 0.01, 0.1, 0.25, 1 / 3, 0.5, 0.6, 0.75, 0.8, 0.9)
_AXIS_NEAR_ONE = (0.999, 1 - 1e-9, 1 - 2**-53, 1.0)
_RANDOM_POINTS = 400


class Accuracy(NamedTuple):
    points: int
    error: float  # the largest
    x: float
    y: float


def error_at(term: Term, x: float, y: float, value: float, negligible: float) -> float:
    """How far a value is from the term's.

    Unless that is negligible, the term's values two doubles away count too, which matters next to a jump or an
    infinite slope. But 0, 1 and a point with x = y are taken as they are.
    """
    if math.isnan(value):
        return math.inf
    error = abs(value - value_at(term, x, y))
    if error <= negligible or x == y:
        return error
    nearby = [value_at(term, *point) for point in itertools.product(_neighbours(x), _neighbours(y))]
    return max(min(nearby) - value, value - max(nearby), 0.0)


def _neighbours(value: float) -> list[float]:
    if value in (0, 1):
        return [value]
    return [value, *(math.nextafter(math.nextafter(value, end), end) for end in (0, 1))]


def edge_heavy_points() -> list[tuple[float, float]]:
    """A grid that crowds at 0 and 1, then seeded points: uniform, next to both diagonals, and near two corners."""
    points = list(itertools.product(_AXIS + _AXIS_NEAR_ONE, repeat=2))
    rng = random.Random(0)
    for _ in range(_RANDOM_POINTS // 5):
        u, v, small, other = rng.random(), rng.random(), 10 ** -rng.uniform(0, 16), 10 ** -rng.uniform(0, 16)
        points += [(u, v), (u, u * (1 - small)), (v, 1 - v), (small, other), (1 - small, 1 - other)]
    return points


def measure(function: Callable[[Any, Any], np.ndarray], term: Term) -> Accuracy:
    points = edge_heavy_points()
    values = function(*np.array(points).T).tolist()
    errors = ((error_at(term, *point, value, 1e-12), *point) for point, value in zip(points, values, strict=True))
    return Accuracy(len(points), *max(errors, key=lambda row: row[0]))
