"""Partitions: a column's labels, and how far each value belongs to each."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from opcheck.errors import InputError
from opcheck.mining.options import finite_or_none
from opcheck.mining.quantiles import quantiles

Shape = tuple[float, float, float, float]  # a trapezoid's corners; a shoulder has two infinite ones


@dataclass(frozen=True)
class Partition:
    column: str
    kind: str  # "quantile", "uniform", "custom" or "categories"
    labels: tuple[str, ...]
    shapes: tuple[Shape, ...] = ()  # one per label, unless the labels are categories

    def memberships(self, values: np.ndarray, crisp: bool = False, out: np.ndarray | None = None) -> np.ndarray:
        """One row per label, for a numeric column. NaN belongs to no label."""
        degrees = np.empty((len(self.labels), len(values))) if out is None else out
        with np.errstate(over="ignore"):
            if self.kind == "custom":
                for row, (a, b, c, d) in zip(degrees, self.shapes, strict=True):
                    np.minimum(_rise(values, a, b), _rise(-values, -d, -c), out=row)
            else:
                self._share_out(values, degrees)
        if (missing := np.isnan(values)).any():
            degrees[:, missing] = 0
        return _largest_only(degrees) if crisp else degrees

    def _share_out(self, values: np.ndarray, degrees: np.ndarray) -> None:
        """Each label is the difference of two ramps, so the labels sum to 1."""
        degrees[0] = 1
        for step, (low, high, _, _) in enumerate(self.shapes[1:], 1):
            if low == high and 2 * step > len(degrees):
                np.greater(values, high, out=degrees[step])  # a value at tied peaks takes the most central label
            else:
                _rise(values, low, high, out=degrees[step])
            degrees[step - 1] -= degrees[step]

    def to_dict(self) -> dict[str, Any]:
        if not self.shapes:
            return {"kind": self.kind, "labels": list(self.labels)}
        corners = ([finite_or_none(corner) for corner in shape] for shape in self.shapes)
        return {"kind": self.kind, "labels": dict(zip(self.labels, corners, strict=True))}


def _rise(values: np.ndarray, low: float, high: float, out: np.ndarray | None = None) -> np.ndarray:
    if low == high:
        return np.greater_equal(values, high, out=np.empty(len(values)) if out is None else out)
    ramp = np.subtract(values, low, out=out)
    ramp /= high - low
    return np.clip(ramp, 0.0, 1.0, out=ramp)


def _largest_only(degrees: np.ndarray) -> np.ndarray:
    """Give each value its largest label, and the first of those that differ only by rounding."""
    largest = degrees.max(axis=0)
    open_values = largest > 0
    largest *= 1 - 1e-12
    for row in degrees:
        chosen = (row >= largest) & open_values
        open_values ^= chosen
        row[:] = chosen
    return degrees


def spaced_partition(column: str, values: np.ndarray, labels: Sequence[str], spacing: str) -> Partition:
    """Triangles that peak at evenly spaced quantiles or values, with a shoulder at each end. No value is NaN."""
    if not math.isfinite(float(values.max()) - float(values.min())):
        raise InputError(f"the numbers of column {column!r} are too far apart to subtract; rescale them")
    if spacing == "uniform":
        peaks = np.linspace(values.min(), values.max(), len(labels)).tolist()
    else:
        peaks = quantiles(values, [rank / (len(labels) + 1) for rank in range(1, len(labels) + 1)])
    sides = pairwise([(-math.inf, -math.inf), *pairwise(peaks), (math.inf, math.inf)])
    return Partition(column, spacing, tuple(labels), tuple((*left, *right) for left, right in sides))


def custom_partition(column: str, shapes: Mapping[Any, Any]) -> Partition:
    labels = tuple(map(str, shapes))
    if not labels or len(set(labels)) < len(labels):
        raise InputError(f"the partition of {column!r} must have at least one label, and no label twice")
    return Partition(column, "custom", labels, tuple(_shapes(column, shapes)))


def _shapes(column: str, shapes: Mapping[Any, Any]) -> Iterator[Shape]:
    for label, given in shapes.items():
        points = list(given) if isinstance(given, Iterable) else []
        if len(points) not in (3, 4) or not all(isinstance(p, Real) and not isinstance(p, bool) for p in points):
            problem = "3 numbers (a triangle) or 4 (a trapezoid)"
        elif not all(left <= right for left, right in pairwise(points)):
            problem = "in increasing order"
        else:
            a, b, c, d = map(float, (*points[:2], *points[-2:]))
            b, c = (a if a == -math.inf else b), (d if d == math.inf else c)  # an endless slope is a shoulder
            if b < math.inf and c > -math.inf:
                yield a, b, c, d
                continue
            problem = "finite, apart from -inf on the left and inf on the right"
        raise InputError(f"the corners of label {label!r} of {column!r} must be {problem}, not {given!r}")
