"""Bound a value by a larger one that is easier to handle."""

from collections.abc import Mapping
from dataclasses import replace

from opcheck.search.prove.arguments.lemmas import LINEAR
from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.refute import find_witness
from opcheck.verifier.claims import Claim
from opcheck.verifier.domain import holds
from opcheck.verifier.steps import Lemma, Proof, Step, Use
from opcheck.verifier.term import ONE, TRUE, X2, Y2, Term, X, Y, all_of, apply, call, le, make, piecewise, substitute

_YARDSTICKS = (X * Y, make("max", X + Y - 1, 0), piecewise((0, le(X + Y, 0)), (X * Y / (X + Y - X * Y), TRUE)))


def is_upper_bound(branch: Branch) -> bool:
    """Whether the law bounds an operator's value at another operator's value."""
    law = branch.search.claim.law
    outer = law.args[0] if law.op == "le" else ONE
    return outer.op == "call" and len(outer.args) == 3 and any(inner.op == "call" for inner in outer.args)


def is_modus_ponens(branch: Branch) -> bool:
    """Whether it is such a bound, and the inner value is proved to lie in [0, 1]."""
    return is_upper_bound(branch) and _proved_as(branch, _operands_in_range(branch.search.claim.law)) is not None


def _operands_in_range(law: Term) -> Term:
    return all_of(*(b for t in law.args[0].args[1:] if t.op != "var" for b in (le(0, t), le(t, 1))))


def _proved_as(branch: Branch, law: Term) -> str | None:
    return next((name for name, earlier in branch.search.proved.items() if earlier.law is law), None)


def _lemma(claim: Claim, relation: Term) -> Claim:
    return replace(claim, law=relation, defined=TRUE, relation=holds(relation))


def stated(lemma: Claim, proof: Proof, at: Mapping[str, Term]) -> Step:
    return Lemma(list(lemma.domain), lemma.statement, proof, dict(at))


def from_monotonicity(branch: Branch, depth: int) -> Outcome:
    """G(x) <= G(1) <= c, where G is proved to rise."""
    search, claim = branch.search, branch.search.claim
    for low, high in ((X, X2), (Y, Y2)) if claim.law.op == "le" else ():
        value, limit = claim.law.args
        rises = _proved_as(branch, make("implies", le(low, high), le(value, substitute(value, {low.name: high}))))
        if rises and low.name not in limit.variables:
            edge = _lemma(claim, claim.value(substitute(claim.law, {low.name: ONE})))
            if proof := search.prove(edge):
                return branch.ending(Use(rises, {high.name: ONE}), stated(edge, proof, {}), LINEAR)
    return None


def by_comparison(branch: Branch, depth: int) -> Outcome:
    """T(a, b) <= W(a, b) <= c, for a plain function W."""
    search, claim = branch.search, branch.search.claim
    (operator, *operands), limit = claim.law.args[0].args, claim.value(claim.law.args[1])
    tnorm, (first, second) = claim.value(call(operator.name, X, Y)), map(claim.value, operands)
    for yardstick in _YARDSTICKS:
        below = claim.lemma(holds(le(tnorm, yardstick)))
        within = _lemma(claim, le(apply(yardstick, first, second), limit))
        if yardstick is tnorm or any(find_witness(c, 0) for c in (below, within)):
            continue
        if not (above := search.prove(below)) or not (rest := search.prove(within)):
            continue
        cited = [stated(below, above, {"x": first, "y": second}), stated(within, rest, {}), LINEAR]
        if in_range := _proved_as(branch, _operands_in_range(claim.law)):
            return branch.ending(Use(in_range, {}), *cited)
        inside = _lemma(claim, claim.value(_operands_in_range(claim.law)))
        ranges = search.prove(inside)
        return ranges and branch.ending(stated(inside, ranges, {}), *cited)
    return None
