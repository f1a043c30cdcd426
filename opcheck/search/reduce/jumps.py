"""Refute continuity: find a point, and a path to it along which the values stay away."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from flint import arb

from opcheck.search import refute, work
from opcheck.search.reduce.effort import Effort
from opcheck.search.reduce.pasting import closing
from opcheck.search.reduce.pieces import Piece, pieces
from opcheck.search.refute import Point, parameter_values, precise
from opcheck.symbolic.rationals import from_ball, simplest_between, to_place
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.calculus import continuous
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.normal import Stuck
from opcheck.verifier.reductions import approaches, reachable
from opcheck.verifier.steps import Jump
from opcheck.verifier.term import (
    HALF,
    ONE,
    ZERO,
    Term,
    Z,
    eq,
    implies,
    le,
    lt,
    make,
    num,
    replace,
    substitute,
    subterms,
    var,
)
from opcheck.verifier.witness import truth_at

_PRECISION = 4096
_NEAR = (arb((1, -300)), arb((1, -600)))
_SCALES = (1, 2, 4, 16, 1000, 10**9, 10**30)
_CURVES = ((Z, Z), (Z, Z / 2), (Z / 2, Z), (Z, Z**2), (Z**2, Z), (Z, Z**3), (Z**3, Z))


def jumps(claim: Claim, effort: Effort) -> Iterator[tuple[Point, Jump]]:
    seen = set()
    for point in _suspects(claim, effort):
        if work.is_spent():
            return
        if (key := frozenset(point.items())) not in seen:
            seen.add(key)
            values = {name: point[name] for name in claim.parameters}
            at = {name: point[name] for name in claim.variables}
            for moves in _moves(claim.at(values), at):
                yield from ((values, step) for step in itertools.islice(_steps(claim.at(values), at, moves, effort), 1))


def jumps_through(claim: Claim, value: Term, effort: Effort) -> Iterator[Jump]:
    """Jumps at points that have this coordinate. A family's jumps tend to follow its parameter."""
    places = itertools.product((value, ONE, ZERO), repeat=len(claim.variables))
    points = (dict(zip(claim.variables, place, strict=True)) for place in places if value in place)
    for point in points if truth_at(le(0, value), {}) and truth_at(le(value, 1), {}) else ():
        for moves in _moves(claim, point):
            yield from itertools.islice(_steps(claim, point, moves, effort), 1)


def sampled(claim: Claim) -> str | Point | None:
    outcome = refute.sample(claim)
    if not isinstance(outcome, refute.Sampled):
        return outcome
    effort = Effort(1)
    if any(
        _moves(claim.at({n: p[n] for n in claim.parameters}), {n: p[n] for n in claim.variables})
        for p in _suspects(claim, effort)
    ):
        return None  # there seems to be a jump, though none was confirmed
    return None if work.is_spent() else "no hole on a grid, and no jump found where pieces meet or at the edges"


def generalised(claim: Claim, values: Point, step: Jump, effort: Effort) -> Iterator[Jump]:
    """The same jump with the parameters left free. Its point may be fixed, or follow one of them."""
    at = step.at
    follows = {name: next((var(p) for p, value in values.items() if value is at[name]), at[name]) for name in at}
    for point, moves in itertools.product((at, follows), _moves(claim.at(values), at)):
        yield from itertools.islice(_steps(claim, point, moves, effort, values), 1)


def _suspects(claim: Claim, effort: Effort) -> Iterator[Point]:
    """Points at which a piece's own formula doesn't account for the value."""
    formula, doubtful = claim.operators[0][1], False
    for piece in pieces(claim, effort):
        claims = [*_agreements(claim, piece), *(c for c, _ in closing(claim, piece, [(piece.value, piece.value)]))]
        for each in claims:
            if (point := effort.witness(each, simple=True)) is not None:
                doubtful = True
                yield dict.fromkeys(claim.variables, HALF) | point
    if doubtful:
        marks = [t for t in subterms(formula) if t.op == "num" and 0 < t.value < 1][:3]
        for values in parameter_values(claim.range, claim.parameters, 6):
            for place in itertools.product((ZERO, ONE, HALF, *marks), repeat=len(claim.variables)):
                yield dict(zip(claim.variables, place, strict=True)) | values


def _agreements(claim: Claim, piece: Piece) -> Iterator[Claim]:
    for moving, side in approaches(claim):
        agrees = implies(continuous(piece.value, moving), holds(eq(claim.operators[0][1], piece.value)))
        yield claim.lemma(implies(reachable(piece.where, moving, side), agrees))


