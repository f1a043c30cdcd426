"""The verifier's Replay, with a proof for Coq as its outcome."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import assert_never

from opcheck.present.coq import sums
from opcheck.present.coq.boxes import enclosed
from opcheck.present.coq.cases import Case, Hypotheses
from opcheck.present.coq.facts import Fact, assume, by, closed, discharge, instance, recast, rewritten, supposing
from opcheck.present.coq.grounding import Point, evaluating
from opcheck.present.coq.identities import respelled
from opcheck.present.coq.known_signs import NUMBER_DEGREES
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.slides import Sliding
from opcheck.present.coq.terms import Unexportable, coq, joined
from opcheck.verifier import steps
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.facts import FACTS
from opcheck.verifier.term import FALSE, Term, all_of, eq, implies, negate, substitute, subterms, var


class Universal:
    """In the verifier's terms: for all values of the variables that meet the premises, the conclusion holds."""

    def __init__(self, premises: Sequence[Term], conclusion: Term, absurd: Callable[[Hypotheses], Fact]) -> None:
        self.premises, self.conclusion = premises, conclusion
        conditions = (*premises, negate(conclusion))
        *given, denied = (assume(coq(condition)) for condition in conditions)  # each its own, even if one repeats
        hypotheses = dict(zip(conditions, (*given, denied), strict=True))
        self.lemma = closed(supposing(given, deduce(coq(conclusion), discharge(denied, absurd(hypotheses)))))

    def unfolded_at(self, point: Point) -> Fact:
        """With the values in place, and no number folded."""
        return instance(self.lemma, [coq(point.get(variable.name, variable)) for variable in self.lemma.variables])

    def _instance(self, point: Point) -> Fact:
        folded = (coq(substitute(part, point)) for part in (*self.premises, self.conclusion))
        return respelled(self.unfolded_at(point), joined("implies", *folded))

    def at(self, point: Point) -> dict[Term, Fact]:
        """As the one hypothesis that the verifier gets of it."""
        condition = substitute(implies(all_of(*self.premises), self.conclusion), point)
        return {condition: deduce(coq(condition), self._instance(point))}

    def given(self, point: Point, *facts: Fact) -> tuple[Term, Fact]:
        """The conclusion at a point where the premises follow from the facts, or by evaluation."""
        premises = [substitute(premise, point) for premise in self.premises]
        met = (evaluating(*premises).deduce(coq(premise), *facts) for premise in premises)
        return substitute(self.conclusion, point), self._instance(point)(*met)


@cache
def _table_fact(name: str) -> Universal:
    premise, conclusion = FACTS[name].premise, FACTS[name].conclusion
    cited = by(f"fact_{name.replace(' ', '_')}", **{v: var(v) for v in conclusion.variables})
    return Universal([premise], conclusion, lambda hypotheses: deduce(FALSE, cited, *hypotheses.values()))


class Replay:
    """`proved` gives an earlier property by its name."""

    def __init__(self, proved: Callable[[str], Universal]) -> None:
        self.proved = proved

    def universal(self, given: Sequence[Term], claim: Term, proof: steps.Proof) -> Universal:
        def replayed(number_degree: int) -> Universal:
            return Universal(given, claim, lambda start: self.refute(Case(start, DEFAULT_DEGREE, number_degree), proof))

        rough, exact = NUMBER_DEGREES
        exponents = (part.args[1] for part in subterms(claim, *given) if part.op == "pow" and part.is_constant)
        if any(abs(approximate(exponent)) > rough for exponent in exponents):
            with suppress(Unexportable):
                return replayed(rough)
        return replayed(exact)

    def refute(self, case: Case, proof: steps.Proof) -> Fact:
        inferences, last = steps.split(proof)
        for step in inferences:
            if not case.absurd:
                case = self.after(case, step)
        return case.contradiction() if case.absurd else self.close(case, last)

    def after(self, case: Case, step: steps.Inference) -> Case:
        match step:
            case steps.Have():
                return self._having(case, step.claim, step.proof)
            case steps.Fact():
                general = _table_fact(step.name)
                names = (variable.name for variable in general.lemma.variables)
                return case.assuming(general.at(dict(zip(names, step.at, strict=True))))
            case steps.Use():
                return case.assuming(self.proved(step.property).at(step.at))
            case steps.Lemma():
                return case.assuming(self.universal(step.given, step.claim, step.proof).at(step.at))
            case steps.Substitute():
                equation, hypotheses = case.entailed(eq(var(step.variable), step.value)), dict[Term, Fact]()
                for hypothesis, fact in case.hypotheses.items():
                    changed = substitute(hypothesis, {step.variable: step.value})
                    raw = recast(fact, rewritten(fact.statement, [equation]))
                    hypotheses.setdefault(changed, respelled(raw, coq(changed)))
                return case.anew(hypotheses)
            case steps.Keep():
                return case.anew({condition: case.entailed(condition) for condition in step.using})
            case steps.Powers():
                return case.anew(case.hypotheses, step.degree)
            case _:
                assert_never(step)

    def close(self, case: Case, step: steps.Closing) -> Fact:
        match step:
            case steps.Evident():
                return case.contradiction()
            case steps.Cases():
                return self.refute(self._having(case, step.on, step.no), step.yes)
            case steps.Sum():
                return sums.contradiction(case, step.terms)
            case steps.Slide():
                return Sliding(case, step, self.refute).contradiction()
            case steps.Enclose():
                return enclosed(case, step)
            case steps.Z3():
                raise Unexportable("one of its steps rests on Z3's word")
            case _:
                assert_never(step)

    def _having(self, case: Case, claim: Term, otherwise: steps.Proof) -> Case:
        return case.assuming({claim: case.indirectly(claim, partial(self.refute, proof=otherwise))})
