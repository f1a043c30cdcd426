"""Dense sampling: the evidence that is left when there is neither a proof nor a witness."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from opcheck.search.refute import cloud
from opcheck.search.refute.hunt import thorough
from opcheck.search.refute.parameters import parameter_values
from opcheck.search.refute.target import Target
from opcheck.symbolic.rationals import Place, Point, to_place
from opcheck.verifier.claims import Claim
from opcheck.verifier.printer import show

_PARAMETER_VALUES = 5
_KEPT = 20_000  # suspects per grid that get a second look in doubles
_RECHECKED = 150  # of each kind and grid, in ball arithmetic


@dataclass(frozen=True)
class Sampled:
    """No failure at `points` grid points, for each of the parameter values."""

    points: int
    parameter_values: tuple[Point, ...]

    @property
    def message(self) -> str:
        settings = [
            ", ".join(f"{name} = {show(value)}" for name, value in values.items()) for values in self.parameter_values
        ]
        each = f" for each of {'; '.join(settings)}" if any(settings) else ""
        grid = f"{self.points:,} grid point{'s' * (self.points != 1)}"
        return f"no failure at {grid}{each}, nor near edges and guard boundaries, nor in a Hypothesis search"


def sample(claim: Claim) -> Point | Sampled | None:
    """A confirmed witness, or the record of a search that found none.

    None if no parameter value in the range was found.
    """
    target = Target(claim)
    values = parameter_values([target.range], claim.parameters, _PARAMETER_VALUES)
    if not values:
        return None
    pool, steps = target.parameter_places(64), _steps(target)
    on_grids = chain.from_iterable(_grid_suspects(target, steps, to_place(point)) for point in values)
    witness = target.first(chain(on_grids, thorough(target, pool, seed=100, rounds=15)))
    if witness is None:
        from opcheck.search.refute.examples import search  # Hypothesis is slow to import

        witness = search(target, pool)
    return Sampled(_points(target, steps), tuple(values)) if witness is None else witness


def _points(target: Target, steps: int) -> int:
    """The grid points that lie in the claim's domain."""
    pairs = len(target.ordered)
    return math.comb(steps + 2, 2) ** pairs * (steps + 1) ** (len(target.variables) - 2 * pairs)


def _steps(target: Target) -> int:
    """Steps per axis for a million points; a power of two where that is cheap, since x + y is then exact."""
    choices = (16, 24, 32, 44, 64, 100, 128, 1024, 1440, 2**20)
    return next((steps for steps in choices if _points(target, steps) >= 1001**2), 0)


def _grid_suspects(target: Target, steps: int, parameters: Place) -> Iterator[Place]:
    if not target.variables:
        yield parameters
        return
    axes = np.ix_(*[np.arange(steps + 1) / steps] * len(target.variables))
    on_grid = dict(zip(target.variables, axes, strict=True))
    margins = cloud.margins(target, {**on_grid, **cloud.doubles(parameters)}).ravel()

    def located(indices: np.ndarray) -> np.ndarray:
        return np.array(np.unravel_index(indices, (steps + 1,) * len(target.variables))) / steps

    # Rounding can flip a guard along its whole boundary and bury a real fault among false alarms. A real fault
    # usually survives a small shift of the point, and a false alarm doesn't.
    failing = np.flatnonzero(margins > cloud.NOISE)
    rows = located(np.sort(cloud.spread(failing, 10 * _KEPT)))
    shift = 1e-7 * np.sqrt(np.arange(2, 2 + len(rows)))[:, None] * rows * (1 - rows)
    lasting = np.minimum(*(_cloud(target, rows + side * shift, [parameters]).margins for side in (-1, 1))) > cloud.NOISE
    doubtful = [cloud.spread(np.flatnonzero(kind), _KEPT) for kind in (np.isnan(margins), margins > 0)]
    for group in (rows[:, lasting], np.hstack([rows, *map(located, doubtful)])):
        yield from _cloud(target, group, [parameters]).suspects(_RECHECKED)
    # Overflow and underflow can also leave a tie, or a value that merely looks right.
    blind = [cloud.spread(np.flatnonzero(margins == 0), _RECHECKED)]
    blind.append(cloud.spread(np.flatnonzero(margins > -np.inf), _RECHECKED))
    rest = _cloud(target, located(np.concatenate(blind)), [parameters])
    yield from map(rest.place, range(len(rest.choices)))


def _cloud(target: Target, rows: np.ndarray, pool: Sequence[Place]) -> cloud.Cloud:
    return cloud.Cloud(target, rows, np.zeros(rows.shape[1], dtype=int), pool)
