"""Follow the last part of a proof by instances, and note what each comparison in it rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from opcheck.verifier import steps
from opcheck.verifier.claims import Claim
from opcheck.verifier.steps import Instantiate, Proof
from opcheck.verifier.sums import is_denied
from opcheck.verifier.term import COMPARISONS, Term, all_of, conjuncts, implies, negate, replace, substitute, subterms
from opcheck.verifier.theorems import deduction

# A fact's source is one of these, a key of `Tracer.definitions`, or the name of a premise.
GIVEN, DENIAL, SUPPOSED, ARITHMETIC, ROUTINE = "(given)", "(denial)", "(supposed)", "(arithmetic)", "(routine)"


@dataclass(frozen=True, eq=False)
class Fact:
    """A condition that is known at some place in the proof, with the variables read back as calls."""

    condition: Term
    source: str
    needs: tuple[Fact, ...] = ()

    @cached_property
    def suppositions(self) -> frozenset[Fact]:
        """The cases and the parts of the claim's denial that it rests on."""
        own = [self] if self.source in (DENIAL, SUPPOSED) else []
        return frozenset(own).union(*(need.suppositions for need in self.needs))

    @property
    def needs_denial(self) -> bool:
        return any(fact.source == DENIAL for fact in self.suppositions)


class Clash(NamedTuple):
    """Facts that can't hold together, by arithmetic or because they leave a premise no alternative."""

    source: str
    needs: tuple[Fact, ...]


class Split(NamedTuple):
    arms: tuple[tuple[Fact, Trace], ...]


Trace = Clash | Split
Known = dict[Term, Fact]  # by the condition as the verifier has it


class Untraceable(Exception):
    """The proof has a step that a search for instances never makes."""


