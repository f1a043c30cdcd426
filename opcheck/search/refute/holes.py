"""Why a formula is undefined at a point, and the formula with its holes filled by limits."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from flint import arb

from opcheck.notation.rationals import Place, Point, from_ball, to_place
from opcheck.search.refute import precise
from opcheck.search.refute.parameters import parameter_values
from opcheck.verifier.domain import holds
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    X,
    Y,
    all_of,
    any_of,
    eq,
    le,
    ne,
    num,
    piecewise,
    substitute,
    subterms,
    var,
)
from opcheck.verifier.witness import truth_at

Locus = dict[str, Term]  # a point or a line, as the coordinates that are tied down

_ALONG = [Fraction(text) for text in ("1/7", "3/8", "4/7", "8/9")]
_PRECISION, _CLOSE = 4096, 1e-20


def repair(problem: Problem, kind: str, witness: Point) -> Term | None:
    """The formula with guards for the edges and points where a limit fills a hole, if that mends the witness.

    The limits are estimated from values very close by. They are a suggestion, to be certified like any formula.
    """
    formula = problem.formulas[kind]
    variables = sorted({"x", "y"} & {*witness})
    own = {name: value for name, value in witness.items() if name not in variables}
    others = parameter_values(problem.range, problem.parameters, 3) if own else []
    settings = [to_place({**problem.values, **values}) for values in (own, *others)]
    pieces: list[tuple[Term, Term]] = []
    repaired = formula
    for locus in _loci(variables, witness):
        samples = [place for setting in settings for place in _samples(locus, variables, setting)]
        gaps = [place for place in samples if _value(repaired, place) is None]
        if 2 * len(gaps) >= len(samples) and (limit := _limit(formula, locus, samples)) is not None:
            # What has a value keeps it: the corner I(0, 0) = 1 must survive a repair of the edge y = 0.
            if any(_differ(formula, limit, place) for place in samples):
                continue
            spared = [
                ne(var(name), end)
                for name, end in product(variables, (ZERO, ONE))
                if name not in locus and _differ(formula, limit, settings[0] | _on(locus, {name: end}))
            ]
            guard = all_of(*(eq(var(name), value) for name, value in locus.items()), *spared)
            if not pieces or pieces[-1][0] is not limit:
                pieces.append((limit, FALSE))
            pieces[-1] = limit, any_of(pieces[-1][1], guard)
            repaired = piecewise(*pieces, *(formula.pieces if formula.op == "piecewise" else [(formula, TRUE)]))
    mended = holds(all_of(le(0, repaired), le(repaired, 1)))
    return repaired if pieces and truth_at(mended, {**problem.values, **witness}) else None


def _loci(variables: list[str], witness: Point) -> Iterator[Locus]:
    """Edges and lines first, since they cover the points on them."""
    yield from ({name: edge} for edge in (ZERO, ONE) for name in variables)
    yield from ({name: witness[name]} for name in variables)
    if len(variables) == 2:
        yield from ({"x": Y}, {"y": 1 - X})
        yield from ({"x": x, "y": y} for x, y in product((ZERO, ONE), repeat=2))
        yield {name: witness[name] for name in variables}


def _samples(locus: Locus, variables: list[str], setting: Place) -> Iterator[Place]:
    free = [name for name in variables if name not in locus]
    for position in _ALONG if free else _ALONG[:1]:
        yield setting | _on(locus, dict.fromkeys(free, num(position)))


def _on(locus: Locus, free: Point) -> Place:
    return to_place(free | {name: substitute(value, free) for name, value in locus.items()})


def _differ(one: Term, other: Term, place: Place) -> bool:
    a, b = _value(one, place), _value(other, place)
    return a is not None and b is not None and abs(a - b) > _CLOSE


def _value(term: Term, place: Place) -> arb | None:
    with precise.at(place, _PRECISION) as values:
        return values.value(term)


def _limit(formula: Term, locus: Locus, samples: Sequence[Place]) -> Term | None:
    """A simple term that the formula approaches from every side, all along the locus."""
    # The second distance is for slow limits at 0, such as that of 1/log(x).
    for distance in (arb((1, -800)), arb((1, -(10**30)))):
        approached = [_approached(formula, place, list(locus), distance) for place in samples]
        if not all(approached):
            continue
        constant = (from_ball(approached[0][0]) or Fraction(0)).limit_denominator(100_000)
        parts = sorted((t for t in subterms(formula) if not t.is_condition), key=lambda t: t.size)[:60]
        for candidate in (num(constant), X, Y, 1 - X, 1 - Y, *parts):
            expected = (_value(candidate, place) for place in samples)
            if all(
                e is not None and all(abs(e - value) < _CLOSE for value in values)
                for e, values in zip(expected, approached, strict=True)
            ):
                return candidate
    return None


def _approached(formula: Term, place: Place, names: list[str], distance: arb) -> list[arb]:
    """The values a tiny step away, in each direction that stays in the square and has one."""
    found = []
    with precise.at(place, _PRECISION) as values:
        for direction in product((-3, -1, 1, 2), repeat=len(names)):
            steps = dict(zip(names, direction, strict=True))
            if all(place[name] != (0 if step < 0 else 1) for name, step in steps.items()):
                near = values.moved({name: values.ball(place[name]) + step * distance for name, step in steps.items()})
                if (value := near.value(formula)) is not None:
                    found.append(value)
    return found
