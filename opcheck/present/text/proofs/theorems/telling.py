"""A traced proof as cases and chains. Each relation in it is a fact of the trace, as that stands."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from opcheck.notation.write.calls import Calls
from opcheck.notation.write.checked import Assumptions, Words, meaning
from opcheck.notation.write.sentences import SIGN, Chain
from opcheck.present.text.proofs.argument import PLAIN_STEP, WHOLE, Argument, Line, Sentence, by_cases, lines_of, listed
from opcheck.present.text.proofs.theorems.sources import Sources, in_words
from opcheck.present.text.proofs.theorems.tracing import (
    ARITHMETIC,
    DENIAL,
    GIVEN,
    ROUTINE,
    SUPPOSED,
    Clash,
    Fact,
    Trace,
    Tracer,
    Untraceable,
    ancestry,
    calls_in,
    clashes,
    leaves,
)
from opcheck.verifier.claims import Claim
from opcheck.verifier.classes import CLASSES
from opcheck.verifier.statements import written_out
from opcheck.verifier.steps import Cases, Instantiate, has_rule
from opcheck.verifier.term import (
    COMPARISONS,
    ONE,
    TRUE,
    ZERO,
    Term,
    X,
    conjuncts,
    le,
    make,
    negate,
    replace,
    substitute,
    subterms,
    var,
)
from opcheck.verifier.theorems import CHOSEN, with_lemmas

_MEANINGS = {"min": "Min", "max": "Max", "abs": "Abs", "mul": "division", "piecewise": "Piecewise"}
_HOLDS, _SUPPOSE = ("So the claim holds",), "Suppose that the claim fails, so that "
_PLAIN = {GIVEN: "the hypothesis", SUPPOSED: "the case", DENIAL: "the supposition", ROUTINE: "a routine argument"}


@dataclass(frozen=True)
class Checked(Assumptions):
    """It bears out only comparisons that the verifier checked, and needs no sample for that."""

    comparisons: frozenset[Term] = field(default_factory=frozenset)

    def bear_out(self, words: Words) -> bool:
        asserted = [c for part in conjuncts([meaning(words)]) for c in (part.args if part.op == "or" else [part])]
        relations = conjuncts(written_out(c, self.operators) for c in asserted)
        mirrored = {c: make(c.op, *c.args[::-1]) if c.op in ("eq", "ne") else c for c in relations}
        strange = [c for c, mirror in mirrored.items() if self.comparisons.isdisjoint((c, mirror))]
        self.refuted.extend(strange)
        return not strange

    def given(self, condition: Term) -> Checked:
        return self


class Link(NamedTuple):
    fact: Fact
    start: Term
    end: Term


class Told(NamedTuple):
    """A sentence, with what it tells the reader. Two cases that have the same one share it."""

    facts: tuple[Fact, ...]
    words: Words


def _path(facts: Sequence[Fact], goal: Term) -> list[Link] | None:
    """The shortest chain of facts that gives a comparison."""
    if goal.op == "ne":
        return _path(facts, make("lt", *goal.args)) or _path(facts, make("lt", *goal.args[::-1]))
    allowed = ("eq",) if goal.op == "eq" else ("eq", "le", "lt")
    links = [Link(f, *f.condition.args) for f in facts if f.condition.op in allowed]
    links += [Link(f, end, start) for f, start, end in links if f.condition.op == "eq"]
    paths: dict[tuple[Term, bool], list[Link]] = {(goal.args[0], False): []}
    for place, is_strict in (queue := list(paths)):
        for link in (link for link in links if link.start is place):
            if (state := (link.end, is_strict or link.fact.condition.op == "lt")) not in paths:
                paths[state] = [*paths[place, is_strict], link]
                queue.append(state)
    return goal.op != "lt" and paths.get((goal.args[1], False)) or paths.get((goal.args[1], True))


def _squeeze(facts: Sequence[Fact], goal: Term) -> list[Link] | None:
    """A chain from one side of an equation to the other and back."""
    sides = sorted(goal.args, key=lambda side: side.size)
    there, back = (_path(facts, le(*sides[::way])) for way in (1, -1))
    return [*there, *back] if goal.op == "eq" and goal.has_operator and there and back else None


def _premises(fact: Fact) -> list[Fact]:
    """What a step of arithmetic starts from. Steps on the way that are about no operator are left to the reader."""
    return leaves(fact.needs, lambda need: not need.condition.has_operator)


def _ends(inverse: Term) -> list[tuple[Term, Term]]:
    """Its argument, with each value of the function at an end."""
    function, value = inverse.args
    formula = function.body if function.op == "generator" else make("call", function, X)
    return [(substitute(formula, {"x": end}), value) for end in (0, 1)]


class Teller:
    """It tells one proof by instances. Without `all_steps`, it is silent on why arguments are in range."""

    def __init__(
        self,
        sources: Sources,
        claim: Claim,
        step: Instantiate,
        proved: Mapping[str, Claim],
        all_steps: bool = False,
        law: Term | None = None,
    ) -> None:
        problem, law = sources.problem, law or claim.law
        self.sources, self.claim, self.all_steps = sources, claim, all_steps
        self.operators = {**problem.operators, **dict(claim.operators)}
        self.settled = dict([*with_lemmas(claim, step)][-1].theory.settled)
        premise = written_out(law.args[0], self.operators) if law.op == "implies" else TRUE
        self.goal = written_out(law.args[1] if law.op == "implies" else law, self.operators)
        self.tracer, self.has_cases = Tracer(claim, step, proved, premise, self.goal), has_rule(step.parts[-1], Cases)
        chosen = (t for t in subterms(*self.tracer.instances) if t.op == "call" and t.args[0].name.startswith(CHOSEN))
        taken = {*self.operators, *claim.parameters, *problem.values}
        short = itertools.chain("uvsr", (f"u{k}" for k in itertools.count(1)))
        self.letters = dict(zip(chosen, (var(name) for name in short if name not in taken), strict=False))
        self._mentions = {point: Fact(make("eq", point, point), GIVEN) for point in self.letters}
        self.calls = Calls(self.operators, [law, *self._cited(step, proved)])
        inverses = (t for t in subterms(claim.statement, *self.tracer.instances) if t.op == "inverse")
        self.domains = {le(*pair[::way]) for t in inverses for pair in _ends(t) for way in (1, -1)}
        self.tracer.routine = self._is_bound

    def _cited(self, step: Instantiate, proved: Mapping[str, Claim]) -> Iterator[Term]:
        """The assumptions and lemmas at the points at which they are used, with their calls."""
        assumed = {f"assumption {k}": each for k, each in enumerate(self.claim.theory.assumptions, 1)}
        for instance in step.instances:
            if (cited := {**assumed, **proved}.get(instance.of)) and cited.is_pointwise:
                yield substitute(cited.law, {name: replace(t, self.letters) for name, t in instance.at.items()})

    def checker(self) -> Checked:
        checked = (written_out(replace(c, self.letters), self.operators) for c in self.tracer.comparisons)
        return Checked(self.operators, [], comparisons=frozenset(checked))

    def lines(self) -> tuple[list[Line], list[Term]]:
        """The argument, and the relations that were withheld from it."""
        checker = self.checker()
        try:
            argument = self.argument(self.tracer.trace(), set())
        except Untraceable:
            argument = [PLAIN_STEP]
        return lines_of(argument, checker), checker.refuted

    def one_chain(self) -> Words | None:
        """The whole proof, if it is a chain from one side of the claim to the other and no more."""
        try:
            trace = None if self.letters or self.has_cases else self.tracer.trace()
        except Untraceable:
            return None
        goal = self._goal(trace) if isinstance(trace, Clash) else None
        if not goal or not (path := _path(leaves([goal]), goal.condition)):
            return None
        facts = [link.fact for link in path]
        behind = (f for link in facts for f in reversed(self._behind(link)))
        words = self._chain(path), f", by {in_words([self._name(fact) for fact in behind]) or 'the hypothesis'}"
        return words if self.checker().bear_out(words) else None

    def _behind(self, fact: Fact) -> list[Fact]:
        needs = (found for need in fact.needs if not self._is_routine(need) for found in self._behind(need))
        return [*needs, fact]

    def argument(self, trace: Trace, said: set[Fact]) -> Argument:
        """The facts that were said before are taken as known."""
        if isinstance(trace, Clash):
            return [Sentence(WHOLE, told.words) for told in self._closed(trace, set(said))]
        first, *others = (self._closed(clash, set(said))[:-1] for clash in clashes(trace))
        cases = {fact for fact in ancestry(n for c in clashes(trace) for n in c.needs) if fact.source == SUPPOSED}
        shared = list[Told]()
        for told in first:
            is_ready = all(f in said or f in told.facts for f in self._prerequisites(told, first))
            is_free = all(fact.suppositions & cases <= said for fact in told.facts)
            if is_ready and is_free and any(told in other for other in others):
                shared.append(told)
                said = said | set(told.facts)
        arms = [((self._relation(fact),), self.argument(inner, said | {fact})) for fact, inner in trace.arms]
        before: Argument = [Sentence(WHOLE, told.words) for told in shared]
        for (fact, _), (_, own), (other, rest) in zip(trace.arms, arms, reversed(arms), strict=True):
            if fact.condition is self.goal and own == [Sentence(WHOLE, _HOLDS)]:
                return [*before, Sentence(WHOLE, (_SUPPOSE, *other)), *rest]
        return [*before, *by_cases(arms)]

    def _prerequisites(self, told: Told, sentences: list[Told]) -> set[Fact]:
        """What earlier sentences have to say first: its grounds, and what its letters stand for."""
        letters = self.letters.keys() & calls_in(told.facts)
        earlier = {fact for other in sentences[: sentences.index(told)] for fact in other.facts}
        return {f for f in earlier if f in ancestry(told.facts) or not letters.isdisjoint(calls_in([f]))}

    def _goal(self, clash: Clash) -> Fact | None:
        """The claim's own comparison, if it is shown without the denial."""
        is_direct = clash.source == DENIAL and not any(fact.needs_denial for fact in clash.needs)
        found = (f for f in clash.needs if f.condition is self.goal and f.source not in (GIVEN, SUPPOSED))
        return next(found, None) if is_direct and self.goal.op in COMPARISONS else None

    def _closed(self, clash: Clash, said: set[Fact]) -> list[Told]:
        """The last sentence ends the case. None comes twice."""
        *before, last = (*self._introductions(clash, said), *self._ending(clash, said))
        sentences: dict[Words, Told] = {}
        for facts, words in before:
            sentences[words] = Told((*sentences[words].facts, *facts) if words in sentences else facts, words)
        return [*sentences.values(), last]

    def _ending(self, clash: Clash, said: set[Fact]) -> Iterator[Told]:
        if clash.source == DENIAL and not any(fact.needs_denial for fact in clash.needs):
            goal, shown, parts = self._goal(clash), self._shown(clash.needs), set(subterms(self.goal))
            yield from self._all(
                (f for f in clash.needs if f is not goal and (f in shown or f.condition in parts)), said
            )
            own = [*self._told(goal, said)] if goal else []
            yield from own[:-1]
            yield Told((), (*own[-1].words, ", as claimed") if own else _HOLDS)
            return
        facts = leaves(clash.needs) if clash.source == ARITHMETIC else []
        for fact in sorted(facts, key=lambda f: f.source not in (DENIAL, SUPPOSED)):
            if fact.condition.op in ("lt", "ne") and (path := _path(facts, negate(fact.condition))):
                yield from self._told(fact, said)
                yield from self._linked(path, said, ", which contradicts ", self._relation(fact))
                return
        yield from self._all(clash.needs if clash.source == ARITHMETIC else self._shown(clash.needs), said)
        against = "the supposition" if clash.source == DENIAL else self._source(clash.source)
        end = f"this contradicts {against}" if against else "this is impossible"
        end += ", as equal arguments give equal values" * ("congruence" in clash.source)
        yield Told((), (*self._with(clash.needs, "But "), end))

    def _with(self, needs: Iterable[Fact], otherwise: str, then: str = "") -> Words:
        """The hypotheses and cases that a step draws on, which were not said just before."""
        stated = (f for f in needs if f.source == SUPPOSED or f.source == GIVEN and not self._is_routine(f))
        given = [(self._relation(fact),) for fact in stated if fact.condition.op in COMPARISONS]
        return ("With ", *listed(given), f", {then}") if given else (otherwise,)

    def _introductions(self, clash: Clash, said: set[Fact]) -> Iterator[Told]:
        facts = ancestry(clash.needs)
        for point in (t for t in calls_in(facts) if t in self.letters):
            own = (f for f in facts if f.condition.op == "eq" and point in f.condition.args[0].args)
            fact = next((f for f in own if f.source.endswith((" in x", " in y"))), None)
            if fact and fact not in said:
                yield from self._all(self._shown(fact.needs), said)
                said.update(f for f in facts if f.source == fact.source and point in calls_in([f]))
                means = f"By {self._name(fact)} and the intermediate value theorem, there is a point "
                yield Told((fact,), (means, self.letters[point], " in [0, 1] with ", self._relation(fact)))
            elif not fact and (mention := self._mentions[point]) not in said:
                said.add(mention)
                name = self._source(next(f.source for f in facts if point in calls_in([f]) and self._source(f.source)))
                what = name if name.endswith("neutral element") else f"the point that {name} gives"
                yield Told((mention,), ("Let ", self.letters[point], f" be {what}"))

    def _all(self, facts: Iterable[Fact], said: set[Fact]) -> Iterator[Told]:
        for fact in sorted(facts, key=lambda f: f.source != DENIAL):
            yield from self._told(fact, said)

    def _told(self, fact: Fact, said: set[Fact]) -> Iterator[Told]:
        if fact in said or fact.source in (GIVEN, SUPPOSED):
            return
        if fact.condition.op not in COMPARISONS:
            yield from self._grounds(fact, said)
            is_first = not any(other.source == DENIAL for other in said)
            said.add(fact)
            yield from [Told((fact,), ("Suppose that the claim fails",))] * (fact.source == DENIAL and is_first)
            return
        if fact.source == ARITHMETIC and (path := _path(leaves([fact]), fact.condition)):
            is_known = all(link.fact in said or link.fact.source in (GIVEN, SUPPOSED) for link in path)
            if len(path) > 1 or not is_known:
                *before, last = self._linked(path, said)
                yield from (*before, last._replace(facts=(*last.facts, fact)))
            said.add(fact)
            return
        if fact.source == ARITHMETIC and (path := _squeeze(leaves([fact]), fact.condition)):
            *before, last = self._linked(path, said, ", so ", self._relation(fact))
            yield from (*before, last._replace(facts=(*last.facts, fact)))
            said.add(fact)
            return
        yield from self._grounds(fact, said)
        is_first = not any(other.source == DENIAL for other in said)
        said.add(fact)
        if fact.source == DENIAL:
            opening = _SUPPOSE if is_first else "By the supposition, "
            yield Told((fact,), (opening, self._relation(fact)))
        elif fact.source == ARITHMETIC:
            needs = _premises(fact)
            lead = self._with(needs, "Clearly " if all(f.source == GIVEN for f in needs) else "So ", "we get ")
            yield Told((fact,), (*lead, self._relation(fact)))
        else:
            yield Told((fact,), (f"By {self._reason(fact)}, ", self._relation(fact)))

    def _linked(self, path: list[Link], said: set[Fact], *after: str | Chain) -> Iterator[Told]:
        """A chain, after the side conditions of its links."""
        reasons = []
        for fact, _, _ in path:
            yield from self._told(fact, said) if fact.source == DENIAL else self._grounds(fact, said)
            reasons.append(self._reason(fact))
        said.update(link.fact for link in path)
        by = reasons[0] if len(set(reasons)) == 1 else f"{', '.join(reasons[:-1])} and {reasons[-1]} in turn"
        yield Told(tuple(link.fact for link in path), (f"By {by}, ", self._chain(path), *after))

    def _grounds(self, fact: Fact, said: set[Fact]) -> Iterator[Told]:
        if fact not in said and fact.source == ARITHMETIC:
            yield from self._all(_premises(fact), said)
        elif fact not in said and fact.source != ROUTINE:
            yield from self._all((f for f in self._shown(fact.needs) if f not in self._substituted(fact)), said)

    def _substituted(self, fact: Fact) -> list[Fact]:
        """The equations that a congruence puts in, where their names say enough."""
        if "congruence" not in fact.source or self.all_steps:
            return []
        return [f for f in fact.needs if self._name(f) and not f.needs_denial and not self._shown(f.needs)]

    def _shown(self, needs: Iterable[Fact]) -> list[Fact]:
        """The side conditions that are worth a reader's time."""
        return [fact for fact in needs if fact.source != GIVEN and not self._is_routine(fact)]

    def _is_routine(self, fact: Fact) -> bool:
        return not fact.needs_denial and self._is_bound(fact.condition)

    def _is_bound(self, condition: Term) -> bool:
        """Whether it is trivial, or only says that an argument is in range."""
        if condition.op not in COMPARISONS:
            return False
        low, high = condition.args
        is_bound = condition.op == "le" and (low is ZERO or high is ONE) or condition in self.domains
        return low is high or low.is_constant and high.is_constant or is_bound and not self.all_steps

    def _reason(self, fact: Fact) -> str:
        if fact.source == GIVEN and self._is_bound(fact.condition) and len(fact.condition.variables) == 1:
            return f"the range of {min(fact.condition.variables)}"
        own = _PLAIN.get(fact.source) or self._name(fact)
        own = own or in_words([self._name(f) for f in self._substituted(fact)]) or "substitution"
        is_turned = fact.source != DENIAL and any(need.source == DENIAL for need in fact.needs)
        return own + " with the supposition" * is_turned

    def _name(self, fact: Fact) -> str:
        """An assumption also says that its calls are in range, but a reader would cite the class for that."""
        classes, condition = dict(self.claim.theory.classes), fact.condition
        for term in condition.args if self._source(fact.source) else ():
            is_member = (
                term.op == "call" and term.args[0].name in classes and not CLASSES[classes[term.args[0].name]].slope
            )
            if is_member and condition in (le(0, term), le(term, 1)):
                return f"{term.args[0].name}'s range"
        return self._source(fact.source)

    def _source(self, source: str) -> str:
        if (term := self.tracer.definitions.get(source)) is None:
            return "" if source.startswith("(") else self.sources.name(source, self.claim, self.settled)
        shown = self._term(term)
        return f"the definition of {shown.args[0].name if shown.op == 'call' else _MEANINGS.get(term.op, 'its terms')}"

    def _term(self, term: Term) -> Term:
        plain = replace(term, self.letters)
        named = self.calls.named(plain)
        return named if written_out(named, self.operators) is written_out(plain, self.operators) else plain

    def _relation(self, fact: Fact) -> Chain:
        low, high = map(self._term, fact.condition.args)
        sign = SIGN[fact.condition.op]
        return (
            Chain((high, low), (sign.replace("<", ">"),)) if low.op == "num" != high.op else Chain((low, high), (sign,))
        )

    def _chain(self, path: list[Link]) -> Chain:
        terms = (path[0].start, *(link.end for link in path))
        return Chain(tuple(map(self._term, terms)), tuple(SIGN[link.fact.condition.op] for link in path))
