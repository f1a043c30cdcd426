"""The search for a GMP that is the t-norm itself.

Support then belongs to a set of items, whichever of them is the consequent, and coverage is the support of the
others. So each set is summed once, and gives all of its rules.
"""

from __future__ import annotations

import numpy as np

from opcheck.mining import sums
from opcheck.mining.harvest import Harvest
from opcheck.mining.items import GRADES, SLACK, Items
from opcheck.mining.operators import Operators
from opcheck.mining.paths import joins
from opcheck.progress import Progress


def search_sets(items: Items, operators: Operators, harvest: Harvest, bar: Progress) -> None:
    least, longest = harvest.goal.min_support - SLACK, harvest.goal.max_length
    sets = np.flatnonzero(items.means >= least)[:, None]
    supports = items.means[sets[:, 0]]
    for length in range(1, longest + 1):
        if len(sets) < 2:
            return
        bar.begin(f"Rules of length {length}")
        start, waiting = len(harvest.found), 0
        frequent = [(np.empty((0, length + 1), int), np.empty(0))]
        for joined, subsets, done in joins(sets, items.columns, 4 * harvest.batch):
            bar.batch_ends_at(done)
            coverages = supports.take(subsets)
            needed = np.full(len(joined), least)
            if length == longest:  # nothing is refined, so only a set that gives a rule matters
                needed = np.maximum(needed, harvest.least_confidence * coverages.min(axis=0))
            support = _supports(items, operators, joined, sets, subsets[-1], needed, bar)
            kept = np.flatnonzero(support >= needed)
            joined, support, coverages = joined.take(kept, axis=0), support[kept], coverages.take(kept, axis=1)
            confident = support >= (harvest.least_confidence - SLACK) * coverages
            left_out, which = np.nonzero(confident & (coverages >= harvest.least_coverage))
            antecedents = sets.take(subsets[left_out, kept[which]], axis=0)
            harvest.record(antecedents, joined[which, left_out], coverages[left_out, which], support[which])
            if length < longest:
                frequent.append((joined, support))
                waiting += len(joined)
            harvest.check_limits(length, waiting)
        harvest.put_in_order(start)
        sets, supports = map(np.concatenate, zip(*frequent, strict=True))


def _supports(
    items: Items,
    operators: Operators,
    joined: np.ndarray,
    sets: np.ndarray,
    prefixes: np.ndarray,
    needed: np.ndarray,
    bar: Progress,
) -> np.ndarray:
    """Each joined set's support, or a bound on it that is below `needed`. `prefixes` are places in `sets`."""
    if operators.weight:
        distinct = np.bincount(prefixes) > 0
        cells = (np.cumsum(distinct) - 1)[prefixes] * len(items.ids) + joined[:, -1]
        lefts = sets.take(np.flatnonzero(distinct), axis=0)
        wanted = np.zeros((len(lefts), len(items.ids)), bool)
        wanted.put(cells, True)
        return sums.product_means(items, lefts, wanted, operators.tnorm, operators.weight, bar.part(0, 1), False)[
            1
        ].take(cells)
    support = np.ones(len(joined))
    if _share_ruled_out(items, joined, needed) > 1 / 3:  # a bound costs a third as much as a sum
        support = sums.upper_bounds(items, joined, bar.part(0, 1 / 2))
    hopeful = support >= needed
    support[hopeful] = sums.means(items, joined[hopeful], [operators.tnorm] * sets.shape[1], bar.part(1 / 2, 1))
    return support


def _share_ruled_out(items: Items, joined: np.ndarray, needed: np.ndarray) -> float:
    """An estimate, from a sample of the sets and of the rows."""
    some, rows = slice(None, None, len(joined) // 64 + 1), slice(None, items.rows, items.rows // 1000 + 1)
    bounds = items.coarse[:, rows][joined[some]].min(axis=1).mean(axis=1) / GRADES
    return np.count_nonzero(bounds < needed[some]) / len(bounds)
