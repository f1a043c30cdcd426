"""The rules `instantiate` and `example`. The first is an instance of a lemma about plain variables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import islice

from opcheck.present.coq import classes
from opcheck.present.coq.facts import Fact, assume, by, conjunction, discharge, for_all, linear, specialised, supposing
from opcheck.present.coq.functions import function_of, with_functions
from opcheck.present.coq.grounding import Point, established, evaluating
from opcheck.present.coq.hypotheses import Hypotheses, class_premise
from opcheck.present.coq.identities import respelled
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.steps import Replay, Universal
from opcheck.present.coq.terms import bound, coq, joined
from opcheck.present.coq.theorems import ClaimTheorems, Theorem, witnessed
from opcheck.verifier import theorems
from opcheck.verifier.claims import Claim
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import Example, Instantiate, Paste, Proof, reduction_of
from opcheck.verifier.term import (
    FALSE,
    POINT_VARIABLES,
    ZERO,
    Term,
    X,
    all_of,
    conjuncts,
    le,
    lt,
    ne,
    negate,
    substitute,
    var,
)

Sources = dict[str, Callable[[], Universal]]  # by the name of a premise
Part = tuple[Claim, Proof]


class Supposing(Universal):
    """It holds at all points, but may rest on assumptions about the operators and the parameters."""

    def __init__(self, premises: Sequence[Term], conclusion: Term, fact: Fact) -> None:
        self.premises, self.conclusion = premises, conclusion
        names = conclusion.variables.union(*(premise.variables for premise in premises))
        self.variables = [var(name) for name in POINT_VARIABLES if name in names]
        self.fact = for_all(fact, *self.variables) if self.variables else fact

    def unfolded_at(self, point: Point) -> Fact:
        return specialised(self.fact, *(coq(point.get(variable.name, variable)) for variable in self.variables))


def _general(premise: Term, fact: Fact) -> Universal:
    return Supposing([], with_functions(premise), respelled(fact, coq(with_functions(premise))))


class Deductions:
    """`proved` has the problem's true claims, which a proof may cite by name."""

    def __init__(self, replay: Replay, proved: Mapping[str, Claim], hypotheses: Hypotheses) -> None:
        self.replay, self.proved, self.hypotheses = replay, proved, hypotheses
        self._supposed = cache(lambda name, premise: _general(premise, hypotheses.premise(name, premise)))

    def universal(self, claim: Claim, proof: Proof, sources: Sources | None = None) -> Universal:
        """For a pointwise claim, whichever rules prove it."""
        if not isinstance(step := reduction_of(proof), Instantiate):
            return self.replay.universal(claim.domain, claim.statement, proof)
        *parts, (last, arithmetic) = zip(obligations(claim, step, self.proved), step.parts, strict=True)
        domain = {condition: assume(coq(condition)) for condition in claim.domain}
        sources = dict(sources or {})
        self._settle(claim, step, iter(parts), sources, [domain[condition] for condition in claim.range])
        *_, informed = theorems.with_lemmas(claim, step)
        premises = theorems.premises_of(informed, self.proved)
        absent = {name: ZERO for name in POINT_VARIABLES if name not in claim.variables}
        facts = list(domain.values())
        for each in step.instances:
            point = {name: substitute(with_functions(value), absent) for name, value in each.at.items()}
            facts += self._source(each.of, premises[each.of], sources).at(absent | point).values()
        letters = theorems.deduction(claim, step, self.proved)[1]
        values = {letter.name: substitute(with_functions(term), absent) for term, letter in letters.items()}
        denied = assume(coq(negate(conclusion := with_functions(claim.statement))))
        # One long conjunction would have to be taken apart at each step.
        impossible = self.replay.universal(conjuncts([*last.domain, negate(last.statement)]), FALSE, arithmetic)
        _, absurd = impossible.given(absent | values, denied, *facts)
        fact = supposing(list(domain.values()), deduce(coq(conclusion), discharge(denied, absurd)))
        return Supposing(list(domain), conclusion, fact)

    def _source(self, name: str, premise: Term, sources: Sources) -> Universal:
        if name in self.proved:
            return self.replay.proved(name)
        return sources[name]() if name in sources else self._supposed(name, premise)

    def _settle(
        self, claim: Claim, step: Instantiate, parts: Iterator[Part], sources: Sources, in_range: list[Fact]
    ) -> None:
        """Add the premises about the formulas that the claim inverts, and the step's lemmas."""
        for number, (function, kind) in enumerate(zip(claim.theory.generators, step.classes, strict=True), 1):
            own = list(islice(parts, len(theorems.generator_claims(claim, function, kind))))
            member = cache(partial(classes.membership, kind, iter(own), self.universal, in_range))
            for name, premise in theorems.generator_premises(number, function, kind).items():
                source = partial(self._of_generator, function, kind, name.partition(": ")[2], premise)
                sources[name] = cache(partial(source, member, own, in_range))
        _, *later = theorems.with_lemmas(claim, step)
        for informed, (lemma, proof) in zip(later, parts, strict=True):
            sources[informed.theory.settled[-1][0]] = cache(partial(self.universal, lemma, proof, sources))

    def _of_generator(
        self,
        function: Term,
        kind: str,
        label: str,
        premise: Term,
        member: Callable[[], Fact],
        parts: list[Part],
        in_range: list[Fact],
    ) -> Universal:
        if label != "defined":
            return _general(premise, class_premise(kind, label, coq(with_functions(function)), member()))
        claim, (paste, *_) = next(part for part in parts if not part[0].is_pointwise)
        assert isinstance(paste, Paste)  # whose first part says where the formula has a value
        valued = self.universal(obligations(claim, paste)[0], paste.parts[0]).at({})
        positive = by(linear([lt(0, X)], coq(all_of(le(0, X), ne(X, 0)))), x=X)
        return _general(
            premise, evaluating(premise, *valued).deduce(coq(premise), *valued.values(), *in_range, positive)
        )

    def exemplified(self, claim: Claim, total: bool, step: Example, witness: Point) -> Theorem:
        """There are operators and parameters that meet the hypotheses, and for which the claim fails."""
        hypotheses, numbers = self.hypotheses, {name: witness[name] for name in claim.parameters}
        parts = iter(zip(obligations(claim.at(numbers), step), step.parts, strict=True))
        values = dict(numbers)
        for name, kind in claim.theory.classes:
            values[hypotheses.functions[name].name] = function_of(step.operators[name], CLASSES[kind].arity)
        definitions = hypotheses.definitions.given(values)
        facts = [classes.membership(kind, parts, self.universal, []) for _, kind in claim.theory.classes]
        facts += [established(coq(part), part, numbers, {}) for part in conjuncts(claim.range)]
        for assumption, (member, proof) in zip(claim.theory.assumptions, parts, strict=False):
            restating = ClaimTheorems(member, False, definitions, self.universal, [], assumption)
            facts.append(restating.proved(proof).fact)
        point = {name: witness[name] for name in claim.variables}
        failing = ClaimTheorems(claim, total, definitions, self.universal, [])
        failure = failing.fails_at(point, dict([self.universal(*next(parts)).given({})]))
        general = [*(fact.statement for fact in hypotheses.facts), hypotheses.definitions.unfolded(failure.statement)]
        fact = witnessed(hypotheses.variables, joined("and", *general), values, conjunction(*facts, failure.fact))
        return Theorem(
            bound("some", hypotheses.variables, joined("and", *hypotheses.statements, failure.statement)), fact
        )
