"""Partitions: a column's labels, and how far each value belongs to each."""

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
DAYS, SECONDS = "days since 1970-01-01", "seconds"
_EMPTY = (math.nan,) * 4


@dataclass(frozen=True)
class Partition:
    column: str
    kind: str  # "quantile", "uniform", "custom" or "categories"
    labels: tuple[str, ...]
    shapes: tuple[Shape, ...] = ()  # one per label, unless the labels are categories
    above: tuple[bool, ...] = ()  # for a label that starts with a jump, whether it starts just above that value
    unit: str | None = None  # what the numbers of a column of times count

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
        degrees[0], last = 1, 0
        for step, (low, high, _, _) in enumerate(self.shapes[1:], 1):
            if math.isnan(low):
                degrees[step] = 0
                continue
            if low == high and self.above[step]:
                np.greater(values, high, out=degrees[step])
            else:
                _rise(values, low, high, out=degrees[step])
            degrees[last] -= degrees[step]
            last = step

    @property
    def corners(self) -> dict[str, Shape]:
        """The shape of each numeric label that some value can have."""
        return {
            label: shape for label, shape in zip(self.labels, self.shapes, strict=False) if not math.isnan(shape[0])
        }

    def to_dict(self) -> dict[str, Any]:
        if not self.shapes:
            return {"kind": self.kind, "labels": list(self.labels)}
        labels = {label: list(map(finite_or_none, shape)) for label, shape in self.corners.items()}
        return {"kind": self.kind, "labels": labels, **({"unit": self.unit} if self.unit else {})}


def _rise(values: np.ndarray, low: float, high: float, out: np.ndarray | None = None) -> np.ndarray:
    if low == high:
        return np.greater_equal(values, high, out=np.empty(len(values)) if out is None else out)
    ramp = np.subtract(values, low, out=out)
    ramp /= high - low
    return ramp.clip(0.0, 1.0, out=ramp)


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
    least, greatest = float(values.min()), float(values.max())
    if not math.isfinite(greatest - least):
        raise InputError(f"the numbers of column {column!r} are too far apart to subtract; rescale them")
    if spacing == "uniform":
        peaks = np.linspace(least, greatest, len(labels)).tolist()
    else:
        peaks = quantiles(values, [rank / (len(labels) + 1) for rank in range(1, len(labels) + 1)])
    # A value at tied peaks takes the most central of their labels, but the column's least value takes the first label,
    # and its greatest the last. The other labels that peak at those two are left empty.
    live = [k for k, peak in enumerate(peaks) if k in (0, len(peaks) - 1) or least < peak < greatest]
    sides = pairwise([(-math.inf, -math.inf), *pairwise(peaks[k] for k in live), (math.inf, math.inf)])
    shapes = {k: (*left, *right) for k, (left, right) in zip(live, sides, strict=True)}
    above = tuple(peak == least or (peak < greatest and 2 * k > len(peaks)) for k, peak in enumerate(peaks))
    return Partition(column, spacing, tuple(labels), tuple(shapes.get(k, _EMPTY) for k in range(len(peaks))), above)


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
