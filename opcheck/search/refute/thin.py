"""Candidates for faults too thin for doubles or for a grid: exact points on and next to whatever is special."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count, cycle, pairwise

from opcheck.search.refute import precise, roots
from opcheck.search.refute.switches import solve, switches
from opcheck.search.refute.target import Target
from opcheck.symbolic.rationals import SIMPLE, Exact, Place, bits, decade, rational, tenth

_MOST_SWITCHES = 200


class Explorer:
    """Endless, seeded streams of candidates."""

    def __init__(self, target: Target, pool: Sequence[Place], seed: int) -> None:
        self.target, self.pool, self.rng = target, pool, random.Random(seed)
        self.switches = sorted(switches(target.violation), key=lambda switch: switch.size)[:_MOST_SWITCHES]
        constants = precise.constants_in(target.violation)
        sizes = {abs(decade(rational(c))) for c in constants if rational(c)}
        self.decades = sorted({k for size in sizes if size > 2 for k in (size // 2, size, size + 1, 2 * size)})
        self.marks = {name: self._own_marks(name) for name in target.names}
        shared = [*constants, *(mark for name in target.variables for mark in self.marks[name])]
        self.shared_marks = _with_midpoints([mark for mark in shared if 0 < rational(mark) < 1])

    def _own_marks(self, name: str) -> list[Exact]:
        """The values of a variable that are special whatever the others are."""
        marks = [mark for switch in self.switches if switch.variables == {name} for mark in solve(switch, name, {})]
        return _with_midpoints([mark for mark in marks if name not in self.target.variables or mark not in (0, 1)])

    def _decade(self) -> int:
        if self.decades and self.rng.random() < 0.4:
            return min(self.rng.choice(self.decades), 1500)
        return round((1000 if self.rng.random() < 0.1 else 150) ** self.rng.random())

    def _step(self, k: int) -> Fraction:
        """About 10**-k: mostly of that order, so that coordinates compete, but sometimes of another."""
        order = self.rng.choice((k, k, k, k + 1, min(2 * k, 1500), k // 2 + 1, self._decade()))
        return self.rng.choice((1, 1, 2, 3, 5, 7)) * tenth(order)

    def _beside(self, value: Exact, k: int) -> Fraction:
        return rational(value) + self.rng.choice((-1, 1)) * self._step(k)

    def _ordinary(self) -> Fraction:
        if (luck := self.rng.random()) < 0.75:
            return self.rng.choice(SIMPLE[:2] if luck < 0.15 else SIMPLE[2:7] if luck < 0.35 else SIMPLE)
        return Fraction(self.rng.randrange(1, 1000), 1000)

    def _coordinate(self, name: str, earlier: list[Exact], k: int, zeal: float) -> Exact:
        rng = self.rng
        marks = self.marks[name] if self.marks[name] and rng.random() < 0.7 else self.shared_marks
        if marks and rng.random() < 0.4:
            value = rng.choice(marks) if rng.random() < 0.6 else self._beside(rng.choice(marks), k)
        elif rng.random() > zeal:
            return self._ordinary()
        elif earlier and rng.random() < 0.35:
            other = rational(rng.choice(earlier))
            value = rng.choice((other, self._beside(other, k), self._beside(other, k), 1 - other))
        else:
            value = self._step(k) if rng.random() < 0.6 else 1 - self._step(k)
        return value if 0 <= rational(value) <= 1 else self._ordinary()

    def _place(self, zeal: float) -> Place:
        """`zeal` is the chance that a coordinate lies next to an edge or to another coordinate."""
        rng, k = self.rng, self._decade()
        parameters = dict(rng.choice(self.pool))
        for name, value in parameters.items():
            if self.marks[name] and rng.random() < 0.25:
                mark = rng.choice(self.marks[name])
                parameters[name] = mark if rng.random() < 0.5 else self._beside(mark, k)
            elif rational(value) and (size := abs(decade(rational(value)))) > 2 and rng.random() < 0.5:
                k = min(size, 1500)  # x**p turns where 1 - x is about 1/p
        place: Place = {}
        for name in rng.sample(self.target.variables, len(self.target.variables)):
            place[name] = self._coordinate(name, list(place.values()), k, zeal)
        return place | parameters

    def scattered(self) -> Iterator[Place]:
        for zeal in cycle((0.0, 0.4, 0.7, 1.0, 0.5)):
            yield self._place(zeal)

    def around(self, place: Place, name: str) -> Iterator[Place]:
        """The place, its neighbours along one variable, and short steps across it for a claim of monotonicity."""
        yield place
        centre = rational(place[name])
        partners = [b if a == name else a for a, b in self.target.ordered if name in (a, b)]
        relative = max(0, decade(centre)) if centre else 0
        for step in (self._step(self._decade()), tenth(relative + 12 + self.target.constant_bits // 3)):
            for side in (-step, step):
                yield {**place, name: centre + side}
            for partner in partners:
                yield {**place, partner: centre + self.rng.choice((-step, step))}
                yield {**place, name: centre - step, partner: centre + step}

    def walks(self) -> Iterator[list[Place]]:
        """Move one variable after another onto a switch, or to where it is nearest."""
        for switch in cycle(self.switches):
            place = self._place(self.rng.choice((0.0, 0.0, 0.4)))
            found, moved = list[Place](), set[str]()
            while free := sorted(switch.variables - moved):
                name = self.rng.choice(free)
                moved.add(name)
                solutions = [value for value in solve(switch, name, place) if bits(rational(value)) < 5000]
                for value in solutions:
                    found += self.around({**place, name: value}, name)
                if solutions:
                    place = {**place, name: rational(self.rng.choice(solutions))}
                if len(moved) == 3 or self.rng.random() < 0.4:
                    break
                switch = self.rng.choice((switch, self.rng.choice(self.switches)))
            yield found

    def crossings(self) -> Iterator[list[Place]]:
        """Where two switches cross, or where one has a peak in two variables."""
        # Guards and poles matter more than the zeros of sums, which are merely possible centres of bumps.
        guards = switches(self.target.violation, only_comparisons=True)[:_MOST_SWITCHES]
        curves = [switch for switch in (*self.switches, *guards, *guards) if len(switch.variables) > 1]
        for turn in count() if curves else ():
            one, start = curves[turn // 3 % len(curves)], self._place(0.0)
            names = self.rng.sample(sorted(one.variables), 2)
            met = roots.crossing(one, self.rng.choice(curves) if turn % 3 else one, names, start)
            yield [place for name in names for place in self.around(start | met, name)] if met else []


def _with_midpoints(marks: Sequence[Exact]) -> list[Exact]:
    """The marks, and the middle of each narrow gap between them."""
    gaps = pairwise(sorted({*map(rational, marks)}))
    return list(dict.fromkeys([*marks, *((a + b) / 2 for a, b in gaps if b - a < Fraction(1, 50))]))
