"""From the verifier's claims and evidence to the theorems that a reader sees."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, assert_never

from opcheck.present.coq.calculus import U
from opcheck.present.coq.continuity import Pasting, jumped, not_all_along, ways
from opcheck.present.coq.definitions import Definitions
from opcheck.present.coq.facts import Fact, assume, by, conjunction, discharge, for_all, linear, specialised, supposing
from opcheck.present.coq.grounding import Point, at, established, evaluating
from opcheck.present.coq.identities import respelled
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.statements import in_unit, pointwise, surely
from opcheck.present.coq.steps import Universal
from opcheck.present.coq.terms import Unexportable, bound, coq, denial, joined, node
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import (
    Approach,
    Counter,
    Denying,
    Example,
    Exclude,
    Exhibit,
    Jump,
    Paste,
    Proof,
    Reduction,
    reduction_of,
)
from opcheck.verifier.term import (
    FALSE,
    POINT_VARIABLES,
    TRUE,
    ZERO,
    Term,
    Z,
    any_of,
    call,
    conjuncts,
    le,
    lt,
    make,
    negate,
    substitute,
    var,
)

Prove = Callable[[Claim, Proof], Universal]  # for a pointwise claim


class Theorem(NamedTuple):
    statement: Term  # with the definitions by name
    fact: Fact  # with the definitions written out


def _for_all(variables: Sequence[Term], premises: Sequence[Term], conclusion: Term) -> Term:
    return bound("all", variables, joined("implies", *map(coq, premises), conclusion))


def _proved_for_all(
    variables: Sequence[Term], premises: Sequence[Term], prove: Callable[[dict[Term, Fact]], Fact]
) -> Fact:
    assumptions = [assume(coq(premise)) for premise in premises]
    fact = supposing(assumptions, prove(dict(zip(premises, assumptions, strict=True))))
    return for_all(fact, *variables) if variables else fact


def witnessed(variables: Sequence[Term], body: Term, point: Point, fact: Fact) -> Fact:
    """There are such values, since the body holds at the point."""
    for k, variable in reversed(list(enumerate(variables))):
        rest = at(bound("some", variables[k + 1 :], body), {v.name: point[v.name] for v in variables[:k]})
        fact = by("witnessed", P=node("fun", variable, rest), a=coq(point[variable.name]), v=variable)(fact)
    return fact


def without_parameters(claim: Claim) -> Claim:
    """For a statement inside another, which binds them and has their range."""
    return replace(claim, parameters=(), domain=tuple(part for part in claim.domain if part not in claim.range))


def _parts(law: Term, definitions: Definitions) -> tuple[list[Term], Term]:
    """For a law of existence: its other variables, and what it says of them."""
    body = law.args[1]
    variables = [var(name) for name in POINT_VARIABLES if name in body.variables - {Z.name}]
    return variables, definitions.spoken(surely(body))


def _operator(law: Term, definitions: Definitions) -> tuple[tuple[Term, ...], Term, Term]:
    """For a law of continuity: the operator's arguments, its value, and that it has one."""
    symbol = law.args[0].name
    value = call(symbol, *(arguments := definitions.arguments(symbol)))
    return arguments, definitions.spoken(value), definitions.spoken(make("valued", value))


def statement_of(claim: Claim, total: bool, definitions: Definitions) -> Term:
    """A law of any sort, for one member of the family."""
    if claim.is_pointwise:
        law = pointwise(without_parameters(claim), total, definitions)
        return _for_all(law.variables, law.premises, coq(make("and", *law.needs, law.conclusion)))
    if claim.law.op == "exists":
        variables, body = _parts(claim.law, definitions)
        inner = _for_all(variables, list(map(in_unit, variables)), coq(body))
        return node("some", Z, node("and", coq(in_unit(Z)), inner))
    arguments, value, valued = _operator(claim.law, definitions)
    parts = [*map(coq, conjuncts([valued])), *(way.statement(coq(value)) for way in ways(claim.law, arguments))]
    return _for_all(arguments, list(map(in_unit, arguments)), joined("and", *parts))


