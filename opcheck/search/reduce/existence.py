"""Find the value of z that makes an equation hold for all x, as a neutral element does, or show that there is none."""

from collections.abc import Iterator
from fractions import Fraction

from opcheck.search import refute, work
from opcheck.search.reduce.effort import Effort
from opcheck.search.refute import Point, parameter_values
from opcheck.symbolic.pieces import branches
from opcheck.symbolic.solving import borders, roots
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.claims import Claim
from opcheck.verifier.reductions import obligations
from opcheck.verifier.steps import Exclude, Exhibit
from opcheck.verifier.term import HALF, ONE, ZERO, Term, X, Z, ne, num, substitute, subterms
from opcheck.verifier.witness import truth_at

_PROBES = (ZERO, ONE, HALF, Z, Z / 2, (1 + Z) / 2)
_MOST_PROBES = 12


def exhibits(claim: Claim, effort: Effort) -> Iterator[Exhibit]:
    for value in _unique(_candidates(claim, effort)):
        step = Exhibit(value)
        if not work.is_spent() and effort.looks_right(claim, step):
            yield step


def sampled(claim: Claim, effort: Effort) -> str | None:
    for step in exhibits(claim, effort):
        if isinstance(outcome := refute.sample(obligations(claim, step)[0]), refute.Sampled):
            return f"for z = {step.value}, {outcome.message}"
    return None


def exclusions(claim: Claim, effort: Effort) -> Iterator[tuple[Point, Exclude]]:
    if next(exhibits(claim, effort), None) is None:
        for values in parameter_values(claim.range, claim.parameters, 8):
            if isinstance(outcome := _probed(claim.at(values), effort), Exclude):
                yield values, outcome


def _unique(terms: Iterator[Term]) -> Iterator[Term]:
    seen: set[Term] = set()
    for term in terms:
        if term not in seen:
            seen.add(term)
            yield term


def _candidates(claim: Claim, effort: Effort) -> Iterator[Term]:
    left, right = map(claim.value, claim.law.args[1].args)
    constants = [t for t in subterms(left) if t.variables <= set(claim.parameters) and not t.is_condition]
    yield from (HALF, ONE, ZERO, *sorted(map(tidy, constants), key=lambda t: t.size)[:30])
    yield from borders(substitute(left, {X.name: Z}), Z)
    for x in (HALF, num(Fraction(1, 3))):
        for branch in branches(substitute(left, {X.name: x}), Z):
            yield from roots(branch, substitute(right, {X.name: x}), Z)
    if not claim.parameters and isinstance(outcome := _probed(claim, effort), Term):
        yield outcome


def _probed(claim: Claim, effort: Effort) -> Exclude | Term | None:
    """Add probes until they rule out every z, or until one z passes them all."""
    left, right = map(claim.value, claim.law.args[1].args)
    # A z may fail only between itself and a border, and no fixed probes rule out all such z.
    probes = (*_PROBES, *((Z + border) / 2 for border in borders(substitute(left, {X.name: Z}), Z)))
    step = Exclude([])
    survivor = HALF
    while len(step.probes) < _MOST_PROBES and not work.is_spent():
        failing = (p for p in probes if truth_at(substitute(ne(left, right), {X.name: p}), {Z.name: survivor}))
        if (probe := next(failing, None)) is None:
            miss = effort.witness(obligations(claim, Exhibit(survivor))[0], simple=True)
            if miss is None:
                return survivor
            probe = miss.get(X.name, HALF)
        step.probes.append({X.name: probe})
        if (passed := effort.witness(obligations(claim, step)[0], simple=True)) is None:
            return step
        survivor = passed.get(Z.name, HALF)
    return None
