"""The rules `paste`, `jump` and `approach`, in terms of epsilon and delta."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from opcheck.present.coq.calculus import IDLE, Derivatives, Neighbourhood, SideConditions, U, V
from opcheck.present.coq.facts import Fact, assume, by, closed, discharge, for_all, instance, linear, supposing
from opcheck.present.coq.grounding import Point, at, established
from opcheck.present.coq.identities import bindings, placeholders, unspelled
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.parts import free_variables, swapped
from opcheck.present.coq.statements import in_unit
from opcheck.present.coq.steps import Universal
from opcheck.present.coq.terms import coq, denial, minus, node, own
from opcheck.verifier.calculus import continuous, derivative, regular
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.reductions import approaches, closure, pinched, reachable
from opcheck.verifier.steps import Jump, Paste
from opcheck.verifier.term import FALSE, ONE, TRUE, ZERO, Term, Z, all_of, any_of, call, eq, le, lt, negate, substitute

_EPSILON = own("e")
_SIDES = {"continuous": 0, "left-continuous": -1, "right-continuous": 1}


class Approach(NamedTuple):
    """A way to approach a point: which variables move, and from which side."""

    moving: tuple[Term, ...]
    side: int

    @property
    def name(self) -> str:
        plain = "continuous_at" if len(self.moving) == 1 else "jointly_continuous_at"
        return {-1: "left_continuous_at", 1: "right_continuous_at"}.get(self.side, plain)

    def _function(self, value: Term) -> Term:
        nearby = dict(zip(self.moving, (U, V), strict=False))
        return node("fun", *nearby.values(), swapped(value, nearby))

    def statement(self, value: Term) -> Term:
        return call(self.name, self._function(value), *self.moving)

    def meaning(self, value: Term, point: Point) -> Fact:
        """The statement at a point holds just if the value `tends` to itself there."""
        a, b = (at(variable, point) for variable in (*self.moving, IDLE)[:2])
        return by(f"{self.name}_tends", f=at(self._function(value), point), a=a, b=b, u=U, v=V)


def ways(law: Term, arguments: tuple[Term, ...]) -> list[Approach]:
    side = _SIDES[law.op]
    return [Approach((argument,), side) for argument in arguments] if side else [Approach(arguments, 0)]


def _linearly(conclusion: Term, opaque: Sequence[Term], *facts: Fact) -> Fact:
    """For a step that is linear in the opaque terms."""
    holes = placeholders([term for term in dict.fromkeys(opaque) if free_variables(term) or term.depth > 3])
    lemma = linear([swapped(fact.statement, holes) for fact in facts], swapped(conclusion, holes))
    return by(lemma, *facts, **{v.name: v for v in lemma.variables} | bindings(holes))


class Limits:
    """What is left, at a point, of a condition that holds nearby."""

    inside: Fact  # supposes that the nearby point is one of the approach

    def __init__(self, way: Approach, moving: frozenset[str]) -> None:
        self.way, self.moving, self.around = way, moving, Neighbourhood(way.moving)

    def limit(self, condition: Term, nearby: Fact) -> Fact:
        """The closure of a condition that holds at the nearby point."""
        goal, moved = coq(closure(condition, self.moving, self.way.side)), self.around.moved
        if condition.op == "not":
            return self.limit(negate(*condition.args), deduce(moved(coq(negate(*condition.args))), nearby))
        if goal is TRUE or self.moving.isdisjoint(condition.variables):
            return deduce(goal, nearby)
        if condition.op == "and":
            return deduce(goal, *(self.limit(part, deduce(moved(coq(part)), nearby)) for part in condition.args))
        denied = assume(denial(goal))
        if condition.op == "or":
            parts = [(part, assume(moved(coq(part)))) for part in condition.args]
            denials = [discharge(held, deduce(FALSE, denied, self.limit(part, held))) for part, held in parts]
            return by("not_not", discharge(denied, deduce(FALSE, nearby, *denials)))
        return deduce(goal, *self._kept(condition, nearby), *self._leaving(condition, nearby))

    def _kept(self, comparison: Term, nearby: Fact) -> Iterator[Fact]:
        """It isn't so that both sides are continuous, and strictly the wrong way round."""
        left, right = comparison.args
        weakly = eq(left, right) if comparison.op == "eq" else le(left, right)
        if (wrong := all_of(continuous(right - left, self.moving), negate(weakly))) is not FALSE:

            def near(held: Fact) -> Fact:
                return self.around.lasting(deduce(coq(negate(weakly)), held), SideConditions({wrong: held}))

            held = assume(coq(wrong))
            lasts = self.around.using_if(held.statement, near)(held)
            yield discharge(held, _linearly(FALSE, nearby.statement.args, nearby, lasts))

    def _leaving(self, comparison: Term, nearby: Fact) -> Iterator[Fact]:
        """Nor that the sides touch, and part the wrong way on the side of the approach."""
        if not self.way.side:
            return
        (left, right), (variable,), gap = comparison.args, self.way.moving, comparison.args[1] - comparison.args[0]
        try:
            smooth = regular(gap, variable.name, 3, True)
        except ValueError:
            return
        slope = self.way.side * derivative(gap, variable.name, 3)
        parting = negate(eq(0, slope) if comparison.op == "eq" else le(0, slope))
        wrong = all_of(smooth, eq(left, right), parting)

        def near(held: Fact) -> Fact:
            derives = Derivatives(variable, 3, SideConditions({wrong: held})).of(gap)
            zero = _linearly(
                node("eq", coq(gap), ZERO), list(map(coq, (left, right))), deduce(coq(eq(left, right)), held)
            )
            lemma = "near_parted" if comparison.op == "eq" else "near_fallen"
            return self.around.by(lemma, derives, zero, deduce(coq(parting), held))

        held = assume(coq(wrong))
        parted = self.around.using_if(held.statement, near)(held)
        parted = parted(deduce(parted.left, self.inside))
        yield discharge(held, _linearly(FALSE, nearby.statement.args, nearby, parted))


