"""A place in a direct argument: what is known there without denying the claim, and what is to be shown."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from opcheck.notation.write.checked import Phrase, Words
from opcheck.present.text.proofs.argument import FACT, NOTE, Sentence
from opcheck.present.text.proofs.simplifying import Conventions, Simplifier, as_written, comparing
from opcheck.verifier.algebra import Factor
from opcheck.verifier.case import Case
from opcheck.verifier.checker import Replay, moved, replaced
from opcheck.verifier.claims import Claim
from opcheck.verifier.errors import Rejected, require
from opcheck.verifier.facts import FACTS
from opcheck.verifier.normal import NULL
from opcheck.verifier.steps import Z3, Keep, Proof, split
from opcheck.verifier.sums import is_known
from opcheck.verifier.term import FALSE, ONE, POINT_VARIABLES, TRUE, ZERO, Term, make, substitute, var

_INVERSES = {"exp": "log", "log": "exp"}


@dataclass(frozen=True)
class Goal:
    """What is to be shown."""

    statement: Term  # what the checked proof denies
    reading: Term  # the part of it that a reader thinks of, without the conditions of definedness
    labels: Mapping[Term, Term] = field(default_factory=dict)  # a side as it was stated, by its value
    endings: Sequence[tuple[Term, Words]] = ()  # words for the conditions under which it holds, in place of `reading`
    is_stated: bool = False  # the reader has seen `reading`, so its sides can be spoken of

    def at(self, values: Mapping[str, Term]) -> Goal:
        labels = {substitute(value, values): substitute(label, values) for value, label in self.labels.items()}
        endings = [(substitute(condition, values), words) for condition, words in self.endings]
        return Goal(
            substitute(self.statement, values), substitute(self.reading, values), labels, endings, self.is_stated
        )


class FactUse(NamedTuple):
    """A fact of the verifier's table, at given arguments."""

    name: str
    at: tuple[Term, ...]

    def part(self, term: Term) -> Term:
        return substitute(term, dict(zip("abc", self.at, strict=False)))


class Deduction(NamedTuple):
    """What a monotone function has given. It is told only if something that is told rests on it."""

    conclusion: Term
    source: Term
    wording: str


