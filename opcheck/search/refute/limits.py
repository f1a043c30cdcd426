"""Estimate a formula's limit at a point or along a line, from values very close by."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations, product

from flint import arb

from opcheck.search.refute import precise
from opcheck.symbolic.rationals import Place, complexity, from_ball
from opcheck.verifier.term import Term, X, Y, num, replace, subterms, var

PRECISION, CLOSE = 4096, 1e-20
_ROUGHLY = 0.05
_NEAR, _NEARER, _NEAREST = (arb((1, -bits)) for bits in (800, 10**30, 2**900))
# Distances from 1 are kept apart from x and y, whose digits can't hold them.
_COMPLEMENTS = {1 - X: var("1 - x"), 1 - Y: var("1 - y")}


def value_at(term: Term, place: Place) -> arb | None:
    with precise.at(place, PRECISION) as values:
        return values.value(term)


def limit(formula: Term, names: Sequence[str], places: Sequence[Place]) -> Term | None:
    """A simple term that the formula approaches at each place, however these coordinates move towards it.

    At an extreme member of a family the values overflow, or settle too slowly. The simplest members speak for it.
    """
    members = [tuple(value for name, value in place.items() if name not in ("x", "y")) for place in places]
    simplest = sorted(dict.fromkeys(members), key=lambda member: sum(map(complexity, member)))[:3]
    few = [place for place, member in zip(places, members, strict=True) if member in simplest]
    return _estimate(formula, names, places) or (_estimate(formula, names, few) if few != places else None)


def _estimate(formula: Term, names: Sequence[str], places: Sequence[Place]) -> Term | None:
    near = [_approached(formula, place, names, _NEAR) for place in places]
    parts = sorted((t for t in subterms(formula) if not t.is_condition), key=lambda t: t.size)[:60]
    # A slow limit, such as that of 1/log(x), shows only so close that rounding can fake one: both must agree,
    # though not at extreme parameters, where the first distance says nothing.
    for distance in (_NEAR, _NEARER) if places and all(near) else ():
        seen = near if distance is _NEAR else [_approached(formula, place, names, distance) for place in places]
        for term in (_constant(seen[0][0]), X, Y, 1 - X, 1 - Y, *parts) if all(seen) else ():
            if all(_fits(term, places, seen, CLOSE)) and 2 * sum(_fits(term, places, near, _ROUGHLY)) > len(near):
                return term
    return None


def _constant(value: arb) -> Term:
    estimate = from_ball(value) if CLOSE < abs(value) < 1e9 else None
    return num((estimate or Fraction(0)).limit_denominator(100_000))


def _fits(term: Term, places: Sequence[Place], approached: Sequence[list[arb]], tolerance: float) -> Iterator[bool]:
    for place, values in zip(places, approached, strict=True):
        expected = value_at(term, place)
        yield expected is not None and all(abs(expected - value) < tolerance for value in values)


def _paths(count: int, distance: arb) -> Iterator[tuple[tuple[int, arb], ...]]:
    """A factor and a size for each coordinate's step.

    Straight lines are not enough: y**x tends to 1 on each line into (0, 0), but to 0 where y is far smaller than x.
    """
    yield from product([(factor, distance) for factor in (-3, -1, 1, 2)], repeat=count)
    for smaller in (_NEAR**2, _NEAR**3, _NEAREST) if count == 2 and distance is _NEAR else ():
        for sizes, factors in product(permutations((_NEAR, smaller)), product((-1, 1), repeat=2)):
            yield tuple(zip(factors, sizes, strict=True))


def _approached(formula: Term, place: Place, names: Sequence[str], distance: arb) -> list[arb]:
    """The values a tiny step away, in each direction that stays in the square and has one."""
    found, formula = [], replace(formula, _COMPLEMENTS)
    with precise.at(place, PRECISION) as values:
        for path in _paths(len(names), distance):
            moves = dict(zip(names, path, strict=True))
            if any(place[name] == (0 if factor < 0 else 1) for name, (factor, _) in moves.items()):
                continue
            near: dict[str, arb] = {}
            for name in place.keys() & {"x", "y"}:
                factor, size = moves.get(name, (0, distance))
                is_exact = place[name] == 0 or (place[name] == 1 and name not in formula.variables)
                start, step = values.ball(place[name]), factor * (size if is_exact else max(size, _NEAR**3))
                near |= {name: start + step, f"1 - {name}": (1 - start) - step}
            there = values.moved(near)
            is_extreme = any(size is _NEAREST for _, size in path)
            has_cancelled = is_extreme and any(there.value(t) == 0 for t in subterms(formula) if t.op == "add")
            if not has_cancelled and (value := there.value(formula)) is not None:
                found.append(value)
    return found
