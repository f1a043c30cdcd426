"""A formula with its holes filled. The values are estimates: a suggestion, to be certified like any formula."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from opcheck.notation.read.cases import UNDEFINED
from opcheck.search.refute import precise
from opcheck.search.refute.limits import CLOSE, limit, value_at
from opcheck.search.refute.parameters import parameter_values
from opcheck.symbolic.rationals import Place, Point, to_place, to_point
from opcheck.verifier.domain import defined, holds
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    X,
    Y,
    all_of,
    any_of,
    eq,
    le,
    ne,
    negate,
    num,
    piecewise,
    substitute,
    subterms,
    var,
)
from opcheck.verifier.witness import truth_at

Locus = dict[str, Term]  # a point or a line, as the coordinates that are tied down

_ALONG = [num(Fraction(text)) for text in ("1/53", "1/7", "3/8", "4/7", "8/9", "52/53")]
_SETTINGS = 6


def advice(problem: Problem, kind: str, witness: Point) -> str | None:
    """A repair with guards for the holes on the edges and at the witness, if that mends the witness."""
    mender = _Mender(problem, kind, witness)
    mended = holds(all_of(le(0, mender.repaired), le(mender.repaired, 1)))
    if not mender.pieces or not truth_at(mended, {**problem.values, **witness}):
        return None
    option = " (--fill-edges takes it)" * (mender.repaired is _Mender(problem, kind, {}).repaired)
    return f"{''.join(mender.remarks())}Values nearby suggest this repair{option}: {mender.repaired}"


def edges_filled(problem: Problem, kind: str) -> tuple[Term, str]:
    """The formula with guards for the holes on the edges and at the corners, and what it says where it can't."""
    mender = _Mender(problem, kind, {})
    return mender.repaired, "".join(mender.remarks())


