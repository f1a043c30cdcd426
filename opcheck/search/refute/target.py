"""A claim under attack: screens candidate points, and has the verifier confirm the promising ones."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property

from flint import arb

from opcheck.search.refute import precise
from opcheck.search.refute.parameters import places_in
from opcheck.symbolic.rationals import Exact, Place, Point, rational, to_point
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import FUNCTIONS, Term, all_of, le, negate, substitute, subterms, var
from opcheck.verifier.witness import refutes


class Target:
    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.variables, self.names = claim.variables, (*claim.variables, *claim.parameters)
        self.violation = negate(claim.relation)
        pairs = [(a, b) for a in self.variables for b in self.variables if a != b]
        self.ordered = [(a, b) for a, b in pairs if le(var(a), var(b)) in claim.domain]
        self.range = all_of(*(part for part in claim.domain if part.variables.isdisjoint(self.variables)))
        self.constant_bits = precise.constant_bits(self.violation, self.range)
        self._failure = claim.failure
        self._side_conditions = all_of(*claim.domain)
        self._seen: set[tuple[Exact, ...]] = set()
        self._long_shots = 6  # the verifier is slow to give up on an irrational point

    @cached_property
    def size(self) -> int:
        """The operations that one point costs."""
        return sum(1 for part in subterms(self.violation) if part.variables)

    @cached_property
    def work(self) -> int:
        """The same with many digits, where a logarithm costs as much as several products."""
        slow = (
            p for p in subterms(self.violation) if p.op in FUNCTIONS or (p.op == "pow" and not p.args[1].is_integer)
        )
        return self.size + (3 + self.constant_bits // 50) * sum(1 for part in slow if part.variables)

    def parameter_places(self, count: int) -> tuple[Place, ...]:
        return places_in(self.range, self.claim.parameters, count)

    def arranged(self, place: Place) -> Place:
        """The place with x and x2, or y and y2, in the order that the claim asks for."""
        for a, b in self.ordered:
            if rational(place[a]) > rational(place[b]):
                place = {**place, a: place[b], b: place[a]}
        return place

    def margin(self, place: Mapping[str, Exact], care: int = 1) -> arb | None:
        """By how much the claim seems to fail there; None if it doesn't."""
        with precise.at(place, care * precise.precision_for(place, 2 * self.constant_bits)) as values:
            margin = values.margin(self.violation)
            return margin if margin is not None and margin > 0 and values.truth(self._side_conditions) else None

    def confirmed(self, place: Place) -> Point | None:
        """The place as a witness, if the verifier agrees."""
        if self.margin(place) is None or self.margin(place, care=4) is None:
            return None
        point = to_point({name: place[name] for name in self.names})
        fractions = {name: value for name, value in place.items() if isinstance(value, Fraction)}
        irrational: dict[str, Term] = {name: point[name] for name in point if name not in fractions}
        precision = 2 * precise.precision_for(place, 2 * self.constant_bits)
        fails = Evaluator(fractions, precision).truth(substitute(self._failure, irrational))
        if fails is None and irrational and self._long_shots:
            self._long_shots, fails = self._long_shots - 1, True
        return point if fails and refutes(self.claim, point) else None

    def first(self, places: Iterable[Place]) -> Point | None:
        """The first of these that is a witness."""
        for place in map(self.arranged, places):
            key = tuple(place[name] for name in self.names)
            if key not in self._seen:
                self._seen.add(key)
                if (witness := self.confirmed(place)) is not None:
                    return witness
        return None
