"""The level-wise search for rules.

An antecedent stays in the search with the consequents that a refinement could still reach. What drops
them: coverage never grows (T is a t-norm), support never grows (MTC), and support is at most the mean
of the least membership (TC). A pair that lacks TC or MTC is searched without that shortcut.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from opcheck.errors import InputError
from opcheck.mining import sums
from opcheck.mining.items import SLACK, Items
from opcheck.mining.operators import Operators
from opcheck.mining.options import SearchOptions
from opcheck.mining.paths import find, item_sets, keys
from opcheck.mining.rules import Rules
from opcheck.progress import Progress
from opcheck.tables.arguments import option

_BATCH_CELLS = 2**21  # antecedents times items, judged at a time
_OPEN_PER_RULE = 10


@dataclass(frozen=True)
class _Antecedents:
    paths: np.ndarray  # sorted
    live: np.ndarray  # per antecedent, a bit for each item that it may yet have as a consequent


def search(items: Items, operators: Operators, consequents: np.ndarray, goal: SearchOptions, bar: Progress) -> Rules:
    """Every rule that meets the thresholds and ends in an item marked in `consequents`, pruned and cut to the top."""
    rules = _Search(items, operators, goal, bar).run(consequents)
    rules = Rules(np.append(items.ids, np.int32(-1))[rules.paths], rules.measures)
    if goal.prune:
        rules = rules.pruned(goal.prune)
    return rules.sorted_by("wracc")[: goal.top] if goal.top else rules


class _Search:
    def __init__(self, items: Items, operators: Operators, goal: SearchOptions, bar: Progress) -> None:
        self.items, self.operators, self.goal, self.bar = items, operators, goal, bar
        self.count = len(items.ids)
        cells = min(_BATCH_CELLS, 2 * goal.max_rules + 2**14)  # the limit is checked between batches
        self.batch = max(1, cells // max(1, self.count))
        self.least_coverage = max(goal.min_coverage - SLACK, goal.min_support - SLACK, np.finfo(float).tiny)
        self.least_support = np.full(self.count, goal.min_support - SLACK)  # per consequent
        self.found: list[Rules] = []

    def run(self, consequents: np.ndarray) -> Rules:
        batches = self._single_items(consequents)
        for length in range(1, self.goal.max_length + 1):
            survivors, waiting = [], 0
            self.bar.begin(f"Rules of length {length}")
            for candidates, done in batches:
                self.bar.batch_ends_at(done)
                judged = self._judge(candidates)
                if length < self.goal.max_length:
                    survivors.append(judged)
                    waiting += len(judged.paths)
                self._check_limits(length, waiting)
            if waiting < 2:
                break
            paths, live = np.concatenate([s.paths for s in survivors]), np.concatenate([s.live for s in survivors])
            batches = self._refinements(_Antecedents(paths, live))
        return Rules.joined(self.found)

    def _single_items(self, consequents: np.ndarray) -> Iterator[tuple[_Antecedents, float]]:
        columns = self.items.columns
        frequent = np.flatnonzero(self.items.means >= self.least_coverage).astype(np.int32)
        for start in range(0, len(frequent), self.batch):
            some = frequent[start : start + self.batch, None]
            live = np.packbits(consequents & (columns != columns[some]), axis=1)
            yield _Antecedents(some, live), (start + len(some)) / len(frequent)

    def _refinements(self, parents: _Antecedents) -> Iterator[tuple[_Antecedents, float]]:
        """Join antecedents that differ in their last item only, and keep what all their subsets allow."""
        paths, known = parents.paths, keys(parents.paths, self.count)
        first_of_column = np.searchsorted(self.items.columns, self.items.columns[paths[:, -1]])
        families = keys(np.column_stack([paths[:, :-1], first_of_column]), self.count)
        prefixes = keys(paths[:, :-1], self.count)
        first = np.searchsorted(families, families, side="right")  # the first partner from a later column
        partners = np.searchsorted(prefixes, prefixes, side="right") - first
        ends = np.cumsum(partners)
        for start in range(0, int(ends[-1]), self.batch):
            joins = np.arange(start, min(start + self.batch, ends[-1]))
            left = np.searchsorted(ends, joins, side="right")
            right = first[left] + joins - (ends[left] - partners[left])
            joined = np.column_stack([paths[left], paths[right, -1]])
            live = parents.live[left] & parents.live[right]
            for dropped in range(paths.shape[1] - 1):
                places, found = find(known, keys(np.delete(joined, dropped, axis=1), self.count))
                live &= parents.live[places] * found[:, None]
            yield _Antecedents(joined, live), (joins[-1] + 1) / ends[-1]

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
        covered = coverage[which] >= self.least_coverage
        supported = covered & (support >= self.least_support[consequent])
        chosen = np.flatnonzero(supported & exact)
        self._record(paths[which[chosen]], consequent[chosen], coverage[which[chosen]], support[chosen])
        live[which, consequent] = supported if self.operators.mtc else supported | (covered & exact)
        useful = live.any(axis=1)
        return _Antecedents(paths[useful], np.packbits(live[useful], axis=1))

    def _screened(self, paths: np.ndarray, which: np.ndarray, consequent: np.ndarray) -> tuple[np.ndarray, ...]:
        """Coverage per antecedent; support per rule, and whether it is exact or a bound that rules the rule out."""
        items, operators = self.items, self.operators
        rules = np.column_stack([paths[which], consequent])
        joins = [operators.tnorm] * (paths.shape[1] - 1)
        support = np.ones(len(rules))
        if operators.tc:
            sets, places = item_sets(rules, self.count)
            support = sums.upper_bounds(items, sets, self.bar.part(0, 1 / 3))[places]
        hopeful = support >= self.least_support[consequent]
        needed = np.flatnonzero(np.bincount(which[hopeful], minlength=len(paths)))
        coverage = np.zeros(len(paths))
        if joins:
            coverage[needed] = sums.means(items, paths[needed], joins, self.bar.part(1 / 3, 2 / 3))
        else:
            coverage[needed] = items.means[paths[needed, 0]]
        least = (self.goal.min_confidence - SLACK) * coverage[which]
        exact = hopeful & (coverage[which] >= self.least_coverage) & (support >= least)
        sets, places = rules[exact], np.arange(np.count_nonzero(exact))
        if operators.gmp is operators.tnorm:
            sets, places = item_sets(sets, self.count)
        support[exact] = sums.means(items, sets, [*joins, operators.gmp], self.bar.part(2 / 3, 1))[places]
        return coverage, support, exact

    def _record(self, paths: np.ndarray, consequent: np.ndarray, coverage: np.ndarray, support: np.ndarray) -> None:
        support = np.minimum(support, coverage)  # the two sums round differently, and confidence can't pass 1
        confidence, wracc = support / coverage, support - coverage * self.items.means[consequent]
        paths = np.column_stack([consequent.astype(np.int32), paths])
        rules = Rules(paths, np.column_stack([coverage, support, confidence, wracc]))
        self.found.append(rules[confidence >= self.goal.min_confidence - SLACK])
        if self.goal.top and not self.goal.prune:
            self._keep_the_top(self.goal.top)

    def _keep_the_top(self, top: int) -> None:
        best = Rules.joined(self.found).sorted_by("wracc")[:top]
        self.found = [best]
        if len(best) == top:
            # Coverage is at least support, so WRAcc is at most support * (1 - the consequent's mean).
            needed = (best.measure("wracc")[-1] - 1e-9) / (1 - self.items.means)
            self.least_support = np.maximum(self.least_support, needed)

    def _check_limits(self, length: int, waiting: int) -> None:
        goal = self.goal
        most_waiting = _OPEN_PER_RULE * max(goal.max_rules, 1_000_000)
        if sum(map(len, self.found)) > goal.max_rules:
            reason = f"it found more than {goal.max_rules:,} rules"
            thresholds = f"{option('min_support')} above {goal.min_support:g}"
            if goal.min_confidence < 1:
                thresholds += f" or {option('min_confidence')} above {goal.min_confidence:g}"
        elif waiting > most_waiting:
            reason = f"more than {most_waiting:,} antecedents were left to refine"
            thresholds = f"{option('min_support')} above {goal.min_support:g}"
        else:
            return
        shorter = f", lower {option('max_length')} to {length - 1}" if length > 1 else ""
        raise InputError(
            f"the search stopped at length {length} because {reason}. "
            f"Raise {thresholds}{shorter}, or allow more with {option('max_rules')}"
        )
