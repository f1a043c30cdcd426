"""The closing rule `slide`: the premises of the prelude's slide theorems, for the terms of one step."""

from collections.abc import Callable
from functools import partial

from opcheck.present.coq.calculus import IDLE, Derivatives, Neighbourhood, SideConditions, U, V
from opcheck.present.coq.cases import Case
from opcheck.present.coq.facts import Fact, assume, by, discharge, for_all, linear, supposing
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.parts import free_variables
from opcheck.present.coq.terms import A, B, coq, denial, minus, node, nonzero
from opcheck.verifier.calculus import derivative, regular
from opcheck.verifier.checker import outcomes_of
from opcheck.verifier.steps import Proof, Slide
from opcheck.verifier.term import ONE, ZERO, Term, all_of, conjuncts, eq, lt, subterms, var


class Sliding:
    """`refute` closes each of the two outcomes by its proof."""

    def __init__(self, case: Case, step: Slide, refute: Callable[[Case, Proof], Fact]) -> None:
        self.case, self.step, self.refute = case, step, refute
        self.name, self.variable, self.excess = step.variable, var(step.variable), step.excess
        self.outcomes = outcomes_of(step, case.degree)
        self.walls = [positive.args[1] for positive in self.outcomes.start[:-2]]
        self.directions = [coq(s) for s, limit in ((-ONE, step.low), (ONE, step.high)) if limit is not None]
        self.room = all_of(*self.outcomes.start[:-1])  # where the variable may move

    def contradiction(self) -> Fact:
        start = [self.case.entailed(condition) for condition in self.outcomes.start]
        premises = [self._throughout(self._open), self._throughout(partial(self._derives, self.excess))]
        premises += [
            self._throughout(partial(self._bounded, *p)) for p in zip(self.walls, self.directions, strict=False)
        ]
        if len(self.directions) == 2:
            premises.append(self._throughout(self._derives_twice))
        else:
            (s,) = self.directions
            premises.append(by(linear([], node("or", node("eq", s, ONE), node("eq", s, coq(-ONE))))))
        name = ("peak" if len(self.directions) == 2 else "slide") + ("_strict" if self.step.strict else "_weak")
        theorem = by(name, *premises, deduce(coq(self.room), *start), start[-1], a=self.variable)
        theorem = theorem(self._branch(theorem.left, self.outcomes.inside, self.step.inside, lambda facts: facts))
        return theorem(self._branch(theorem.left, self.outcomes.end, self.step.end, self._at_end))

    def _throughout(self, consequence: Callable[[Fact], Fact]) -> Fact:
        room = assume(coq(self.room))
        return for_all(discharge(room, consequence(room)), self.variable)

    def _inside(self, wall: Term) -> Fact:
        return self._throughout(partial(deduce, coq(lt(0, wall))))

    def _open(self, room: Fact) -> Fact:
        around, given = Neighbourhood([self.variable]), SideConditions({self.room: room})
        parts = [deduce(coq(part), room) for part in conjuncts([self.room])]
        moving = [self.variable in free_variables(part.statement) for part in parts]
        nearby = [around.using(around.lasting(p, given)) if m else p for p, m in zip(parts, moving, strict=True)]
        return around.concluded(deduce(around.moved(room.statement), *nearby))

    def _derives(self, term: Term, room: Fact) -> Fact:
        return Derivatives(self.variable, self.case.degree, SideConditions({self.room: room})).of(term)

    def _derives_twice(self, room: Fact) -> Fact:
        """The derivative of asin or atan has a divisor that the excess doesn't show."""
        given, more = SideConditions({self.room: room}), []
        for part in (t for t in subterms(self.excess) if t.op in ("asin", "atan") and self.name in t.variables):
            u = coq(part.args[0])
            bounds = [node("lt", coq(-ONE), u), node("lt", u, ONE)] if part.op == "asin" else []
            more.append(by(f"{part.op}_room", *map(given, bounds), a=u))
        slope = derivative(self.excess, self.name, self.case.degree)
        return Derivatives(self.variable, self.case.degree, SideConditions({self.room: room}, *more)).of(slope)

    def _bounded(self, wall: Term, direction: Term, room: Fact) -> Fact:
        gap = minus(B, A) if direction is ONE else node("add", A, B)
        lemma = linear([node("lt", ZERO, gap)], node("lt", node("mul", direction, A), B))
        return by(lemma, deduce(coq(lt(0, wall)), room))

    def _branch(
        self, wanted: Term, outcome: tuple[Term, ...], proof: Proof, derive: Callable[[list[Fact]], list[Fact]]
    ) -> Fact:
        """`wanted` says that no value of the variable meets some premises."""
        assumptions, rest = list[Fact](), wanted.args[-1]
        while rest.op == "implies":
            assumptions, rest = [*assumptions, assume(rest.args[0])], rest.args[1]
        facts = derive(assumptions)
        kept = {h: fact for h, fact in self.case.hypotheses.items() if self.name not in h.variables}
        stand_ins = {h: assume(fact.statement) for h, fact in kept.items()}  # their proofs may be about the old value
        found = {condition: deduce(coq(condition), *facts) for condition in outcome}
        absurd = self.refute(self.case.anew(stand_ins | found), proof)
        general = for_all(supposing(assumptions, absurd), self.variable)
        used = [h for h in kept if stand_ins[h] in general.assumptions]
        return supposing([stand_ins[h] for h in used], general)(*(kept[h] for h in used))

    def _at_end(self, assumptions: list[Fact]) -> list[Fact]:
        outside, touches, positive, *arrives = assumptions
        facts = [self._if_continuous(self.excess, positive)]
        for wall in self.walls:
            inside = self._inside(wall)
            facts.append(self._if_continuous(wall, by("wall_limit", touches, inside, c=IDLE, u=U, w=V)))
            for arrival in arrives:
                reached = all_of(regular(wall, self.name, self.case.degree, True), eq(wall, 0))
                held = assume(coq(reached))
                slope = Derivatives(self.variable, self.case.degree, SideConditions({reached: held})).of(wall)
                facts.append(discharge(held, by("wall_slope", arrival, slope, inside, deduce(coq(eq(wall, 0)), held))))
        return [*facts, self._stopped(outside, touches)]

    def _if_continuous(self, term: Term, consequence: Fact) -> Fact:
        condition = regular(term, self.name, self.case.degree, False)
        held = assume(coq(condition))
        return discharge(held, consequence(self._continuity(term, condition, held)))

    def _continuity(self, term: Term, condition: Term, held: Fact) -> Fact:
        return Neighbourhood([self.variable]).continuity(coq(term), SideConditions({condition: held}))

    def _stopped(self, outside: Fact, touches: Fact) -> Fact:
        """If all is smooth at the end and no wall is 0, there is still room."""
        stopped, smooth = self.outcomes.end[-2], self.outcomes.start[-2]
        denied = assume(denial(coq(stopped)))
        held, positive = deduce(coq(smooth), denied), []
        for wall in self.walls:
            continuity = self._continuity(wall, smooth, held)
            apart = deduce(nonzero(coq(wall)), denied)
            lemma = linear([node("le", ZERO, A), nonzero(A)], node("lt", ZERO, A))
            positive.append(by(lemma, by("wall_limit", touches, self._inside(wall), continuity), apart))
        return by("not_not", discharge(denied, outside(deduce(coq(self.room), held, *positive))))