class Context:
    """The hypotheses and the goal at one place. `with_facts` is `known` with the monotone functions' facts in full."""

    def __init__(self, known: Case, goal: Goal, conventions: Conventions, monotone: Iterable[FactUse] = ()) -> None:
        self.goal, self.conventions, self.operators, self.monotone = (
            goal,
            conventions,
            conventions.operators,
            list(monotone),
        )
        self.deductions: dict[Factor, Deduction] = {}
        self.told: set[Deduction] = set()
        self._enter(known)

    def fork(self, goal: Goal | None = None) -> Context:
        context = copy.copy(self)
        context.goal, context.monotone, context.deductions = (
            goal or self.goal,
            list(self.monotone),
            dict(self.deductions),
        )
        context.told = set(self.told)
        return context

    def afresh(self, known: Case, goal: Goal, monotone: Iterable[FactUse] = ()) -> Context:
        return Context(known, goal, self.conventions, monotone)

    def assume(self, *conditions: Term) -> Context:
        self._enter(self.known.assuming(*conditions))
        return self

    def add_monotone(self, fact_use: FactUse) -> None:
        self.monotone.append(fact_use)
        self._enter(self.known)

    def at(self, name: str, value: Term) -> Context:
        monotone = (
            FactUse(fact_use.name, tuple(substitute(a, {name: value}) for a in fact_use.at))
            for fact_use in self.monotone
        )
        return self.afresh(replaced(self.known, name, value), self.goal.at({name: value}), monotone)

    def moved(self, name: str, conditions: Iterable[Term], goal: Goal) -> Context:
        monotone = (fact_use for fact_use in self.monotone if all(name not in a.variables for a in fact_use.at))
        return self.afresh(moved(self.known, name, tuple(conditions)), goal, monotone)

    def with_degree(self, degree: int) -> Context:
        return self.afresh(Case(self.known.hypotheses, degree), self.goal, self.monotone)

    def _enter(self, known: Case) -> None:
        """The monotone functions are applied one at a time, so that it is clear which side follows from which."""
        self.known, self.simplifier = known, Simplifier(known, self.conventions)
        if not known.absurd and (found := next(filter(None, map(self._deduction, self.monotone)), None)):
            after = known.assuming(found.conclusion)
            own = self.simplifier.factors(found.conclusion.args[0] - found.conclusion.args[1])
            self.deductions |= {f: found for f in own if known.factor_signs(f) != after.factor_signs(f)}
            return self._enter(after)
        self.with_facts = known.assuming(*(FACTS[fact_use.name].at(*fact_use.at) for fact_use in self.monotone))

    def _deduction(self, fact_use: FactUse) -> Deduction | None:
        fact = FACTS[fact_use.name]
        if fact.images is None or self.known.residue(fact_use.part(fact.premise)) is not TRUE:
            return None
        arguments, images = fact_use.at[:2], tuple(map(fact_use.part, fact.images))
        backwards = FACTS[_INVERSES.get(fact_use.name, fact_use.name)].wording
        for (a, b), (u, v), wording in ((arguments, images, fact.wording), (images, arguments, backwards)):
            signs = self.simplifier.signs(b - a)
            if not self.simplifier.signs(v - u) <= signs and comparing(u, v, signs) not in self.known.hypotheses:
                return Deduction(comparing(u, v, signs), comparing(a, b, signs), wording)
        return None

    def knows(self, condition: Term) -> bool:
        return is_known(self.with_facts, condition)

    def is_closed_by(self, proof: Proof, proved: Mapping[str, Claim], *conditions: Term) -> bool:
        """Whether a part of the checked proof gets by on what is known here and these conditions."""
        try:
            _Premises(proved).refute(self.with_facts.assuming(*conditions), proof)
        except Rejected:
            return False
        return True

    def says(self, condition: Term) -> Words:
        return self.simplifier.condition(condition, [self.goal.reading])

    def states(self, goal: Goal) -> Words:
        if goal.reading is FALSE:
            return (Phrase(("we have a contradiction",), FALSE),)
        if not goal.labels:
            return self.says(goal.reading)
        sides = (goal.labels.get(side) or self.simplifier.expression(side) for side in goal.reading.args)
        return (as_written(Term(goal.reading.op, tuple(sides))),)

    def pinned(self) -> tuple[str, Term] | None:
        """A variable that is known to equal a number or another variable."""
        names = [name for name in reversed(POINT_VARIABLES) if name in self.goal.reading.variables]
        for name in names:
            for value in (ZERO, ONE, *(var(other) for other in names[names.index(name) + 1 :])):
                if self.simplifier.signs(var(name) - value) == NULL:
                    return name, value
        return None

    def deduction_behind(self, term: Term) -> Deduction | None:
        """The one that gives a factor of this term its sign, unless that is as plain as 2**x >= 1."""
        found = (self.deductions[f] for f in self.simplifier.factors(term) if f in self.deductions and not _is_plain(f))
        return next((deduction for deduction in found if deduction not in self.told), None)

    def grounds(self, term: Term) -> list[Sentence]:
        """The deductions that the signs of a term's factors rest on, and that have not been told yet."""
        told = []
        while found := self.deduction_behind(term):
            told += self.grounds_of(found)
            difference = self.known.term(self.known.difference(found.conclusion))
            conclusion = as_written(self.simplifier.balanced(make(found.conclusion.op, difference, ZERO)))
            is_bare = sum(k > 0 for f, k in self.known.difference(found.source).powers if f.variables) <= 1
            told.append(
                Sentence(FACT, (conclusion, f" ({found.wording})"))
                if is_bare
                else Sentence(NOTE, (conclusion, *self.since(found)))
            )
        return told

    def grounds_of(self, found: Deduction) -> list[Sentence]:
        self.told.add(found)
        return self.grounds(found.source.args[1] - found.source.args[0])

    def since(self, found: Deduction) -> Words:
        return ", since ", self.simplifier.compared(found.source), f" and {found.wording}"


def _is_plain(factor: Factor) -> bool:
    return len(factor.atoms) == 1 and len(factor.monomials) <= 2 and all(abs(c) == 1 for _, c in factor.monomials)


class _Premises(Replay):
    """The proof is checked already, so all that can fail is a premise."""

    def refute(self, case: Case, proof: Proof) -> None:
        inferences, last = split(proof)
        for step in inferences:
            self.refute_subcases(case, step)
            case = self.after(case, step)
            if isinstance(step, Keep):  # the rest sees only what is kept
                return
        self.refute_subcases(case, last)
        self.close(case, last)

    def z3(self, case: Case, step: Z3) -> None:
        require(step.using is not None, "Z3 was given the denial too")
        self.premises(case, step.using or [])

    def bisect(self, *_: object) -> None:
        pass
