"""The points at which someone's code is tried, and which of them are simplest.

Points are the columns of an array of doubles, with a row for each argument. Each is a number of the code's own type.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from opcheck.numeric.accuracy import AXIS
from opcheck.symbolic.floats import constant, evaluate
from opcheck.verifier.term import COMPARISONS, Term, subterms

Found = TypeVar("Found")
_SIXTEENTHS = np.arange(17) / 16
_MOST_LANDMARKS, _BESIDE_A_BORDER = 12, 4000


def rounded(values: Iterable[float] | np.ndarray, dtype: np.dtype) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.asarray(values, float).astype(dtype).astype(float)


def _ranks(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """Read as integers, the numbers from 0 up count themselves."""
    return np.abs(values).astype(dtype).view(f"i{dtype.itemsize}").astype(np.int64)


def _of_rank(ranks: np.ndarray, dtype: np.dtype) -> np.ndarray:
    return ranks.astype(f"i{dtype.itemsize}").view(dtype).astype(float)


def stepped(values: np.ndarray, steps: int | np.ndarray, dtype: np.dtype) -> np.ndarray:
    """So many numbers further, but within [0, 1]."""
    return _of_rank(np.clip(_ranks(values, dtype) + steps, 0, _ranks(np.ones(1), dtype)), dtype)


def bisected(
    low: np.ndarray, high: np.ndarray, is_beyond: Callable[..., np.ndarray], dtype: np.dtype
) -> tuple[np.ndarray, np.ndarray]:
    """Narrow each interval to two neighbours. `is_beyond(low, middle, high)` says where to keep the upper half."""
    for _ in range(8 * dtype.itemsize):
        below, above = _ranks(low, dtype), _ranks(high, dtype)
        if not (is_open := above - below > 1).any():
            break
        middle = _of_rank(below + (above - below) // 2, dtype)
        beyond = is_beyond(low, middle, high)
        low, high = np.where(is_open & beyond, middle, low), np.where(is_open & ~beyond, middle, high)
    return low, high


def _special(dtype: np.dtype, landmarks: Iterable[float]) -> np.ndarray:
    """The ends, the numbers next to them, and each landmark with its neighbours."""
    marks = rounded([0.5, *[v for v in dict.fromkeys(landmarks) if 0 < v < 1][:_MOST_LANDMARKS]], dtype)
    near = (stepped(np.array([0, 1, *marks]), steps, dtype) for steps in (-1, 0, 1))
    return np.unique(np.concatenate(list(near)))


def axis(dtype: np.dtype, landmarks: Iterable[float] = ()) -> np.ndarray:
    eps, tiny = float(np.finfo(dtype).eps), float(np.finfo(dtype).tiny)
    small = np.array([eps, eps**0.5, *(float(f"1e-{k}") for k in (3, 4, 5, 6, 7, 8, 10, 12, 15))])
    usual = [*AXIS, *np.arange(101) / 100, *_SIXTEENTHS, *small, *1 - small, tiny, tiny**0.5 / 2]
    return np.unique([*rounded(usual, dtype), *_special(dtype, landmarks)])


def grid(values: np.ndarray, arity: int) -> np.ndarray:
    return np.array(np.meshgrid(*[values] * arity, indexing="ij")).reshape(arity, -1)


def placed(points: np.ndarray, row: int, values: np.ndarray) -> np.ndarray:
    """With other values for one argument."""
    moved = points.copy()
    moved[row] = values
    return moved


def trial_points(
    names: Sequence[str], term: Term, dtype: np.dtype, count: int, landmarks: Sequence[float] = ()
) -> np.ndarray:
    """A lattice, `count` seeded points, and points on and beside each border between the pieces of the term."""
    rng, arity, gaps = np.random.default_rng(0), len(names), _gaps(term)
    constants = [abs(constant(t)) for t in subterms(term) if t.is_constant]
    stops, origin = axis(dtype, constants), np.zeros((1, 1))
    lone = [_on_border(gap, [*gap.variables], origin, stops, dtype)[0] for gap in gaps if len(gap.variables) == 1]
    marks = [*itertools.chain(*lone), *constants]
    values = np.union1d(axis(dtype, marks), _special(dtype, landmarks))
    special = np.union1d(_special(dtype, marks), _special(dtype, landmarks))
    lattices = [values] if arity < 3 else [special, _SIXTEENTHS, np.array([0, 0.5, 1]), np.array([0, 1])]
    points = [grid(each, arity) for each in lattices if arity < 3 or each.size**arity < 3 * count]
    points += [np.tile(values, (arity, 1)), _scattered(arity, count, values, special, dtype, rng)]
    lines = np.tile(values, (arity, 1)) if arity < 3 else _scattered(arity, 150, values, special, dtype, rng)
    rows = [(gap, row) for gap in gaps for row, name in enumerate(names) if name in gap.variables]
    for gap, row in rows:
        found = _on_border(gap, names, lines, values, dtype, row)
        points += [placed(found, row, stepped(found[row], steps, dtype)) for steps in range(-2, 3)]
        if found.size:  # where the pieces join with no jump, a misplaced border shows only at about its own distance
            near = rng.choice(found, 4 * _BESIDE_A_BORDER // max(4, len(rows)), axis=1)
            away = rng.choice([-1, 1], near.shape[1]) * np.finfo(dtype).eps ** rng.uniform(0.05, 1, near.shape[1])
            points.append(placed(near, row, rounded(np.clip(near[row] + away, 0, 1), dtype)))
    return np.unique(np.hstack(points), axis=1)


def _gaps(term: Term) -> list[Term]:
    """The differences that change their sign where the term changes its piece."""
    gaps = []
    for part in subterms(term):
        if part.op in (*COMPARISONS, "min", "max"):
            gaps += [a - b for a, b in itertools.combinations(part.args, 2)]
        elif part.op == "abs":
            gaps.append(part.args[0])
    return [gap for gap in dict.fromkeys(gaps) if gap.variables and all(t.op != "call" for t in subterms(gap))]


def _on_border(
    gap: Term, names: Sequence[str], lines: np.ndarray, values: np.ndarray, dtype: np.dtype, row: int = 0
) -> np.ndarray:
    """Where the gap changes its sign as one argument runs through the values, from each of these points."""

    def sign(points: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        return np.sign(evaluate(gap, dict(zip(names, points, strict=True))))

    signs = sign([values[None] if k == row else others[:, None] for k, others in enumerate(lines)])
    line, cell = np.nonzero(abs(np.diff(signs)) > 0)
    start, before = lines[:, line], signs[line, cell]
    ends = bisected(values[cell], values[cell + 1], lambda _, v, __: sign(placed(start, row, v)) == before, dtype)
    return placed(start, row, np.where(before == 0, *ends))


def _scattered(
    arity: int, count: int, values: np.ndarray, special: np.ndarray, dtype: np.dtype, rng: np.random.Generator
) -> np.ndarray:
    """Each argument is drawn afresh, or is tied to an earlier one: equal to it, next to it, or its complement."""
    digits, decades = np.finfo(dtype).precision + 1, -math.log10(np.finfo(dtype).smallest_subnormal)
    points = np.empty((arity, count))
    for row in range(arity):
        uniform, small = rng.random(count), 10 ** -rng.uniform(0, digits, count)
        options = [uniform, uniform, uniform, *rng.choice(values, (2, count)), rng.choice(special, count)]
        options += [small, 1 - small, 10 ** -rng.uniform(0, decades, count)]
        if row:
            other = points[rng.integers(row, size=count), np.arange(count)]
            options += [other, 1 - other, other * (1 - small), other * uniform, 1 - (1 - other) * uniform]
            options.append(stepped(other, rng.choice([-1, 1], count), dtype))
        points[row] = rounded(np.choose(rng.integers(len(options), size=count), options), dtype)
    return rng.permuted(points, axis=0)


def written(value: float, dtype: np.dtype) -> str:
    """With the fewest digits that give this number of the type."""
    with np.errstate(all="ignore"):
        is_of_type = dtype.itemsize < 8 and float(dtype.type(value)) == value
    return repr(float(np.format_float_scientific(dtype.type(value)) if is_of_type else value))


def in_order_of_simplicity(points: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """The places of the points. 0 and 1 are simplest, then few digits, then a size near 1/2."""
    values, places = np.unique(points, return_inverse=True)
    mantissas = (np.format_float_scientific(v).partition("e")[0] for v in values.astype(dtype))
    is_inside = (values > 0) & (values < 1)
    digits = is_inside * np.array([len(text) - 1 for text in mantissas])
    sizes = abs(np.log(2 * np.where(is_inside, values, 0.5)))
    return np.lexsort([*points[::-1], *(cost[places.reshape(points.shape)].sum(0) for cost in (sizes, digits))])


def shrunk(point: np.ndarray, first_failure: Callable[[np.ndarray], np.ndarray | None], dtype: np.dtype) -> np.ndarray:
    """Simplify a point for as long as it fails. `first_failure` picks one from points that are in order."""
    while True:
        moves = [np.where(moved, v, point) for moved in _groups(point) for v in _simpler(point[moved][0])]
        nearby = np.unique(rounded(np.array([point, *moves]).T, dtype), axis=1)
        nearby = nearby[:, in_order_of_simplicity(nearby, dtype)]
        simpler = nearby[:, : (point == nearby.T).all(1).argmax()]
        if not simpler.size or (better := first_failure(simpler)) is None:
            return point
        point = better


def _groups(point: np.ndarray) -> Iterator[np.ndarray]:
    """Each argument alone, and together with those that equal it."""
    yield from np.eye(point.size, dtype=bool)
    yield from (point == value for value in point)


def _simpler(value: float) -> set[float]:
    """The value rounded to fewer digits, and moved towards ordinary sizes."""
    shorter = {float(f"{value:.{digits}e}") for digits in range(16)}
    decade = math.floor(math.log10(value)) if value else 0
    larger = {float(f"1e{power}") for power in (decade, decade + 1, decade * 9 // 10, decade // 2)}
    return {v for v in {0.0, 0.5, 1.0, *shorter, *larger} if v <= 1}
