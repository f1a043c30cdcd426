"""Where an increasing function of [0, 1] is zero. Needs only NumPy: standalone modules carry a copy."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

_LAST_BITS = np.float64(1).view(np.int64)
_SQUARINGS, _MOST_STEPS = 40, 400


def root_in_doubles(excess: Callable[[np.ndarray], np.ndarray], size: int) -> np.ndarray:
    """For each entry the last double at which the excess is at most 0. Read as integers, doubles keep their order."""
    low = np.zeros(size, np.int64)
    for bit in range(61, -1, -1):
        trial = np.minimum(low + (1 << bit), _LAST_BITS)
        low = np.where(excess(trial.view(np.float64)) > 0, low, trial)
    return low.view(np.float64)


def root_in_long_numbers(excess: Callable[[Any], Any], one: Any, rounded: Callable[[Any], Any]) -> Any:
    """In the arithmetic of `one`. The excess is 0 where its sign is lost. A root below 2**-(2**40) is given as 0."""
    low, high = one / 2, one
    for _ in range(_SQUARINGS):
        if excess(low) <= 0:
            break
        low, high = rounded(low * low), low
    else:
        return 0 * one
    while high > 4 * low:
        middle = rounded((low * high).sqrt())
        low, high = (low, middle) if excess(middle) > 0 else (middle, high)
    (before, was), (point, value) = (low, excess(low)), (high, excess(high))
    for _ in range(_MOST_STEPS):
        if was == 0 or value == 0:
            return before if was == 0 else point
        # The secant, for as long as it gains on bisection.
        trial = rounded(point - value * (point - before) / (value - was)) if 4 * abs(value) < abs(was) else low
        trial = trial if low < trial < high else rounded((low + high) / 2)
        if not low < trial < high:
            break
        before, was, point, value = point, value, trial, excess(trial)
        low, high = (low, point) if value > 0 else (point, high)
    return point
