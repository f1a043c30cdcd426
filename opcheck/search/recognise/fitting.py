"""Find, in doubles, the parameter values at which a formula vanishes all over the inside of the square."""

import itertools
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from opcheck.symbolic.floats import constant, evaluate
from opcheck.symbolic.pieces import compared
from opcheck.verifier.term import Term, all_of, conjuncts

Row = dict[str, float]
CLOSE = 1e-9
_SIMPLE = (0, 1, 2, 1 / 2, 3, 1 / 3, 1 / 4, 3 / 2, 2 / 3, 3 / 4, 5, 10, 1 / 10, 9 / 10, 30, 1 / 100, 100)
_MOST_ROWS, _STARTS, _STEPS = 3000, 5, 40
_DAMPINGS = np.array([1, 1 / 2, 1 / 5, 1 / 20])
# No point lies on a line that a formula is likely to single out, but some lie next to one.
_AXIS = np.array([0.0131, 0.1873, 0.4129, 0.6337, 0.8571, 0.9787])
INSIDE = {
    "x": np.concatenate([np.repeat(_AXIS, len(_AXIS)), _AXIS]),
    "y": np.concatenate([np.tile(_AXIS - 0.0007, len(_AXIS)), _AXIS + 0.0011]),
}


def _values(name: str, terms: Sequence[Term]) -> list[float]:
    """Simple numbers, those that the parameter is compared with, and one between each two of those."""
    pairs = (pair for term in terms for pair in compared(term) if any(s.variables == {name} for s in pair))
    marks = sorted({constant(side) for pair in pairs for side in pair if side.is_constant})
    between = [(low + high) / 2 for low, high in itertools.pairwise(marks)]
    beyond = [mark + step for mark in marks for step in (1, -1)]
    return list(dict.fromkeys([*(sign * v for v in _SIMPLE for sign in (1, -1)), *marks, *between, *beyond]))


def _meets(condition: Term, names: Sequence[str], table: np.ndarray, given: Mapping[str, float] = {}) -> np.ndarray:
    return evaluate(condition, {**given, "x": np.zeros(len(table)), **dict(zip(names, table.T, strict=True))}) == 1


def _part_of(condition: Term, names: Sequence[str]) -> Term:
    return all_of(*(part for part in conjuncts([condition]) if part.variables <= set(names)))


@lru_cache(maxsize=500)
def simple_values(term: Term, condition: Term, names: tuple[str, ...]) -> np.ndarray:
    """A row for each choice that meets what the condition says of these parameters, the simplest first."""
    table, ranks = np.zeros((1, 0)), np.zeros(1)
    for count, name in enumerate(names, 1):
        values = np.array(_values(name, [term, condition]))
        table = np.column_stack([np.repeat(table, len(values), 0), np.tile(values, len(table))])
        ranks = (ranks[:, None] + np.arange(len(values))).ravel()
        kept = np.flatnonzero(_meets(_part_of(condition, names[:count]), names[:count], table))
        kept = kept[np.argsort(ranks[kept], kind="stable")[:_MOST_ROWS]]
        table, ranks = table[kept], ranks[kept]
    return table


def ordinary_values(term: Term, condition: Term, names: tuple[str, ...], count: int) -> list[Row]:
    """Values in range at which nothing special is likely to happen."""
    if not names:
        return [{}]
    table = simple_values(term, condition, names)[: count * 4 ** len(names)]
    shifts = np.random.default_rng(0).uniform(0.1, 1, table.shape)
    shifted = np.concatenate([table + scale * shifts for scale in (0.21, -0.17, 1e-3, -1e-3)])
    return [
        dict(zip(names, map(float, row), strict=True))
        for row in shifted[_meets(_part_of(condition, names), names, shifted)][:count]
    ]


def zeros(gap: Term, condition: Term, names: tuple[str, ...], given: Mapping[str, float] = {}) -> list[Row]:
    """Values of these parameters, given the others, that meet the condition and close the gap. Simple ones first."""

    def residuals(table: np.ndarray) -> np.ndarray:
        columns = {name: column[:, None] for name, column in zip(names, table.T, strict=True)}
        values = evaluate(gap, {**INSIDE, **given, **columns}).reshape(len(table), -1)
        return np.clip(np.nan_to_num(values, nan=1), -9, 9)

    def misfit(table: np.ndarray) -> np.ndarray:
        return np.where(_meets(condition, names, table, given), np.linalg.norm(residuals(table), axis=1), np.inf)

    def improved(row: np.ndarray) -> tuple[np.ndarray, float]:
        """A step of Gauss and Newton: in all parameters, or in one, since another may sit at a special value."""
        sizes = 1e-7 * (np.abs(row) + 1e-3)
        here, *beside = residuals(np.vstack([row, row + np.diag(sizes)]))
        slopes = (np.array(beside) - here) / sizes[:, None]
        alone = np.diag(-slopes @ here / np.maximum((slopes**2).sum(1), 1e-300))
        steps = np.vstack([np.linalg.lstsq(slopes.T, -here, rcond=1e-6)[0], alone])
        trials = row + (_DAMPINGS[:, None, None] * steps).reshape(-1, len(row))
        errors = misfit(trials)
        return trials[errors.argmin()], errors.min()

    if not len(table := simple_values(gap, condition, names)):
        return []
    errors = misfit(table)
    found = list(table[errors < CLOSE])
    order = [k for k in np.argsort(errors, kind="stable") if CLOSE <= errors[k] < np.inf]
    for start in order[: _STARTS if len(names) > 1 else 0 if found else 2 * len(names)]:
        row, error = table[start], errors[start]
        for _ in range(_STEPS):
            better, less = improved(row)
            if not less < 0.95 * error:
                break
            row, error = better, less
        found += [row] if error < CLOSE else []
    return [dict(zip(names, map(float, row), strict=True)) for row in found]
