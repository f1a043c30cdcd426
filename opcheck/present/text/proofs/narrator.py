"""Follow a checked proof step by step, and tell it as a direct argument."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import assert_never

from opcheck.notation.write.checked import Words, meaning, provided, spelled, worded
from opcheck.notation.write.sentences import Chain, Parts, chain
from opcheck.present.text.proofs import identities, slides
from opcheck.present.text.proofs.argument import (
    AGAIN,
    FACT,
    IMPOSSIBLE,
    SIDES,
    SO,
    WHOLE,
    Argument,
    Edge,
    Sentence,
    Subproof,
    after_edge,
    as_clause,
    by_cases,
    listed,
    proving,
)
from opcheck.present.text.proofs.context import Context, FactUse, Goal
from opcheck.present.text.proofs.endings import BY_SIGNS, ending
from opcheck.present.text.proofs.hypotheses import hypotheses_of
from opcheck.present.text.proofs.names import unprimed
from opcheck.present.text.proofs.simplifying import Conventions, as_written, comparing, folded, has_switch
from opcheck.symbolic.tidy import tidy
from opcheck.verifier import steps
from opcheck.verifier.case import Case
from opcheck.verifier.checker import DEFAULT_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import defined
from opcheck.verifier.facts import FACTS
from opcheck.verifier.statements import arities, plain
from opcheck.verifier.steps import EVIDENT, Proof
from opcheck.verifier.sums import gap
from opcheck.verifier.term import (
    COMPARISONS,
    FALSE,
    TRUE,
    Term,
    all_of,
    conjuncts,
    eq,
    implies,
    le,
    lt,
    negate,
    substitute,
    subterms,
    var,
)

Rest = Callable[[Context], Argument]


@dataclass
class Document:
    """What the proofs of one document share."""

    first: int = 1  # the number of the first lemma; the user's own come before it
    example: Mapping[str, Term] = field(default_factory=dict)
    lemmas: list[tuple[Sequence[Term], Words]] = field(default_factory=list)  # what each is given, and what it claims
    identities: set[Parts] = field(default_factory=set)


def conclusion_of(law: Term) -> Term:
    return law.args[1] if law.op == "implies" else law


def goal_of(claim: Claim) -> Goal:
    sides = {side for part in subterms(plain(claim.law)) if part.op in COMPARISONS for side in part.args}
    labels = {claim.value(side): side for side in sorted(sides, key=repr) if arities(side)}
    return Goal(claim.statement, claim.value(conclusion_of(claim.law)), labels, is_stated=True)


class Narrator:
    """It tells one claim's proof. Each method returns the argument for a step, or for the rest of a case."""

    def __init__(self, document: Document, proved: Mapping[str, Claim]) -> None:
        self.document, self.proved = document, proved
        self.root: Context | None = None
        self.lemmas: Argument = []  # those that were met here first, which are printed before the rest
        self.identities = set(document.identities)  # those that are printed before the place that is being told

    def opening(self, claim: Claim, goal: Goal, *premises: Term) -> Context:
        known = Case((*claim.domain, *premises), DEFAULT_DEGREE)
        return Context(known, goal, Conventions(dict(claim.operators), [tidy(goal.reading)], self.document.example))

    def claim(self, claim: Claim, proof: Proof) -> Argument:
        premise = claim.value(claim.law.args[0]) if claim.law.op == "implies" else TRUE
        self.root = self.opening(claim, goal_of(claim), premise)
        return [proving(conclusion_of(claim.law), self.told(self.root, proof), premise)]

    def told(self, context: Context, proof: Proof) -> Argument:
        argument: Argument = []
        inferences, last = steps.split(proof)
        for index, step in enumerate(inferences):
            rest = proof[index + 1 :]
            if context.with_facts.absurd or argument[-1:] == [IMPOSSIBLE]:
                break
            match step:
                case steps.Have():
                    if context.is_closed_by(step.proof, self.proved, negate(step.claim)):
                        argument += self.have(context, step.claim, step.proof)
                    elif self.is_a_case(context, step.claim, step.proof):
                        return [*argument, *self.cases(context, negate(step.claim), step.proof, rest)]
                case steps.Substitute():
                    return [*argument, *self.substitution(context, step.variable, step.value, rest)]
                case steps.Keep():
                    return [*argument, *self.kept(context, step.using, rest)]
                case steps.Fact():
                    argument += self.fact(context, FactUse(step.name, tuple(step.at)))
                case steps.Use():
                    argument += self.use(context, step)
                case steps.Lemma():
                    argument += self.stated_lemma(context, step)
                case steps.Powers():
                    context = context.with_degree(step.degree)
                case _:
                    assert_never(step)
        if argument[-1:] != [IMPOSSIBLE]:
            argument += self.closing(context, EVIDENT if context.with_facts.absurd else last)
        return _with_citations_joined(argument)

    def closing(self, context: Context, step: steps.Closing) -> Argument:
        match step:
            case steps.Evident():
                return ending(context)
            case steps.Cases():
                return self.cases(context, step.on, step.yes, step.no)
            case steps.Sum():
                return self.by_sum(context, step)
            case steps.Slide():
                return slides.told(self, context, step)
            case steps.Enclose():
                bounds = [c for v, (low, high) in step.box.items() for c in (le(low, var(v)), le(var(v), high))]
                boxes = step.cuts.split().count(".")
                means = f"by interval arithmetic on {boxes} box{'es' * (boxes > 1)}"
                return self.by_machine(context, bounds, step.using, means)
            case steps.Z3():
                if step.using is None:
                    return [Sentence(SO, ("the claim holds, on Z3's word",))]
                return self.by_machine(context, [], step.using, "on Z3's word")
            case _:
                assert_never(step)

    def cases(self, context: Context, condition: Term, yes: Proof, no: Proof) -> Argument:
        def both(inner: Context) -> Argument:
            return self.split(inner, condition, lambda s: self.told(s, yes), lambda s: self.told(s, no))

        # Where the condition has no value, a reader would find neither case.
        has_value = all_of(*map(defined, condition.args if condition.op in COMPARISONS else ()))
        hole = context.known.residue(negate(has_value))
        if hole is not FALSE and context.fork().assume(hole).knows(context.goal.statement):
            return self.split(context, hole, ending, both, True)
        return both(context)

    def split(self, context: Context, condition: Term, yes: Rest, no: Rest, is_edge: bool = False) -> Argument:
        if condition.op == "ne" and not is_edge:
            return self.split(context, negate(condition), no, yes)
        titles: list[Words] = []
        arms: list[Argument] = []
        for side, rest in ((condition, yes), (negate(condition), no)):
            inner = context.fork().assume(side)
            titles.append(_title(context, inner, side))
            arms.append([IMPOSSIBLE] if inner.with_facts.absurd else rest(inner))
        if [IMPOSSIBLE] in arms:
            kept = arms[0] == [IMPOSSIBLE]
            side = negate(condition) if kept else condition
            is_plain = _is_said(context, side) if side.op == "eq" else context.known.residue(side) is TRUE
            return arms[kept] if is_plain or side.op == "ne" else [Sentence(FACT, titles[kept]), *arms[kept]]
        if arms[0] == arms[1]:
            return arms[0]
        if (is_edge or condition.op == "eq") and (clause := as_clause(arms[0])):
            return after_edge(Edge((titles[0],), clause, (titles[1],)), arms[1])
        return by_cases(list(zip(titles, arms, strict=True)))

    def granted(self, context: Context, premises: Iterable[Term], rest: Rest) -> Argument:
        """A premise that came from denying the claim is a case: where it fails, the claim is evident."""
        waiting = [premise for premise in premises if not context.knows(premise)]
        if not waiting:
            return rest(context)
        return self.split(context, negate(waiting[0]), ending, lambda s: self.granted(s, waiting[1:], rest), True)

    def turned(self, context: Context, premises: Sequence[Term], why: Callable[[Context, Term], Argument]) -> Argument:
        """The premises can't all hold. `why` tells this of the one that says most of the denial."""
        from_denial = [premise for premise in premises if not context.knows(premise)]
        denied = max(reversed(from_denial or premises), key=lambda c: (c.op == "eq" and not from_denial, c.size))

        def rest(inner: Context) -> Argument:
            reasons = why(inner, denied)
            is_the_claim = _is_same(inner, negate(denied), inner.goal.reading) and not inner.goal.endings
            if is_the_claim and not inner.goal.labels or reasons[-1] == IMPOSSIBLE or _ends_in(reasons, inner):
                return reasons
            return [*reasons, *ending(inner.assume(negate(denied)))]

        return self.granted(context, (premise for premise in premises if premise is not denied), rest)

    def by_sum(self, context: Context, step: steps.Sum) -> Argument:
        summands = identities.weakened(context, step.terms)
        premises = list(dict.fromkeys(c for summand in summands for c in summand.of))
        if not any(premise.variables for premise in premises):  # no alternative of a hypothesis is left
            return ending(context)

        def why(inner: Context, denied: Term) -> Argument:
            grounds = [ground for c in premises if c is not denied for ground in inner.grounds(gap(c))]
            identity = identities.against(inner, summands, denied)
            if identity.result and (key := unprimed(spelled(identity.whole))) in self.identities:
                return [*grounds, Sentence(AGAIN, (identity.result,))]
            self.identities |= {key} if identity.result else set()
            return [*grounds, Sentence(FACT, identity.whole)]

        return self.turned(context, premises, why)

    def by_machine(self, context: Context, bounds: list[Term], premises: list[Term], means: str) -> Argument:
        def why(inner: Context, denied: Term) -> Argument:
            given = hypotheses_of(inner, [c for c in (*bounds, *premises) if c is not denied])
            return [Sentence(FACT, (*provided(inner.says(negate(denied)), " wherever ", given), f", {means}"))]

        return self.granted(context, bounds, lambda inner: self.turned(inner, premises, why))

    def is_a_case(self, context: Context, claim: Term, proof: Proof) -> bool:
        """Of a step that needs the denial. One that only restates it, or is mere logic, has no place in the telling."""
        if not _is_mere_logic(proof):
            return True
        is_plain = claim.op in COMPARISONS and not has_switch(claim)
        return is_plain and not context.with_facts.assuming(claim, context.goal.reading).absurd

    def have(self, context: Context, claim: Term, proof: Proof) -> Argument:
        guard = context.simplifier.guard_for(claim, [context.goal.reading]) if claim.op in COMPARISONS else None
        reading = claim if claim.op not in COMPARISONS else context.simplifier.balanced(claim)
        title = ("We show that ", *context.says(claim), ".")
        inner = context.fork(Goal(claim, claim))
        argument = [] if _is_mere_logic(proof) else self.told(inner, proof)
        context.told = inner.told
        context.assume(claim)
        if not all(isinstance(item, Sentence) and item.lead != WHOLE for item in argument) or BY_SIGNS in argument:
            return [Subproof(title, argument)]
        if argument and guard and guard is not reading and isinstance(last := argument[-1], Sentence):
            argument[-1] = Sentence(last.lead, (*last.clause, ", that is ", as_written(guard)))
        return argument

    def substitution(self, context: Context, name: str, value: Term, rest: Proof) -> Argument:
        equation = eq(var(name), value)
        if (
            value.op == "var"
            and rest == [EVIDENT]
            and any(t.args[1:] == (value,) for t in context.goal.labels.values())
        ):
            name, value = value.name, var(name)  # so that f(x) reads f(x2) at the end x = x2

        def there(inner: Context) -> Argument:
            is_said = _is_said(inner, equation) and set(inner.simplifier.balanced(equation).args) == set(equation.args)
            argument = self.told(inner.at(name, value), rest)
            if is_said or argument == [IMPOSSIBLE] or value.size == 1 and len(argument) == 1:
                return argument
            return [Sentence(FACT, (chain(var(name), "=", inner.simplifier.value(value)),)), *argument]

        return self.granted(context, [equation], there)

    def fact(self, context: Context, fact_use: FactUse) -> Argument:
        fact = FACTS[fact_use.name]
        if fact.images:
            context.add_monotone(fact_use)
            return []

        context.assume(fact.at(*fact_use.at))
        parts = [part for part in conjuncts([fact_use.part(fact.conclusion)]) if part.op in COMPARISONS]
        clause = listed(
            (as_written(Term(part.op, tuple(map(context.simplifier.expression, part.args)))),) for part in parts
        )
        premise = fact_use.part(fact.premise)
        proviso = () if context.knows(premise) else worded(tidy(premise))
        return [Sentence(FACT, (*provided(clause, " if ", proviso), f" ({fact.wording})"))]

    def use(self, context: Context, step: steps.Use) -> Argument:
        used, point = self.proved[step.property], step.at
        bounds = [substitute(bound, point) for bound in used.domain]
        context.assume(substitute(implies(all_of(*used.domain), used.statement), point))
        law = used.law if point.keys().isdisjoint(used.parameters) else used.value(used.law)  # of another member
        law = substitute(law, {name: tidy(folded(value, context.operators)) for name, value in point.items()})
        if law.op == "implies" and context.knows(used.value(law.args[0])):
            law = law.args[1]
        if not (open_bounds := [bound for bound in bounds if not context.knows(bound)]):
            context.assume(*conjuncts([substitute(used.statement, point)]))
        words = (as_written(law),) if law.op in COMPARISONS else worded(law)
        return [Sentence(f"By {step.property}, ", provided(words, " if ", listed(map(context.says, open_bounds))))]

    def stated_lemma(self, context: Context, step: steps.Lemma) -> Argument:
        given, claim, point = step.given, step.claim, step.at
        reading = conjuncts([claim])[-1]
        calls = {side: folded(side, context.operators) for side in reading.args if reading.op in COMPARISONS}
        goal = Goal(claim, reading, {side: tidy(named) for side, named in calls.items() if arities(named)})
        instance = substitute(implies(all_of(*given), claim), point)
        is_here = not point and all(map(context.knows, given))
        is_trivial = step.proof == [EVIDENT] and not goal.labels and Case(given, DEFAULT_DEGREE).residue(claim) is TRUE
        name = [] if is_trivial else self.lemma(context, given, goal, step.proof, is_here)
        context.assume(instance)
        context.assume(*(part for part in conjuncts([substitute(claim, point)]) if context.knows(part)))
        if not isinstance(name, str):
            return name
        at = listed((context.simplifier.expression(value), " in place of ", var(v)) for v, value in point.items())
        if is_here:
            return [Sentence(f"By {name}, ", context.states(goal))]
        return [Sentence(WHOLE, (f"Apply {name}", *((" with ", *at) if point else ())))]

    def kept(self, context: Context, using: list[Term], proof: Proof) -> Argument:
        def why(inner: Context, denied: Term) -> Argument:
            given, claim = [c for c in using if c is not denied], negate(denied)
            grounds = [ground for c in given if c.op in COMPARISONS for ground in inner.grounds(gap(c))]
            name = self.lemma(inner, given, Goal(claim, claim), proof, _is_same(inner, claim, inner.goal.reading))
            if not isinstance(name, str):
                return name
            return [*grounds, Sentence(FACT, (*inner.says(claim), f" by {name}"))]

        return self.turned(context, using, why)

    def lemma(self, context: Context, given: list[Term], goal: Goal, proof: Proof, may_inline: bool) -> str | Argument:
        """The name of the lemma, or its argument if that is too short to stand apart."""
        own = context.afresh(Case(given, context.known.degree), goal)
        is_whole = (
            may_inline
            and context is self.root
            and not goal.labels
            and _is_same(own, goal.reading, context.goal.reading)
        )
        words = own.states(goal)
        for number, (needed, stated) in enumerate(self.document.lemmas, self.document.first):
            if stated == words and all(map(own.known.entails, needed)):
                return f"Lemma {number}"
        if is_whole:
            own.goal = replace(context.goal, statement=goal.statement)
        elif goal.reading.op in COMPARISONS:
            own.goal = replace(goal, reading=goal.reading if goal.labels else meaning(words), is_stated=True)
        hypotheses = hypotheses_of(own, _concerning(goal.statement, given))
        outer, self.identities = self.identities, set(self.identities if is_whole else self.document.identities)
        argument = self.told(own, proof)
        inner, self.identities = self.identities, self.identities | outer
        if is_whole or may_inline and len(argument) <= 2 and all(map(_stands_alone, argument)):
            return argument
        name = f"Lemma {self.document.first + len(self.document.lemmas)}"
        self.document.lemmas.append((given, words))
        self.document.identities |= inner
        statement = ("If ", *hypotheses, ", then ", *words) if hypotheses else ("Always ", *words)
        lemma = Subproof((f"{name}.",), [Sentence(WHOLE, statement), Subproof(("Proof.",), argument)])
        self.lemmas.append(proving(meaning(words), [lemma], meaning(hypotheses)))
        return name


