"""The shortest formula in some comparisons that is true at some samples and false at the rest.

A set of samples is an integer, with one bit for each.
"""

import itertools
import math
import operator
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from opcheck.search import work
from opcheck.verifier.printer import show
from opcheck.verifier.term import FALSE, TRUE, Term, all_of, any_of, negate, replace

_JOINT = 6  # the length of an "and" or an "or"
_BRANCHES, _FEW_NODES, _MOST_NODES = 5, 12, 150


class _Formula(NamedTuple):
    length: float
    samples: int
    parts: tuple[Term, ...]  # joined by "or"


def separating(comparisons: Mapping[Term, int], wanted: int, everything: int) -> Term | None:
    """None if two samples on either side meet the same comparisons. With each, its opposite must be given."""
    if wanted in (0, everything):
        return TRUE if wanted else FALSE
    atoms: dict[int, _Formula] = {}
    for formula in sorted((_Formula(_length(c), met, (c,)) for c, met in comparisons.items()), key=lambda f: f.length):
        if formula.samples not in (0, everything):
            atoms.setdefault(formula.samples, formula)
    work.spend(1 + len(atoms) ** 2 / 500)
    direct, opposite = (_conjunction([*atoms.values()], own, everything) for own in (wanted, everything ^ wanted))
    options = [*filter(None, [direct, opposite and negate(opposite)])]
    plainest = {each: atoms[met].parts[0] for each, met in comparisons.items() if met in atoms}
    return min((replace(option, plainest) for option in options), key=_length, default=None)


def _length(formula: Term) -> float:
    """Of q = 0 and q <= 0, which may be the same in the range, the first says more."""
    if formula.op in ("and", "or"):
        return sum(_length(part) + _JOINT for part in formula.args) - _JOINT
    return sum(len(show(side)) for side in formula.args) + {"eq": 3, "ne": 3.2}.get(formula.op, 3.1)


def _conjunction(atoms: list[_Formula], wanted: int, everything: int) -> Term | None:
    """Of clauses that hold at every wanted sample."""
    clauses = [atom for atom in atoms if not wanted & ~atom.samples]
    partial = [atom for atom in atoms if wanted & ~atom.samples and wanted & atom.samples]
    clauses += (_joined([a, b]) for a, b in itertools.combinations(partial, 2) if not wanted & ~(a.samples | b.samples))
    left = everything & ~wanted
    for clause in clauses:
        left &= clause.samples
    while left:  # a longer clause for each sample that these let through
        sample = left & -left
        chosen = _cover([(atom, atom.samples) for atom in partial if not atom.samples & sample], wanted, _FEW_NODES)
        if chosen is None:
            return None
        clauses.append(_joined(chosen))
        left &= clauses[-1].samples
    chosen = _cover([(clause, ~clause.samples) for clause in clauses], everything & ~wanted, _MOST_NODES)
    return chosen and all_of(*(any_of(*clause.parts) for clause in chosen)) or None


def _letters(comparison: Term) -> tuple[list[str], bool]:
    """p before q, and a lower bound before an upper one."""
    return sorted(comparison.variables), bool(comparison.args[0].variables)


def _joined(atoms: Sequence[_Formula]) -> _Formula:
    samples = 0
    for atom in atoms:
        samples |= atom.samples
    length = sum(atom.length + _JOINT for atom in atoms) - _JOINT
    return _Formula(length, samples, tuple(part for atom in atoms for part in atom.parts))


def _cover(options: list[tuple[_Formula, int]], wanted: int, most: int) -> list[_Formula] | None:
    """Short formulas whose sets together hold the wanted samples, by branch and bound."""
    best: list[_Formula] | None = None
    shortest, nodes = math.inf, itertools.count()
    distinct = {own & wanted: formula for formula, own in sorted(options, key=lambda pair: -pair[0].length)}
    options = [(formula, own) for own, formula in distinct.items() if own]

    def extend(chosen: list[_Formula], length: float, left: int) -> None:
        nonlocal best, shortest
        if not left:
            best, shortest = chosen, length
            return
        first = left & -left
        useful = [(formula, own) for formula, own in options if own & first]
        work.spend(len(options) / 2000)
        useful.sort(key=lambda pair: (pair[0].length + _JOINT) / (pair[1] & left).bit_count())
        for formula, own in useful[:_BRANCHES]:
            if length + formula.length + _JOINT < shortest and (best is None or next(nodes) < most):
                extend([*chosen, formula], length + formula.length + _JOINT, left & ~own)

    if not wanted & ~reduce(operator.or_, distinct, 0):
        extend([], 0, wanted)
    return best and sorted(best, key=lambda formula: (formula.length, *map(_letters, formula.parts)))
