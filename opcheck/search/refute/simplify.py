"""Trade a witness for the simplest one at which the fault is plain to see."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations, islice, permutations

import numpy as np
from flint import arb

from opcheck.search.refute import cloud, precise
from opcheck.search.refute.switches import solve, switches
from opcheck.search.refute.target import Target
from opcheck.symbolic.rationals import (
    SIMPLE,
    Exact,
    Place,
    Point,
    anchors,
    complexity,
    convergents,
    decade,
    folded,
    rational,
    tenth,
    to_place,
)
from opcheck.verifier.claims import Claim
from opcheck.verifier.term import Term

_VISIBLE = [arb(10) ** -k for k in (4, 12, 40, 100, 140)]
_DECADES = (*range(1, 13), 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500)
_PLAIN_ENOUGH = complexity(Fraction(2, 3))  # for each coordinate; the grid has the points that are simpler
_AXIS_LENGTHS = {1: 47, 2: 23, 3: 11, 4: 7}


def simplest(claim: Claim, witness: Point) -> Point:
    """A confirmed witness that is no fainter and no more complex than the given one."""
    search = _Simplifier(Target(claim), witness)
    if len(search.place) < len(witness) or not witness:
        return witness
    search.offer(_on_simple_grid(search.target, search.place))
    if not claim.parameters and search.score[0] == 0 and search.score[1] <= _PLAIN_ENOUGH * len(witness):
        return search.witness
    search.offer(search.place | parameters for parameters in search.target.parameter_places(16))
    for turn in range(5):
        before = search.place
        for group in _groups(search.target.names, search.place):
            search.offer(_moves(search.target, search.place, group))
        if not turn and _cost(search.place) >= 12:
            search.offer(_along_curves(search.target, search.place))
        if search.place is before:
            break
    return search.witness


class _Simplifier:
    def __init__(self, target: Target, witness: Point) -> None:
        self.target, self.witness, self.place = target, witness, to_place(witness)
        self.score = self._faintness(self.place) or 0, _cost(self.place)
        if len(self.place) == len(witness) and (brief := target.confirmed(self.place)) is not None:
            self.witness = brief

    def _faintness(self, place: Place) -> int | None:
        margin = self.target.margin(place)
        return None if margin is None else sum(not margin > level for level in _VISIBLE)

    def offer(self, places: Iterable[Place]) -> None:
        """Take the best of these, if it beats the present witness."""
        for cost, place in sorted(((_cost(place), place) for place in places), key=lambda pair: pair[0]):
            if cost >= self.score[1] and (not self.score[0] or cost > self.score[1] + 12):
                break
            is_better = (faintness := self._faintness(place)) is not None and (faintness, cost) < self.score
            if is_better and (witness := self.target.confirmed(place)) is not None:
                self.witness, self.place, self.score = witness, place, (faintness or 0, cost)


def _cost(place: Place) -> float:
    return round(sum(map(complexity, place.values())), 6)


def _on_simple_grid(target: Target, place: Place) -> Iterator[Place]:
    """The simplest points anywhere that fail in doubles, or that doubles can't judge."""
    rows = cloud.simple_grid(len(target.variables), _AXIS_LENGTHS.get(len(target.variables), 5))
    own = {name: place[name] for name in target.claim.parameters}
    for parameters in [own, *sorted(target.parameter_places(16), key=_cost)[:6]] if own else [own]:
        grid = cloud.Cloud(target, rows, [parameters])
        tiers = [grid.margins > 1e-4, grid.margins > cloud.NOISE, ~(grid.margins < -cloud.NOISE)]
        for tier, count in zip(tiers, (6, 4, 60 if parameters is own and not tiers[0].any() else 8), strict=True):
            yield from grid.places(np.flatnonzero(tier)[:count])


def _groups(names: tuple[str, ...], place: Place) -> list[tuple[str, ...]]:
    """Single coordinates, the hardest first; then those that may have to move together."""
    hardest = sorted(names, key=lambda name: -complexity(place[name]))
    involved = [name for name in hardest if complexity(place[name]) > 2]
    return [*((name,) for name in hardest), *combinations(involved, 2), *combinations(involved, 3)]


def _moves(target: Target, place: Place, group: tuple[str, ...]) -> Iterator[Place]:
    leader = rational(place[group[0]])
    if len(group) == 1:
        others = [*place.values(), *precise.constants_in(target.violation, target.range)[:40]]
        tidy = [folded(own)] if isinstance(own := place[group[0]], Term) else []
        for value in dict.fromkeys([*_simpler(leader), *others, *tidy]):
            if group[0] not in target.variables or 0 <= rational(value) <= 1:
                yield {**place, group[0]: value}
        return
    values = {name: rational(place[name]) for name in group}
    for goal in [*SIMPLE[:7], *islice(convergents(leader), 8)]:
        yield place | {name: value + goal - leader for name, value in values.items()}
    for digits in (1, 2, 3, 4, 6, 9, 12, 16, 24, 36):
        yield place | {name: _rounded(value, digits) for name, value in values.items()}
    offsets = {name: value - [*anchors(value)][-1] for name, value in values.items()}
    for factor in (tenth(-k) for k in _DECADES[:20]):
        yield place | {name: values[name] + offsets[name] * (factor - 1) for name in group}


def _along_curves(target: Target, place: Place) -> Iterator[Place]:
    """A witness on or beside a switch stays one when it slides along it, to where one coordinate is simple."""
    curves = [switch for switch in switches(target.violation) if len(switch.variables) > 1]
    with precise.at(place, precise.precision_for(place, 2 * target.constant_bits)) as values:
        near = [switch for switch in curves if (gap := values.value(switch)) is not None and abs(gap) < 1e-6]
    for switch in sorted(near, key=lambda switch: switch.size)[:2]:
        for free, tied in islice(permutations(sorted(switch.variables), 2), 4):
            offsets = (rational(place[tied]) - rational(value) for value in solve(switch, tied, place))
            offset = min(offsets, key=abs, default=Fraction(0))
            for simple in SIMPLE[:5]:
                for value in solve(switch, tied, place | {free: simple}):
                    beside = rational(value) + _rounded(offset, 1)
                    short = islice(convergents(beside), 40)
                    yield from (place | {free: simple, tied: option} for option in (value, beside, *short))


def _rounded(value: Fraction, digits: int) -> Fraction:
    return round(value, decade(value) + digits) if value else value


def _simpler(value: Fraction) -> Iterator[Exact]:
    yield from SIMPLE
    yield from (Fraction(n, d) for d in (1, 2) for n in range(-10, 11))
    yield from islice(convergents(value), 30)
    yield from (_rounded(value, digits) for digits in (0, 1, 2, 3, 4, 6, 9, 12, 16, 24, 36))
    for anchor in anchors(value):
        if offset := value - anchor:
            side, own = (1 if offset > 0 else -1), decade(offset)
            nearby = [own + shift for shift in (-10, -5, -2, -1, 0, 1)]
            for k in {*nearby, own // 2, 3 * own // 4, *(k * (1 if own > 0 else -1) for k in _DECADES if k < abs(own))}:
                yield anchor + side * tenth(k)
            for unit in (tenth(own + digits) for digits in (0, 1, 2)):
                yield from (anchor + (offset // unit + up) * unit for up in (0, 1))
            yield from (anchor + side * digit * tenth(k) for digit in (2, 5) for k in (own, own + 1))
