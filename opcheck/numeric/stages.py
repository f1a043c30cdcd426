"""Evaluate a formula in plain doubles, then redo the doubtful entries with more care.

Needs only NumPy: standalone modules carry a copy.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

TOLERANCE = 2.5e-10
SAFE, SAFE_UNLESS_NEAR, UNSAFE = range(3)  # what is known of plain doubles in a cell of the square
_BLOCK = 8192  # temporaries of this size stay in the cache

# The cells of an axis: 0 and 1 alone, 64ths, and ever smaller ones towards 0.
_EXPONENTS = [1074, 1022, *range(1000, 100, -50), *range(100, 30, -10), *range(30, 6, -2), 7]
CELL_STARTS = np.array([0, *(2.0**-n for n in _EXPONENTS), *(n / 64 for n in range(1, 64)), 127 / 128, 1])
_SHIFT = 46  # keeps six bits of a significand, which is enough to tell the cells apart


def _leading_bits(values: np.ndarray) -> np.ndarray:
    return (values * 2.0**_SHIFT).view(np.int64) >> _SHIFT  # scaled so that only 0 gives 0


with np.errstate(all="ignore"):
    _CELL = np.repeat(np.arange(CELL_STARTS.size, dtype=np.int16), [*np.diff(_leading_bits(CELL_STARTS)), 1])

EDGES: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "x = 0": lambda x, y: x == 0,
    "y = 0": lambda x, y: y == 0,
    "x = 1": lambda x, y: x == 1,
    "y = 1": lambda x, y: y == 1,
    "y = x": lambda x, y: y == x,
}


class Stages(NamedTuple):
    """A function of two arrays in [0, 1]. Each stage sees only the entries that the one before left in doubt."""

    plain: Callable[..., Any]  # gives the values and, if `watches`, where a sum or a comparison came near a tie
    watches: bool = False
    states: bytes = b""  # of the cells, row by row; empty if all are safe
    unsafe_below: float = 0.0  # every unsafe cell has a coordinate above 0 and below this
    skips_zeros: bool = False  # the value is 0 where x or y is, and costly elsewhere
    edges: Mapping[str, Callable[..., Any]] = {}  # the formula simplified on each edge
    careful: Any = None  # the formula in Logs
    last_resort: Any = None  # the formula at one point

    def __call__(self, x: Any, y: Any) -> np.ndarray:
        x, y = np.asarray(x, np.float64), np.asarray(y, np.float64)
        if x.shape != y.shape:
            x, y = np.broadcast_arrays(x, y)
        shape, x, y = x.shape, x.ravel(), y.ravel()
        with np.errstate(all="ignore"):
            if self.skips_zeros and not (x[:256].all() and y[:256].all()):
                inside = np.flatnonzero((x > 0) & (y > 0))
                values = np.zeros(x.size)
                values[inside] = self._evaluate(x.take(inside), y.take(inside))
            else:
                values = self._evaluate(x, y)
        return values.reshape(shape)

    def _evaluate(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        if x.size <= 2 * _BLOCK:
            values, doubtful = self._first_pass(x, y)
        else:
            values, found = np.empty(x.size), []
            for start in range(0, x.size, _BLOCK):
                block = slice(start, start + _BLOCK)
                values[block], doubtful = self._first_pass(x[block], y[block])
                if doubtful is not None:
                    found.append(doubtful + start)
            doubtful = np.concatenate(found) if found else None
        if doubtful is not None:
            for start in range(0, doubtful.size, _BLOCK):
                entries = doubtful[start : start + _BLOCK]
                values[entries] = self._second_pass(x[entries], y[entries])
        return values

    def _first_pass(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        """The values in plain doubles, and the places of the doubtful ones."""
        if not self.states:
            return self.plain(x, y), None
        values, near = self.plain(x, y) if self.watches else (self.plain(x, y), np.False_)
        if self.unsafe_below > 1e-4 or self.unsafe_below and (self._has_tiny(x) or self._has_tiny(y)):
            return values, np.flatnonzero(self._state(x, y) + near >= UNSAFE)
        if not (self.watches and near.any()):
            return values, None
        places = np.flatnonzero(near)
        return values, places[self._state(x[places], y[places]) != SAFE]

    def _has_tiny(self, values: np.ndarray) -> bool:
        return values.min(initial=1) < self.unsafe_below and bool(((values > 0) & (values < self.unsafe_below)).any())

    def _state(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        row, column = (_CELL.take(_leading_bits(v), mode="clip") for v in (x, y))  # clipping takes care of -0.0
        return np.frombuffer(self.states, np.uint8).take(row * CELL_STARTS.size + column, mode="clip")

    def _second_pass(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        values, left = np.empty(x.size), np.ones(x.size, bool)
        for edge, function in self.edges.items():
            if (here := EDGES[edge](x, y) & left).any():
                values[here] = function(x[here], y[here])
                left &= ~here
        if left.any():
            values[left] = self._carefully(x[left], y[left])
        return values

    def _carefully(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        values, error = self.careful(x, y).floats()
        doubtful = ~(error <= TOLERANCE)
        if doubtful.any():
            points, places = np.unique(x[doubtful] + 1j * y[doubtful], return_inverse=True)
            better = np.array([self.last_resort(point.real, point.imag) for point in points.tolist()])
            values[doubtful] = np.where(np.isnan(better[places]), values[doubtful], better[places])
        return np.fmin(np.fmax(values, 0.0), 1.0)
