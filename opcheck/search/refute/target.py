"""A claim under attack: screens candidate points, and has the verifier confirm the promising ones."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import permutations

from flint import arb

from opcheck.search.refute import precise
from opcheck.search.refute.parameters import places_in
from opcheck.symbolic.rationals import Exact, Place, Point, rational, to_point
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import FUNCTIONS, Term, all_of, le, negate, substitute, subterms, var
from opcheck.verifier.witness import truth_at

_LONG_SHOTS = 6  # where balls can't tell, the verifier is slow to give up
_TAME = 24  # the largest numerator or denominator of an exponent


class Target:
    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.variables, self.names = claim.variables, (*claim.variables, *claim.parameters)
        self.violation, self.range = negate(claim.relation), all_of(*claim.range)
        self.ordered = [(a, b) for a, b in permutations(self.variables, 2) if le(var(a), var(b)) in claim.domain]
        self.constant_bits = precise.constant_bits(self.violation, self.range)
        # What one point costs with many digits, where a logarithm counts for several products.
        parts = [part for part in subterms(self.violation) if part.variables]
        slow = sum(part.op in FUNCTIONS or (part.op == "pow" and not part.args[1].is_integer) for part in parts)
        self.work = len(parts) + (3 + self.constant_bits // 50) * slow
        self.doubts: list[Point] = []  # the claim seems to fail at these, and the verifier can't tell
        self._failure, self._domain = claim.failure, all_of(*claim.domain)
        self._seen: set[tuple[Exact, ...]] = set()
        self._misses = Counter[bool]()  # of the verifier, at irrational points and at rational ones

    def parameter_places(self, count: int) -> tuple[Place, ...]:
        return places_in(self.range, self.claim.parameters, count)

    def margin(self, place: Mapping[str, Exact], care: int = 1) -> arb | None:
        """By how much the claim seems to fail there; None if it doesn't."""
        with precise.at(place, care * precise.precision_for(place, 2 * self.constant_bits)) as values:
            margin = values.margin(self.violation)
            return margin if margin is not None and margin > 0 and values.truth(self._domain) else None

    def point(self, place: Place) -> Point:
        return to_point({name: place[name] for name in self.names})

    def fails_at(self, place: Place) -> bool | None:
        """The verifier's word, which is exact at a tie too; None if it can't tell."""
        fails = truth_at(self._failure, self.point(place)) if self._is_tame(place) else self._by_balls(place)
        if fails is None and self.margin(place, care=4) is not None:
            self.doubts.append(self.point(place))
        return fails

    def _is_tame(self, place: Place) -> bool:
        """Whether normal forms may look at a tie there. They would multiply a thousandth root out for minutes."""
        exact = Evaluator({name: value for name, value in place.items() if isinstance(value, Fraction)})
        exponents = (exact.value(part.args[1]) for part in subterms(self._failure) if part.op == "pow")
        return all(max(map(abs, e.as_integer_ratio())) <= _TAME for e in exponents if isinstance(e, Fraction))

    def _by_balls(self, place: Place) -> bool | None:
        fractions = {name: value for name, value in place.items() if isinstance(value, Fraction)}
        irrational = {name: value for name, value in place.items() if isinstance(value, Term)}
        balls = Evaluator(fractions, 2 * precise.precision_for(place, 2 * self.constant_bits))
        truth = balls.truth(substitute(self._failure, irrational))
        return truth and truth_at(self._failure, self.point(place))

    def confirmed(self, place: Place) -> Point | None:
        """The place as a witness, if it looks like one and the verifier agrees."""
        if self.margin(place) is None or self.margin(place, care=4) is None:
            return None
        is_irrational = any(isinstance(value, Term) for value in place.values())
        fails = self.fails_at(place) if self._misses[is_irrational] < _LONG_SHOTS else self._by_balls(place)
        self._misses[is_irrational] += not fails
        return self.point(place) if fails else None

    def first(self, places: Iterable[Place]) -> Point | None:
        """The first of these that is a witness, with x and x2, or y and y2, in the order that the claim asks for."""
        for place in places:
            for a, b in self.ordered:
                if rational(place[a]) > rational(place[b]):
                    place = {**place, a: place[b], b: place[a]}
            if (key := tuple(place[name] for name in self.names)) not in self._seen:
                self._seen.add(key)
                if (witness := self.confirmed(place)) is not None:
                    return witness
        return None