class _Mender:
    def __init__(self, problem: Problem, kind: str, witness: Point) -> None:
        self.formula = self.repaired = problem.formulas[kind]
        self.variables = sorted(self.formula.variables & {"x", "y"})
        members = [{name: witness[name] for name in problem.parameters}] if witness and problem.parameters else []
        members += parameter_values(problem.range, problem.parameters, _SETTINGS)
        self.settings = [to_place({**problem.values, **member}) for member in members]
        self.edges = [{name: end} for end in (ZERO, ONE) for name in self.variables]
        self.corners = [{"x": x, "y": y} for x, y in product((ZERO, ONE), repeat=2) if len(self.variables) == 2]
        self.pieces: list[tuple[Term, Term]] = []
        point = {name: witness[name] for name in self.variables if witness}
        lines = [{name: at} for name, at in point.items()] + [{"x": Y}, {"y": 1 - X}] * (len(point) == 2)
        for locus in (*self.edges, *lines, *self.corners, *[point] * (len(point) == 2)):  # a line covers its points
            self.fill(locus)

    def remarks(self) -> Iterator[str]:
        for edge in self.edges:
            if self.gaps(self.repaired, edge):
                yield from (f"No limit could be filled in at {name} = {end}. " for name, end in edge.items())
        for corner in self.corners:
            if self.gaps(self.formula, corner) and self.limit_at(corner) is None:
                value = self.convention(corner)
                remedy = f"where the convention is {value}" if value else "which needs a case of its own"
                yield f"No limit was found at ({corner['x']}, {corner['y']}), {remedy}. "

    def places(self, locus: Locus) -> list[Place]:
        free = [name for name in self.variables if name not in locus]
        points = [_on(locus, dict.fromkeys(free, position)) for position in (_ALONG if free else _ALONG[:1])]
        return [setting | to_place(point) for setting in self.settings for point in points]

    def gaps(self, formula: Term, locus: Locus) -> list[Place]:
        unknown = (place for place in self.places(locus) if value_at(formula, place) is None)  # or only out of reach
        return [place for place in unknown if truth_at(defined(formula), to_point(place)) is False]

    def limit_at(self, point: Locus) -> Term | None:
        return limit(self.formula, list(point), self.gaps(self.formula, point))

    def convention(self, corner: Locus) -> Term | None:
        """1, at the end of an edge x = 0 or y = 1 whose values are all 1: so 0/0 and 0**0 are 1 in an implication."""
        if corner["x"] is not corner["y"]:
            return None
        edge = {"x": ZERO} if corner["x"] is ZERO else {"y": ONE}
        gaps, places = self.gaps(self.formula, edge), self.places(edge)
        is_one = not gaps or limit(self.formula, list(edge), gaps) is ONE
        return ONE if is_one and not any(self.changes(ONE, place) for place in places) else None

    def value_for(self, point: Locus) -> Term | None:
        return self.limit_at(point) or (self.convention(point) if point in self.corners else None)

    def changes(self, value: Term, place: Place) -> bool:
        """Whether this value would replace another, or hide that two of a paper's cases disagree."""
        if value_at(self.formula, place) is not None:
            return not _agree(self.formula, value, place)
        clashes = [t.args[1] for t in subterms(self.formula) if t.op == "piecewise" and t.args[0] is UNDEFINED]
        return bool(precise.truth(any_of(*clashes), place))

    def fill(self, locus: Locus) -> None:
        if not (gaps := self.gaps(self.repaired, locus)):
            return
        places = self.places(locus)
        if len(locus) == len(self.variables):
            self.add(self.value_for(locus), locus, TRUE, places)
        elif not self.add(limit(self.formula, list(locus), gaps), locus, TRUE, places):
            # The limit may have one formula in each of the formula's own cases.
            for region in _regions(self.formula):
                if own := [place for place in gaps if precise.truth(region, place)]:
                    inside = [place for place in places if precise.truth(region, place)]
                    self.add(limit(self.formula, list(locus), own), locus, region, inside)

    def add(self, value: Term | None, locus: Locus, region: Term, places: Sequence[Place]) -> bool:
        if value is None or any(self.changes(value, place) for place in places):
            return False
        guard = all_of(*(eq(var(name), at) for name, at in locus.items()), region, *self.spared(value, locus, region))
        if not self.pieces or self.pieces[-1][0] is not value:
            self.pieces.append((value, FALSE))
        self.pieces[-1] = value, any_of(self.pieces[-1][1], guard)
        rest = self.formula.pieces if self.formula.op == "piecewise" else [(self.formula, TRUE)]
        self.repaired = piecewise(*self.pieces, *rest)
        return True

    def spared(self, value: Term, line: Locus, region: Term) -> Iterator[Term]:
        """The points that a line's value must leave out: I(0, 0) = 1 must survive a repair of the edge y = 0."""
        marks = [t for t in subterms(self.formula) if t.op == "num" and 0 < t.value < 1]
        for name, position in product(set(self.variables).difference(line), (ZERO, ONE, *marks)):
            point = _on(line, {name: position})
            places = [place for place in self.places(point) if precise.truth(region, place)]
            wrong = any(self.changes(value, place) for place in places)
            if not wrong and point in self.corners and self.gaps(self.formula, point):
                wanted = self.value_for(point)
                wrong = any(wanted is None or not _agree(value, wanted, place) for place in places)
            if wrong:
                yield ne(var(name), position)


def _on(locus: Locus, free: Point) -> Locus:
    return {**free, **{name: substitute(value, free) for name, value in locus.items()}}


def _agree(one: Term, other: Term, place: Place) -> bool:
    a, b = value_at(one, place), value_at(other, place)
    return a is not None and b is not None and bool(abs(a - b) < CLOSE)


def _regions(formula: Term) -> Iterator[Term]:
    """Where each piece is the one that is taken."""
    pieces = formula.pieces if formula.op == "piecewise" else []
    guards = [guard for value, guard in pieces if value is not UNDEFINED]
    for index, guard in enumerate(guards):
        yield all_of(*map(negate, guards[:index]), guard)
