"""Chart a range of parameters: generalise each fault that a sample shows, until the rest of the range looks sound."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from opcheck.search import work
from opcheck.search.reduce import steps_for_all
from opcheck.search.refute import cloud, precise
from opcheck.search.refute.target import Target
from opcheck.search.regions.cells import values_at
from opcheck.search.regions.descent import Descent
from opcheck.search.regions.faults import fault_along
from opcheck.search.regions.guesses import Chart, Fault, Lead
from opcheck.search.regions.space import Space
from opcheck.search.regions.walls import walls_in
from opcheck.symbolic.rationals import Place, Point, bits, to_point
from opcheck.verifier.problems import Problem
from opcheck.verifier.steps import Approach, Counter
from opcheck.verifier.term import FALSE, FUNCTIONS, Term, all_of, any_of, negate, subterms

_TRANSCENDENTAL = ("pow", *FUNCTIONS)
_LONGEST = 48  # bits
_CLEAR = 1e-10  # a margin that is no rounding
_POINTS = 700  # at which each sample is tried
_PER_WITNESS, _NEW_FAULTS = 2500, 8  # units of work; faults in one go


class Charting:
    def __init__(self, problem: Problem, suspects: Sequence[str], earlier: Chart, stated: Term | None) -> None:
        self.problem, self.space = problem, Space(problem)
        self.targets = {name: Target(problem.claim(name)) for name in suspects}
        self.stubborn, self.refused = list(earlier.stubborn), earlier.refused
        self.faults = [fault for fault in earlier.faults if fault not in self.refused]
        guards = [*map(problem.formula, problem.formulas), *problem.statements, *filter(None, [stated])]
        self.hints = walls_in(guards, problem.parameters)
        self.screened, self.room = 0, len(self.faults) + len(self.stubborn) + _NEW_FAULTS
        for _, witness in self.stubborn:
            self.space.add(self._parameters(witness))

    def _parameters(self, witness: Place) -> Place:
        return {name: witness[name] for name in self.space.names}

    @property
    def unexplained(self) -> int:
        return self.space.everything & ~self.space.meeting(any_of(*(fault.condition for fault in self.faults)))

    def so_far(self) -> Chart:
        return Chart(tuple(self.faults), tuple(self.stubborn), self.refused, tuple(self.faults))

    def chart(self, leads: Sequence[Lead]) -> Chart:
        """`leads` are what the attempts at proofs have come across."""
        space = self.space
        for _, witness in leads:
            space.add(self._parameters(witness))
        space.visit([*self.hints, *walls_in([fault.condition for fault in self.refused], space.names)])
        for name, witness in leads:
            self._explain(name, witness)
        has_climbed = False
        while len(self.faults) + len(self.stubborn) < self.room:
            if self.screened < len(space.places):
                self._screen()
                continue
            needed = self._needed()
            sound = space.shortest(negate(any_of(*(fault.condition for fault in needed))), self.hints)
            if self.screened < len(space.places):
                continue
            if not has_climbed:
                has_climbed = True
                if self._climb():
                    continue
            needed = self._merged(needed)
            if (doubtful := self._doubtful(sound)) is not FALSE:
                sound = space.shortest(all_of(sound, negate(doubtful)))
                needed += tuple(fault for cell in space.alternatives(doubtful) for fault in self._last_resort(cell))
            return self.so_far()._replace(needed=needed, sound=tuple(space.alternatives(sound)), is_finished=True)
        return self.so_far()._replace(needed=self._needed())

    def _screen(self) -> None:
        """Try the new samples in doubles, and generalise the plainest fault at each."""
        fresh, self.screened = self.unexplained >> self.screened << self.screened, len(self.space.places)
        for name, target in self.targets.items():
            indices = self.space.members(fresh & self.unexplained)
            if not indices or not target.claim.is_pointwise:
                continue
            work.spend(len(indices) * (1 + target.work / 40))
            pool = [self.space.places[indices[0]]]
            rows = cloud.scattered(target, pool, _POINTS, seed=0).rows, _near_corners(len(target.variables))
            points = cloud.Cloud(target, np.hstack(rows), pool)
            table = self._margins(target, points.rows, indices)
            for index, margins in zip(indices, table, strict=True):
                is_due = self.unexplained >> index & 1 and len(self.faults) + len(self.stubborn) < self.room
                if is_due and margins.max() > _CLEAR:
                    (witness,) = points.places(np.array([np.argmax(margins >= margins.max() / 2)]))
                    self._explain(name, witness | self.space.places[index])

    def _margins(self, target: Target, rows: np.ndarray, indices: list[int]) -> np.ndarray:
        """One row for each of these samples, and one column for each point."""
        table = [cloud.doubles(self.space.places[index]) for index in indices]
        point = {name: np.array([row[name] for row in table])[:, None] for name in self.space.names}
        point |= {name: row[None, :] for name, row in zip(target.variables, rows, strict=True)}
        return np.nan_to_num(cloud.margins(target, point), nan=-np.inf)

    def _climb(self) -> bool:
        """Look for the faults that are too narrow to be hit."""
        count = len(self.faults)
        for name, target in self.targets.items():
            pool = [self.space.places[index] for index in self.space.members(self.unexplained)][::-1]
            if pool and target.claim.is_pointwise and target.variables:
                work.spend(100 + target.work)
                peaks = cloud.climbed(cloud.scattered(target, pool, 6000, seed=1), climbers=120, rounds=24, seed=1)
                for witness in peaks.places(np.flatnonzero(peaks.margins > _CLEAR)[:4]):
                    self._explain(name, witness)
        return len(self.faults) > count

    def _explain(self, name: str, witness: Place) -> None:
        claim, place = self.targets[name].claim, self._parameters(witness)
        here = 1 << self.space.places.index(place) if place in self.space.places else 0
        with values_at(witness) as values:
            is_witness = not claim.is_pointwise or values.truth(claim.failure)
        if not is_witness or not here & self.unexplained or any(self._parameters(w) == place for _, w in self.stubborn):
            return
        found: list[Fault] = []
        with work.limit(_PER_WITNESS):
            for path in self._paths(name, witness, found) if claim.is_pointwise else ():
                fault = fault_along(name, claim, path, place) if _is_short(path) else None
                found += [fault] if fault and self.space.meeting(fault.condition) & here else []
                if (
                    fault
                    and _is_plain(fault)
                    and fault not in self.refused
                    and not self.unexplained & ~self.space.meeting(fault.condition)
                ):
                    break
        if found := [fault for fault in found if fault not in self.refused] or found:
            self.faults.append(max(found, key=self._worth))
            self.faults += [fault for fault in found if fault is not self.faults[-1] and self._worth(fault)[0]][:1]
        else:
            self.stubborn.append((name, witness))

    def _worth(self, fault: Fault) -> tuple[float, int]:
        count = (self.space.meeting(fault.condition) & self.unexplained).bit_count()
        return count / (1 if _is_plain(fault) else 3), -_length(fault)

    def _paths(self, name: str, witness: Place, found: Sequence[Fault]) -> Iterator[Point]:
        """The plain point that fails here and at most other samples, and then those of a descent."""
        target, place, seen = self.targets[name], self._parameters(witness), []
        indices = self.space.members(self.unexplained)
        grid = cloud.Cloud(
            target, cloud.simple_grid(len(target.variables), 7 if len(target.variables) < 4 else 5), [place]
        )
        if len(columns := np.flatnonzero(grid.margins > _CLEAR)[:200]):
            counts = (self._margins(target, grid.rows[:, columns], indices) > _CLEAR).sum(axis=0)
            (best,) = grid.places(columns[[np.argmax(counts)]])
            seen.append(to_point({v: best[v] for v in target.variables}))
            yield seen[0]
        descent = Descent(target.claim, witness)
        for path in descent.paths(lambda: any(map(_is_plain, found))):
            if path not in seen:
                seen.append(path)
                yield path

    def _needed(self) -> tuple[Fault, ...]:
        """Less each fault that the others cover, the longest first."""
        kept = list(self.faults)
        for fault in sorted(kept, key=lambda fault: -_length(fault)):
            others = any_of(*(other.condition for other in kept if other is not fault))
            alone = all_of(fault.condition, negate(others))
            if not (self.space.meeting(fault.condition) & ~self.space.meeting(others) or self.space.add_one_in(alone)):
                kept = [other for other in kept if other is not fault]
        return tuple(kept)

    def _merged(self, faults: Sequence[Fault]) -> tuple[Fault, ...]:
        """One for each witness, with a short condition, unless no proof of that was found."""
        groups: dict[str, list[Fault]] = {}
        for fault in faults:
            step = fault.steps[0]
            groups.setdefault(f"{fault.name} {step.path if isinstance(step, Approach) else step}", []).append(fault)
        merged = []
        for group in groups.values():
            one = self._shortened(group)
            merged += [one] if one else [self._shortened([fault]) or fault for fault in group]
        return tuple(merged)

    def _shortened(self, group: Sequence[Fault]) -> Fault | None:
        whole = any_of(*(fault.condition for fault in group))
        short = self.space.shortest(whole) if whole.op in ("and", "or") else whole
        one = Fault(group[0].name, short, tuple(step for fault in group for step in fault.steps))
        return one if short.op != "or" and short.size < whole.size and one not in self.refused else None

    def _doubtful(self, sound: Term) -> Term:
        """The cells that hold a stubborn witness, among the walls that are known and the plainest others."""
        space, cells = self.space, []
        walls = [*self.hints, *walls_in([sound], space.names), *space.plain_walls]
        for _, witness in self.stubborn:
            if (place := self._parameters(witness)) in space.places:
                here = 1 << space.places.index(place)
                cells += [space.cell_around(here, walls)] if here & self.unexplained else []
        return space.shortest(all_of(sound, any_of(*cells))) if cells and sound is not FALSE else FALSE

    def _last_resort(self, cell: Term) -> Iterator[Fault]:
        """The stubborn witness as it is, or for a claim about continuity or existence, a step of its own."""
        for name, witness in [lead for lead in self.stubborn if precise.truth(cell, self._parameters(lead[1]))][:1]:
            claim = self.problem.within(cell).claim(name)
            if claim.is_pointwise:
                yield Fault(name, cell, (Counter(to_point({v: witness[v] for v in claim.variables})),))
            else:
                yield Fault(name, cell, tuple(itertools.islice(steps_for_all(claim), 2)))


def _near_corners(dimension: int) -> np.ndarray:
    """Points on and around the diagonal. A large parameter squeezes a formula's features into the corners."""
    steps = np.geomspace(0.4, 1e-4, _POINTS // 4).round(7)
    spread = np.random.default_rng(0).uniform(0.5, 1, (dimension, len(steps))).round(2)
    near = np.hstack([np.tile(steps, (dimension, 1)), spread * steps])
    return np.hstack([1 - near, near]).round(9)


def _is_short(path: Point) -> bool:
    """A witness that still has the digits of a sample would give a border that means nothing."""
    return all(bits(t.value) <= _LONGEST for t in subterms(*path.values()) if t.op == "num")


def _is_plain(fault: Fault) -> bool:
    """Whether its proof is likely to be found, and its condition to be of use."""
    return len(fault.steps) == 1 and not any(
        t.op in _TRANSCENDENTAL and not t.args[-1].is_constant for t in subterms(fault.condition)
    )


def _length(fault: Fault) -> int:
    """Roughly of what a reader is shown."""
    is_limit = any(isinstance(step, Approach) for step in fault.steps)
    return len(str(fault.condition)) + len(str(fault.steps[:1])) // 4 + 30 * is_limit + 100 * (len(fault.steps) > 1)
