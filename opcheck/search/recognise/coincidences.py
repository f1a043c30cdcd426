"""For which parameter values do two formulas agree inside the square? The answers are exact terms, but guesses."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from opcheck.search.generic import cost
from opcheck.search.recognise.fitting import CLOSE, INSIDE, Row, ordinary_values, zeros
from opcheck.symbolic.factoring import Factoring
from opcheck.symbolic.floats import evaluate
from opcheck.symbolic.rationals import convergents
from opcheck.symbolic.tidy import tidy
from opcheck.verifier.evaluate import Evaluator
from opcheck.verifier.term import HALF, Term, make, ne, num, substitute, subterms, var

Values = dict[str, Term]
_ROWS, _ENOUGH_ROWS, _MOST_POINTS, _MOST_SPELLINGS = 10, 3, 6, 12
_MOST_CHOICES = 200
_SCATTERED = dict(zip("xy", np.random.default_rng(0).uniform(0.002, 0.998, (2, 1500)), strict=True))
_SHIFTS = (0, 1, -1, 2, -2, 1 / 2, -1 / 2)


def coincidences(gap: Term, condition: Term, own: tuple[str, ...], other: tuple[str, ...]) -> list[Values]:
    """Each gives all the `other` parameters, and as few of the `own` as it can, in terms of the rest."""
    if written := _as_written(gap, ordinary_values(gap, condition, own, _ROWS), condition, own, other):
        return written
    found: list[Values] = []
    points = zeros(gap, condition, (*own, *other))
    for size in range(len(own) if points else 0, 0, -1):
        for free in itertools.combinations(own, size):
            unknown = tuple(name for name in (*own, *other) if name not in free)
            rows: list[Row] = []
            for given in ordinary_values(gap, condition, free, _ROWS):
                solutions = ({**given, **row} for row in zeros(gap, condition, unknown, given))
                rows += itertools.islice((row for row in solutions if not _is_among(row, found, own, condition)), 1)
            if len(rows) >= _ENOUGH_ROWS and (values := _exactly(gap, condition, rows, free)) is not None:
                found.append(values)
    fresh = (point for point in points if not _is_among(point, found, own, condition))
    for point in itertools.islice(fresh, _MOST_POINTS):
        if (values := _exactly(gap, condition, [point], ())) is not None:
            found.append(values)
    return found


def throughout(gap: Term, setting: Term, condition: Term, own: tuple[str, ...], other: tuple[str, ...]) -> list[Values]:
    """The `other` parameters, if they close the gap for all values of the `own` that meet the setting. It is quick."""
    rows, samples = [], ordinary_values(gap, setting, own, _ROWS)
    if written := _as_written(gap, samples, condition, own, other):
        return written
    for given in samples:
        if not (found := zeros(gap, condition, other, given)):
            return []
        rows.append({**given, **found[0]})
    values = _exactly(gap, condition, rows, own) if rows else None
    return [] if values is None else [values]


def _as_written(
    gap: Term, samples: list[Row], condition: Term, own: tuple[str, ...], other: tuple[str, ...]
) -> list[Values]:
    """Parts of the formula as they stand. They find a parameter that only moves a border, which no slope shows."""
    choices = itertools.islice(itertools.product(_parts(gap, own), repeat=len(other)), _MOST_CHOICES)
    table = list(choices) if other and samples else []
    for given in samples:
        if table:
            columns = {n: np.array([[evaluate(each[k], given)] for each in table]) for k, n in enumerate(other)}
            gaps = np.abs(evaluate(gap, {**INSIDE, **given, **columns})).reshape(len(table), -1).max(1)
            is_met = evaluate(condition, {**given, **columns}).ravel() == 1
            table = list(itertools.compress(table, is_met & (gaps < CLOSE)))
    found = ({name: tidy(value) for name, value in zip(other, choice, strict=True)} for choice in table)
    return list(itertools.islice((values for values in found if _closes(substitute(gap, values), samples[0])), 1))


def _parts(gap: Term, free: Sequence[str]) -> list[Term]:
    """Those in these parameters alone, or the numbers if there are none. The shortest come first."""
    parts = (t for t in subterms(gap) if not t.is_condition and t.variables <= set(free) and not t.has_operator)
    return sorted((t for t in parts if bool(t.variables) == bool(free)), key=lambda t: t.size)


def _closes(gap: Term, given: Row) -> bool:
    """Whether neither doubles at many points nor exact arithmetic at a few see a gap."""
    if (np.abs(evaluate(gap, {**_SCATTERED, **given})) > 1e-6).any():
        return False
    points = ({**given, **{name: axis[k] for name, axis in INSIDE.items()}} for k in (15, 20, 27))
    exact = (Evaluator({name: Fraction(value) for name, value in point.items()}) for point in points)
    return gap.has_operator or not any(each.truth(ne(gap, 0)) for each in exact)


def _is_among(row: Row, found: Sequence[Values], own: Sequence[str], condition: Term) -> bool:
    for values in found:
        there = {name: float(evaluate(value, row)) for name, value in values.items()}
        is_near = all(abs(there.get(name, row[name]) - row[name]) < 1e-4 for name in own)
        if is_near and evaluate(condition, {**row, **there}) == 1:
            return True
    return False


def _exactly(gap: Term, condition: Term, rows: list[Row], free: Sequence[str]) -> Values | None:
    """Terms in the free parameters that have these values, and leave no gap that exact arithmetic can see."""
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    unknown, given = [name for name in columns if name not in free], {name: rows[0][name] for name in free}
    options = [_first_few(_spellings(name, columns, free, _parts(gap, free))) for name in unknown]
    for choice in itertools.islice(itertools.product(*options), _MOST_SPELLINGS):
        values = dict(zip(unknown, choice, strict=True))
        is_in_range = Evaluator({n: Fraction(v) for n, v in given.items()}).truth(substitute(condition, values))
        if is_in_range and _closes(substitute(gap, values), given):
            return values
    return None


def _first_few(spellings: Iterator[Term]) -> list[Term]:
    found: list[Term] = []
    while len(found) < 3 and (spelling := next(spellings, None)):
        found += [spelling] * (spelling not in found)
    return found


def _fraction(value: float, largest: int, error: float = 1e-10) -> Fraction | None:
    near = convergents(Fraction(value)) if np.isfinite(value) else ()
    plain = itertools.takewhile(lambda each: each.denominator <= largest, near)
    return next((each for each in plain if abs(each - value) <= error * (1 + abs(value))), None)


def _spellings(name: str, columns: dict[str, np.ndarray], free: Sequence[str], parts: list[Term]) -> Iterator[Term]:
    """A number, or a rational multiple of a part of the formula, with a rational number added."""
    values = columns[name]
    is_constant = np.ptp(values) < 1e-6
    if is_constant:
        near = _fraction(values[0], 12, 1e-6), _fraction(values[0], 10_000)
        yield from (num(each) for each in dict.fromkeys(near) if each is not None)
        if square := _fraction(values[0] ** 2, 100):
            yield tidy(int(np.sign(values[0])) * num(square) ** HALF)
    shapes = [shape for part in parts for shape in (part, 1 / part, 1 / (1 + part), 1 / (1 - part))]
    for basis in [*([shape] for shape in shapes), *[list(map(var, free))] * (len(free) > 1)]:
        table = np.column_stack([*(evaluate(shape, columns) for shape in basis), np.ones(len(values))])
        if not np.isfinite(table).all() or not table[0, 0]:
            continue
        fits = [[(values[0] - shift) / table[0, 0], shift] for shift in _SHIFTS] if not free else []
        for fit in fits or [np.linalg.lstsq(table, values, rcond=None)[0]]:
            factors = [_fraction(each, 1000 if free else 6, 1e-8) for each in fit]
            if None not in factors and np.allclose(table @ fit, values, atol=1e-8):
                *slopes, shift = (num(each or 0) for each in factors)
                value = tidy(make("add", *(slope * shape for slope, shape in zip(slopes, basis, strict=True)), shift))
                yield min(Factoring()(value), value, key=cost)
                break
