"""The one kind of question: named operators, a range and a statement."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from opcheck.verifier.classes import with_domains
from opcheck.verifier.domain import defined
from opcheck.verifier.statements import truth_condition, written_out
from opcheck.verifier.term import (
    CONTINUITIES,
    POINT_VARIABLES,
    TRUE,
    Term,
    Z,
    all_of,
    conjuncts,
    le,
    make,
    negate,
    substitute,
    subterms,
    var,
)


class Theory(NamedTuple):
    """What a claim about arbitrary operators, or about inverses, may take for granted."""

    classes: tuple[tuple[str, str], ...] = ()  # each arbitrary operator, with its class
    assumptions: tuple[Claim, ...] = ()
    generators: tuple[Term, ...] = ()  # formulas that are inverted, and have yet to be proved monotone
    settled: tuple[tuple[str, Term], ...] = ()  # premises that the enclosing step has proved

    @property
    def has_hypotheses(self) -> bool:
        """Whether it takes an example to show that there is anything to talk about."""
        return bool(self.classes or self.assumptions)

    def is_part_of(self, other: Theory) -> bool:
        """Whether what is proved under this theory may be cited under the other."""
        is_same = (self.classes, self.assumptions) == (other.classes, other.assumptions)
        return not self.settled and (is_same or not self.has_hypotheses)


NO_THEORY = Theory()


@dataclass(frozen=True)
class Claim:
    """At every point that meets `domain`, both `defined` and `relation` hold.

    A law of continuity or existence claims more than that: see `reductions`.
    """

    law: Term  # as it was stated, with calls of the operators
    operators: tuple[tuple[str, Term], ...]  # those that it names
    variables: tuple[str, ...]  # each runs over [0, 1]
    parameters: tuple[str, ...]
    domain: tuple[Term, ...]
    defined: Term
    relation: Term
    theory: Theory = NO_THEORY

    @property
    def is_abstract(self) -> bool:
        return self.theory != NO_THEORY

    @property
    def statement(self) -> Term:
        return all_of(self.defined, self.relation)

    @property
    def failure(self) -> Term:
        """What a witness satisfies."""
        return all_of(*self.domain, self.defined, negate(self.relation))

    @property
    def is_pointwise(self) -> bool:
        return self.law.op not in ("exists", *CONTINUITIES)

    @property
    def range(self) -> tuple[Term, ...]:
        return tuple(part for part in self.domain if part.variables.isdisjoint(POINT_VARIABLES))

    def value(self, term: Term) -> Term:
        """A part of the law, with the operators' formulas in place of their calls."""
        return written_out(term, dict(self.operators))

    def lemma(self, relation: Term) -> Claim:
        """Over the same range, the claim that a condition is true as it stands: definedness is not added."""
        return replace(_claim(relation, (), self.range, self.parameters, [], TRUE, relation), theory=self.theory)

    def at(self, values: Mapping[str, Term]) -> Claim:
        """The claim for these values of its parameters."""
        law, needed, relation, *domain = (
            substitute(term, values) for term in (self.law, self.defined, self.relation, *self.domain)
        )
        operators = tuple((name, substitute(formula, values)) for name, formula in self.operators)
        rest = tuple(name for name in self.parameters if name not in values)
        theory = self.theory._replace(
            assumptions=tuple(assumption.at(values) for assumption in self.theory.assumptions),
            generators=tuple(dict.fromkeys(substitute(function, values) for function in self.theory.generators)),
            settled=tuple((name, substitute(premise, values)) for name, premise in self.theory.settled),
        )
        return Claim(law, operators, self.variables, rest, tuple(domain), needed, relation, theory)


def stated(
    law: Term, operators: Mapping[str, Term], where: tuple[Term, ...], parameters: tuple[str, ...], total: bool = False
) -> Claim:
    """The claim that a law is defined and true at all points, for every parameter value in the range.

    With `total`, another claim says that the operators are defined. This one says so too, but no hole refutes it.
    """
    named = tuple((t.name, operators[t.name]) for t in subterms(law) if t.op == "operator")
    if law.op == "exists" and law.args[0] is Z:
        return replace(_claim(TRUE, named, where, parameters, [], TRUE, TRUE), law=law)
    if law.op in CONTINUITIES:
        formula = named[0][1]
        return replace(_claim(formula, named, where, parameters, [], TRUE, defined(formula)), law=law)
    body, order = law, []
    if law.op == "implies":  # a premise such as x <= x2 narrows the domain
        premises = conjuncts(law.args[:1])
        order = [p for p in premises if p.op == "le" and all(a.name in POINT_VARIABLES for a in p.args)]
        rest = [p for p in premises if p not in order]
        body = make("implies", all_of(*rest), law.args[1]) if rest else law.args[1]
    if not total:
        return _claim(law, named, where, parameters, order, TRUE, truth_condition(body, operators))
    relation = written_out(body, operators)
    values = [written_out(t, operators) for t in subterms(body) if t.op == "call"]
    compared = set(subterms(relation))
    given = [a for t in subterms(body) if t.op == "call" for a in t.args if not a.has_operator]  # such as e in U(x, e)
    needed = all_of(*(defined(value) for value in values if value in compared), *map(defined, given))
    return _claim(law, named, where, parameters, order, needed, relation)


def under(claim: Claim, classes: Mapping[str, str], assumptions: tuple[Claim, ...] = ()) -> Claim:
    """The claim about all members of the classes that meet the assumptions. Each has its own call for a formula."""
    formulas = dict(claim.operators)
    inverses = (written_out(t, formulas) for t in subterms(claim.law) if t.op == "inverse")
    own = (t for t in subterms(*formulas.values(), *inverses) if t.op == "generator")
    generators = tuple(dict.fromkeys([*own, *(g for each in assumptions for g in each.theory.generators)]))
    if (theory := Theory(tuple(classes.items()), assumptions, generators)) == NO_THEORY:
        return claim
    needed, relation = (with_domains(part, classes) for part in (claim.defined, claim.relation))
    return replace(claim, defined=needed, relation=relation, theory=theory)


def _claim(
    law: Term,
    operators: tuple[tuple[str, Term], ...],
    where: tuple[Term, ...],
    parameters: tuple[str, ...],
    order: list[Term],
    needed: Term,
    relation: Term,
) -> Claim:
    variables = tuple(name for name in POINT_VARIABLES if name in law.variables)
    bounds = [bound for name in variables for bound in (le(0, var(name)), le(var(name), 1))]
    names = tuple(sorted({*parameters, *relation.variables} - set(POINT_VARIABLES)))
    return Claim(law, operators, variables, names, (*where, *bounds, *order), needed, relation)
