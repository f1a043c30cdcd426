"""The slide theorem in a reader's words: a function is monotone or has no peak, so its ends decide."""

from collections.abc import Callable, Iterable, Mapping
from typing import Protocol

from opcheck.notation.write.checked import Phrase, Words, meaning
from opcheck.notation.write.sentences import SIGN, Chain, chain
from opcheck.present.text.proofs.argument import (
    IMPOSSIBLE,
    SO,
    WHOLE,
    Argument,
    Scope,
    Sentence,
    Subproof,
    by_cases,
    listed,
)
from opcheck.present.text.proofs.context import Context, Goal
from opcheck.present.text.proofs.endings import ending
from opcheck.present.text.proofs.hypotheses import follows, hypotheses_of
from opcheck.verifier.calculus import Outcomes, derivative
from opcheck.verifier.checker import outcomes_of
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import Proof, Slide
from opcheck.verifier.term import COMPARISONS, TRUE, ZERO, Term, all_of, call, implies, le, make, negate, var


class Narrating(Protocol):
    proved: Mapping[str, Claim]

    def told(self, context: Context, proof: Proof) -> Argument: ...

    def granted(self, context: Context, premises: Iterable[Term], rest: Callable[[Context], Argument]) -> Argument: ...


def told(narrator: Narrating, context: Context, step: Slide) -> Argument:
    outcomes = outcomes_of(step, context.known.degree)
    return narrator.granted(
        context, outcomes.start[:-1], lambda inner: _SlideProof(narrator, inner, step, outcomes).told()
    )


