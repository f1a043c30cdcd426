"""Propose one witness, as a function of the parameter, for a whole interval of faulty values."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from opcheck.search import work
from opcheck.search.refute import Point, find_witness, parameter_values, simplest
from opcheck.search.regions.spans import Span, position
from opcheck.search.regions.walls import plainly
from opcheck.symbolic import floats
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.claims import Claim
from opcheck.verifier.evaluate import approximate
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import HALF, ONE, ZERO, Term, make, num, substitute, var
from opcheck.verifier.witness import truth_at

_CONSTANTS = (ONE, ZERO, HALF, num(Fraction(1, 4)), num(Fraction(3, 4)))
_THIRD = num(Fraction(1, 3))
_PER_FAMILY = 12  # candidates that get an exact look


def witnesses(problem: Problem, names: Sequence[str], span: Span, count: int) -> list[tuple[str, Point]]:
    """Properties and witnesses that fail at every value tried, the simplest first. The range is the span."""
    name, found = problem.parameters[0], []
    values = [point[name] for point in parameter_values(problem.range, [name], 10)]
    hardest = [v for v in _near_ends(span) if truth_at(make("and", *problem.range), {name: v})]
    names = [n for n in names if find_witness(problem.claim(n), 0) is not None] or names
    families = itertools.chain([None], _small_quantities(var(name), span))
    for small, suspect in itertools.product(families, sorted(names, key=lambda n: len(problem.claim(n).variables))):
        claim = problem.claim(suspect)
        candidates = _fixed(claim, name, values) if small is None else _moving(claim, name, small, values)
        for witness in itertools.islice(candidates, _PER_FAMILY):
            failure = substitute(claim.failure, witness)
            if all(truth_at(failure, {name: v}) for v in (*hardest, *values)):
                found.append((suspect, {v: plainly(value) for v, value in witness.items()}))
                break
        if len(found) >= count or work.is_spent():
            break
    return found


def _near_ends(span: Span) -> Iterator[Term]:
    for end, inwards in ((span.low, 1), (span.high, -1)):
        for k in (12, 4):
            yield num(-inwards * 10 ** (k // 2)) if end is None else tidy(end + Fraction(inwards, 10**k))


def _small_quantities(p: Term, span: Span) -> Iterator[Term]:
    """Numbers in (0, 1/2) that vanish as the parameter nears one end of the span, the other, or both."""
    gaps = [p - span.low if span.low else None, span.high - p if span.high else None]
    near = [gap / (1 + gap) for gap in gaps if gap is not None]
    if span.low is not None and span.high is not None and position(span.high) - position(span.low) <= 1:
        near = [gap for gap in gaps if gap is not None]
    far = [1 / (1 + gap) for gap in gaps if gap is not None] if None in gaps else []
    shapes = [*near, *far, *(a * b for a, b in itertools.combinations([*near, *far], 2))]
    for divisor, shape in itertools.product((2, 4, 16, 100), shapes):
        yield tidy(shape / divisor)
    if span.low is ZERO:  # as an exponent, the parameter undoes any power of itself, but not this
        yield HALF ** (1 + 1 / p)


def _fixed(claim: Claim, name: str, values: list[Term]) -> Iterator[Point]:
    yield from _screened(claim, name, _CONSTANTS, values)
    if (witness := find_witness(claim, 0)) is not None:
        yield {v: value for v, value in simplest(claim, witness).items() if v != name}


def _moving(claim: Claim, name: str, small: Term, values: list[Term]) -> Iterator[Point]:
    edges = (small, 1 - small, tidy(2 * small), tidy(1 - 2 * small), small**2)
    inner = (HALF + small, HALF - small, _THIRD, _THIRD + small)
    return _screened(claim, name, (*_CONSTANTS[:3], *edges, *inner), values)


def _screened(claim: Claim, name: str, options: Sequence[Term], values: list[Term]) -> Iterator[Point]:
    """Every way to pick the coordinates, less those that doubles show to miss; the likeliest first."""
    at = np.array(list(map(approximate, values)))
    table = np.array([floats.evaluate(option, {name: at}) for option in options])
    picks = np.array(list(itertools.product(range(len(options)), repeat=len(claim.variables))))
    point = {name: at, **{v: table[picks[:, k]] for k, v in enumerate(claim.variables)}}
    score = np.atleast_2d(floats.evaluate(claim.failure, point) == 1).sum(axis=1)  # a claim may have no point
    for row in sorted(np.flatnonzero(score >= 0.7 * len(values)), key=lambda r: (-score[r], picks[r].sum())):
        yield {v: options[pick] for v, pick in zip(claim.variables, picks[row], strict=True)}
