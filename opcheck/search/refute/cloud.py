"""Many points at once in doubles. What looks wrong there is only a suspect."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import product

import numpy as np

from opcheck.search.refute.target import Target
from opcheck.symbolic.floats import Doubles, FloatEvaluator, constant
from opcheck.symbolic.rationals import SIMPLE, Place, complexity, from_double, to_term
from opcheck.verifier.term import COMPARISONS, Term, negate

NOISE = 1e-13  # a smaller margin is most likely rounding
_MOST_DOUBLES = 4_000_000  # in all the intermediate results at one time
_SIMPLE = np.array(SIMPLE, dtype=float)
_PLAIN = np.array([3 / 4, 1 / 2, 1, 1 / 3, 9 / 10, 1 / 7, 2 / 3, 1 / 5])
_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fall evenly, and keep step with no grid
_exact = lru_cache(maxsize=4096)(from_double)


def margins(target: Target, point: Mapping[str, Doubles]) -> np.ndarray:
    """Positive where the claim seems to fail, and NaN where doubles can't tell."""
    shape = np.broadcast_shapes(*map(np.shape, point.values()))
    if math.prod(shape) > max(1, _MOST_DOUBLES // (target.work + 20)):
        axis = int(np.argmax(shape))
        halves = {
            name: np.array_split(v, 2, axis) if np.ndim(v) and np.shape(v)[axis] > 1 else (v, v)
            for name, v in point.items()
        }
        return np.concatenate([margins(target, {n: pair[i] for n, pair in halves.items()}) for i in (0, 1)], axis)
    values = FloatEvaluator(point)
    with np.errstate(all="ignore"):
        margin = _margin(target.violation, values)
    for a, b in target.ordered:
        margin = np.where(np.less_equal(point[a], point[b]), margin, -np.inf)
    return np.broadcast_to(margin, shape)


def _margin(condition: Term, values: FloatEvaluator) -> np.ndarray:
    op, args = condition.op, condition.args
    if op in COMPARISONS:
        left, right = map(values.value, args)
        gap = (right - left) / np.maximum(np.abs(left + right) / 2, 1)  # rounding grows with the numbers
        if op in ("eq", "ne"):
            gap = np.abs(gap) if op == "ne" else -np.abs(gap)
        # A tie meets these, and doubles miss one: their sin(pi) is 1e-16.
        return np.where(gap < -NOISE, gap, np.where(gap >= 0, 1.0, np.nan)) if op in ("le", "eq") else gap
    if op == "not":
        return _margin(negate(args[0]), values)
    if op in ("true", "false"):
        return np.asarray(1.0 if op == "true" else -np.inf)
    parts = [_margin(part, values) for part in args]
    lenient, strict = (np.fmin, np.minimum) if op == "and" else (np.fmax, np.maximum)
    decided = reduce(lenient, parts)
    return np.where((decided > 0) == (op == "or"), decided, reduce(strict, parts))


def doubles(place: Place) -> dict[str, float]:
    return {name: constant(to_term(value)) for name, value in place.items()}


def spread(wanted: np.ndarray, count: int) -> np.ndarray:
    """The indices of at most `count` true entries: the first, and others from all over."""
    indices = np.flatnonzero(wanted)
    return indices if len(indices) <= count else indices[(np.arange(count) * _GOLDEN % 1 * len(indices)).astype(int)]


class Cloud:
    """Points as columns: one row of coordinates per variable, and an index into a list of parameter values."""

    def __init__(self, target: Target, rows: np.ndarray, pool: Sequence[Place], choices: np.ndarray | int = 0) -> None:
        self.target, self.rows, self.pool = target, rows.copy(), pool
        self.choices = np.broadcast_to(choices, rows.shape[1:])
        for a, b in target.ordered:
            pair = [target.variables.index(a), target.variables.index(b)]
            self.rows[pair] = np.minimum(*rows[pair]), np.maximum(*rows[pair])
        point = dict(zip(target.variables, self.rows, strict=True))
        table = [doubles(place) for place in pool]
        point |= {name: np.array([row[name] for row in table])[choices] for name in target.claim.parameters}
        self.margins = np.broadcast_to(margins(target, point), self.choices.shape)

    def places(self, columns: np.ndarray | slice = slice(None)) -> Iterator[Place]:
        for coordinates, choice in zip(self.rows.T[columns].tolist(), self.choices[columns], strict=True):
            yield dict(zip(self.target.variables, map(_exact, coordinates), strict=True)) | self.pool[choice]

    def suspects(self, count: int) -> Iterator[Place]:
        """About `count` each of: the first, the worst, a spread of the rest, and those that doubles can't judge."""
        failing = np.flatnonzero(clear := self.margins > NOISE)
        worst = failing[np.argsort(-self.margins[failing], kind="stable")[:count]]
        rest = (spread(kind, count) for kind in (clear, np.isnan(self.margins), (self.margins > 0) & ~clear))
        # A fault of 1e-18 is often everywhere, and doubles see it nowhere: so the plain points must pass clearly.
        plain = np.flatnonzero(~(self.margins[: max(len(_PLAIN), len(self.pool))] < -NOISE))
        return self.places(np.concatenate([failing[:count], worst, *rest, plain]))

    def heights(self) -> np.ndarray:
        """What a climb maximises. Ties and the diagonal x = x2 would attract it, though nothing fails there."""
        heights = np.where(np.abs(self.margins) > NOISE, self.margins, -np.inf)
        for a, b in self.target.ordered:
            width = self.rows[self.target.variables.index(b)] - self.rows[self.target.variables.index(a)]
            with np.errstate(all="ignore"):
                heights = np.where(width > 1e-7, heights / width, -np.inf)
        return heights


def scattered(target: Target, pool: Sequence[Place], size: int, seed: int, marks: Sequence[float] = ()) -> Cloud:
    rows = _edge_heavy(len(target.variables), size, seed)
    if marks:
        rng = np.random.default_rng(seed)
        rows = np.where(rng.random(rows.shape) < 0.3, rng.choice(marks, rows.shape), rows)
    turns = np.arange(rows.shape[1])  # each parameter value once, and then the simplest most often
    choices = np.where(turns < len(pool), turns, len(pool) * (turns * _GOLDEN % 1) ** 2)
    return Cloud(target, rows, pool, choices.astype(int))


@lru_cache(maxsize=8)
def _edge_heavy(dimension: int, size: int, seed: int) -> np.ndarray:
    """Plain points and corners, then a mix of simple fractions, points near an edge or each other, and any points."""
    rng, shape = np.random.default_rng([seed, dimension]), (dimension, size)
    small = rng.integers(1, 10, shape) / 10.0 ** np.ceil(14 ** rng.random(shape))
    kinds = [rng.integers(0, 2, shape), rng.choice(_SIMPLE, shape), rng.random(shape).round(6), small, 1 - small]
    rows = np.choose(rng.choice(len(kinds), shape, p=[0.12, 0.28, 0.4, 0.1, 0.1]), kinds)
    for index in range(1, dimension):
        near = rows[rng.integers(0, index, size), np.arange(size)] + rng.integers(-1, 2, size) * small[index]
        rows[index] = np.where(rng.random(size) < 0.25, near.clip(0, 1), rows[index])
    plain = _PLAIN[np.add.outer(np.arange(dimension), np.arange(16)) % len(_PLAIN)]
    return np.hstack([plain, simple_grid(dimension, 3), rows])


@lru_cache(maxsize=16)
def simple_grid(dimension: int, length: int) -> np.ndarray:
    """The points whose coordinates are among so many simple fractions, the simplest first."""
    costs = [complexity(value) for value in SIMPLE[:length]]
    indices = sorted(product(range(length), repeat=dimension), key=lambda point: sum(costs[i] for i in point))
    return _SIMPLE[np.array(indices, dtype=int)].T


def climbed(start: Cloud, climbers: int, rounds: int, seed: int) -> Cloud:
    """Local maxima of the margin, by random steps that lengthen after a success and shorten after a failure."""
    rng, tries, heights = np.random.default_rng(seed), 8, start.heights()
    chosen = np.concatenate([np.argsort(-heights, kind="stable")[: climbers // 4], spread(heights > -np.inf, climbers)])
    rows, choices, best = start.rows[:, chosen], start.choices[chosen], heights[chosen]
    steps, everyone = np.full(len(chosen), 0.03), np.arange(len(chosen))
    for _ in range(rounds):
        moves = rng.normal(size=(*rows.shape, tries)) * (rng.random((*rows.shape, tries)) < 0.7)
        trial = (rows[..., None] + steps[:, None] * moves).clip(0, 1).reshape(len(rows), len(chosen) * tries)
        cloud = Cloud(start.target, trial, start.pool, choices.repeat(tries))
        reached = cloud.heights()
        winners = everyone * tries + reached.reshape(-1, tries).argmax(axis=1)
        better = reached[winners] > best
        rows, best = np.where(better, cloud.rows[:, winners], rows), np.maximum(best, reached[winners])
        steps *= np.where(better, 1.1, 0.5)
    return Cloud(start.target, rows, start.pool, choices)