class _SlideProof:
    def __init__(self, narrator: Narrating, context: Context, step: Slide, outcomes: Outcomes) -> None:
        self.narrator, self.context, self.step, self.outcomes = narrator, context, step, outcomes
        self.name, self.excess = step.variable, step.excess
        taken = {
            *context.operators,
            *context.goal.statement.variables,
            *(t.args[0].name for t in context.goal.labels.values() if t.op == "call"),
        }
        self.letter = next((letter for letter in "fghk" if not any(n[0] == letter for n in taken)), "phi")
        self.f, self.slope, self.bend = (call(self.letter + "'" * k, var(self.name)) for k in range(3))
        self.is_two_way = step.low is not None and step.high is not None
        self.bound = negate(outcomes.start[-1])  # what the slide shows

    def told(self) -> Argument:
        context, argument, supposed = self.context, Argument(), TRUE
        if self.name not in context.goal.statement.variables:  # the denial then holds all the way
            argument.append(Sentence(WHOLE, ("Suppose that the claim fails",)))
            context.assume(supposed := negate(context.goal.statement))
        after = context.fork().assume(self.bound)
        is_the_claim = (
            not context.goal.labels and not after.deductions and after.known.residue(context.goal.reading) is TRUE
        )
        formula, degree = context.simplifier.value(self.excess), context.known.degree
        interval = hypotheses_of(context, [wall for wall in self.outcomes.start[:-2] if self.name in wall.variables])
        definition = ("Let ", chain(self.f, "=", formula), " for ", *interval)
        need = ("; we need " if is_the_claim else "; we show that ", chain(self.f, SIGN[self.bound.op], ZERO))
        argument.append(Sentence(WHOLE, definition + need))
        inner, result = self._peak() if self.is_two_way else self._monotone()
        argument += [inner, self._ends(result), *([] if is_the_claim else ending(after))]
        slope = derivative(self.excess, self.name, degree)
        names = (self.f, formula), (self.slope, slope), (self.bend, derivative(slope, self.name, degree))
        return [Scope(argument, supposed, definitions=names)]

    def _inside(self, assumed: Iterable[Term], denied: Term, label: Term, value: Term) -> Argument | None:
        """The proof of the inner case, as one of the opposite of `denied`, if it needs no more than is assumed."""
        goal = Goal(negate(denied), negate(denied), {value: label})
        context = self.context.moved(self.name, (*self.outcomes.start[:-1], *assumed), goal)
        is_all = len({denied, *assumed}) > len(self.outcomes.inside) - len(self.outcomes.start)
        if is_all or context.is_closed_by(self.step.inside, self.narrator.proved, denied):
            return self.narrator.told(context, self.step.inside)
        return None

    def _monotone(self) -> tuple[Scope, Words]:
        positive, turn = self.outcomes.inside[-2:]
        slope, is_up = turn.args[0].args[1], self.step.high is not None
        denied = make(turn.op, *((slope, ZERO) if is_up else (ZERO, slope)))
        trend = ["decreases", "increases"][is_up] if turn.op == "le" else f"is non{'de' if is_up else 'in'}creasing"
        if (argument := self._inside([], denied, self.slope, slope)) is not None:
            return self._scoped(argument, (), (var(self.letter), f" {trend}"))
        where = (" wherever ", chain(self.f, ">" if positive.op == "lt" else ">=", ZERO))
        return self._scoped(
            self._inside([positive], denied, self.slope, slope) or [], where, (var(self.letter), f" {trend} there")
        )

    def _peak(self) -> tuple[Scope, Words]:
        positive, flat, concave = self.outcomes.inside[-3:]
        slope, bend = flat.args[0], concave.args[0]
        if (argument := self._inside([], concave, self.bend, bend)) is not None:
            return self._scoped(argument, (), (var(self.letter), " is convex"))
        worked = self.context.simplifier.value(slope)
        level: Words = (" wherever ", chain(self.slope, "=", worked, "=", ZERO))
        if (argument := self._inside([flat], concave, self.bend, bend)) is not None:
            return self._scoped(argument, level, (var(self.letter), " has no inner maximum"))
        if (argument := self._inside([flat], positive, self.f, self.excess)) is None:
            argument = self._inside([flat, concave], positive, self.f, self.excess) or []
            level = (*level, " and ", chain(self.bend, "=", self.context.simplifier.value(bend), "<=", ZERO))
        return self._scoped(argument, level, ("the bound holds at any inner maximum",))

    def _scoped(self, argument: Argument, where: Words, result: Words) -> tuple[Scope, Words]:
        if where or not all(isinstance(item, Sentence) for item in argument):
            argument = [Subproof(("Consider ", self.f, *(where or (" inside its range",)), "."), argument, "There ")]
        return Scope(argument, all_of(*self.outcomes.start[:-1], meaning(where)), self.name), result

    def _ends(self, result: Words) -> Scope:
        """Each place at which the range may end is a case, unless the bounds on the variable rule it out."""
        *conditions, stopped, kept = self.outcomes.end
        goal = Goal(negate(kept), le(self.excess, 0), {self.excess: self.f})
        context = self.context.moved(self.name, (*conditions, stopped), goal)
        walls = (le(*wall.args) for wall in self.outcomes.start[:-2])
        bounds = [context.simplifier.balanced(wall) for wall in walls if context.knows(wall)]
        arms: dict[Words, Argument] = {}
        for stop in stopped.args if stopped.op == "or" else [stopped]:
            there = context.fork().assume(stop)
            is_ruled_out = stop.op in COMPARISONS and follows(bounds, negate(context.simplifier.balanced(stop)))
            if is_ruled_out or any(there.knows(meaning(other)) for other in arms):
                continue
            if (arm := self.narrator.told(there, self.step.end)) != [IMPOSSIBLE]:
                arms[context.says(stop)] = arm
        end = "ends" if self.is_two_way else "upper end" if self.step.high is not None else "lower end"
        title = (*result, f", and it is enough to check the {end} of its range")
        title += (", where ", *listed(arms, "or")) if arms else ()
        values = [
            Phrase(arm[0].clause, implies(meaning(place), meaning(arm[0].clause)))
            for place, arm in arms.items()
            if len(arm) == 1 and isinstance(arm[0], Sentence) and self._is_value(arm[0].clause)
        ]
        argument: Argument = [Subproof((SO, *title, "."), by_cases(arms.items()) if arms else [IMPOSSIBLE], "There ")]
        if arms and len(values) == len(arms):
            argument = [Sentence(SO, title), Sentence("There ", listed((value,) for value in values))]
        return Scope(argument, all_of(*conditions, stopped), self.name)

    def _is_value(self, clause: Words) -> bool:
        """Whether it only gives the function's value at a named place, as in f(1) = 0."""
        first = clause[0].terms[0] if len(clause) == 1 and isinstance(clause[0], Chain) else ZERO
        return first.op == "call" and first.args[0] is self.f.args[0] and first is not self.f
