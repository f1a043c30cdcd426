"""A second witness, away from the edges, so that nobody mends an edge in vain."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice, product

from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import ONE, ZERO, Term, num, substitute, subterms
from opcheck.verifier.witness import refutes

_AXIS = tuple(map(Fraction, ("1/2", "1/4", "3/4", "1/10", "9/10")))
_STEPS = tuple(map(Fraction, ("1/2", "1/4", "1/10", "1/100", "1/1000")))
_WORK = 4000  # operations to evaluate, over all the points


def witness_inside(claim: Claim, witness: Mapping[str, Term]) -> dict[str, Term] | None:
    """If the witness is on an edge: one with the same parameters that isn't. Only a few plain points are tried."""
    is_about_an_edge = any(part.op == "call" and {ZERO, ONE} & {*part.args} for part in subterms(claim.law))
    if is_about_an_edge or not any(witness[name] in (ZERO, ONE) for name in claim.variables):
        return None
    failure = substitute(claim.failure, {name: witness[name] for name in claim.parameters})
    tried = islice(_points(claim, witness), max(_WORK // len(list(subterms(failure))), 5))
    for point in tried:
        inside = {**witness, **{name: num(value) for name, value in point.items()}}
        if Evaluator(point).truth(failure) and refutes(claim, inside):
            return inside
    return None


def _points(claim: Claim, witness: Mapping[str, Term]) -> Iterator[dict[str, Fraction]]:
    """The witness, moved off the edges by less and less, and then a grid."""
    names = claim.variables
    if all(witness[name].op == "num" for name in names):
        for step in _STEPS:
            yield {name: {ZERO: step, ONE: 1 - step}.get(witness[name], witness[name].value) for name in names}
    for values in product(_AXIS[: 5 if len(names) < 3 else 3], repeat=len(names)):
        yield dict(zip(names, values, strict=True))
