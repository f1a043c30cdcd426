"""Rules stored by column, and what is done to all of them at once: pruning, ranking, comparing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from opcheck.mining.options import EXTRA_MEASURES, MEASURES
from opcheck.mining.paths import find, keys

ALL_MEASURES = (*MEASURES, *EXTRA_MEASURES)
SORT_KEYS = (*ALL_MEASURES, "length")


def measures_from(coverage: np.ndarray, support: np.ndarray, base_rate: np.ndarray) -> np.ndarray:
    """A row of ALL_MEASURES for each rule. `base_rate` is the mean membership of its consequent."""
    with np.errstate(divide="ignore", invalid="ignore"):
        confidence = support / coverage
        doubt = np.where(confidence > 1 - 1e-12, 0, 1 - confidence)  # rounding mustn't make it merely huge
        lift, conviction = confidence / base_rate, (1 - base_rate) / doubt
    return np.column_stack([coverage, support, confidence, support - coverage * base_rate, lift, conviction])


def clause(items: Mapping[str, str]) -> str:
    return " AND ".join(f"{column} IS {label}" for column, label in items.items())


@dataclass(frozen=True)
class Rules:
    paths: np.ndarray  # per rule: the consequent, then the antecedent items in increasing order, padded with -1
    measures: np.ndarray  # per rule: the values of ALL_MEASURES

    @classmethod
    def joined(cls, parts: Sequence[Rules]) -> Rules:
        if len(parts) == 1:
            return parts[0]
        width = max((part.paths.shape[1] for part in parts), default=2)
        paths = [np.empty((0, width), np.int32), *(part._padded(width) for part in parts)]
        return cls(
            np.concatenate(paths),
            np.concatenate([np.empty((0, len(ALL_MEASURES))), *(part.measures for part in parts)]),
        )

    def __len__(self) -> int:
        return len(self.paths)

    def __getitem__(self, which: np.ndarray | slice) -> Rules:
        if isinstance(which, slice):
            return Rules(self.paths[which], self.measures[which])
        places = np.flatnonzero(which) if which.dtype == bool else which
        return Rules(self.paths.take(places, axis=0), self.measures.take(places, axis=0))

    def _padded(self, width: int) -> np.ndarray:
        padding = np.full((len(self), width - self.paths.shape[1]), -1, np.int32)
        return np.hstack([self.paths, padding]) if padding.shape[1] else self.paths

    @property
    def lengths(self) -> np.ndarray:
        return np.count_nonzero(self.paths[:, 1:] >= 0, axis=1)

    def measure(self, name: str) -> np.ndarray:
        return self.measures[:, ALL_MEASURES.index(name)]

    def sorted_by(self, key: str) -> Rules:
        """Best first. Rules that differ only by rounding keep the search's order: short first, then by column."""
        values = self.lengths if key == "length" else -self.measure(key).round(12)
        if key != "length":
            values[np.isnan(values)] = np.inf
        order = values.argsort()  # two of NumPy's vectorised sorts are quicker than its stable one
        values = values[order]
        ranks = np.zeros(len(order), np.int64)
        (values[1:] != values[:-1]).cumsum(out=ranks[1:])
        return self[np.sort(ranks << 32 | order) & (2**32 - 1)]

    def pruned(self, tolerance: float) -> Rules:
        """Without the rules that a kept, more general rule matches in confidence to less than `tolerance`."""
        items = int(self.paths.max(initial=0)) + 1
        lengths, confidence = self.lengths, self.measure("confidence")
        keep = np.zeros(len(self), bool)
        shorter: list[tuple[int, np.ndarray, np.ndarray]] = []
        for length in np.unique(lengths).tolist():
            level = np.flatnonzero(lengths == length)
            for size, known, confidences in shorter:
                for part in combinations(range(1, length + 1), size):
                    places, found = find(known, keys(self.paths[level[:, None], [0, *part]], items))
                    close = np.abs(confidences[places] - confidence[level]) < tolerance * (1 - 1e-9)
                    level = level[~(found & close)]
            keep[level] = True
            if len(level):
                known = keys(self.paths[level, : length + 1], items)
                order = np.argsort(known)
                shorter.append((length, known[order], confidence[level[order]]))
        return self[keep]

    def similarity(self, other: Rules) -> float:
        """The Jaccard index: the share of the rules in either set that are in both."""
        paths = Rules.joined([self, other]).paths + 1
        union = len(np.unique(keys(paths, int(paths.max(initial=0)) + 1)))
        return (len(paths) - union) / union if union else 1.0
