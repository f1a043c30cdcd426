"""Reduce a claim to easier ones. Each reduction is checked like any other proof, so none is taken on trust."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from opcheck.search.refute import find_witness
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.steps import EVIDENT, Z3, Have, Lemma, Proof, Step, Use
from opcheck.verifier.term import (
    ONE,
    TRUE,
    X2,
    Term,
    X,
    Y,
    all_of,
    apply,
    call,
    le,
    lt,
    make,
    piecewise,
    substitute,
    subterms,
    var,
)
from opcheck.verifier.term import replace as replaced

Prove = Callable[[Claim], Proof | None]
_LINEAR = Z3("smt", 0)
_NEW = var("κ")
_IMPLICATION = call("I", X, Y)
_GMP = call("T", X, _IMPLICATION)
_YARDSTICKS = (X * Y, make("max", X + Y - 1, 0), piecewise((0, le(X + Y, 0)), (X * Y / (X + Y - X * Y), TRUE)))


def reductions(claim: Claim, proved: Mapping[str, Claim]) -> Iterator[Callable[[Prove], Proof | None]]:
    if constant := _awkward_constant(claim):
        yield lambda prove: _for_a_family(claim, constant, prove)
    if claim.law is not le(_GMP, Y):
        return
    named = {earlier.law: name for name, earlier in proved.items()}
    if monotone := named.get(make("implies", le(X, X2), le(_GMP, apply(_GMP, X2, Y)))):
        yield lambda prove: _at_one(claim, monotone, prove)
    if in_range := named.get(all_of(le(0, _IMPLICATION), le(_IMPLICATION, 1))):
        yield lambda prove: by_comparison(claim, prove, in_range)


def is_upper_bound(claim: Claim) -> bool:
    """Whether the law bounds an operator's value at another operator's value, as modus ponens does."""
    outer = claim.law.args[0] if claim.law.op == "le" else ONE
    return outer.op == "call" and len(outer.args) == 3 and any(inner.op == "call" for inner in outer.args)


def _lemma(claim: Claim, relation: Term) -> Claim:
    return replace(claim, law=relation, defined=TRUE, relation=holds(relation))


def _stated(lemma: Claim, proof: Proof, at: Mapping[str, Term]) -> Step:
    return Lemma(list(lemma.domain), lemma.statement, proof, dict(at))


def _awkward_constant(claim: Claim) -> Term | None:
    """A number, used more than once, that is too close to 1 or -1 for samples in doubles to guide a proof."""
    terms = list(subterms(claim.statement))
    for constant in (t for t in terms if not t.variables and not t.is_condition and t not in (ONE, -ONE)):
        close = 0 < abs(approximate(make("abs", constant) - 1)) < 1e-4
        if close and sum(constant in t.args for t in terms) > 1 and _NEW.name not in claim.parameters:
            return constant
    return None


def _for_a_family(claim: Claim, constant: Term, prove: Prove) -> Proof | None:
    """Prove the claim for all numbers on the constant's side of 1 or -1."""
    low = math.floor(approximate(constant - round(approximate(constant))) / 2) + round(approximate(constant))
    bounds = (lt(low, _NEW), lt(_NEW, low + 1))
    general = replaced(claim.statement, {constant: _NEW})
    parameters, domain = (*claim.parameters, _NEW.name), (*bounds, *claim.domain)
    family = replace(claim, law=general, parameters=parameters, domain=domain, defined=TRUE, relation=general)
    if find_witness(family, 0) or not (proof := prove(family)):
        return None
    known = [Have(substitute(bound, {_NEW.name: constant}), [EVIDENT]) for bound in bounds]
    return [*known, _stated(family, proof, {_NEW.name: constant}), _LINEAR]


def _at_one(claim: Claim, monotone: str, prove: Prove) -> Proof | None:
    """G(x, y) <= G(1, y) <= y."""
    edge = _lemma(claim, le(claim.value(apply(_GMP, ONE, Y)), Y))
    if not (proof := prove(edge)):
        return None
    return [Use(monotone, {X2.name: ONE}), _stated(edge, proof, {}), _LINEAR]


def by_comparison(claim: Claim, prove: Prove, in_range: str = "") -> Proof | None:
    """T(a, b) <= W(a, b) <= c, for a plain function W. `in_range` names a proof that a and b lie in [0, 1]."""
    (operator, *operands), limit = claim.law.args[0].args, claim.value(claim.law.args[1])
    tnorm, (first, second) = claim.value(call(operator.name, X, Y)), map(claim.value, operands)
    inside = _lemma(claim, all_of(*(b for t in (first, second) if t.op != "var" for b in (le(0, t), le(t, 1)))))
    for yardstick in _YARDSTICKS:
        below = claim.lemma(holds(le(tnorm, yardstick)))
        within = _lemma(claim, le(apply(yardstick, first, second), limit))
        if yardstick is tnorm or any(find_witness(c, 0) for c in (below, within)):
            continue
        if not (above := prove(below)) or not (rest := prove(within)):
            continue
        cited = [_stated(below, above, {"x": first, "y": second}), _stated(within, rest, {}), _LINEAR]
        if in_range:
            return [Use(in_range, {}), *cited]
        return [_stated(inside, ranges, {}), *cited] if (ranges := prove(inside)) else None
    return None
