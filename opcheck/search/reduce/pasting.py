"""Prove continuity: each piece by its own formula and, where that has no value, between two bounds."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from opcheck.search import work
from opcheck.search.reduce.effort import Effort
from opcheck.search.reduce.pieces import Piece, cut, pieces
from opcheck.search.refute import Point
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.case import Case
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.normal import Stuck
from opcheck.verifier.reductions import approaches, pinched, reachable
from opcheck.verifier.steps import BoundedPiece, Paste
from opcheck.verifier.term import ONE, ZERO, Term, X, Y, any_of, eq, implies, le, lt, make, substitute, var
from opcheck.verifier.witness import truth_at

Bounds = list[tuple[Term, Term]]
_MOST_BOUNDS, _MOST_CUTS = 6, 4
_FAMILIAR = (
    *(ZERO, ONE, make("min", X, Y), make("max", X, Y), X, Y, 1 - X, 1 - Y, X * Y, X + Y - X * Y),
    *(make("max", 1 - X, Y), make("max", X + Y - 1, 0), make("min", 1 - X + Y, 1), make("min", X + Y, 1)),
)


def pastings(claim: Claim, effort: Effort) -> Iterator[Paste]:
    plan, waiting, cuts = [], pieces(claim, effort), _MOST_CUTS
    for piece in waiting:
        bounds, gap = _bounds(claim, piece, effort)
        if gap is None:
            plan.append(BoundedPiece(piece.where, bounds))
        elif cuts and gap and not work.is_spent():
            waiting += cut(claim, piece, gap, effort)
            cuts -= 1
        else:
            return
    yield Paste(plan)


def closing(claim: Claim, piece: Piece, bounds: Bounds) -> Iterator[tuple[Claim, frozenset[str]]]:
    """For each way to approach a point: the claim that these bounds are enough."""
    for moving, side in approaches(claim):
        options = (pinched(claim.operators[0][1], low, high, moving) for low, high in bounds)
        yield claim.lemma(implies(reachable(piece.where, moving, side), any_of(*options))), moving


def _bounds(claim: Claim, piece: Piece, effort: Effort) -> tuple[Bounds, Point | None]:
    """With None if they seem enough, and otherwise with the coordinates that stood still where they weren't."""
    bounds = [(piece.value, piece.value)]
    while len(bounds) <= _MOST_BOUNDS and not work.is_spent():
        gaps = ((effort.witness(enough), moving) for enough, moving in closing(claim, piece, bounds))
        point, moving = next((gap for gap in gaps if gap[0] is not None), (None, frozenset[str]()))
        if point is None:
            return bounds, None
        if (more := _squeeze(claim, piece, point, moving, effort)) is None:
            return bounds, {name: point[name] for name in claim.variables if name in point and name not in moving}
        bounds.append(more)
    return bounds, {}


def _squeeze(
    claim: Claim, piece: Piece, point: Point, moving: frozenset[str], effort: Effort
) -> tuple[Term, Term] | None:
    """Bounds on the whole piece that close on the value at this point."""
    formula = claim.operators[0][1]

    def is_tight(bound: Term) -> bool:
        return bound.variables <= set(point) and bool(truth_at(pinched(formula, bound, bound, moving), point))

    def is_proved(comparison: Term) -> bool:
        lemma = claim.lemma(implies(holds(piece.where), holds(comparison)))
        return effort.looks_true(lemma) and effort.proof(lemma, 0.3) is not None

    for rewritten in _normal_form(claim, piece):
        if is_tight(rewritten) and is_proved(eq(formula, rewritten)):
            return rewritten, rewritten
    options = [bound for bound in (*_FAMILIAR, *_cones(claim, point)) if is_tight(bound)]
    low = next((bound for bound in options if is_proved(le(bound, formula))), None)
    high = low and next((bound for bound in options if is_proved(le(formula, bound))), None)
    return (low, high) if low and high else None


def _normal_form(claim: Claim, piece: Piece) -> Iterator[Term]:
    """It may have lost the divisor that vanishes at an edge."""
    inside = [bound for name in claim.variables for bound in (lt(0, var(name)), lt(var(name), 1))]
    case = Case((*claim.domain, *inside, piece.where), 3)
    with suppress(Stuck):
        yield tidy(case.term(case.form(piece.value)))


def _cones(claim: Claim, point: Point) -> Iterator[Term]:
    """The values on an edge through the point, or at the point, give or take a root of the distance."""
    names = [name for name in claim.variables if name in point]
    edges = [[name] for name in names if point[name] in (ZERO, ONE)]
    for fixed, root, scale, sign in itertools.product([*edges, names], (1, 2, 6), (1, 4, 32), (1, -1)):
        centre = tidy(substitute(claim.operators[0][1], {name: point[name] for name in fixed}))
        distance = make("add", *(_distance(name, point[name]) for name in fixed))
        yield tidy(centre + sign * scale * distance ** Fraction(1, root))


def _distance(name: str, value: Term) -> Term:
    return var(name) if value is ZERO else 1 - var(name) if value is ONE else make("abs", var(name) - value)
