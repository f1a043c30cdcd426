"""A region's theorems: the claims hold exactly when a condition does, or each half of that."""

from collections.abc import Callable
from functools import cache

from opcheck.present.coq.definitions import Definitions
from opcheck.present.coq.facts import Fact, assume, by, conjunction, discharge, for_all, instance, rule, supposing
from opcheck.present.coq.grounding import at, established, evaluating
from opcheck.present.coq.steps import Replay, Universal
from opcheck.present.coq.terms import Unexportable, bound, coq, denial, joined, node, own
from opcheck.present.coq.theorems import ClaimTheorems, Theorem, statement_of
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.findings import THROUGHOUT, Finding, establishes, proof_of
from opcheck.verifier.partition import Part, Partition, evidence, status
from opcheck.verifier.steps import Denying, Proof, reduction_of
from opcheck.verifier.syntax import read_number
from opcheck.verifier.term import FALSE, Term, all_of, conjuncts, eq, var


class RegionTheorems:
    def __init__(self, partition: Partition, definitions: Definitions) -> None:
        self.partition, self.problem, self.definitions = partition, partition.problem, definitions
        self.range = {condition: assume(coq(condition)) for condition in conjuncts(self.problem.range)}
        self.laws = {
            name: statement_of(self.problem.claim(name), self._is_total(name), definitions)
            for name in self.problem.decisive
        }
        self.claims = joined("and", *self.laws.values())
        self._universals: dict[Claim, Universal] = {}
        self._settled = cache(self._on_part)

    def equivalence(self) -> Theorem:
        if self.partition.sets["undecided"] is not FALSE:
            raise Unexportable("a part of the range is undecided")
        condition, held = self._condition("holds"), assume(self.definitions.unfolded(self.claims))
        unmet, met = assume(denial(condition)), assume(condition)
        necessary = by("not_not", discharge(unmet, self._absurd("fails", held, unmet, "undecided")))
        both = by("both", discharge(held, necessary), discharge(met, self._sufficient(met)))
        return self._in_range(
            node("and", node("implies", self.claims, condition), node("implies", condition, self.claims)), both
        )

    def implication(self, wanted: str) -> Theorem:
        """On the set of this status, the claims hold, or they don't."""
        met, held = assume(self._condition(wanted)), assume(self.definitions.unfolded(self.claims))
        if wanted == "holds":
            return self._in_range(node("implies", met.statement, self.claims), discharge(met, self._sufficient(met)))
        fact = supposing([met, held], self._absurd("fails", held, met))
        return self._in_range(node("implies", met.statement, denial(self.claims)), fact)

    def _condition(self, wanted: str) -> Term:
        """That it has a value is said only where the range doesn't say so."""
        return coq(all_of(*(c for c in conjuncts([holds(self.partition.sets[wanted])]) if c not in self.range)))

    def _in_range(self, statement: Term, fact: Fact) -> Theorem:
        parameters = list(map(var, self.problem.parameters))
        whole = bound("all", parameters, joined("implies", *map(coq, self.range), statement))
        return Theorem(whole, for_all(supposing(list(self.range.values()), fact), *parameters))

    def _sufficient(self, met: Fact) -> Fact:
        denied = assume(denial(self.definitions.unfolded(self.claims)))
        return by("not_not", discharge(denied, self._absurd("holds", denied, met)))

    def _absurd(self, wanted: str, against: Fact, condition: Fact, *further: str) -> Fact:
        """The covers put the values in some part of this status, and `against` keeps them out of each."""
        partition, facts = self.partition, dict(self.range)
        for each in (each for each in (wanted, *further) if each in partition.covers):
            cover = self._universal(
                partition.cover(each), partition.covers[each], Replay(self._citing(Part(FALSE, {})))
            )
            facts |= dict([cover.given({}, *self.range.values())])
        for index, part in enumerate(partition.parts):
            if status(self.problem, part) == wanted:
                inside, conclusion = self._settled(index)
                absurd = against(conclusion) if wanted == "holds" else conclusion(against)
                facts[holds(part.condition, False)] = discharge(inside, absurd)
        return evaluating(*facts, *partition.sets.values()).deduce(FALSE, condition, *facts.values())

    def _on_part(self, index: int) -> tuple[Fact, Fact]:
        """A part's condition as an assumption, and under it the claims or their denial."""
        part = self.partition.parts[index]
        inside, findings = assume(coq(holds(part.condition))), evidence(self.problem, part)
        if status(self.problem, part) == "holds":
            each = (self._theorems(part, name, inside).proved(proof_of(findings[name])).fact for name in self.laws)
            return inside, conjunction(*each)
        ((name, finding),) = findings.items()
        held = there = assume(self.definitions.unfolded(self.claims))
        for _ in range(place := list(self.laws).index(name)):
            there = by("second_of", there)
        there = by("first_of", there) if place < len(self.laws) - 1 else there
        return inside, discharge(held, self._refuted(part, name, finding, inside, there))

    def _refuted(self, part: Part, name: str, finding: Finding, inside: Fact, held: Fact) -> Fact:
        theorems, step = self._theorems(part, name, inside), reduction_of(proof_of(finding))
        assert step is None or isinstance(step, Denying)
        if establishes(finding, theorems.claim, THROUGHOUT):
            return theorems.denied(step, {}, {})(held)
        # The part is one value, and the witness has it, though perhaps in another spelling.
        witness = {variable: read_number(text) for variable, text in (finding.witness or {}).items()}
        (parameter, end), value = part.condition.args, witness[part.condition.args[0].name]
        equation = evaluating().deduce(coq(part.condition), inside)
        if value is not end:
            equation = by("chain", equation, by("flip", established(coq(eq(value, end)), eq(value, end), {}, {})))
        other = own("value")
        moved = rule(
            [node("eq", parameter, other), held.statement], at(held.statement, {parameter.name: other}), "now intros <-"
        )
        there = instance(moved, [coq(value) if v is other else v for v in moved.variables])(equation, held)
        return theorems.denied(step, {parameter.name: value}, witness)(there)

    def _theorems(self, part: Part, name: str, inside: Fact) -> ClaimTheorems:
        claim, used = self._claim(part, name), self._citing(part)

        def prove(own_claim: Claim, proof: Proof) -> Universal:
            return (
                used(name)
                if own_claim is claim
                else Replay(used).universal(own_claim.domain, own_claim.statement, proof)
            )

        return ClaimTheorems(claim, self._is_total(name), self.definitions, prove, [*self.range.values(), inside])

    def _claim(self, part: Part, name: str) -> Claim:
        general = self.problem.claim(name)
        is_general = establishes(part.findings[name], general, "proved")
        return general if is_general else self.problem.within(part.condition).claim(name)

    def _citing(self, part: Part) -> Callable[[str], Universal]:
        def used(name: str) -> Universal:
            return self._universal(self._claim(part, name), part.findings[name], Replay(used))

        return used

    def _universal(self, claim: Claim, finding: Finding, replay: Replay) -> Universal:
        if claim not in self._universals:
            self._universals[claim] = replay.universal(claim.domain, claim.statement, proof_of(finding))
        return self._universals[claim]

    def _is_total(self, name: str) -> bool:
        return not self.problem.statements and name not in self.problem.range_axioms