def _stands_alone(item: object) -> bool:
    """Whether it is a sentence that can be read without the claim that it serves."""
    return isinstance(item, Sentence) and SIDES[0].name not in meaning(item.clause).variables


def _with_citations_joined(argument: Argument) -> Argument:
    """ "By A, a <= b. By B, b <= c. So a <= b <= c." needs one sentence."""
    sentences = [item for item in argument if isinstance(item, Sentence) and isinstance(item.clause[0], Chain)]
    if len(sentences) < max(2, len(argument)) or not all(s.lead.startswith("By ") for s in sentences[:-1]):
        return argument
    *links, whole = (s.clause[0].terms for s in sentences if isinstance(s.clause[0], Chain))
    if set(links) != set(itertools.pairwise(whole)):
        return argument
    return [Sentence(f"By {' and '.join(s.lead[3:-2] for s in sentences[:-1])}, ", sentences[-1].clause)]


def _concerning(claim: Term, given: list[Term]) -> list[Term]:
    """Less the bounds on a variable that occurs nowhere else."""
    names = claim.variables.union(*(c.variables for c in given if len(c.variables) > 1))
    return [c for c in given if not c.variables.isdisjoint(names)]


def _is_mere_logic(proof: Proof) -> bool:
    is_empty_sum = len(proof) == 1 and isinstance(proof[0], steps.Sum) and proof[0].terms[0].of == [lt(0, 0)]
    return proof == [EVIDENT] or is_empty_sum


