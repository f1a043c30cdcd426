"""Cut a range where a family changes its formula or a sign, so that one argument serves each part."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from opcheck.search.prove.branch import Branch
from opcheck.search.refute import parameter_values
from opcheck.search.samples import Samples
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import Value
from opcheck.verifier.printer import show
from opcheck.verifier.steps import Cases, Proof, Substitute
from opcheck.verifier.term import COMPARISONS, Term, lt, negate, subterms


def typical(claim: Claim, samples: Samples) -> dict[str, Value]:
    """A sample of the parameters that has no special value."""
    if not claim.parameters:
        return {}
    rows = np.array([samples.points[name] for name in claim.parameters]).T
    distinct, counts = np.unique(rows, axis=0, return_counts=True)
    plain = [row for row in distinct[counts == counts.min()] if len(set(row)) == len(row)] or list(distinct)
    row = min(plain, key=_oddness)
    return {name: Fraction(value) for name, value in zip(claim.parameters, row, strict=True)}


def _oddness(row: np.ndarray) -> float:
    """Least for moderate values that lie well apart."""
    sizes = np.abs(np.log(np.abs(row) + 1e-300) - 0.6).sum()
    return float(sizes + sum(abs(a - b) < 0.2 for a, b in itertools.combinations(row, 2)) * 5)


def cut(claim: Claim) -> Term | None:
    """A guard, or the sign of a divisor, that is free of the point and goes both ways in the range."""
    for condition in _candidates(claim):
        sides = ([*claim.range, side] for side in (condition, negate(condition)))
        if all(parameter_values(side, claim.parameters, 1) for side in sides):
            return condition
    return None


def _candidates(claim: Claim) -> Iterator[Term]:
    def is_fixed(term: Term) -> bool:
        return bool(term.variables) and term.variables <= set(claim.parameters)

    parts = list(subterms(claim.value(claim.law)))
    yield from (t for t in parts if t.op in COMPARISONS and is_fixed(t))
    divisors = {t.args[1] for t in parts if t.op == "div" and is_fixed(t.args[1])}
    yield from (lt(0, divisor) for divisor in sorted(divisors, key=lambda t: (t.op == "log", t.size, show(t))))


def in_parts(branch: Branch, condition: Term) -> Proof | None:
    search, claim, proofs = branch.search, branch.search.claim, {}
    for key, side in (("yes", condition), ("no", negate(condition))):
        part, steps = replace(claim, domain=(*claim.domain, side)), []
        if side.op == "eq" and side.args[0].op == "var" and side.args[1].is_constant:
            steps = [Substitute(side.args[0].name, side.args[1])]
            part = part.at({side.args[0].name: side.args[1]})
        if not (proof := search.insist_on(part)):
            return None
        proofs[key] = [*steps, *proof]
    return branch.ending(Cases(condition, **proofs))
