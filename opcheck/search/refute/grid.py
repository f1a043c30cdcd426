"""Dense sampling: the evidence that is left when there is neither a proof nor a witness."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from opcheck.search.refute.cloud import NOISE, Cloud, doubles, margins, spread
from opcheck.search.refute.hunt import thorough
from opcheck.search.refute.parameters import parameter_values
from opcheck.search.refute.target import Target
from opcheck.symbolic.rationals import Place, Point, to_place
from opcheck.verifier.claims import Claim

_PARAMETER_VALUES = 5
_STEPS = (16, 24, 32, 44, 64, 100, 128, 1024, 1440, 2**20)  # a power of two where that is cheap: x + y is then exact
_KEPT = 20_000  # suspects per grid that get a second look in doubles
_RECHECKED = 150  # of each kind and grid, with many digits
_DECIDED = 25  # of the simplest ties on each grid, by the verifier


class Sampled(NamedTuple):
    """What a search that found no witness has to say: "sampled", or "unknown" if a grid point may be one."""

    verdict: str
    message: str


def sample(claim: Claim) -> Point | Sampled | None:
    """A confirmed witness, or the record of a search that found none. None if no parameter value was found."""
    target = Target(claim)
    if not (values := parameter_values([target.range], claim.parameters, _PARAMETER_VALUES)):
        return None
    steps, undecided = next((steps for steps in _STEPS if _points(target, steps) >= 1001**2), 1), 0
    for parameters in values:
        grid = _Grid(target, steps, to_place(parameters))
        undecided += len(grid.ties)
        for place in grid.simplest_ties():
            if fails := target.fails_at(place):
                return target.point(place)
            undecided -= fails is False
        if (witness := target.first(grid.suspects())) is not None:
            return witness
    doubts = target.doubts[:1]
    if (witness := target.first(thorough(target, target.parameter_places(64), seed=100, rounds=15))) is not None:
        return witness
    if doubts:
        tie = "it seems to fail by a tie, but no proof was found that the two numbers are equal"
        return Sampled("unknown", f"at {_shown(doubts[0])} {tie}" if target.names else tie)
    each = f" for each of {'; '.join(map(_shown, values))}" if claim.parameters else ""
    points = f"{(count := _points(target, steps)):,} grid point{'s' * (count != 1)}"
    close = f"; {undecided:,} of the grid's checks {'is' if undecided == 1 else 'are'} too close to call"
    return Sampled(
        "sampled", f"no failure at {points}{each}, nor near edges and guard boundaries{close * (undecided > 0)}"
    )


def _shown(point: Point) -> str:
    return ", ".join(f"{name} = {value}" for name, value in point.items())


def _points(target: Target, steps: int) -> int:
    """The grid points that lie in the claim's domain."""
    pairs = len(target.ordered)
    return math.comb(steps + 2, 2) ** pairs * (steps + 1) ** (len(target.variables) - 2 * pairs)


class _Grid:
    """The grid for one value of the parameters. Its `ties` are the points that doubles don't clearly pass."""

    def __init__(self, target: Target, steps: int, parameters: Place) -> None:
        self.target, self.steps, self.pool = target, steps, [parameters]
        axes = dict(zip(target.variables, np.ix_(*[np.arange(steps + 1) / steps] * len(target.variables)), strict=True))
        self.margins = margins(target, axes | doubles(parameters)).ravel()
        self.ties = np.flatnonzero(~(self.margins < -NOISE))

    def ticks(self, indices: np.ndarray) -> np.ndarray:
        strides = (self.steps + 1) ** np.arange(len(self.target.variables))[::-1, None]
        return indices // strides % (self.steps + 1)

    def cloud(self, indices: np.ndarray) -> Cloud:
        return Cloud(self.target, self.ticks(indices) / self.steps, self.pool)

    def simplest_ties(self) -> Iterator[Place]:
        denominators = self.steps // np.gcd.reduce(self.ticks(self.ties), initial=self.steps)
        return self.cloud(self.ties[np.argsort(denominators, kind="stable")[:_DECIDED]]).places()

    def suspects(self) -> Iterator[Place]:
        # Rounding can flip a guard along its whole boundary and bury a real fault among false alarms. A real fault
        # usually survives a small shift of the point, and a false alarm doesn't.
        rows = self.ticks(failing := spread(self.margins > NOISE, 10 * _KEPT)) / self.steps
        shift = 1e-7 * np.sqrt(np.arange(2, 2 + len(rows)))[:, None] * rows * (1 - rows)
        lasting = np.minimum(*(Cloud(self.target, rows + side * shift, self.pool).margins for side in (-1, 1))) > NOISE
        yield from self.cloud(failing[lasting]).suspects(_RECHECKED)
        # Overflow and underflow can also leave a tie, or a value that merely looks right.
        faint = (self.margins > 0) & (self.margins <= NOISE)
        for kind in (self.margins > NOISE, np.isnan(self.margins), faint, self.margins == 0, self.margins > -np.inf):
            yield from self.cloud(spread(kind, _RECHECKED)).places()