def _is_same(context: Context, a: Term, b: Term) -> bool:
    """Two comparisons that differ only by a positive number."""
    if a.op not in COMPARISONS or a.op != b.op:
        return a is b
    first, second = (context.simplifier.form(c.args[1] - c.args[0]) for c in (a, b))
    if first is None or second is None:
        return a is b
    return first.powers == second.powers and (a.op == "eq" or first.coefficient * second.coefficient > 0)


def _is_said(context: Context, equation: Term) -> bool:
    sides = [set(context.simplifier.balanced(h).args) for h in context.known.hypotheses if h.op == "eq"]
    return set(context.simplifier.balanced(equation).args) in sides


def _ends_in(argument: Argument, context: Context) -> bool:
    """Whether its last sentence is a chain from one side of the claim to the other."""
    last, reading = argument[-1], context.goal.reading
    if not isinstance(last, Sentence) or not isinstance(links := last.clause[0], Chain) or reading.op != "le":
        return False
    sides = [context.goal.labels.get(side, side) for side in reading.args]
    return [links.terms[0], links.terms[-1]] == sides and set(links.signs) <= {"<", "<=", "="}


def _title(before: Context, after: Context, condition: Term) -> Words:
    """A case's condition, as strong as the known signs make it: x > 0, and not x != 0."""
    if condition.op in COMPARISONS and not after.known.absurd:
        if not before.pinned() and (pinned := after.pinned()):
            edge = chain(var(pinned[0]), "=", pinned[1])
            if before.fork().assume(*edge.relations).knows(condition):
                return (edge,)
            return (*before.says(condition), " and ", edge)
        signs = after.simplifier.signs(condition.args[1] - condition.args[0])
        if len(signs) == 1 and after.known.residue(condition) is TRUE:
            condition = comparing(condition.args[0], condition.args[1], signs)
    return before.says(condition)
