"""Proof terms. Each knows its statement, and a lemma applies only to facts that match, so none is ill-typed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from weakref import WeakValueDictionary

from opcheck.present.coq import prelude
from opcheck.present.coq.functions import arity_of, function_variable
from opcheck.present.coq.parts import free_variables, head, operands, swapped
from opcheck.present.coq.terms import BINDERS, A, Unexportable, bound, joined, node
from opcheck.verifier.term import Term, var


@dataclass(frozen=True)
class CoqLemma:
    """It is in the prelude under `name`, or follows by `tactic`, or by `body`."""

    variables: tuple[Term, ...]
    statement: Term
    name: str = ""
    tactic: str = ""
    body: Fact | None = None
    propositions: frozenset[Term] = frozenset()  # the variables that are no numbers
    late: tuple[int, tuple[Term, ...]] = (0, ())  # after so many premises, the statement binds these variables


@dataclass(frozen=True, eq=False)
class Fact:
    """A statement with its proof: the first of `parts` applied to the rest. An assumption has no parts."""

    statement: Term
    parts: tuple[CoqLemma | Fact | Term, ...] = ()
    assumptions: frozenset[Fact] = frozenset()
    supposed: Fact | None = None  # the proof is a function of this assumption
    number: int = field(default_factory=count().__next__)  # in order of making

    def __call__(self, *facts: Fact) -> Fact:
        """Modus ponens."""
        statement = self.statement
        for fact in facts:
            _require(statement.op == "implies" and statement.args[0] is fact.statement)
            statement = statement.args[1]
        start = self.parts if self.parts and isinstance(self.parts[0], CoqLemma) else (self,)
        return _shared(statement, *start, *facts) if facts else self

    @property
    def left(self) -> Term:
        return self.statement.args[0]

    @property
    def right(self) -> Term:
        return self.statement.args[1]


_applications: WeakValueDictionary[tuple[object, ...], Fact] = WeakValueDictionary()


def _require(fits: bool) -> None:
    if not fits:
        raise Unexportable("one of its steps doesn't fit the lemma that Coq would be given")


def _shared(statement: Term, *parts: CoqLemma | Fact | Term) -> Fact:
    if (fact := _applications.get(parts)) is None:
        assumptions = frozenset[Fact]().union(*(part.assumptions for part in parts if isinstance(part, Fact)))
        fact = _applications[parts] = Fact(statement, parts, assumptions)
    return fact


def assume(statement: Term) -> Fact:
    fact = Fact(statement)
    object.__setattr__(fact, "assumptions", frozenset([fact]))
    return fact


def discharge(assumption: Fact, body: Fact) -> Fact:
    statement = node("implies", assumption.statement, body.statement)
    return Fact(statement, (body,), body.assumptions - {assumption}, assumption)


def _match(pattern: Term, term: Term, values: dict[Term, Term]) -> None:
    if pattern.op == "var":
        _require(values.setdefault(pattern, term) is term)
    elif pattern.op == "call" and pattern.args[0].op == "var":
        # Its arguments are known, and so is the function unless they are bound variables.
        values.setdefault(pattern.args[0], node("fun", *(swapped(a, values) for a in pattern.args[1:]), term))
        _require(swapped(pattern, values) is term)
    elif pattern.args:
        _require(pattern.op == term.op and len(pattern.args) == len(term.args))
        for part, argument in zip(pattern.args, term.args, strict=True):
            _match(part, argument, values)
    else:
        _require(pattern is term)


def by(lemma: CoqLemma | str, /, *facts: Fact, **given: Term) -> Fact:
    """Apply a lemma, or the prelude's lemma of this name. Variables that the facts don't fix are given.

    So is the name to use for a variable that the lemma binds.
    """
    if isinstance(lemma, str):
        lemma = _cited(lemma)
    values, rest = {var(name): value for name, value in given.items()}, lemma.statement
    for fact in facts:
        _require(rest.op == "implies")
        _match(rest.args[0], fact.statement, values)
        rest = rest.args[1]
    return _shared(swapped(rest, values), lemma, *(values[v] for v in lemma.variables), *facts)


def instance(lemma: CoqLemma, values: Sequence[Term]) -> Fact:
    statement = swapped(lemma.statement, dict(zip(lemma.variables, values, strict=True)))
    return _shared(statement, lemma, *values)


@cache
def _cited(name: str) -> CoqLemma:
    if name not in prelude.PARAGRAPHS:
        raise Unexportable(f"the prelude has no lemma {name}")
    return CoqLemma(*prelude.signature(name), name=name)


def variables_of(*terms: Term) -> tuple[Term, ...]:
    return tuple(sorted(frozenset[Term]().union(*map(free_variables, terms)), key=lambda variable: variable.name))


def rule(premises: Iterable[Term], conclusion: Term, tactic: str) -> CoqLemma:
    """A lemma for all values of its variables. The tactic starts with the premises still in the goal."""
    statement = joined("implies", *premises, conclusion)
    return CoqLemma(variables_of(statement), statement, tactic=tactic)


def supposing(assumptions: Sequence[Fact], body: Fact) -> Fact:
    for assumption in reversed(assumptions):
        body = discharge(assumption, body)
    return body


def closed(body: Fact, *last: Term) -> CoqLemma:
    """A lemma for all values of its variables, from a proof that needs no assumptions."""
    _require(not body.assumptions)
    return CoqLemma((*(v for v in variables_of(body.statement) if v not in last), *last), body.statement, body=body)


def for_all(body: Fact, *variables: Term) -> Fact:
    """The fact for all values of these variables, of which its assumptions say nothing."""
    assumptions = sorted(body.assumptions, key=lambda assumption: assumption.number)
    _require(all(free_variables(assumption.statement).isdisjoint(variables) for assumption in assumptions))
    statement = joined("implies", *(a.statement for a in assumptions), bound("all", variables, body.statement))
    inner = closed(supposing(assumptions, body), *variables)
    lemma = CoqLemma(inner.variables[: -len(variables)], statement, body=inner.body, late=(len(assumptions), variables))
    return instance(lemma, lemma.variables)(*assumptions)


def specialised(fact: Fact, *values: Term) -> Fact:
    """From "for all", at these values."""
    statement, point = fact.statement, {}
    for value in values:
        _require(head(statement) == "all")
        variable, statement = operands(statement)
        point[variable] = value
    return _shared(swapped(statement, point), fact, *values) if values else fact


def conjunction(*facts: Fact) -> Fact:
    return by("both", facts[0], conjunction(*facts[1:])) if facts[1:] else facts[0]


def taken_apart(fact: Fact, number: int) -> list[Fact]:
    """The parts of a conjunction of so many."""
    return [by("first_of", fact), *taken_apart(by("second_of", fact), number - 1)] if number > 1 else [fact]


def linear(premises: Iterable[Term], conclusion: Term) -> CoqLemma:
    """For a statement that holds by linear arithmetic, where lra is complete."""
    return rule(premises, conclusion, "lra")


def same(term: Term) -> Fact:
    return _shared(node("eq", term, term), _cited("same"), term)


def flip(equation: Fact) -> Fact:
    return equation if equation.left is equation.right else by("flip", equation)


def chain(first: Fact, *others: Fact) -> Fact:
    """a = b, b = c, ... give the equation of the two ends."""
    for other in others:
        _require(first.right is other.left)
        if other.left is not other.right:
            first = other if first.left is first.right else by("chain", first, other)
    return first


@cache
def _congruence(shape: Term, changed: tuple[Term, ...]) -> CoqLemma:
    others = {hole: var(f"{hole.name[0]}1{hole.name[1:]}") for hole in changed}
    premises = [node("eq", *pair) for pair in others.items()]
    lemma = rule(premises, node("eq", shape, swapped(shape, others)), f"intros{' ->' * len(changed)}; reflexivity")
    return replace(lemma, propositions=frozenset(v for v in lemma.variables if v.name[0].isupper()))


def _hole(place: int, operand: Term) -> Term:
    if operand.op == "operator":
        return operand
    if arity := arity_of(operand):
        return function_variable("f", arity)
    return var(("PQV" if operand.is_condition else "abc")[place])


def congruent(term: Term, *equations: Fact) -> Fact:
    """The term equals itself with its first operands rewritten. Both sides may be conditions."""
    if all(equation.left is equation.right for equation in equations):
        return same(term)
    _require(head(term) not in BINDERS)
    holes = {_hole(place, a): a for place, a in enumerate(operands(term))}
    changed = {hole: e for hole, e in zip(holes, equations, strict=False) if e.left is not e.right}
    shape = node("pow", A, term.args[1]) if term.op == "pow" else node(head(term), *holes)
    return by(_congruence(shape, tuple(changed)), *changed.values(), **{hole.name: a for hole, a in holes.items()})


def rewritten(term: Term, equations: Iterable[Fact]) -> Fact:
    """The term equals itself with the left side of each equation, outermost first, replaced by the right."""
    done = {equation.left: equation for equation in equations}

    def visit(part: Term) -> Fact:
        if part not in done:
            done[part] = congruent(part, *map(visit, operands(part)))
        return done[part]

    return visit(term)


def recast(fact: Fact, change: Fact) -> Fact:
    """From a fact that is one side of an equation between conditions, the other side."""
    if change.left is change.right:
        return fact
    return by("recast" if change.left is fact.statement else "recast_back", change, fact)