def _moves(claim: Claim, at: Point) -> list[Point]:
    """Displacements, in z, along which the values seem not to tend to the one at the point."""
    options: list[Point] = []
    for moving, side in approaches(claim):
        options += [{name: tidy(sign * Z)} for name in sorted(moving) for sign in ([side] if side else [-1, 1])]
        for curve, signs in itertools.product(_CURVES * (len(moving) == 2), itertools.product((-1, 1), repeat=2)):
            options.append({name: tidy(sign * part) for name, part, sign in zip("xy", curve, signs, strict=True)})
    found = [(moves, gap) for moves in options if (gap := _gap(claim, at, moves)) is not None]
    return [moves for moves, _ in sorted(found, key=lambda each: (len(each[0]), -each[1]))][:3]


def _near(term: Term, values: Point, z: arb) -> arb | None:
    with precise.at(to_place(values), _PRECISION) as base:
        return base.moved({Z.name: z}).value(term)


def _path(at: Point, moves: Point, scale: int = 1) -> Point:
    def shifted(name: str) -> Term:
        falls = moves[name].op == "neg" or moves[name].args[:1] == (num(Fraction(-1, 2)),)
        size = tidy(substitute(-moves[name] if falls else moves[name], {Z.name: Z / scale}))
        if at[name].variables:  # a point that follows a parameter may come as near to the edge as it likes
            size *= at[name] if falls else 1 - at[name]
        return tidy(at[name] - size if falls else at[name] + size)

    return {name: shifted(name) if name in moves else at[name] for name in at}


def _gap(claim: Claim, at: Point, moves: Point) -> float | None:
    formula, path = claim.operators[0][1], _path(at, moves)
    if not all(
        truth_at(le(0, p) if at[n] is ZERO else le(p, 1), {"z": num(Fraction(1, 10**40))}) for n, p in path.items()
    ):
        return None
    gaps = [_near(make("abs", substitute(formula, path) - substitute(formula, at)), {}, z) for z in _NEAR]
    if gaps[0] is None or gaps[1] is None or not gaps[1] > 0.9 * gaps[0] or not gaps[1] > 1e-60:
        return None
    return round(float(gaps[1]), 9)


def _steps(claim: Claim, at: Point, moves: Point, effort: Effort, example: Point | None = None) -> Iterator[Jump]:
    """The shorter the path, the fewer other pieces it meets."""
    formula, example = claim.operators[0][1], example or {}
    for index, scale in itertools.product(range(3), _SCALES):
        path = _path(at, moves, scale)
        bounds = _enclosures(claim, _taken(substitute(formula, path), example), substitute(formula, at), example)
        for low, high in itertools.islice(bounds, index, index + 1):
            step = Jump(at, path, low, high)
            if effort.looks_right(claim, step):
                yield step


def _taken(term: Term, example: Point) -> Term:
    """With each Piecewise, Min and Max as it is when z is tiny."""
    while switch := next((t for t in reversed(list(subterms(term))) if t.op in ("piecewise", "min", "max")), None):
        with precise.at(to_place(example), _PRECISION) as base:
            near = base.moved({Z.name: _NEAR[0]})
            options = switch.pieces if switch.op == "piecewise" else [(a, eq(a, switch)) for a in switch.args]
            term = replace(term, {switch: next((value for value, guard in options if near.truth(guard)), ZERO)})
    return tidy(term)


def _enclosures(claim: Claim, along: Term, value: Term, example: Point) -> Iterator[tuple[Term, Term]]:
    """Bounds on the values along a path: first those that give the limit exactly."""
    forms = [along]
    with suppress(Stuck):
        case = Case((*claim.range, lt(0, Z), lt(Z, 1)), 3)
        forms.append(tidy(case.term(case.form(along))))
    exact = [f for f in forms if truth_at(continuous(f, frozenset([Z.name])), {**example, Z.name: ZERO})]
    yield from ((form, form) for form in exact[:1])
    limit, here = (
        None if ball is None else from_ball(ball) for ball in (_near(t, example, _NEAR[1]) for t in (along, value))
    )
    if isinstance(limit, Fraction) and isinstance(here, Fraction) and limit != here:
        simple, room = num(limit.limit_denominator(1000)), abs(limit - here) / 4
        yield tidy(simple - Z**HALF), tidy(simple + Z**HALF)
        yield (
            num(simplest_between(limit - 2 * room, limit - room)),
            num(simplest_between(limit + room, limit + 2 * room)),
        )
