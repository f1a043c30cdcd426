"""Laws of operators that have additive generators: each is a fact about functions of one variable.

With t(T(x, y)) = t(x) + t(y), T is a copula, and 1-Lipschitz, if t is convex; T1 <= T2 if t2 is a convex function
of t1; and T1 dominates T2 if t1, as a function of t2, meets Mulholland's conditions.
"""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from opcheck.search.prove.arguments.generators import Neighbourhood, NoGuess, generator, inverse
from opcheck.search.prove.arguments.lemmas import (
    LINEAR,
    Citation,
    PlannedLemma,
    conclude,
    deduced,
    fresh,
    planned,
    searched,
)
from opcheck.search.prove.arguments.mulholland import Mulholland
from opcheck.search.prove.arguments.ranges import cut, in_parts, typical
from opcheck.search.prove.arguments.shapes import Application, applications, dominances, quadruples
from opcheck.search.prove.arguments.slopes import Axis, tangents
from opcheck.search.prove.branch import Branch, Outcome, Search
from opcheck.verifier.algebra import Product
from opcheck.verifier.domain import defined
from opcheck.verifier.steps import Proof, Substitute
from opcheck.verifier.term import (
    ONE,
    X2,
    Y2,
    ZERO,
    Term,
    X,
    Y,
    Z,
    all_of,
    any_of,
    apply,
    eq,
    le,
    lt,
    make,
    substitute,
)

_NEAR_ONE = {"x": 1 - Fraction(1, 1009**2), "y": 1 - Fraction(1, 997**2)}  # no operator is cut off at 0 there
_SQUARE = (le(0, X), le(X, 1), le(0, Y), le(Y, 1))
_UNIT = Axis(Z, (X, X2, Y, Y2), ONE, has_top=True)


class Generator:
    def __init__(self, search: Search, near: Neighbourhood, form: Product) -> None:
        self.search, self.near, self.form = search, near, form
        self._term = near.without_poles(form)
        try:
            self.is_bounded = bool(near.form(self(ZERO)))
        except NoGuess:
            self.is_bounded = False
        self.axis = _UNIT._replace(has_bottom=self.is_bounded)

    def __call__(self, point: Term) -> Term:
        return substitute(self._term, {"x": point})

    @cached_property
    def falls(self) -> PlannedLemma:
        low, high = self(X2), self(X)
        claim = all_of(le(0, low), le(low, high), any_of(eq(X, X2), lt(low, high)))
        return searched(self.search, [self.axis.on(X)[0], le(X, X2), le(X2, 1)], claim)

    def order(self, points: list[Term]) -> list[Citation]:
        """How it compares at any two of these points."""
        pairs = itertools.permutations(dict.fromkeys(points), 2)
        return [searched(self.search, [], eq(self(ONE), 0)).at(), *(self.falls.at({X: a, X2: b}) for a, b in pairs)]

    def generates(self, formula: Term, is_dual: bool) -> PlannedLemma:
        value, first, second = (1 - term if is_dual else term for term in (formula, X, Y))
        whole = make("add", self(first), self(second))
        if self.is_bounded:
            rule = any_of(eq(self(value), whole), all_of(eq(value, 0), le(self(value), whole)))
        else:
            edge = all_of(any_of(eq(first, 0), eq(second, 0)), eq(value, 0))
            rule = any_of(edge, all_of(lt(0, first), lt(0, second), lt(0, value), eq(self(value), whole)))
        claim = all_of(le(0, formula), le(formula, 1), rule)
        return searched(self.search, _SQUARE, claim)


def _spread(f: Generator, points: tuple[Term, ...]) -> Term:
    a, b, c, d = map(f, points)
    return make("add", a, d, -b, -c)


def _convex(f: Generator, g: Generator) -> PlannedLemma:
    """Of four points in order, the outer two outweigh the inner two in f if they do in g."""
    search, near, points = f.search, f.near, _UNIT.points
    axis, b = _UNIT._replace(has_bottom=f.is_bounded and g.is_bounded), points[1]
    ratio = substitute(near.term(near.slope(f.form, "x") / near.slope(g.form, "x")), {"x": Z})
    lines, above, below = tangents(search, axis, f(Z), g(Z), ratio, -1), _spread(f, points), _spread(g, points)
    given = [axis.on(X)[0], *itertools.starmap(le, itertools.pairwise((*points, ONE))), *axis.inside(b)]
    claim = all_of(any_of(lt(below, 0), le(0, above)), any_of(le(below, 0), lt(0, above)))
    cited = [lines.before.at(), lines.after.at(), lines.ratio_is_positive.at({Z: b})]
    return deduced(search, given, claim, cited, [axis.value(ratio, b), *map(f, points), *map(g, points)])


class Operand(NamedTuple):
    """An application as a t-norm would have it: a t-conorm's arguments and value are mirrored."""

    t: Generator
    first: Term
    second: Term
    value: Term


