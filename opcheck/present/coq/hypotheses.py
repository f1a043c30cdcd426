"""What a theorem supposes of its arbitrary operators, and how each of the verifier's premises follows from that."""

from collections.abc import Sequence
from functools import cache

from opcheck.present.coq import classes
from opcheck.present.coq.definitions import Definitions
from opcheck.present.coq.facts import (
    Fact,
    assume,
    by,
    closed,
    discharge,
    for_all,
    instance,
    linear,
    rule,
    specialised,
    supposing,
    taken_apart,
)
from opcheck.present.coq.functions import function_variable, with_functions
from opcheck.present.coq.grounding import evaluating
from opcheck.present.coq.identities import respelled
from opcheck.present.coq.logic import deduce
from opcheck.present.coq.parts import head, operands, swapped, unbound
from opcheck.present.coq.statements import in_unit, pointwise
from opcheck.present.coq.terms import bound, coq, joined, node
from opcheck.present.coq.theorems import Theorem, statement_of, without_parameters
from opcheck.verifier.claims import Claim, Theory
from opcheck.verifier.classes import CLASSES, STRICT
from opcheck.verifier.term import ONE, X2, Y2, ZERO, Term, X, Y, Z, conjuncts, lt, subterms, var
from opcheck.verifier.theorems import CHOSEN, class_premises


def _opened(fact: Fact) -> Fact:
    """From "for all", at the variables themselves."""
    return specialised(fact, *unbound(fact.statement)[0]) if head(fact.statement) == "all" else fact


def _following(premise: Term, facts: Sequence[Fact], *conditions: Term) -> Fact:
    """By logic, and by evaluating what is constant in the premise and the conditions."""
    return evaluating(with_functions(premise), *conditions).deduce(coq(with_functions(premise)), *facts)


def _axioms(kind: str, member: Fact) -> dict[str, Fact]:
    return dict(zip(classes.axioms(kind), taken_apart(member, len(classes.axioms(kind))), strict=True))


@cache
def _class_premise(kind: str, label: str) -> Fact:
    """That the class's definition implies the premise."""
    member, function = assume(classes.meaning(kind)), classes.member_of(kind)
    axioms, name = _axioms(kind, member), classes.letter_of(kind)
    premise = class_premises(name, kind)[f"{name}: {label}"]
    if label.startswith("congruence"):
        same = [node("eq", a, b) for a, b in ((X, X2), (Y, Y2)) if a.name in premise.variables]
        lemma = rule(same, coq(with_functions(premise.args[-1])), "intros; subst; reflexivity")
        facts = [instance(lemma, lemma.variables)]
    elif label == "inverse":
        ends = [axioms["end"]] if kind == STRICT else []
        facts = [
            by("inverse_unbounded" if ends else "inverse_between", axioms[classes.CONTINUITY], *ends, f=function, u=X)
        ]
    elif kind == STRICT:
        facts = [_opened(axioms[label]), by(linear([lt(0, X), lt(X, X2)], lt(0, X2)), x=X, x2=X2)]
    else:
        calls = (t for t in subterms(with_functions(premise)) if t.op == "call" and not CLASSES[kind].slope)
        in_range = next(iter(axioms.values()))
        facts = [_opened(axioms[label]), *(specialised(in_range, *map(coq, t.args[1:])) for t in calls)]
    return discharge(member, _following(premise, facts, in_unit(ZERO), in_unit(ONE)))


def class_premise(kind: str, label: str, function: Term, member: Fact) -> Fact:
    """A premise of the verifier's, for a function in Coq's shape that is in the class."""
    lemma = closed(_class_premise(kind, label))
    return instance(lemma, [function if v is classes.member_of(kind) else v for v in lemma.variables])(member)


class Hypotheses:
    """The classes, the range and the assumptions of a problem's claims."""

    def __init__(self, claim: Claim, definitions: Definitions) -> None:
        self.theory: Theory = claim.theory
        self.definitions, self.kinds = definitions, dict(claim.theory.classes)
        self.functions = {name: function_variable(name, CLASSES[kind].arity) for name, kind in self.kinds.items()}
        self.variables = [*self.functions.values(), *map(var, claim.parameters)]
        assumed = [statement_of(each, False, definitions) for each in claim.theory.assumptions]
        in_range = list(map(coq, conjuncts(claim.range)))
        self.statements = [*(classes.is_member(*pair) for pair in claim.theory.classes), *in_range, *assumed]
        self._members = {
            name: assume(swapped(classes.meaning(kind), {classes.member_of(kind): self.functions[name]}))
            for name, kind in self.kinds.items()
        }
        self.in_range = list(map(assume, in_range))
        self._assumed = [assume(definitions.unfolded(statement)) for statement in assumed]
        self.facts = [*self._members.values(), *self.in_range, *self._assumed]
        self._choices: dict[Fact, Fact] = {}  # what is supposed of a chosen function, and that there is such a one

    def premise(self, name: str, premise: Term) -> Fact:
        owner, _, label = name.partition(": ")
        chosen = [t for t in subterms(premise) if t.op == "call" and t.args[0].name.startswith(CHOSEN)]
        if label and not chosen:
            return class_premise(self.kinds[owner], label, self.functions[owner], self._members[owner])
        if label:
            fact = _axioms(self.kinds[owner], self._members[owner])[label.split()[0]]
        else:
            fact = self._assumed[number := int(name.split()[1]) - 1]
        if chosen:
            held = self._chosen(with_functions(chosen[0]).args[0], fact, name[-1])
            parts = taken_apart(held, 2) if held.statement.op == "and" else [held]
            return _following(premise, list(map(_opened, parts)))
        assumption = self.theory.assumptions[number]
        law = pointwise(without_parameters(assumption), False, self.definitions)
        written = joined("implies", *law.premises, self.definitions.written(law.conclusion, assumption.is_abstract))
        return _following(premise, [respelled(_opened(fact), coq(written))], written)

    def _chosen(self, function: Term, fact: Fact, moving: str) -> Fact:
        """What is known of the function that picks what the fact says to exist, or an intermediate value."""
        if head(fact.statement) == "some":
            existence = by("constantly", fact, c=function)
        else:
            arguments = unbound(fact.statement)[0]
            bounds = [assume(coq(in_unit(argument))) for argument in arguments]
            there = _opened(fact)(*bounds)
            goal = there.statement
            while goal.op == "and":  # it first says that the operator has a value
                goal = goal.args[1]
            continuity = for_all(supposing(bounds, deduce(goal, there)), *arguments)
            existence = by(f"intermediate_{moving}" if arguments[1:] else "intermediate", continuity, c=function, z=Z)
        self._choices[held := assume(operands(existence.statement)[1])] = existence
        return held

    def supposed(self, theorem: Theorem) -> Theorem:
        """The theorem for all operators and parameters that meet the hypotheses."""
        fact = theorem.fact
        for held, existence in self._choices.items():
            if held in fact.assumptions:
                fact = by("some_one", existence, for_all(discharge(held, fact), operands(existence.statement)[0]))
        fact = supposing(self.facts, fact)
        statement = bound("all", self.variables, joined("implies", *self.statements, theorem.statement))
        return Theorem(statement, for_all(fact, *self.variables) if self.variables else fact)
