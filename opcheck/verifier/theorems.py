"""The two rules for arbitrary operators and inverses: `instantiate` proves, and `example` refutes.

A premise is a condition that holds for all real values of its point variables, and for the one value that each
parameter has. docs/trust.md proves each premise that is built here.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from opcheck.verifier.claims import NO_THEORY, Claim, Theory, stated, under
from opcheck.verifier.classes import CLASSES, STRICT, axioms_of, domain_of, own_call, with_domains
from opcheck.verifier.domain import defined
from opcheck.verifier.errors import require
from opcheck.verifier.kinds import KINDS
from opcheck.verifier.statements import truth_condition
from opcheck.verifier.steps import Example, Instantiate
from opcheck.verifier.term import (
    CONTINUITIES,
    POINT_VARIABLES,
    TRUE,
    X2,
    Y2,
    Term,
    X,
    Y,
    Z,
    all_of,
    any_of,
    call,
    eq,
    generator,
    implies,
    le,
    make,
    negate,
    piecewise,
    substitute,
    subterms,
    var,
)
from opcheck.verifier.term import replace as replaced

Premises = dict[str, Term]
CHOSEN = "chosen__"  # begins the name of a function that picks what is known to exist; no operator's name does


def premises_of(claim: Claim, proved: Mapping[str, Claim] = {}) -> Premises:
    """By name. Those about an inverted formula are in `generator_premises`."""
    theory, premises = claim.theory, dict(claim.theory.settled)
    for name, kind in theory.classes:
        premises |= class_premises(name, kind)
    for number, assumption in enumerate(theory.assumptions, 1):
        premises |= _told_by(assumption, f"assumption {number}", f"{CHOSEN}{number}")
    for name, earlier in proved.items():
        if earlier.is_pointwise and earlier.theory.is_part_of(theory):
            premises[name] = as_premise(earlier)
    return premises


def as_premise(claim: Claim) -> Term:
    return implies(all_of(*claim.domain), claim.statement)


def class_premises(name: str, kind: str) -> Premises:
    here, premises = own_call(name, kind), Premises()
    for label, axiom in axioms_of(name, kind).items():
        if not (CLASSES[kind].slope and axiom.op in CONTINUITIES):  # the inverse says all that continuity does
            claim = under(stated(axiom, {name: here}, (), ()), {name: kind})
            premises |= _told_by(claim, f"{name}: {label}", f"{CHOSEN}{name}_")
    premises[f"{name}: congruence"] = _congruence(here)
    if CLASSES[kind].slope:
        point = make("inverse", here.args[0], X)
        found = all_of(domain_of(call(name, point), kind), eq(call(name, point), X))
        premises[f"{name}: inverse"] = implies(domain_of(point, kind), found)
        premises[f"{name}: congruence of the inverse"] = _congruence(point)
    return premises


def generator_premises(number: int, function: Term, kind: str) -> Premises:
    premises = class_premises("F", kind)
    premises["F: defined"] = implies(domain_of(call("F", X), kind), defined(function.body))
    return {f"generator {number}{name[1:]}": concrete(each, {"F": function.body}) for name, each in premises.items()}


def _congruence(value: Term) -> Term:
    same = (eq(a, b) for a, b in ((X, X2), (Y, Y2)) if a.name in value.variables)
    return implies(all_of(*same), eq(value, substitute(value, {"x": X2, "y": Y2})))


def _in_unit(*values: Term) -> Term:
    return all_of(*(bound for value in values for bound in (le(0, value), le(value, 1))))


def _told_by(claim: Claim, name: str, chooser: str) -> Premises:
    """What a true claim says at points. Continuity says that each value between those at the ends is taken."""
    if claim.is_pointwise:
        return {name: as_premise(claim)}
    if claim.law.op == "exists":
        body = under(stated(claim.law.args[1], dict(claim.operators), (), ()), dict(claim.theory.classes))
        value = call(f"{chooser}0", 0)
        return {name: all_of(_in_unit(value), substitute(as_premise(body), {Z.name: value}))}
    formula, premises = claim.operators[0][1], Premises()
    for number, (moving, fixed) in enumerate((("x", "y"), ("y", "x")) if claim.law.op == "continuous" else (), 1):
        if moving in formula.variables:
            others = [var(fixed)] * (fixed in formula.variables)
            point = call(f"{chooser}{number}", *others, Z)
            first, last, there = (substitute(formula, {moving: place}) for place in (0, 1, point))
            between = any_of(all_of(le(first, Z), le(Z, last)), all_of(le(last, Z), le(Z, first)))
            found = all_of(_in_unit(point), eq(there, Z))
            premises[f"{name} in {moving}"] = implies(all_of(_in_unit(*others), between), found)
    return premises


def concrete(term: Term, formulas: Mapping[str, Term]) -> Term:
    """With these formulas for their operators. The conditions for a call to have a value stay as they are."""
    done: dict[Term, Term] = {}
    for part in subterms(term):
        args = [done[a] for a in part.args]
        if part.op == "call" and args[0].name in formulas:
            done[part] = substitute(formulas[args[0].name], dict(zip("xy", args[1:], strict=False)))
        elif part.op == "inverse" and args[0].name in formulas:
            done[part] = make("inverse", generator(formulas[args[0].name]), args[1])
        else:
            done[part] = make(part.op, *args) if args else part
    return done[term]


def membership(formula: Term, kind: str, where: tuple[Term, ...], parameters: tuple[str, ...]) -> list[Claim]:
    """The claims that a plain formula is in a class. For a kind they are those of `check`."""
    own = own_call("F", kind).variables
    require(not formula.has_operator and formula.variables <= {*own, *parameters}, f"{formula} is no {kind}")
    name = KINDS[kind].letter if kind in KINDS else "F"
    laws = axioms_of(name, kind).values()
    claims = [stated(law, {name: formula}, where, parameters, kind in KINDS and k > 0) for k, law in enumerate(laws)]
    if kind == STRICT:
        automorphism = piecewise((0, eq(X, 0)), (make("exp", -formula), TRUE))
        claims.append(stated(make("continuous", call(name).args[0]), {name: automorphism}, where, parameters))
    return claims


def generator_claims(claim: Claim, function: Term, kind: str) -> list[Claim]:
    """They also make `domain.defined` right about the inverse, which it takes to be of one of these classes."""
    require(CLASSES[kind].slope, f"a member of the class {kind} has no inverse")
    claims = membership(function.body, kind, claim.range, claim.parameters)
    hole = claims[0].lemma(negate(defined(substitute(function.body, {"x": 0}))))
    return [*claims, hole] if kind == STRICT else claims


def abstraction(relation: Term, opaque: Sequence[Term], taken: frozenset[str]) -> dict[Term, Term]:
    """A new variable for each call, each inverse and each opaque term."""
    terms = [t for t in subterms(relation) if t.op in ("call", "inverse") or t in opaque]
    names = (name for k in itertools.count(1) if (name := f"w{k}") not in relation.variables | taken)
    return dict(zip(terms, map(var, names), strict=False))


def with_lemmas(claim: Claim, step: Instantiate) -> Iterator[Claim]:
    """Each of the step's lemmas and then the claim itself, with all that is settled before it among its premises."""
    settled = dict(claim.theory.settled)
    for number, pair in enumerate(zip(claim.theory.generators, step.classes, strict=True), 1):
        settled |= generator_premises(number, *pair)
    for lemma in (*step.lemmas, None):
        informed = replace(claim, theory=claim.theory._replace(generators=(), settled=tuple(settled.items())))
        yield informed if lemma is None else (own := informed.lemma(lemma))
        if lemma is not None:
            require(own.is_pointwise, "a lemma is not about points")
            require(own.parameters == claim.parameters, "a lemma has a variable of its own")
            settled[f"auxiliary {1 + sum(name.startswith('auxiliary') for name in settled)}"] = as_premise(own)