class Plan:
    def __init__(self, search: Search) -> None:
        """The generators are guessed at a typical point of the range."""
        self.search, self.near = search, Neighbourhood({**typical(search.claim, search.samples), **_NEAR_ONE})
        self.cited: list[Citation] = []
        self.spare: list[Citation] = []
        self.opaque: list[Term] = []
        self.points: dict[Generator, list[Term]] = {}
        self.operands: dict[Application, Operand] = {}
        self._generators: dict[Product, Generator] = {}

    def generator(self, form: Product) -> Generator:
        if form not in self._generators:
            self._generators[form] = Generator(self.search, self.near, form)
        return self._generators[form]

    def compare(self, t: Generator, *points: Term) -> None:
        self.points.setdefault(t, []).extend(points)
        self.opaque += map(t, points)

    def add_operator(self, formula: Term, uses: list[Application]) -> None:
        is_dual = bool(
            Neighbourhood({**self.near.point, "x": Fraction(1, 3), "y": Fraction(3, 4)}).holds(le(Y, formula))
        )
        t = self.generator(generator(self.near, 1 - apply(formula, 1 - X, 1 - Y) if is_dual else formula))
        lemma = t.generates(formula, is_dual)
        for use in uses:
            points = [1 - term if is_dual else term for term in (use.first, use.second, use.value)]
            self.operands[use] = Operand(t, *points)
            self.cited.append(lemma.at({X: use.first, Y: use.second}))
            self.opaque.append(use.value)
            self.compare(t, *points)

    def add_convexity(self, f: Generator, g: Generator, points: tuple[Term, ...]) -> None:
        if not self.near.is_convex(f.form, g.form):
            return
        lemma, (a, b, c, d) = _convex(f, g), points
        self.spare += [lemma.at(dict(zip(_UNIT.points, row, strict=True))) for row in ((a, b, c, d), (a, c, b, d))]
        self.compare(f, *points)
        self.compare(g, *points)

    def add_dominance(self, rows: tuple[Operand, Operand], columns: tuple[Operand, Operand], corner: Operand) -> None:
        """The operator of the columns dominates that of the rows, which also joins the columns in the corner."""
        strong, weak, search = columns[0].t, corner.t, self.search
        s, *letters = itertools.islice(fresh("u", search.claim.parameters), 9)
        near = Neighbourhood({**self.near.point, s.name: self.near.value(weak(X))})
        form = near.at(strong.form, "x", near.term(inverse(near, weak.form, "x", near.form(s))))
        h, slope = near.without_poles(form), near.slope(form, s.name)
        axis = Axis(s, tuple(letters[:4]), weak(ZERO) if weak.is_bounded else None, has_bottom=True)
        terms = h, near.term(slope), near.term(near.form(s) * slope / form)
        inequality = Mulholland(search, axis, tuple(letters[4:]), *terms).inequality()
        arguments = [point for operand in (*rows, corner) for point in (operand.first, operand.second)]
        self.cited.append(inequality.at(dict(zip(letters[:6], map(weak, arguments), strict=True))))
        link = searched(search, [lt(0, X), le(X, 1)], eq(axis.value(h, weak(X)), strong(X)))
        replacing = Substitute(s.name, weak(X))
        bridge = planned(
            search, [*link.given, eq(s, weak(X))], eq(h, strong(X)), lambda _: [replacing, link.at().step(), LINEAR]
        )
        places = [(point, weak(point)) for point in arguments]
        places += [(each.value, make("add", weak(each.first), weak(each.second))) for each in (*rows, corner)]
        self.cited += [bridge.at({X: point, s: level}) for point, level in places]
        self.opaque += [axis.value(h, level) for _, level in places]
        self.compare(strong, corner.value)
        self.compare(weak, *[ZERO] * weak.is_bounded)

    def proof(self) -> Proof:
        spare = [*self.spare, *(c for t, points in self.points.items() for c in t.order(points))]
        formulas = dict.fromkeys(use.formula for use in self.operands)
        totals = {formula: searched(self.search, _SQUARE, defined(formula)) for formula in formulas}
        values = [totals[use.formula].at({X: use.first, Y: use.second}) for use in self.operands]
        return conclude(self.search, self.cited, self.opaque, spare, values)


def by_generators(branch: Branch, depth: int) -> Outcome:
    search, uses = branch.search, applications(branch.search.claim)
    if (condition := cut(search.claim)) is not None:
        return in_parts(branch, condition)
    plan = Plan(search)
    try:
        for formula in dict.fromkeys(use.formula for use in uses):
            plan.add_operator(formula, [use for use in uses if use.formula is formula])
        for f, g, points in _convexities(plan, uses):
            plan.add_convexity(f, g, points)
        for rows, columns, corner in dominances(uses):
            row, column, last = ([plan.operands[use] for use in group] for group in (rows, columns, [corner]))
            if plan.near.is_convex(column[0].t.form, row[0].t.form):
                plan.add_dominance((row[0], row[1]), (column[0], column[1]), last[0])
        return branch.ending(*plan.proof())
    except NoGuess:
        return None


def _convexities(plan: Plan, uses: list[Application]) -> Iterator[tuple[Generator, Generator, tuple[Term, ...]]]:
    for group in quadruples(uses):
        low, high, *rest = (plan.operands[use] for use in group)
        if group[0].formula is not group[1].formula:
            yield high.t, low.t, (low.value, low.first, low.second, ONE)
            continue
        if rest:
            points = low.value, high.value, rest[0].value, rest[1].value
        elif low.first is high.first:
            points = low.value, high.value, low.second, high.second
        else:
            points = low.value, high.value, low.first, high.first
        yield low.t, plan.generator(plan.near.form(1 - X)), points
