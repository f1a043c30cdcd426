"""Arguments on a formula as it is written, for one whose normal form would scatter an exponent or overflow."""

from opcheck.search.prove import polynomial
from opcheck.search.prove.arguments.lemmas import LINEAR, Author, NoProof
from opcheck.search.prove.arguments.slopes import Axis, Trend, between
from opcheck.search.prove.summands import pieces
from opcheck.verifier.checker import MAX_DEGREE
from opcheck.verifier.claims import Claim
from opcheck.verifier.facts import FACTS
from opcheck.verifier.steps import EVIDENT, Fact, Have, Proof
from opcheck.verifier.term import ONE, X2, Y2, ZERO, Term, X, Y, Z, eq, le, lt, make, negate, substitute, subterms

_MAX_EXPONENTIALS, _SCALE = 2, 10


def _exponentials(claim: Claim) -> list[Term]:
    return [t for t in subterms(claim.statement) if t.op == "exp" and t.variables]


def is_scattered(claim: Claim) -> bool:
    """Whether an exponent is a polynomial with a power of a sum, as a bell curve's is."""
    exponents = [power.args[0] for power in _exponentials(claim) if polynomial.is_polynomial(power.args[0], MAX_DEGREE)]
    return any(t.op == "pow" and t.args[0].op == "add" and t.variables for t in subterms(*exponents))


def as_written(claim: Claim, author: Author) -> Proof | None:
    try:
        return _by_slope(claim, author) or _by_tangents(claim, author)
    except NoProof:
        return None


def _by_tangents(claim: Claim, author: Author) -> Proof | None:
    """1 + a <= exp(a) <= 1/(1 - a), and the rest is arithmetic."""
    steps: Proof = []
    known = [*claim.domain, negate(claim.statement)]
    if len(powers := _exponentials(claim)) > _MAX_EXPONENTIALS:
        return None
    for power in powers:
        (exponent,) = power.args
        plain = [lt(0, power), eq(make("mul", power, make("exp", -exponent)), 1)]
        steps += [Have(condition, [EVIDENT]) for condition in plain]
        steps += [Fact("exp tangent", [a]) for a in (exponent, -exponent)]
        known += [*plain, *(FACTS["exp tangent"].at(a) for a in (exponent, -exponent))]
    step = polynomial.decide(author.search, known, MAX_DEGREE, _SCALE)
    return [*steps, step] if step else None


def _by_slope(claim: Claim, author: Author) -> Proof | None:
    """One formula, with no cases, that rises or falls in a variable."""
    relation = claim.value(claim.law.args[1]) if claim.law.op == "implies" else claim.relation
    for low, high in ((X, X2), (Y, Y2)) if relation.op == "le" else ():
        for sign in (1, -1):
            here, there = relation.args[::sign]
            if le(low, high) not in claim.domain or substitute(here, {low.name: high}) is not there:
                continue
            if list(pieces(here)) != [here] or not here.variables.isdisjoint({high.name, Z.name}):
                continue
            axis, function = Axis(Z, (), ONE, has_bottom=True, has_top=True), substitute(here, {low.name: Z})
            slope, others = axis.slope(function), [c for c in claim.domain if c.variables <= function.variables]
            signed = author.searched([*others, *axis.inside(Z)], le(*(ZERO, slope)[::sign]))
            lemma = between(author, axis, Trend(function, sign, [signed.at()], [slope]), claim.domain, low, high)
            if claim.statement is relation:
                return [lemma.at().step(), LINEAR]
    return None