class ClaimTheorems:
    """States and proves theorems about one claim.

    With `in_range`, those facts give the range, and the statement leaves it and the parameters to an outer one.
    `worded` is the claim that is stated, if the one that is proved has formulas for its arbitrary operators.
    """

    def __init__(
        self,
        claim: Claim,
        total: bool,
        definitions: Definitions,
        prove: Prove,
        in_range: Sequence[Fact] | None = None,
        worded: Claim | None = None,
    ) -> None:
        self.claim, self.total, self.definitions, self.prove = claim, total, definitions, prove
        self.worded = claim if in_range is None else without_parameters(worded or claim)
        self.parameters, self.range = list(map(var, self.worded.parameters)), conjuncts(self.worded.range)
        self.outer = {fact.statement: fact for fact in in_range or ()}

    def proved(self, proof: Proof) -> Theorem:
        if not isinstance(step := reduction_of(proof), Exhibit | Paste):
            return self._restated(self.prove(self.claim, proof))
        relations = self._relations(self.claim, step)

        def prove(known: dict[Term, Fact]) -> Fact:
            if isinstance(step, Exhibit):
                return self._exhibited(step, relations, self.outer | known)
            return self._pasted(step, relations, self.outer | known)

        fact = _proved_for_all(self.parameters, self.range, prove)
        return Theorem(_for_all(self.parameters, self.range, self._whole()), fact)

    def _whole(self) -> Term:
        return statement_of(self.claim, self.total, self.definitions)

    def refuted(self, witness: Point, step: Counter | Exclude | Jump | None) -> Theorem:
        values = {name: witness[name] for name in self.claim.parameters}
        relations = self._relations(self.claim.at(values), step) if step else []
        match step:
            case Exclude():
                return self._fails_for(values, self._excluded(step, relations, values))
            case Jump():
                return self._fails_for(values, self._jumped(step, relations, values, witness))
            case Counter() | None:
                return self.fails_at(witness, dict(relation.given({}) for relation in relations))
            case _:
                assert_never(step)

    def denied(self, step: Denying | None, values: Point, witness: Point) -> Fact:
        """With `in_range`: the law is false for these values of the parameters or, given none, for all."""
        member, held = self.claim.at(values), assume(at(self.definitions.unfolded(self._whole()), values))
        relations = self._relations(member if values else self.claim, step) if step else []
        values, known = {name: var(name) for name in self.claim.parameters} | dict(values), list(self.outer.values())
        match step:
            case Exclude():
                return self._excluded(step, relations, values)
            case Jump():
                return self._jumped(step, relations, values, step.at)
            case Counter() | None:
                facts = dict(relation.given({}, *known) for relation in relations)
                return discharge(held, self._broken(held, {**values, **(step.at if step else witness)}, facts))
            case Approach():
                return discharge(held, self._approached(held, step, relations, values))
            case Example():
                raise Unexportable("it is about arbitrary operators")
            case _:
                assert_never(step)

    def _broken(self, held: Fact, point: Point, facts: Mapping[Term, Fact]) -> Fact:
        """A contradiction, since the law is supposed and fails at the point."""
        if not self.claim.is_pointwise:
            raise Unexportable("it has a hole where continuity is claimed")
        law = pointwise(self.worded, self.total, self.definitions)
        failure = make("and", *law.premises, *law.needs, make("not", law.conclusion))
        there = specialised(held, *(coq(point[variable.name]) for variable in law.variables))
        return deduce(FALSE, there, self._established(failure, point, facts))

    def _approached(self, held: Fact, step: Approach, relations: list[Universal], values: Point) -> Fact:
        otherwise, known, moved = any_of(*map(negate, step.eventually)), self.outer.values(), {Z.name: U}
        late, early, met = assume(coq(lt(0, U))), assume(coq(le(U, 1))), substitute(holds(otherwise), moved)
        weakly, unmet = by(linear([lt(0, U)], le(0, U)), late), assume(denial(coq(met)))
        facts = dict([relations[0].given(moved, late, weakly, early, *known)]) | {lt(0, U): late, negate(met): unmet}
        path = {name: substitute(course, moved) for name, course in step.path.items()}
        there = by("not_not", discharge(unmet, self._broken(held, {**values, **path}, facts)))
        all_along = for_all(supposing([late, early], there), U)
        return not_all_along(otherwise, dict([relations[1].given({}, *known)]), all_along)

    def fails_at(self, witness: Point, facts: Mapping[Term, Fact]) -> Theorem:
        if not self.claim.is_pointwise:  # a law of continuity, of a formula that has no value at the witness
            arguments, _, valued = _operator(self.claim.law, self.definitions)
            point = {argument.name: ZERO for argument in arguments} | dict(witness)
            hole = self._established(make("not", valued), point, facts)
            held, there = self._supposed_at(point)
            return self._fails_for(witness, discharge(held, deduce(FALSE, there, hole)))
        law = pointwise(self.worded, self.total, self.definitions)
        failure = make("and", *law.premises, *law.needs, make("not", law.conclusion))
        return self._for_some(law.variables, coq(failure), witness, self._established(failure, witness, facts))

    def _fails_for(self, values: Point, denied: Fact) -> Theorem:
        """A law of continuity or of existence fails for one member of the family."""
        body = joined("and", *map(coq, self.range), denial(self._whole()))
        in_range = (self._established(part, values, {}) for part in self.range)
        return self._for_some(self.parameters, body, values, conjunction(*in_range, denied))

    def _for_some(self, variables: Sequence[Term], body: Term, point: Point, fact: Fact) -> Theorem:
        proof = witnessed(variables, self.definitions.unfolded(body), point, fact)
        return Theorem(bound("some", variables, body), proof)

    def _supposed_at(self, point: Point) -> tuple[Fact, Fact]:
        """A law of continuity as an assumption, and what it then says at a point."""
        arguments, values = (
            _operator(self.claim.law, self.definitions)[0],
            {name: point[name] for name in self.claim.parameters},
        )
        held = assume(at(self.definitions.unfolded(self._whole()), values))
        bounds = (self._established(in_unit(argument), point, {}) for argument in arguments)
        return held, specialised(held, *(coq(point[argument.name]) for argument in arguments))(*bounds)

    def _established(self, spoken: Term, point: Point, facts: Mapping[Term, Fact]) -> Fact:
        written = self.definitions.written(spoken, self.worded.is_abstract)
        return established(self.definitions.unfolded(coq(spoken)), written, point, facts)

    def _relations(self, claim: Claim, step: Reduction) -> list[Universal]:
        parts = zip(obligations(claim, step), step.parts, strict=True)
        return [self.prove(part, proof) for part, proof in parts]

    def _restated(self, general: Universal) -> Theorem:
        """For a pointwise law."""
        law = pointwise(self.worded, self.total, self.definitions)
        conclusion = make("and", *law.needs, law.conclusion)
        absent = {name: ZERO for name in self.claim.variables if var(name) not in law.variables}

        def prove(known: dict[Term, Fact]) -> Fact:
            given = [*self.outer.values(), *known.values()]
            facts = dict(general.given(absent | point, *given) for point in law.points)
            return self._established(conclusion, {}, known | facts)

        statement = _for_all(law.variables, law.premises, coq(conclusion))
        return Theorem(statement, _proved_for_all(law.variables, law.premises, prove))

    def _exhibited(self, step: Exhibit, relations: list[Universal], known: dict[Term, Fact]) -> Fact:
        (variables, body), point = _parts(self.claim.law, self.definitions), {Z.name: step.value}
        anywhere = {variable.name: ZERO for variable in variables}
        in_range = self._established(in_unit(Z), point, dict([relations[0].given(anywhere, *known.values())]))

        def prove(bounds: dict[Term, Fact]) -> Fact:
            return self._established(body, point, dict([relations[0].given({}, *known.values(), *bounds.values())]))

        fact = by("both", in_range, _proved_for_all(variables, list(map(in_unit, variables)), prove))
        return witnessed([Z], self.definitions.unfolded(self._whole().args[-1]), point, fact)

    def _excluded(self, step: Exclude, relations: list[Universal], values: Point) -> Fact:
        variables, body = _parts(self.claim.law, self.definitions)
        held = assume(at(self.definitions.unfolded(self._whole().args[-1]), values))
        law = joined("implies", *map(in_unit, variables), self.definitions.written(body))
        facts = dict([relations[0].given({}, by("first_of", held), *self.outer.values())])
        for probe in step.probes:
            point = {variable.name: probe[variable.name] for variable in variables}
            condition = substitute(law, {**values, **point})
            facts[condition] = respelled(specialised(by("second_of", held), *map(coq, point.values())), coq(condition))
        return by("none", for_all(discharge(held, evaluating(*facts).deduce(FALSE, *facts.values())), Z))

    def _pasted(self, step: Paste, relations: list[Universal], known: dict[Term, Fact]) -> Fact:
        arguments, _, valued = _operator(self.claim.law, self.definitions)

        def prove(bounds: dict[Term, Fact]) -> Fact:
            facts = [*known.values(), *bounds.values()]
            needs = (
                [self._established(valued, {}, bounds | dict([relations[0].given({}, *facts)]))]
                if valued is not TRUE
                else []
            )
            each = (Pasting(self.claim, step, relations, facts, way) for way in ways(self.claim.law, arguments))
            return conjunction(*needs, *(pasting.continuity() for pasting in each))

        return _proved_for_all(arguments, list(map(in_unit, arguments)), prove)

    def _jumped(self, step: Jump, relations: list[Universal], values: Point, witness: Point) -> Fact:
        arguments = _operator(self.claim.law, self.definitions)[0]
        point = {argument.name: witness.get(argument.name, ZERO) for argument in arguments}
        moving = {var(name) for name, course in step.path.items() if Z.name in course.variables}
        way = next(way for way in ways(self.claim.law, arguments) if moving <= set(way.moving))
        held, there = self._supposed_at({**values, **point})
        broken = jumped(self.claim.operators[0][1], step, relations, values, point, way, *self.outer.values())
        return discharge(held, broken(deduce(broken.left, there)))
