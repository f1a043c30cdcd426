"""The verifier's Replay, with a proof for Coq as its outcome."""

import time
from collections.abc import Callable, Sequence
from functools import cache

from opcheck.present.coq import sums
from opcheck.present.coq.boxes import enclosed
from opcheck.present.coq.cases import Case, Hypotheses, assumed
from opcheck.present.coq.facts import (
    Fact,
    by,
    closed,
    discharge,
    instance,
    rewrite,
    supposing,
    variables_of,
)
from opcheck.present.coq.grounding import Point, evaluating
from opcheck.present.coq.identities import respelled
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.slides import slid
from opcheck.present.coq.syntax import Unexportable, coq, joined
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.facts import FACTS
from opcheck.verifier.steps import Proof, Step
from opcheck.verifier.sums import summands_of
from opcheck.verifier.syntax import read_condition, read_number
from opcheck.verifier.term import FALSE, Term, all_of, eq, implies, negate, substitute, var


class General:
    """In the verifier's terms: for all values of the variables that meet the premises, the conclusion holds."""

    def __init__(self, premises: Sequence[Term], conclusion: Term, absurd: Callable[[Hypotheses], Fact]) -> None:
        self.premises, self.conclusion = premises, conclusion
        hypotheses = assumed((*premises, negate(conclusion)))
        *given, denied = (hypotheses[condition] for condition in (*premises, negate(conclusion)))
        self.lemma = closed(supposing(given, deduce(coq(conclusion), discharge(denied, absurd(hypotheses)))))

    def _instance(self, point: Point) -> Fact:
        values = [coq(point.get(variable.name, variable)) for variable in self.lemma.variables]
        folded = (coq(substitute(part, point)) for part in (*self.premises, self.conclusion))
        return respelled(instance(self.lemma, values), joined("implies", *folded))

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
def _table_fact(name: str) -> General:
    premise, conclusion = FACTS[name].premise, FACTS[name].conclusion
    cited = by(f"fact_{name.replace(' ', '_')}", **{v.name: v for v in variables_of(premise, conclusion)})
    return General([premise], conclusion, lambda hypotheses: deduce(FALSE, cited, *hypotheses.values()))


def _point(step: Step) -> dict[str, Term]:
    return {name: read_number(value) for name, value in step["at"].items()}


class Replay:
    def __init__(self, proved: Callable[[str], General], deadline: float) -> None:
        self.proved, self.deadline = proved, deadline

    def claim(self, claim: Claim, proof: Proof) -> General:
        return self.general(claim.domain, claim.statement, proof)

    def general(self, given: Sequence[Term], claim: Term, proof: Proof) -> General:
        return General(given, claim, lambda hypotheses: self.refute(Case(hypotheses, DEFAULT_DEGREE), proof))

    def refute(self, case: Case, proof: Proof) -> Fact:
        if time.monotonic() > self.deadline:
            raise Unexportable("the time limit was reached")
        for step in proof[:-1]:
            if not case.absurd:
                case = self.advance(case, step)
        return case.contradiction() if case.absurd else self.close(case, proof[-1])

    def advance(self, case: Case, step: Step) -> Case:
        match step["rule"]:
            case "have":
                claim = read_condition(step["claim"])
                return case.assuming({claim: case.indirectly(claim, lambda inner: self.refute(inner, step["proof"]))})
            case "fact":
                general = _table_fact(step["name"])
                point = zip(
                    sorted(all_of(*general.premises, general.conclusion).variables),
                    map(read_number, step["at"]),
                    strict=True,
                )
                return case.assuming(general.at(dict(point)))
            case "use":
                return case.assuming(self.proved(step["property"]).at(_point(step)))
            case "lemma":
                given, claim = list(map(read_condition, step["given"])), read_condition(step["claim"])
                return case.assuming(self.general(given, claim, step["proof"]).at(_point(step)))
            case "substitute":
                name, value = step["variable"], read_number(step["value"])
                equation, hypotheses = case.entailed(eq(var(name), value)), dict[Term, Fact]()
                for hypothesis, fact in case.hypotheses.items():
                    changed = substitute(hypothesis, {name: value})
                    hypotheses.setdefault(changed, respelled(rewrite(fact, equation), coq(changed)))
                return Case(hypotheses, case.degree)
            case "keep":
                return Case({c: case.entailed(c) for c in map(read_condition, step["using"])}, case.degree)
            case "powers":
                return Case(case.hypotheses, step["degree"])
        raise Unexportable(f"the rule {step['rule']} has no counterpart in Coq")

    def close(self, case: Case, step: Step) -> Fact:
        match step["rule"]:
            case "evident":
                return case.contradiction()
            case "cases":
                return self.cases(case, step)
            case "sum":
                return sums.contradiction(case, summands_of(step))
            case "slide":
                return slid(case, step, self.refute)
            case "enclose":
                return enclosed(case, step)
            case "z3":
                raise Unexportable("one of its steps rests on Z3's word")
        raise Unexportable(f"the rule {step['rule']} has no counterpart in Coq")

    def cases(self, case: Case, step: Step) -> Fact:
        condition = read_condition(step["on"])
        held = case.indirectly(condition, lambda inner: self.refute(inner, step["no"]))
        return self.refute(case.assuming({condition: held}), step["yes"])
