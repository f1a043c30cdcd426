"""Measure a function of arrays against a formula's true values."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from opcheck.numeric.exact import value_at
from opcheck.verifier.term import Term

Function = Callable[[np.ndarray, np.ndarray], np.ndarray]

_NEAR_ZERO = (0.0, 5e-324, 1e-300, 1e-100, 1e-35, 1e-16, 1e-9, 1e-4, 0.01)
AXIS = (*_NEAR_ZERO, 0.1, 0.25, 1 / 3, 0.5, 0.6, 0.75, 0.8, 0.9, 0.999, 1 - 1e-9, 1 - 2**-53, 1.0)


class Accuracy(NamedTuple):
    points: int
    error: float  # the largest
    x: float
    y: float


def in_arb(term: Term) -> Function:
    return np.vectorize(partial(value_at, term), otypes=[float])


def errors(truth: Function, x: np.ndarray, y: np.ndarray, values: np.ndarray, negligible: float) -> np.ndarray:
    """How far each value is from the truth; infinitely far if it is NaN.

    Unless that is negligible, the truth two doubles away counts too, which matters next to a jump or an infinite
    slope. But 0, 1 and a point with x = y are taken as they are.
    """
    with np.errstate(all="ignore"):
        distance = np.nan_to_num(abs(values - truth(x, y)), nan=np.inf, posinf=np.inf)
        again = (distance > negligible) & (distance < np.inf) & (x != y)
        nearby = [truth(u, v) for u, v in itertools.product(_neighbours(x[again]), _neighbours(y[again]))]
        distance[again] = abs(values[again] - values[again].clip(np.min(nearby, 0), np.max(nearby, 0)))
    return distance


def _neighbours(values: np.ndarray) -> list[np.ndarray]:
    inside = (values > 0) & (values < 1)
    return [values, *(np.where(inside, np.nextafter(np.nextafter(values, end), end), values) for end in (0, 1))]


def edge_heavy_points(rounds: int) -> np.ndarray:
    """Rows x and y: a grid that crowds at 0 and 1, then seeded points, five a round.

    The five are uniform, next to each diagonal, and near (0, 0) and (1, 1).
    """
    points = list(itertools.product(AXIS, repeat=2))
    rng = random.Random(0)
    for _ in range(rounds):
        u, v, small, other = rng.random(), rng.random(), 10 ** -rng.uniform(0, 16), 10 ** -rng.uniform(0, 16)
        points += [(u, v), (u, u * (1 - small)), (v, 1 - v), (small, other), (1 - small, 1 - other)]
    return np.array(points).T


def measure(function: Function, term: Term) -> Accuracy:
    x, y = edge_heavy_points(80)
    found = errors(in_arb(term), x, y, function(x, y), negligible=1e-12)
    worst = found.argmax()
    return Accuracy(x.size, float(found[worst]), float(x[worst]), float(y[worst]))
