"""Exact values of parameters inside a range."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, combinations, combinations_with_replacement, islice, pairwise, product, zip_longest

from opcheck.search.refute import precise, roots
from opcheck.search.refute.switches import solve, switches
from opcheck.symbolic.rationals import (
    Exact,
    Place,
    Point,
    bits,
    complexity,
    decade,
    rational,
    simplest_between,
    tenth,
    to_point,
)
from opcheck.verifier.term import Term, all_of, any_of
from opcheck.verifier.witness import truth_at

_ORDINARY = [Fraction(text) for text in ("1", "2", "1/2", "0", "3", "10", "1/10", "3/2", "5", "3/4", "1/4", "30")]
_DECADES = (3, 6, 12, 24, 2, 48, 9, 100, 18, 4, 200)
_SHARES = [Fraction(text) for text in ("1/2", "1/4", "3/4", "1/10", "9/10", "3/8", "5/8")]


def parameter_values(conditions: Sequence[Term], names: Sequence[str], count: int) -> list[Point]:
    """Up to `count` points that meet the conditions: the simplest, then closed ends, then ever more extreme ones."""
    whole = all_of(*conditions)
    points = map(to_point, places_in(whole, tuple(names), max(count + 4, 16)))
    return list(islice((point for point in points if truth_at(whole, point)), count))


@lru_cache(maxsize=64)
def places_in(condition: Term, names: tuple[str, ...], count: int) -> tuple[Place, ...]:
    """As `parameter_values`, but not yet confirmed by the verifier."""
    if len(names) < 2:
        return tuple({names[0]: v} for v in _options(condition, names[0], (), ())[:count]) if names else ({},)
    found: dict[tuple[Exact, ...], Place] = {}
    # In 0 < p < q < 1e-6, only the bound on q tells where to look for p.
    borrowed = tuple(map(rational, precise.constants_in(condition)[:8]))
    attempts = (_assignments(condition, names, 3 * count, ()), _assignments(condition, names, count, borrowed))
    for place in chain(*attempts, _corners(condition, names)):
        if precise.truth(condition, place):
            found.setdefault(tuple(place[name] for name in names), {name: place[name] for name in names})
        if len(found) == count:
            break
    first = sorted(found, key=lambda values: sum(map(complexity, values)))[:1]
    return tuple(found[values] for values in dict.fromkeys([*first, *found]))


def _assignments(
    condition: Term, names: tuple[str, ...], attempts: int, hints: tuple[Fraction, ...]
) -> Iterator[Place]:
    """Fix one parameter after another, in varying order, since an early choice may leave no room for the rest."""
    rng = random.Random(0)
    orders = [names[turn:] + names[:turn] for turn in range(len(names))]
    ends_first = sorted(islice(product(range(3), repeat=len(names)), 27), key=max)
    anywhere = ((rng.choices(range(n + 3), k=len(names)), rng.sample(names, len(names))) for n in range(attempts))
    for ranks, order in chain(product(ends_first, orders), anywhere):
        place: Place = {}
        for name, rank in zip(order, ranks, strict=True):
            known = _projected(condition, frozenset([*place, name]))
            if known.op == "and":  # what doesn't involve this parameter was met earlier
                known = all_of(*(part for part in known.args if name in part.variables))
            options = _options(known, name, tuple(item for item in place.items() if item[0] in known.variables), hints)
            if not options:
                break
            place[name] = options[rank % len(options)]
        else:
            yield place


def _corners(condition: Term, names: tuple[str, ...]) -> Iterator[Place]:
    """For small ranges: where two boundaries cross or one has its centre, and the middle of three such points."""
    start: Place = {name: Fraction(2 + index, 3 + 2 * index) for index, name in enumerate(names)}
    corners = []
    for one, other in islice(combinations_with_replacement(switches(condition, only_comparisons=True), 2), 40):
        for pair in islice(combinations(sorted((one.variables | other.variables) & {*names}), 2), 3):
            if corner := roots.crossing(one, other, pair, start):
                corners.append({**start, **corner})
    yield from corners
    for three in islice(combinations(corners, 3), 100):
        yield {name: sum((rational(corner[name]) for corner in three), Fraction(0)) / 3 for name in names}


def _projected(condition: Term, known: frozenset[str]) -> Term:
    """A weaker condition, in the known variables only."""
    if condition.op in ("and", "or"):
        return (all_of if condition.op == "and" else any_of)(*(_projected(part, known) for part in condition.args))
    return condition if condition.variables <= known else all_of()


@lru_cache(maxsize=1024)
def _options(
    condition: Term, name: str, fixed: tuple[tuple[str, Exact], ...], hints: tuple[Fraction, ...]
) -> list[Exact]:
    """The values of one parameter that are worth trying, given the others."""
    place = dict(fixed)
    relevant = [s for s in switches(condition, only_comparisons=True) if {name} <= s.variables <= {name, *place}]
    ends = list(dict.fromkeys(end for switch in relevant for end in solve(switch, name, place)))
    marks = sorted({*map(rational, ends), *hints}) or [Fraction(0)]
    reach = max(Fraction(1), abs(marks[0]), abs(marks[-1]))
    cells = list(pairwise([marks[0] - 2 * reach, *marks, marks[-1] + 2 * reach]))

    def inside(values: Sequence[Exact]) -> list[Exact]:
        return [value for value in dict.fromkeys(values) if precise.truth(condition, {**place, name: value})]

    centres = inside([simplest_between(*cell) for cell in cells])
    cells = [cell for cell in cells if simplest_between(*cell) in centres]
    closed = inside(ends)
    ordinary = inside([side * value for value in _ORDINARY for side in (1, -1)])
    spread = inside([_near(low + share * (high - low), (high - low) / 50) for share in _SHARES for low, high in cells])
    extreme = inside([value for k in _DECADES for value in _extremes(cells, marks, k)])
    mixed = [value for group in zip_longest(ordinary, extreme, spread) for value in group if value is not None]
    simplest = sorted([*ordinary, *closed, *centres], key=complexity)[:1]
    return list(dict.fromkeys([*simplest, *closed, *centres, *mixed]))


def _near(value: Fraction, radius: Fraction) -> Fraction:
    return simplest_between(value - radius, value + radius)


def _extremes(cells: list[tuple[Fraction, Fraction]], marks: list[Fraction], k: int) -> Iterator[Fraction]:
    """Values about 10**-k from each end of each cell, or about 10**k where it has no end."""
    for low, high in cells:
        step = tenth(k + max(0, decade(high - low)))
        for end, inward in ((low, 1), (high, -1)):
            if end not in marks:
                yield -inward * tenth(min(0, decade(end)) - k)
            else:
                yield end + inward * step if bits(end) < 400 else _near(end + inward * step, step / 2)
