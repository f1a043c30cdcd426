"""Find weights with which polynomials cancel. HiGHS picks the few that matter, and FLINT gives their exact weights."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly

from opcheck.search import work
from opcheck.verifier.term import Term, eq, le, make, num, var

_SPREAD = 10**7  # between a polynomial's coefficients, beyond which doubles lose the small ones
_MOST_EXACT = 400  # columns that Z3's rational simplex is given
_OPTIONS = {"output_flag": False, "threads": 1, "solver": "simplex", "presolve": "off", "simplex_iteration_limit": 9000}
Row = tuple[int, ...] | None  # a monomial's exponents; None is the row that scales the solution
Entries = dict[Row, fmpq]


class Column(NamedTuple):
    polynomial: fmpq_mpoly
    cost: float
    is_wanted: bool  # some such column must take part


def cancelling(columns: Sequence[Column]) -> dict[int, Fraction] | None:
    """Positive weights, by index, for a cheap choice of columns that add up to 0."""
    entries: list[Entries] = [dict([*c.polynomial.terms(), *[(None, fmpq(1))] * c.is_wanted]) for c in columns]
    usable = _usable(entries)
    if not any(columns[i].is_wanted for i in usable):
        return None
    sizes = [[abs(c) for c in entries[i].values()] for i in usable]
    if any(max(own) > _SPREAD * min(own) for own in sizes):
        chosen = _by_z3([entries[i] for i in usable]) if len(usable) <= _MOST_EXACT else []
    else:
        chosen = _by_highs([entries[i] for i in usable], [columns[i].cost for i in usable])
    return _exact({usable[i]: entries[usable[i]] for i in chosen}) if chosen else None


def _usable(entries: list[Entries]) -> list[int]:
    """A monomial that comes with one sign only can't cancel. This settles most hopeless questions at once."""
    signs = {i: {(row, c > 0) for row, c in own.items() if row is not None} for i, own in enumerate(entries) if own}
    while True:
        seen = set().union(*signs.values())
        if not (lone := {(row, sign) for row, sign in seen if (row, not sign) not in seen}):
            return list(signs)
        signs = {i: own for i, own in signs.items() if lone.isdisjoint(own)}


@cache
def _highs() -> Any:
    import highspy

    highs: Any = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    return highs


def _by_highs(entries: list[Entries], costs: list[float]) -> list[int]:
    rows: dict[Row, int] = {None: 0}
    index = np.array([rows.setdefault(row, len(rows)) for own in entries for row in own], np.int32)
    values = np.array([int(c.p) / int(c.q) for own in entries for c in own.values()])
    starts = np.cumsum([0, *map(len, entries[:-1])], dtype=np.int32)
    highs, count, target, none = _highs(), len(entries), np.eye(1, len(rows))[0], np.zeros(0, np.int32)
    highs.clearModel()
    highs.addRows(len(rows), target, target, 0, none, none, np.zeros(0))
    highs.addCols(count, np.array(costs), np.zeros(count), np.full(count, np.inf), len(index), starts, index, values)
    highs.run()
    if highs.getModelStatus().name != "kOptimal":
        return []
    return [i for i, weight in enumerate(highs.getSolution().col_value) if weight > 1e-12]


def _by_z3(entries: list[Entries]) -> list[int]:
    weights = [var(f"w{i}") for i in range(len(entries))]
    rows: dict[Row, list[Term]] = {}
    for weight, own in zip(weights, entries, strict=True):
        for row, c in own.items():
            rows.setdefault(row, []).append(num(Fraction(int(c.p), int(c.q))) * weight)
    conditions = [*(le(0, w) for w in weights), *(eq(make("add", *r), int(row is None)) for row, r in rows.items())]
    model = work.ask_z3(conditions, 1, "smt", 1_000_000).model
    return [i for i, weight in enumerate(weights) if model.get(weight)]


def _exact(chosen: dict[int, Entries]) -> dict[int, Fraction] | None:
    rows = list(dict.fromkeys([None, *(row for own in chosen.values() for row in own)]))
    reduced, rank = fmpq_mat([[*(own.get(row, 0) for own in chosen.values()), int(row is None)] for row in rows]).rref()
    indices, weights = list(chosen), {}
    for line in reduced.tolist()[:rank]:
        pivot = next(k for k, entry in enumerate(line) if entry)
        if pivot == len(indices) or line[-1] < 0:
            return None
        weights[indices[pivot]] = Fraction(int(line[-1].p), int(line[-1].q))
    return {i: weight for i, weight in sorted(weights.items()) if weight}
