"""The rules that a search has found so far, and the thresholds that the next ones must meet."""

import numpy as np

from opcheck.errors import InputError
from opcheck.mining.items import SLACK
from opcheck.mining.options import SearchOptions
from opcheck.mining.rules import ALL_MEASURES, Rules, measures_from
from opcheck.tables.arguments import option

BATCH_CELLS = 2**21  # antecedents times items, judged at a time
_OPEN_PER_RULE = 10


class Harvest:
    def __init__(self, means: np.ndarray, goal: SearchOptions) -> None:
        self.means, self.goal = means, goal
        cells = min(BATCH_CELLS, 2 * goal.max_rules + 2**14)  # the limit is checked between batches
        self.batch = max(1, cells // max(1, len(means)))
        self.least_coverage = max(goal.min_coverage - SLACK, goal.min_support - SLACK, np.finfo(float).tiny)
        self.least_support = np.full(len(means), goal.min_support - SLACK)  # per consequent
        self.least_confidence = goal.min_confidence - SLACK
        self.found: list[Rules] = []

    def accepts(self, consequent: np.ndarray, coverage: np.ndarray, support: np.ndarray) -> np.ndarray:
        """The places of those rules, all of enough coverage and support, that meet the other thresholds."""
        meets = support / coverage >= self.least_confidence
        for name, least in (("lift", self.goal.min_lift), ("conviction", self.goal.min_conviction)):
            if least:
                values = self._measures(consequent, coverage, support)[:, ALL_MEASURES.index(name)]
                meets &= values >= least * (1 - 1e-9)
        return meets.nonzero()[0]

    def add(self, paths: np.ndarray, coverage: np.ndarray, support: np.ndarray) -> None:
        """Keep accepted rules. A path starts with its consequent."""
        self.found.append(Rules(paths, self._measures(paths[:, 0], coverage, support)))
        if self.goal.top and not self.goal.prune:
            self._keep_the_top(self.goal.top)

    def _measures(self, consequent: np.ndarray, coverage: np.ndarray, support: np.ndarray) -> np.ndarray:
        support = np.minimum(support, coverage)  # the two sums round differently, and confidence can't pass 1
        return measures_from(coverage, support, self.means.take(consequent))

    def _keep_the_top(self, top: int) -> None:
        best = Rules.joined(self.found).sorted_by("wracc")[:top]
        self.found = [best]
        if len(best) == top:
            # Coverage is at least support, so WRAcc is at most support * (1 - the consequent's mean).
            needed = (best.measure("wracc")[-1] - 1e-9) / (1 - self.means)
            self.least_support = np.maximum(self.least_support, needed)

    def check_limits(self, length: int, waiting: int, accepted: int = 0) -> None:
        """`accepted` counts the rules that are yet to be added."""
        goal = self.goal
        most_waiting = _OPEN_PER_RULE * max(goal.max_rules, 1_000_000)
        if sum(map(len, self.found)) + accepted > goal.max_rules:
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
