"""The level-wise search for rules.

An antecedent stays in the search with the consequents that a refinement could still reach. What drops
them: coverage never grows (T is a t-norm), support never grows (MTC), and support is at most the mean
of the least membership (TC). A pair that lacks TC or MTC is searched without that shortcut.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from opcheck.mining import sums
from opcheck.mining.harvest import Harvest
from opcheck.mining.items import Items
from opcheck.mining.operators import Operators
from opcheck.mining.options import SearchOptions
from opcheck.mining.paths import item_sets, joins
from opcheck.mining.pieces import keep_freed_memory
from opcheck.mining.rules import Rules
from opcheck.mining.sets import search_sets
from opcheck.progress import Progress


@dataclass(frozen=True)
class _Antecedents:
    paths: np.ndarray  # sorted
    live: np.ndarray  # per antecedent, a bit for each item that it may yet have as a consequent


def search(
    items: Items,
    operators: Operators,
    antecedents: np.ndarray,
    consequents: np.ndarray,
    goal: SearchOptions,
    bar: Progress,
) -> Rules:
    """Every rule that meets the thresholds and has only items marked for their side, pruned and cut to the top."""
    keep_freed_memory()
    harvest = Harvest(items.means, goal)
    if operators.gmp is operators.tnorm and antecedents.all() and consequents.all() and not goal.top:
        search_sets(items, operators, harvest, bar)
    else:
        _Search(items, operators, harvest, bar).run(antecedents, consequents)
    rules = Rules.joined(harvest.found)
    rules = Rules(np.append(items.ids, np.int32(-1)).take(rules.paths), rules.measures)
    if goal.prune:
        rules = rules.pruned(goal.prune)
    return rules.sorted_by("wracc")[: goal.top] if goal.top else rules


class _Search:
    def __init__(self, items: Items, operators: Operators, harvest: Harvest, bar: Progress) -> None:
        self.items, self.operators, self.harvest, self.bar = items, operators, harvest, bar
        self.count = len(items.ids)

    def run(self, antecedents: np.ndarray, consequents: np.ndarray) -> None:
        batches, longest = self._single_items(antecedents, consequents), self.harvest.goal.max_length
        for length in range(1, longest + 1):
            survivors, waiting = [], 0
            self.bar.begin(f"Rules of length {length}")
            for candidates, done in batches:
                self.bar.batch_ends_at(done)
                judged = self._judge(candidates)
                if length < longest:
                    survivors.append(judged)
                    waiting += len(judged.paths)
                self.harvest.check_limits(length, waiting)
            if waiting < 2:
                break
            paths, live = np.concatenate([s.paths for s in survivors]), np.concatenate([s.live for s in survivors])
            batches = self._refinements(_Antecedents(paths, live))

    def _single_items(self, antecedents: np.ndarray, consequents: np.ndarray) -> Iterator[tuple[_Antecedents, float]]:
        columns, batch = self.items.columns, self.harvest.batch
        frequent = np.flatnonzero(antecedents & (self.items.means >= self.harvest.least_coverage)).astype(np.int32)
        for start in range(0, len(frequent), batch):
            some = frequent[start : start + batch, None]
            live = np.packbits(consequents & (columns != columns[some]), axis=1)
            yield _Antecedents(some, live), (start + len(some)) / len(frequent)

    def _refinements(self, parents: _Antecedents) -> Iterator[tuple[_Antecedents, float]]:
        """Longer antecedents, with the consequents that all their subsets allow."""
        for joined, subsets, done in joins(parents.paths, self.items.columns, self.harvest.batch):
            yield _Antecedents(joined, np.bitwise_and.reduce(parents.live[subsets])), done

    def _judge(self, candidates: _Antecedents) -> _Antecedents:
        """Record the candidates' rules, and return the candidates that are worth refining."""
        useful = candidates.live.any(axis=1)
        paths = candidates.paths[useful]
        live = np.unpackbits(candidates.live[useful], axis=1, count=self.count).view(bool)
        if not len(paths):
            return _Antecedents(paths, candidates.live[useful])
        which, consequent = np.nonzero(live)
        if weight := self.operators.weight:
            tnorm = self.operators.tnorm
            coverage, supports = sums.product_means(self.items, paths, live, tnorm, weight, self.bar.part(0, 1))
            support, exact = supports[which, consequent], np.ones(len(which), bool)
        else:
            coverage, support, exact = self._screened(paths, which, consequent)
        covered = coverage[which] >= self.harvest.least_coverage
        supported = covered & (support >= self.harvest.least_support[consequent])
        chosen = np.flatnonzero(supported & exact)
        chosen = chosen[self.harvest.accepts(consequent[chosen], coverage[which[chosen]], support[chosen])]
        rules = np.column_stack([consequent[chosen], paths[which[chosen]]]).astype(np.int32)
        self.harvest.add(rules, coverage[which[chosen]], support[chosen])
        live[which, consequent] = supported if self.operators.mtc else supported | (covered & exact)
        useful = live.any(axis=1)
        return _Antecedents(paths[useful], np.packbits(live[useful], axis=1))

    def _screened(self, paths: np.ndarray, which: np.ndarray, consequent: np.ndarray) -> tuple[np.ndarray, ...]:
        """Coverage per antecedent; support per rule, and whether it is exact or a bound that rules the rule out."""
        items, operators = self.items, self.operators
        rules = np.column_stack([paths[which], consequent])
        steps = [operators.tnorm] * (paths.shape[1] - 1)
        support = np.ones(len(rules))
        if operators.tc:
            sets, places = item_sets(rules, self.count)
            support = sums.upper_bounds(items, sets, self.bar.part(0, 1 / 3))[places]
        hopeful = support >= self.harvest.least_support[consequent]
        needed = np.flatnonzero(np.bincount(which[hopeful], minlength=len(paths)))
        coverage = np.zeros(len(paths))
        if steps:
            coverage[needed] = sums.means(items, paths[needed], steps, self.bar.part(1 / 3, 2 / 3))
        else:
            coverage[needed] = items.means[paths[needed, 0]]
        least = self.harvest.least_confidence * coverage[which]
        exact = hopeful & (coverage[which] >= self.harvest.least_coverage) & (support >= least)
        sets, places = rules[exact], np.arange(np.count_nonzero(exact))
        if operators.gmp is operators.tnorm:
            sets, places = item_sets(sets, self.count)
        support[exact] = sums.means(items, sets, [*steps, operators.gmp], self.bar.part(2 / 3, 1))[places]
        return coverage, support, exact
