"""Prove a claim for a whole range of numbers in place of one. A parameter has no digits to get lost in."""

import math
from dataclasses import replace

from opcheck.search.prove.arguments.lemmas import LINEAR, fresh
from opcheck.search.prove.branch import Branch, Outcome
from opcheck.search.prove.comparing import stated
from opcheck.search.refute import find_witness
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.steps import EVIDENT, Have
from opcheck.verifier.term import TRUE, Term, lt, substitute, subterms
from opcheck.verifier.term import replace as replaced


def for_a_family(branch: Branch, depth: int) -> Outcome:
    """Of the numbers that are used more than once, the nearest to a whole one runs between the two next to it."""
    search, claim = branch.search, branch.search.claim
    terms = list(subterms(claim.statement))
    repeated = [t for t in terms if t.is_constant and sum(t in user.args for user in terms) > 1]
    offsets = {number: offset for number in repeated if (offset := _offset(number))}
    if not offsets:
        return None
    number, new = (
        min(offsets, key=lambda number: (abs(offsets[number]), -number.size)),
        next(fresh("κ", claim.parameters)),
    )
    low = round(approximate(number)) - (offsets[number] < 0)
    bounds, general = (lt(low, new), lt(new, low + 1)), replaced(claim.statement, {number: new})
    parameters, domain = (*claim.parameters, new.name), (*bounds, *claim.domain)
    family = replace(claim, law=general, parameters=parameters, domain=domain, defined=TRUE, relation=general)
    if find_witness(family, 0) or not (proof := search.prove(family)):
        return None
    known = [Have(substitute(bound, {new.name: number}), [EVIDENT]) for bound in bounds]
    return branch.ending(*known, stated(family, proof, {new.name: number}), LINEAR)


def _offset(number: Term) -> float:
    """From the nearest whole number."""
    value = approximate(number)
    return approximate(number - round(value)) if math.isfinite(value) else 0