def deduction(claim: Claim, step: Instantiate, proved: Mapping[str, Claim]) -> tuple[list[Term], dict[Term, Term]]:
    """The step's instances, and the variables that stand for the calls in them and in the claim."""
    *_, informed = with_lemmas(claim, step)
    premises = premises_of(informed, proved)
    require(all(set(each.at) <= set(POINT_VARIABLES) for each in step.instances), "an instance replaces a parameter")
    instances = [substitute(premises[each.of], each.at) for each in step.instances]
    whole = make("and", TRUE, *instances, *claim.domain, claim.statement)
    return instances, abstraction(whole, step.opaque, frozenset(claim.parameters))


def instantiated(claim: Claim, step: Instantiate, proved: Mapping[str, Claim]) -> list[Claim]:
    """Each inverted formula is in its class; each lemma holds; and the instances give the claim, by arithmetic."""
    require(claim.is_pointwise, "instances can't show continuity or existence")
    pairs = zip(claim.theory.generators, step.classes, strict=True)
    memberships = [each for pair in pairs for each in generator_claims(claim, *pair)]
    *lemmas, _ = with_lemmas(claim, step)
    instances, letters = deduction(claim, step, proved)
    relation = replaced(implies(all_of(*claim.domain, *instances), claim.statement), letters)
    require(not relation.has_operator, "a call is left")
    return [*memberships, *lemmas, replace(claim, theory=NO_THEORY).lemma(relation)]