class Pasting(Limits):
    """`relations` are the verifier's, in its order. `known` has the range, and the point in the square."""

    def __init__(self, claim: Claim, step: Paste, relations: list[Universal], known: list[Fact], way: Approach) -> None:
        super().__init__(way, frozenset(v.name for v in way.moving).intersection(claim.variables))
        self.formula, self.step, self.known = claim.operators[0][1], step, known
        self.relations, self.ways = relations, approaches(claim)
        self.nearby = {v.name: moved for v, moved in zip(way.moving, (U, V), strict=False)}

    def continuity(self) -> Fact:
        meaning, value = self.way.meaning(coq(self.formula), {}), coq(self.formula)
        within = meaning.left.args[1].args[1]
        positive, self.inside = assume(node("lt", ZERO, _EPSILON)), assume(within.args[-1])
        close = node("lt", node("abs", minus(self.around.moved(value), value)), _EPSILON)
        if self.moving:
            far = assume(denial(close))
            denials = list(self._pieces(positive, far))
            fact = by("not_not", discharge(far, deduce(FALSE, self._moved(self.relations[0]), *denials)))
        else:
            fact = by("unchanged", positive, a=value)
        near = for_all(discharge(positive, self.around.concluded(discharge(self.inside, fact))), _EPSILON)
        function = meaning.left.args[1].args[2]
        return by("second_of", meaning)(self.around.by("tends_by", near, f=function))

    def _moved(self, relation: Universal) -> Fact:
        return relation.given(self.nearby, *self.known, self.inside)[1]

    def _pieces(self, positive: Fact, far: Fact) -> Iterator[Fact]:
        """A nearby point with a value that is far off lies in none of them."""
        relations, side = iter(self.relations[1:]), self.way.side
        for piece in self.step.pieces:
            where, bounds = piece.where, [(low, high, next(relations)) for low, high in piece.bounds]
            closing = {way: next(relations) for way in self.ways}[self.moving, side]
            within = assume(self.around.moved(coq(holds(where))))
            limit = self.limit(where, deduce(self.around.moved(coq(where)), within))
            room = [lt(0, v) if side < 0 else lt(v, 1) for v in self.way.moving if side]
            reached = [_linearly(coq(bound), [], self.inside) for bound in room]
            reach = deduce(coq(reachable(where, self.moving, side)), limit, *reached)
            loose = [
                self._loose(low, high, self._moved(between), within, positive, far) for low, high, between in bounds
            ]
            yield discharge(within, deduce(FALSE, closing.given({}, *self.known)[1], reach, *loose))

    def _loose(self, low: Term, high: Term, between: Fact, within: Fact, positive: Fact, far: Fact) -> Fact:
        """The bounds don't close on the value at the point."""
        around, condition = self.around, pinched(self.formula, low, high, self.moving)
        held, value, facts = assume(coq(condition)), around.moved(coq(self.formula)), []
        if condition is FALSE:
            return discharge(held, held)
        for bound, is_low in ((low, True), (high, False)):

            def near(supposed: Fact, bound: Term = bound) -> Fact:
                continuity = around.continuity(coq(bound), SideConditions({condition: supposed}))
                return around.by("near_value", continuity, positive)

            ends = (around.moved(coq(bound)), value) if is_low else (value, around.moved(coq(bound)))
            ordered = deduce(node("eq", value, ends[not is_low]) if low is high else node("le", *ends), between, within)
            facts += [
                _linearly(node("le", *ends), ends, ordered) if low is high else ordered,
                deduce(coq(eq(self.formula, bound)), held),
                around.using_if(held.statement, near)(held),
            ]
        return discharge(held, far(by("squeezed", *facts)))


