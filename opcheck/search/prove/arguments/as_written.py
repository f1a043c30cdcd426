"""Arguments on a formula as it is written, for one whose normal form would scatter an exponent or overflow."""

from opcheck.search.prove import polynomial
from opcheck.search.prove.arguments.lemmas import LINEAR, searched
from opcheck.search.prove.arguments.shapes import applications
from opcheck.search.prove.arguments.slopes import Axis, Trend, between
from opcheck.search.prove.branch import Branch, Outcome
from opcheck.symbolic.pieces import smooth_pieces
from opcheck.verifier.checker import MAX_DEGREE
from opcheck.verifier.facts import FACTS
from opcheck.verifier.steps import EVIDENT, Fact, Have, Proof
from opcheck.verifier.term import ONE, X2, Y2, ZERO, X, Y, Z, apply, conjuncts, eq, le, lt, make, substitute, subterms

_MAX_EXPONENTIALS, _SCALE = 2, 10


def by_tangents(branch: Branch, depth: int) -> Outcome:
    """1 + a <= exp(a) <= 1/(1 - a), and the rest is arithmetic."""
    steps: Proof = []
    known = [*branch.given, *branch.goals]
    powers = [t for t in subterms(*branch.goals) if t.op == "exp" and t.variables]
    if not 0 < len(powers) <= _MAX_EXPONENTIALS:
        return None
    for power in powers:
        (exponent,) = power.args
        plain = [lt(0, power), eq(make("mul", power, make("exp", -exponent)), 1)]
        steps += [Have(condition, [EVIDENT]) for condition in plain]
        steps += [Fact("exp tangent", [a]) for a in (exponent, -exponent)]
        known += [*plain, *(FACTS["exp tangent"].at(a) for a in (exponent, -exponent))]
    step = polynomial.decide(branch.search, known, MAX_DEGREE, _SCALE)
    return branch.ending(*steps, step) if step else None


def by_slope(branch: Branch, depth: int) -> Outcome:
    """One formula, with no cases, that rises or falls in a variable."""
    search, claim = branch.search, branch.search.claim
    relation = claim.value(claim.law.args[1]) if claim.law.op == "implies" else claim.relation
    for low, high in ((X, X2), (Y, Y2)) if relation.op == "le" and claim.statement is relation else ():
        for sign in (1, -1):
            here, there = relation.args[::sign]
            if le(low, high) not in claim.domain or substitute(here, {low.name: high}) is not there:
                continue
            if list(smooth_pieces(here)) != [here] or not here.variables.isdisjoint({high.name, Z.name}):
                continue
            axis, function = Axis(Z, (), ONE, has_bottom=True, has_top=True), substitute(here, {low.name: Z})
            slope, others = axis.slope(function), [c for c in claim.domain if c.variables <= function.variables]
            signed = searched(search, [*others, *axis.inside(Z)], le(*(ZERO, slope)[::sign]))
            lemma = between(search, axis, Trend(function, sign, [signed.at()], [slope]), claim.domain, low, high)
            return branch.ending(lemma.at().step(), LINEAR)
    return None


def by_mixed_slope(branch: Branch, depth: int) -> Outcome:
    """The volume of a rectangle under one formula, with no cases, has the sign of its mixed derivative."""
    search, claim = branch.search, branch.search.claim
    formulas = [use.formula for use in applications(claim) if {le(X, X2), le(Y, Y2)} <= set(claim.domain)]
    if len(set(formulas)) != 1 or list(smooth_pieces(formula := formulas[0])) != [formula]:
        return None
    across, upwards = (Axis(s, (), ONE, has_bottom=True, has_top=True) for s in (Z, X))
    strip = make("add", apply(formula, Z, Y2), -apply(formula, Z, Y))
    slope = across.slope(apply(formula, Z, X))
    density, inside = upwards.slope(slope), across.inside(Z)
    signed = searched(search, [*inside, *upwards.inside(X)], le(0, density))
    heights = [c for c in claim.domain if c.variables.isdisjoint({X.name, X2.name})]
    steeper = between(search, upwards, Trend(slope, 1, [signed.at()], [density]), [*inside, *heights], Y, Y2)
    slopes = [upwards.value(slope, height) for height in (Y, Y2)]
    wider = between(search, across, Trend(strip, 1, [steeper.at()], slopes), claim.domain, X, X2)
    needs = [searched(search, claim.domain, c).at() for c in conjuncts([claim.statement])[:-1]]
    known = [*branch.given, *branch.goals, *(each.statement for each in (wider.at(), *needs))]
    if not polynomial.decide(search, known, 0, _SCALE, ("smt",)):
        return None
    return branch.ending(*(each.step() for each in (wider.at(), *needs)), LINEAR)