def with_formulas(claim: Claim, formulas: Mapping[str, Term]) -> Claim:
    """The claim about these members alone. It has no assumptions left."""
    operators = tuple((name, concrete(formula, formulas)) for name, formula in claim.operators)
    needed, relation = (concrete(part, formulas) for part in (claim.defined, claim.relation))
    found = (t for t in subterms(needed, relation, *dict(operators).values()) if t.op == "generator")
    theory = Theory(generators=tuple(dict.fromkeys([*claim.theory.generators, *found])))
    return replace(claim, operators=operators, defined=needed, relation=relation, theory=theory)


def exemplified(claim: Claim, step: Example) -> list[Claim]:
    """Each formula is in its class; each assumption holds of them; and the claim fails at the point."""
    classes, formulas = dict(claim.theory.classes), step.operators
    require(claim.is_pointwise and not claim.parameters, "an example is for a claim about points, and fixed parameters")
    require(formulas.keys() == classes.keys(), "an example needs one formula for each arbitrary operator")
    require(set(step.at) == set(claim.variables), "the point has the wrong coordinates")
    require(all(value.is_constant for value in step.at.values()), "the point is not fixed")
    memberships = [each for name, kind in classes.items() for each in membership(formulas[name], kind, (), ())]
    assumptions = [_assumed(each, formulas) for each in claim.theory.assumptions]
    member = with_formulas(claim, formulas)
    failure = all_of(*map(defined, step.at.values()), substitute(member.failure, step.at))
    return [*memberships, *assumptions, member.lemma(failure)]


def _assumed(assumption: Claim, formulas: Mapping[str, Term]) -> Claim:
    member = with_formulas(assumption, formulas)
    if assumption.is_pointwise:
        return member
    # Continuity and existence are stated afresh, which drops the calls' domains. So no call may leave its own.
    law, formulas = assumption.law, dict(assumption.operators)
    needed = truth_condition(law.args[1], formulas) if law.op == "exists" else defined(formulas[law.args[0].name])
    domains = with_domains(all_of(*(t for t in subterms(needed) if t.op == "valued")), dict(assumption.theory.classes))
    require(domains is TRUE and not member.is_abstract, "an assumption is out of reach")
    return stated(law, dict(member.operators), (), ())