def not_all_along(condition: Term, ending: dict[Term, Fact], all_along: Fact) -> Fact:
    """A contradiction: a condition holds for all U in (0, 1], and by `ending` its closure is false at z = 0."""
    limits, origin = Limits(Approach((Z,), 1), frozenset([Z.name])), {Z.name: ZERO}
    limits.inside, moved = assume(node("lt", ZERO, node("mul", ONE, minus(U, Z)))), limits.around.moved
    apart = negate(closure(condition, limits.moving, 1))
    held, within = assume(coq(apart)), assume(moved(coq(holds(condition))))
    absurd = deduce(FALSE, held, limits.limit(condition, deduce(moved(coq(condition)), within)))
    general = closed(discharge(held, limits.around.concluded(supposing([limits.inside, within], absurd))), Z)
    near = instance(general, [ZERO if variable is Z else variable for variable in general.variables])
    return by("just_above", near(established(coq(apart), apart, origin, ending)), all_along, u=U, v=V)


def jumped(
    formula: Term, step: Jump, relations: list[Universal], values: Point, point: Point, way: Approach, *in_range: Fact
) -> Fact:
    """The formula isn't continuous at the point in this way, for these values of its parameters."""
    path = {name: step.path.get(name, point[name]) for name in point}
    low, high, ending = step.low, step.high, dict([relations[1].given({}, *in_range)])
    meaning, origin = way.meaning(coq(formula), {**values, **point, IDLE.name: ZERO}), {Z.name: ZERO}
    tends = meaning.left.args[1]
    within, function, *ends = tends.args[1:]
    courses = [*(path[variable.name] for variable in way.moving), ZERO][:2]

    def continuity(term: Term) -> Fact:
        condition = continuous(term, frozenset([Z.name]))
        held = assume(coq(condition))
        around = Neighbourhood([Z])
        general = closed(discharge(held, around.continuity(coq(term), SideConditions({condition: held}))), Z)
        proof = instance(general, [ZERO if variable is Z else variable for variable in general.variables])
        return proof(established(coq(condition), condition, origin, ending))

    facts = [continuity(term) for term in (*courses, low, high)]
    for course, end, variable in zip(courses, ends, (*way.moving, IDLE), strict=False):
        arrival = eq(course, point.get(variable.name, variable))
        if variable.name not in step.path:
            facts.append(by("same", a=end))
        else:
            facts.append(established(coq(arrival), arrival, origin, ending))
    value = substitute(formula, {**values, **point})
    apart = deduce(
        coq(any_of(lt(value, substitute(low, origin)), lt(substitute(high, origin), value))), *ending.values()
    )
    raw = swapped(function.args[-1], dict(zip((U, V), ends, strict=True)))
    facts.append(unspelled(apart, at(node("or", node("lt", raw, coq(low)), node("lt", coq(high), raw)), origin)))

    along = {U: coq(courses[0]), V: coq(courses[1])}
    late, early = assume(coq(lt(0, Z))), assume(coq(le(Z, 1)))
    condition, fact = relations[0].given({}, _linearly(coq(le(0, Z)), [], late), early, *in_range)
    value, raw = substitute(formula, {**values, **path}), swapped(function.args[-1], along)
    bounded = node("and", le(low, value), le(value, high))
    between = deduce(coq(eq(value, low) if low is high else bounded), fact, late)
    if low is high:
        between = _linearly(coq(bounded), between.statement.args, between)
    between = unspelled(between, node("and", node("le", coq(low), raw), node("le", raw, coq(high))))
    bounds = map(in_unit, courses[: len(way.moving)])
    known = [established(coq(bound), bound, {}, {condition: fact, lt(0, Z): late}) for bound in bounds]
    if way.side:
        known.append(deduce(coq(lt(0, way.side * (courses[0] - point[way.moving[0].name]))), fact, late))
    inside = _linearly(swapped(within.args[-1], along), [*along.values(), *ends], *known)
    on_path = for_all(supposing([late, early], by("both", inside, between)), Z)
    held = assume(meaning.left.args[0])
    return discharge(held, by("jump", by("first_of", meaning)(held), *facts, on_path))
