"""The search for a GMP that is the t-norm itself.

Support then belongs to a set of items, whichever of them is the consequent, and coverage is the support of the
others. So each set is summed once, and gives all of its rules.
"""

import numpy as np

from opcheck.mining import sums
from opcheck.mining.harvest import Harvest
from opcheck.mining.items import GRADES, SLACK, Items
from opcheck.mining.operators import Operators
from opcheck.mining.paths import joins, keys, stable_order
from opcheck.progress import Progress


def search_sets(items: Items, operators: Operators, harvest: Harvest, bar: Progress) -> None:
    least, longest = harvest.goal.min_support - SLACK, harvest.goal.max_length
    sets = np.flatnonzero(items.means >= least)[:, None]
    supports = items.means[sets[:, 0]]
    for length in range(1, longest + 1):
        if len(sets) < 2:
            return
        bar.begin(f"Rules of length {length}")
        rules: list[tuple[np.ndarray, ...]] = []  # the antecedent's place in `sets`, the consequent, the support
        waiting = accepted = 0
        frequent = [(np.empty((0, length + 1), int), np.empty(0))]
        for joined, subsets, done in joins(sets, items.columns, 4 * harvest.batch):
            bar.batch_ends_at(done)
            coverages = supports.take(subsets)
            needed = np.full(len(joined), least)
            if length == longest:  # nothing is refined, so only a set that gives a rule matters
                needed = np.maximum(needed, harvest.least_confidence * coverages.min(axis=0))
            support = _supports(items, operators, joined, sets, subsets[-1], needed, bar)
            kept = support >= needed
            confident = support >= (harvest.least_confidence - SLACK) * coverages
            cells = np.flatnonzero(confident & kept & (coverages >= harvest.least_coverage))
            consequent, shares = joined.T.take(cells), np.tile(support, length + 1).take(cells)
            chosen = harvest.accepts(consequent, coverages.take(cells), shares)
            rules.append((subsets.take(cells[chosen]), consequent[chosen], shares[chosen]))
            accepted += len(chosen)
            if length < longest:
                frequent.append((joined.compress(kept, axis=0), support.compress(kept)))
                waiting += len(frequent[-1][1])
            harvest.check_limits(length, waiting, accepted)
        if accepted:
            _add_in_order(harvest, sets, supports, *map(np.concatenate, zip(*rules, strict=True)))
        sets, supports = map(np.concatenate, zip(*frequent, strict=True))


def _add_in_order(
    harvest: Harvest,
    sets: np.ndarray,
    coverages: np.ndarray,
    antecedent: np.ndarray,
    consequent: np.ndarray,
    support: np.ndarray,
) -> None:
    """By antecedent and then by consequent, as the general search finds them."""
    order = stable_order(antecedent * len(harvest.means) + consequent)
    antecedent = antecedent[order]
    paths = np.column_stack([sets[:, 0], sets]).astype(np.int32).take(antecedent, axis=0)
    paths[:, 0] = consequent[order]
    harvest.add(paths, coverages[antecedent], support[order])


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
        distinct = np.bincount(prefixes).nonzero()[0]
        # Prefixes that end alike are followed by the same items, so side by side they fill a matrix product.
        lefts = np.roll(sets.take(distinct, axis=0), 1, axis=1)
        order = stable_order(keys(lefts, len(items.ids)))
        line_of = np.empty(len(sets), np.intp)
        line_of[distinct[order]] = np.arange(len(order))
        cells = line_of[prefixes] * len(items.ids) + joined[:, -1]
        wanted = np.zeros((len(lefts), len(items.ids)), bool)
        wanted.put(cells, True)
        _, products = sums.product_means(
            items, lefts[order], wanted, operators.tnorm, operators.weight, bar.part(0, 1), with_coverage=False
        )
        return products.take(cells)
    support = np.ones(len(joined))
    if _share_ruled_out(items, joined, needed) > 1 / 3:  # a bound costs a third as much as a sum
        support = sums.upper_bounds(items, joined, bar.part(0, 1 / 2))
    hopeful = np.flatnonzero(support >= needed)
    steps = [operators.tnorm] * sets.shape[1]
    support[hopeful] = sums.means(items, joined.take(hopeful, axis=0), steps, bar.part(1 / 2, 1))
    return support


def _share_ruled_out(items: Items, joined: np.ndarray, needed: np.ndarray) -> float:
    """An estimate, from a sample of the sets and of the rows."""
    some, rows = slice(None, None, len(joined) // 64 + 1), slice(None, items.rows, items.rows // 1000 + 1)
    bounds = items.coarse[:, rows][joined[some]].min(axis=1).mean(axis=1) / GRADES
    return np.count_nonzero(bounds < needed[some]) / len(bounds)
