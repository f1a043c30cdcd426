"""The slide theorem in a reader's words: a function is monotone or has no peak, so its ends decide."""

from collections.abc import Callable, Iterable, Mapping
from typing import Protocol

from opcheck.notation.write.sentences import Chain, Parts, chain
from opcheck.present.text.proofs.argument import SO, WHOLE, Argument, Aside, Digression, Sentence, listed
from opcheck.present.text.proofs.endings import ending
from opcheck.present.text.proofs.scene import Aim, Scene
from opcheck.present.text.proofs.spelling import SIGN
from opcheck.verifier.calculus import Outcomes
from opcheck.verifier.checker import outcomes_of
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import Proof, Slide
from opcheck.verifier.term import TRUE, ZERO, Term, call, eq, le, make, negate, var


class Teller(Protocol):
    proved: Mapping[str, Claim]

    def told(self, scene: Scene, proof: Proof) -> Argument: ...

    def granted(self, scene: Scene, premises: Iterable[Term], rest: Callable[[Scene], Argument]) -> Argument: ...


def told(teller: Teller, scene: Scene, step: Slide) -> Argument:
    outcomes = outcomes_of(step, scene.known.degree)
    return teller.granted(scene, outcomes.start[:-1], lambda inner: _Move(teller, inner, step, outcomes).told())


class _Move:
    def __init__(self, teller: Teller, scene: Scene, step: Slide, outcomes: Outcomes) -> None:
        self.teller, self.scene, self.step, self.outcomes = teller, scene, step, outcomes
        self.name, self.excess = step.variable, step.excess
        taken = {
            *scene.operators,
            *scene.aim.statement.variables,
            *(t.args[0].name for t in scene.aim.labels.values() if t.op == "call"),
        }
        self.letter = next((letter for letter in "fghk" if not any(n[0] == letter for n in taken)), "phi")
        self.f, self.slope, self.bend = (call(self.letter + "'" * k, var(self.name)) for k in range(3))
        self.is_two_way = step.low is not None and step.high is not None
        self.bound = negate(outcomes.start[-1])  # what the slide shows

    def told(self) -> Argument:
        scene, argument = self.scene, Argument()
        if self.name not in scene.aim.statement.variables:  # the denial then holds all the way
            argument.append(Sentence(WHOLE, ("Suppose that the claim fails",)))
            scene.assume(negate(scene.aim.statement))
        after = scene.fork().assume(self.bound)
        is_the_claim = not scene.aim.labels and not after.deductions and after.known.residue(scene.aim.reading) is TRUE
        bound = chain(self.f, SIGN[self.bound.op], ZERO)
        definition = chain(self.f, "=", scene.speller.value(self.excess))
        argument.append(
            Sentence(WHOLE, ("Let ", definition, "; we need " if is_the_claim else "; we show that ", bound))
        )
        inner, result = self._peak() if self.is_two_way else self._monotone()
        return [*argument, *inner, *self._ends(result), *([] if is_the_claim else ending(after))]

    def _inside(self, assumed: Iterable[Term], denied: Term, label: Term, value: Term) -> Argument | None:
        """The proof of the inner case, as one of the opposite of `denied`, if it needs no more than is assumed."""
        aim = Aim(negate(denied), negate(denied), {value: label})
        scene = self.scene.moved(self.name, (*self.outcomes.start[:-1], *assumed), aim)
        is_all = len({denied, *assumed}) > len(self.outcomes.inside) - len(self.outcomes.start)
        if is_all or scene.is_closed_by(self.step.inside, self.teller.proved, denied):
            return self.teller.told(scene, self.step.inside)
        return None

    def _monotone(self) -> tuple[Argument, Parts]:
        positive, turn = self.outcomes.inside[-2:]
        slope, is_up = turn.args[0].args[1], self.step.high is not None
        denied = make(turn.op, *((slope, ZERO) if is_up else (ZERO, slope)))
        trend = (
            ("increases" if is_up else "decreases") if turn.op == "le" else f"is non{'de' if is_up else 'in'}creasing"
        )
        if (argument := self._inside([], denied, self.slope, slope)) is not None:
            return self._scoped(argument, (), (var(self.letter), f" {trend}"))
        where = (" wherever ", chain(self.f, ">" if positive.op == "lt" else ">=", ZERO))
        return self._scoped(
            self._inside([positive], denied, self.slope, slope) or [], where, (var(self.letter), f" {trend} there")
        )

    def _peak(self) -> tuple[Argument, Parts]:
        positive, flat, concave = self.outcomes.inside[-3:]
        slope, bend = flat.args[0], concave.args[0]
        if (argument := self._inside([], concave, self.bend, bend)) is not None:
            return self._scoped(argument, (), (var(self.letter), " is convex"))
        worked = self.scene.speller.value(slope)
        level: Parts = (" wherever ", chain(self.slope, "=", worked, "=", ZERO))
        if (argument := self._inside([flat], concave, self.bend, bend)) is not None:
            return self._scoped(argument, level, (var(self.letter), " has no inner maximum"))
        if (argument := self._inside([flat], positive, self.f, self.excess)) is None:
            argument = self._inside([flat, concave], positive, self.f, self.excess) or []
            level = (*level, " and ", chain(self.bend, "=", self.scene.speller.value(bend), "<=", ZERO))
        return self._scoped(argument, level, ("the bound holds at any inner maximum",))

    def _scoped(self, argument: Argument, where: Parts, result: Parts) -> tuple[Argument, Parts]:
        if where or not all(isinstance(item, Sentence) for item in argument):
            return [
                Digression(("Consider ", self.f, *(where or (" inside its range",)), "."), argument, "There ")
            ], result
        return argument, result

    def _ends(self, result: Parts) -> Argument:
        *conditions, stopped, kept = self.outcomes.end
        scene = self.scene.moved(
            self.name, (*conditions, stopped), Aim(negate(kept), le(self.excess, 0), {self.excess: self.f})
        )
        stops = stopped.args if stopped.op == "or" else [stopped]
        walls = {eq(wall.args[1], 0) for wall in self.outcomes.start[:-2]}
        places = [
            self.scene.says(stop) if stop in walls else ("a term stops being smooth",)
            for stop in stops
            if not scene.fork().assume(stop).with_ties.absurd
        ]
        end = "ends" if self.is_two_way else "upper end" if self.step.high is not None else "lower end"
        title = (
            *result,
            f", and it is enough to check the {end} of its range",
            *((", where ", *listed(places, "or")) if places else ()),
        )
        argument = self.teller.told(scene, self.step.end)
        values = [
            item.clause for item in argument if isinstance(item, Sentence | Aside) and self._is_value(item.clause)
        ]
        if len(values) == len(argument):
            return [Sentence(SO, title), Sentence("There ", listed(values))]
        return [Digression((SO, *title, "."), argument, "There ")]

    def _is_value(self, clause: Parts) -> bool:
        """Whether it only gives the function's value at a named place, as in f(1) = 0."""
        first = clause[0].terms[0] if len(clause) == 1 and isinstance(clause[0], Chain) else ZERO
        return first.op == "call" and first.args[0] is self.f.args[0] and first is not self.f