class Tracer:
    def __init__(self, claim: Claim, step: Instantiate, proved: Mapping[str, Claim], premise: Term, goal: Term) -> None:
        """The reader takes `premise` for granted: the claim is evident where it fails."""
        self.definitions: dict[str, Term] = {}  # the term whose meaning each source gives
        self.routine: Callable[[Term], bool] = lambda condition: False  # its argument may be left out
        self.instances, letters = deduction(claim, step, proved)
        self._calls, self._proof = {letter: term for term, letter in letters.items()}, step.parts[-1]
        self._given, self._goals = set(conjuncts([premise])), set(conjuncts([goal]))
        sources = [
            *((bound, GIVEN) for bound in claim.domain),
            *zip(self.instances, (each.of for each in step.instances), strict=True),
            (negate(claim.statement), DENIAL),
        ]
        self._start: Known = {}
        for condition, source in sources:
            self._learn(self._start, replace(condition, letters), source)

    def trace(self) -> Trace:
        return self._direct(self._followed(self._proof, self._start))

    def _direct(self, trace: Trace) -> Trace:
        if isinstance(trace, Split):
            return Split(tuple((fact, self._direct(inner)) for fact, inner in trace.arms))
        return self._turned(trace, lambda fact: fact.needs_denial)

    def _turned(self, clash: Clash, is_doubtful: Callable[[Fact], bool]) -> Clash:
        """While one fact alone is in doubt, the others show its opposite, which clashes with that fact's own source.

        The verifier has had that opposite as a hypothesis, when it checked the fact.
        """
        while clash.source != DENIAL:
            doubtful = list(filter(is_doubtful, clash.needs))
            if len(doubtful) > 1 and clash.source == ARITHMETIC:
                clash = Clash(ARITHMETIC, tuple(leaves(clash.needs, is_doubtful)))
                doubtful = list(filter(is_doubtful, clash.needs))
            if (
                is_last := len(doubtful) != 1
            ) and clash.source != ARITHMETIC:  # an equation reads better than its denial
                doubtful = [f for f in clash.needs if f.source == ARITHMETIC and f.condition.op == "ne"][:1]
            if len(doubtful) != 1 or (fact := doubtful[0]).source in (SUPPOSED, GIVEN, ROUTINE):
                break
            if (opposite := negate(fact.condition)) not in self.comparisons:
                break
            shown = Fact(opposite, clash.source, tuple(other for other in clash.needs if other is not fact))
            clash = Clash(fact.source, (shown, *fact.needs))
            if is_last:
                break
        return clash

    @cached_property
    def comparisons(self) -> frozenset[Term]:
        """Those that the verifier had as a hypothesis, as a case, as a conclusion or in a sum, and the claim."""
        conditions = [*self._start, *(negate(c) for c, fact in self._start.items() if fact.source == DENIAL)]
        for step in steps.steps_of(self._proof):
            if isinstance(step, steps.Have):
                conditions += [step.claim, negate(step.claim)]
            elif isinstance(step, steps.Cases):
                conditions += [step.on, negate(step.on)]
            elif isinstance(step, steps.Sum):
                conditions += [comparison for summand in step.terms for comparison in summand.of]
            elif isinstance(step, steps.Lemma):
                conditions.append(_statement(step))
        return frozenset(replace(c, self._calls) for c in conjuncts(conditions) if c.op in COMPARISONS)

    def _learn(self, known: Known, condition: Term, source: str, needs: Iterable[Fact] = ()) -> None:
        needs = tuple(dict.fromkeys(needs))
        for part in conjuncts([condition]):
            own = replace(part, self._calls)
            fact = Fact(own, GIVEN) if own in self._given else Fact(own, source, needs)
            if part not in known or known[part].needs_denial and not fact.needs_denial:
                known[part] = fact

    def _followed(self, proof: Proof, outer: Known) -> Trace:
        if steps.reduction_of(proof):
            raise Untraceable
        known, (inferences, last) = dict(outer), steps.split(proof)
        for step in inferences:
            if isinstance(step, steps.Lemma):
                term = replace(substitute((step.claim.args or [step.claim])[0], step.at), self._calls)
                self.definitions[source := f"({term})"] = term
                self._learn(known, _statement(step), source)
            elif isinstance(step, steps.Have):
                supposed, trace = self._supposing(negate(step.claim), step.proof, known)
                self._learn(known, step.claim, *_without(supposed, trace))
            else:
                raise Untraceable
        if isinstance(last, steps.Cases):
            return self._split(last, known)
        if isinstance(last, steps.Sum):
            used = [comparison for summand in last.terms for comparison in summand.of]
        else:
            used = last.using if isinstance(last, steps.Z3) and last.using else []
        if not used or any(comparison not in known for comparison in used):
            if clash := _exhausted(known):
                return clash
            used = [c for c in known if c.op in COMPARISONS]
            if len(used) < len(known):
                raise Untraceable
        return Clash(ARITHMETIC, tuple(known[comparison] for comparison in dict.fromkeys(used)))

    def _supposing(self, condition: Term, proof: Proof, known: Known) -> tuple[list[Fact], Trace]:
        own = {part: Fact(replace(part, self._calls), SUPPOSED) for part in conjuncts([condition]) if part not in known}
        return list(own.values()), self._followed(proof, known | own)

    def _split(self, step: steps.Cases, known: Known) -> Trace:
        """A case that is ruled out in one step, or by a routine argument, is no case: its opposite is a fact."""
        sides, arms = [(step.on, step.yes), (negate(step.on), step.no)], []
        for (condition, proof), (opposite, other) in zip(sides, reversed(sides), strict=True):
            supposed, trace = self._supposing(condition, proof, known)
            facts = ancestry(need for clash in clashes(trace) for need in clash.needs)
            if set(supposed).isdisjoint(facts):
                return trace
            if condition.op not in COMPARISONS:
                raise Untraceable
            if reason := self._ruled_out(supposed[0], trace, facts):
                self._learn(known, opposite, *reason)
                return self._followed(other, known)
            arms.append((supposed[0], trace))
        return Split(tuple(arms))

    def _ruled_out(self, case: Fact, trace: Trace, facts: list[Fact]) -> Clash | None:
        is_empty = all(c.source != DENIAL for c in clashes(trace)) and not any(f.needs_denial for f in facts)
        if isinstance(trace, Clash):
            clash = self._turned(trace, lambda fact: case in fact.suppositions) if is_empty else trace
            others = tuple(fact for fact in clash.needs if fact is not case)
            is_claim = clash.source == DENIAL and case.condition in self._goals
            if (is_empty or is_claim) and not any(case in fact.suppositions for fact in others):
                return Clash(clash.source, others)
        if is_empty and self.routine(negate(case.condition)):
            inner = {case, *cases_in(trace)}
            return Clash(ROUTINE, tuple(fact for fact in facts if fact.suppositions.isdisjoint(inner)))
        return None


