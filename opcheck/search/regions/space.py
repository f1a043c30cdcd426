"""Samples of a range of parameters, and the shortest wording of a set of its values."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from opcheck.search import work
from opcheck.search.refute.parameters import places_in
from opcheck.search.refute.switches import solve
from opcheck.search.regions.cells import saying, values_at
from opcheck.search.regions.separating import separating
from opcheck.search.regions.walls import Wall, meetings, rationalised, solved, walls_in
from opcheck.symbolic.rationals import Place, length, rational, simplest_between
from opcheck.verifier.checker import MAX_DEGREE
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.normal import ANY
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import COMPARISONS, FALSE, ONE, TRUE, ZERO, Term, all_of, any_of, le, lt, negate, var

# Values that lie on no likely wall come first, so that what is learnt at them holds around them.
_GENERIC = [
    Fraction(text) for text in ("5/13", "17/11", "9/11", "43/13", "2/17", "131/11", "15/13", "611/13", "2237/11")
]
_PLAIN = [Fraction(text) for text in ("0", "1", "1/2", "2")]
_MOST_SAMPLES, _LONGEST, _QUESTIONS, _STEPS = 150, 24, 40, 400_000
_MOST_RANKS = 6000
_RELATIONS = [frozenset(signs) for count in (1, 2) for signs in itertools.combinations(sorted(ANY), count)]


def _grid(names: Sequence[str], values: list[Fraction], skew: Fraction | int) -> Iterator[Place]:
    """With either sign, the earliest values first. A skew keeps the axes from sharing a value."""
    signed = [side * value for value in values for side in (1, -1)]
    count = max(2, min(len(signed), int(_MOST_RANKS ** (1 / len(names)))))
    ranks = itertools.islice(itertools.product(range(count), repeat=len(names)), _MOST_RANKS)
    for rank in sorted(ranks, key=max):
        yield {name: signed[rank[k]] * (1 + k * skew) for k, name in enumerate(names)}


class Space:
    """A set of samples is an integer, with one bit for each."""

    def __init__(self, problem: Problem) -> None:
        self.names, self.range = problem.parameters, all_of(*problem.range)
        self.places: list[Place] = []
        self._met: dict[Term, tuple[int, int]] = {}  # the samples that meet a comparison, among so many
        self._visited: set[Wall] = set()
        for values, count, skew in ((_GENERIC, _MOST_SAMPLES, Fraction(1, 53)), (_PLAIN, _MOST_SAMPLES // 4, 0)):
            for _ in itertools.islice(filter(self.add, _grid(self.names, values, skew)), count):
                continue
        further = places_in(self.range, self.names, 16)
        for place in [p for p in further if max(map(length, p.values())) <= _LONGEST] or further:
            self.add(place)

    @property
    def everything(self) -> int:
        return (1 << len(self.places)) - 1

    def add(self, place: Place) -> bool:
        """Says whether it is new, and in the range."""
        with values_at(place) as values:
            is_new = bool(values.truth(self.range)) and place not in self.places
        self.places += [place] * is_new
        return is_new

    def members(self, samples: int) -> list[int]:
        return [index for index in range(len(self.places)) if samples >> index & 1]

    def meeting(self, condition: Term) -> int:
        """The samples at which a condition has a value, and is true."""
        if condition.op in ("and", "or"):
            samples = self.everything if condition.op == "and" else 0
            for part in map(self.meeting, condition.args):
                samples = samples & part if condition.op == "and" else samples | part
            return samples
        if condition.op not in COMPARISONS:
            return self.meeting(negate(*condition.args)) if condition.args else self.everything * (condition is TRUE)
        if self._met.get(condition, (0, 0))[1] < len(self.places):
            self._compare(*condition.args)
        return self._met.get(condition, (0, 0))[0]

    def _compare(self, left: Term, right: Term) -> None:
        relations = {
            saying(a, signs, b): frozenset(way * s for s in signs)
            for signs in _RELATIONS
            for a, b, way in ((left, right, 1), (right, left, -1))
        }
        start = self._met.get(lt(left, right), (0, 0))[1]
        work.spend((len(self.places) - start) / 20)
        by_sign = dict.fromkeys(ANY, 0)
        for index, place in enumerate(self.places[start:], start):
            with values_at(place) as values:
                if (gap := values.value(left - right)) is not None:
                    by_sign[(gap > 0) - (gap < 0)] |= 1 << index
        for relation, signs in relations.items():
            self._met[relation] = self._met.get(relation, (0, 0))[0] | sum(by_sign[s] for s in signs), len(self.places)

    def visit(self, walls: Iterable[Wall]) -> None:
        """Add samples on each wall, and close to it on either side."""
        for wall in (wall for wall in walls if wall not in self._visited):
            self._visited.add(wall)
            gap = wall[0] - wall[1]
            for name in sorted(gap.variables):
                lines = {
                    tuple(v for n, v in place.items() if n != name): place for place in self.places[:_MOST_SAMPLES]
                }
                for place in [*lines.values()][:: max(1, len(lines) // 5)]:
                    work.spend(3)
                    for root in (r for r in solve(gap, name, place)[:4] if abs(rational(r)) < 10**6):
                        if isinstance(root, Term) or length(root) <= 3 * _LONGEST:
                            self.add(place | {name: root})
                        for step in (Fraction(1, 200), Fraction(-1, 200)):
                            ends = sorted((rational(root) + step, rational(root) + 2 * step))
                            self.add(place | {name: simplest_between(*ends)})

    def add_one_in(self, condition: Term) -> bool:
        """A sample from Z3, which finds the cells that are too small or thin to be hit."""
        answer = work.ask_z3([self.range, condition], MAX_DEGREE, "nlsat", _STEPS)
        model = {term.name: value for term, value in answer.model.items() if term.op == "var"}
        place: Place = {name: model.get(name, Fraction(1)) for name in self.names}
        with values_at(place) as values:
            return answer.status == "sat" and bool(values.truth(condition)) and self.add(place)

    def fitted(self, wanted: int, walls: Sequence[Wall]) -> Term | None:
        usable = [wall for wall in walls if self.meeting(all_of(*map(defined, wall))) == self.everything]
        comparisons = (saying(left, signs, right) for left, right in usable for signs in _RELATIONS)
        return separating({each: self.meeting(each) for each in comparisons}, wanted, self.everything)

    @property
    def plain_walls(self) -> list[Wall]:
        names = list(map(var, self.names))
        return [(a, b) for k, a in enumerate(names) for b in (ZERO, ONE, *names[:k])]

    def sides(self) -> list[Term]:
        """Those of one wall that cuts the range: an edge that belongs to it, or else a plain one."""
        for wall in (*self.plain_walls, *walls_in([self.range], self.names)):
            self.visit([wall])
            found = [side for sign in sorted(ANY) if self.meeting(side := saying(wall[0], frozenset({sign}), wall[1]))]
            if len(found) > 1:
                return found
        return []

    def cell_around(self, sample: int, walls: Sequence[Wall]) -> Term:
        sides = (saying(left, frozenset({sign}), right) for left, right in walls for sign in sorted(ANY))
        return all_of(*(side for side in sides if self.meeting(side) & sample))

    def walls_for(self, condition: Term) -> list[Wall]:
        walls = walls_in([condition], self.names)
        walls += [plain for wall in walls for plain in rationalised(wall)]
        return list(
            dict.fromkeys([*walls, *self.plain_walls, *meetings([*walls, *walls_in([self.range], self.names)][:14])])
        )

    def shortest(self, condition: Term, further: Sequence[Wall] = ()) -> Term:
        """A condition that seems to be the same within the range."""
        walls, exact = list(dict.fromkeys([*self.walls_for(condition), *further])), holds(condition)
        for _ in range(_QUESTIONS):
            if (guess := self.fitted(self.meeting(condition), walls)) is None:
                break
            count = len(self.places)
            self.visit(walls_in([guess], self.names))
            differs = any_of(all_of(guess, negate(exact)), all_of(negate(guess), exact))
            if not self.meeting(differs) >> count and not self.add_one_in(differs):
                return guess
        return condition

    def with_roots(self, condition: Term) -> Term:
        """The same, where a parameter beside a square root is shorter than a quadratic. Only samples say so."""
        walls = walls_in([condition], self.names)
        roots = [root for wall in walls for root, spread in solved(wall) if self._is_everywhere(le(0, spread))]
        guess = self.fitted(self.meeting(condition), [*walls, *roots]) if roots else None
        return guess or condition

    def _is_everywhere(self, condition: Term) -> bool:
        return self.meeting(condition) == self.everything and not self.add_one_in(negate(condition))

    def alternatives(self, condition: Term) -> list[Term]:
        """The condition as conjunctions that don't overlap, less those in which no sample lies."""
        if condition.op == "and":
            found = [TRUE]
            for part in condition.args:
                found = [all_of(a, b) for a in found for b in self.alternatives(part) if self.meeting(all_of(a, b))]
            return found
        if condition.op == "or":
            first, *rest = condition.args
            return [*self.alternatives(first), *self._beyond(first, self.alternatives(any_of(*rest)))]
        return [condition] if condition is not FALSE and self.meeting(condition) else []

    def _beyond(self, first: Term, later: list[Term]) -> list[Term]:
        """An overlap does no harm, but it is left out where one comparison does that."""
        is_plain = first.op in ("lt", "le")
        narrower = (
            all_of(negate(first), each) if is_plain and self.meeting(all_of(first, each)) else each for each in later
        )
        return [each for each in narrower if self.meeting(each)]