def leaves(facts: Iterable[Fact], opens: Callable[[Fact], bool] = bool) -> list[Fact]:
    """With each step of arithmetic, or each that `opens`, giving way to what it starts from."""
    found = (leaves(fact.needs, opens) if fact.source == ARITHMETIC and opens(fact) else [fact] for fact in facts)
    return list(dict.fromkeys(leaf for own in found for leaf in own))


def _statement(lemma: steps.Lemma) -> Term:
    return substitute(implies(all_of(*lemma.given), lemma.claim), lemma.at)


def _exhausted(known: Known) -> Clash | None:
    """A hypothesis with no alternative left. One that has the latest supposition among its denials comes first."""
    clashes = []
    for clause, fact in known.items():
        if clause.op == "or" and all(is_denied(part, known) for part in clause.args) and fact.source != SUPPOSED:
            denials = (known[c] for part in clause.args for c in _denials(part, known))
            clashes.append(Clash(fact.source, tuple(dict.fromkeys((*fact.needs, *denials)))))
        elif negate(clause) in known and fact.source != SUPPOSED:
            clashes.append(Clash(fact.source, (*fact.needs, known[negate(clause)])))
    latest = next((fact for fact in reversed(known.values()) if fact.source == SUPPOSED), None)
    return min(clashes, key=lambda clash: (latest not in clash.needs, clash.source == DENIAL), default=None)


def _denials(condition: Term, known: Known) -> list[Term]:
    if negate(condition) in known:
        return [negate(condition)]
    parts = [part for part in condition.args if is_denied(part, known)]
    return [c for part in (parts[:1] if condition.op == "and" else parts) for c in _denials(part, known)]


def clashes(trace: Trace) -> Iterator[Clash]:
    if isinstance(trace, Clash):
        yield trace
    else:
        yield from (clash for _, inner in trace.arms for clash in clashes(inner))


def cases_in(trace: Trace) -> Iterator[Fact]:
    for fact, inner in trace.arms if isinstance(trace, Split) else ():
        yield from (fact, *cases_in(inner))


def _without(supposed: list[Fact], trace: Trace) -> Clash:
    """What the refutation of a supposition rests on, apart from that and what follows from it."""
    if isinstance(trace, Split):
        raise Untraceable

    def outside(fact: Fact) -> Iterator[Fact]:
        if fact.suppositions.isdisjoint(supposed):
            yield fact
        elif fact.source in (ARITHMETIC, SUPPOSED):
            yield from (found for need in fact.needs for found in outside(need))
        else:
            raise Untraceable

    return Clash(trace.source, tuple(found for need in trace.needs for found in outside(need)))


def ancestry(facts: Iterable[Fact]) -> list[Fact]:
    """The facts and all that they rest on, each after its needs."""
    found: dict[Fact, None] = {}

    def visit(fact: Fact) -> None:
        if fact not in found:
            for need in fact.needs:
                visit(need)
            found[fact] = None

    for each in facts:
        visit(each)
    return list(found)


def calls_in(facts: Iterable[Fact]) -> list[Term]:
    return [t for t in subterms(*(fact.condition for fact in facts)) if t.op in ("call", "inverse")]
