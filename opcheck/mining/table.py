"""A partitioned table with the labels that may stand on each side of a rule."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from opcheck.mining.columns import Column, require_label, table_columns
from opcheck.mining.items import build_items, item_names
from opcheck.mining.operators import CRISP, operators_of
from opcheck.mining.options import SearchOptions, TableOptions, chosen_labels
from opcheck.mining.rules import Rules
from opcheck.mining.search import search
from opcheck.numeric.pair import Pair
from opcheck.progress import Progress

Labels = Mapping[str, tuple[str, ...]]  # by column


@dataclass(frozen=True)
class Table:
    columns: Mapping[str, Column]
    targets: Labels  # those that may be consequents; empty for all
    antecedents: Labels
    dropped: frozenset[tuple[str, str]]  # the labels that `include` or `exclude` leave out

    @classmethod
    def read(cls, data: Any, target: Any, antecedent: Any, given: Mapping[str, Any]) -> Table:
        options, sides = TableOptions.of(given, data), [chosen_labels(side, data) for side in (target, antecedent)]
        narrowed = [column for column, labels in (*options.included.items(), *options.excluded.items()) if labels]
        if options.include:
            narrowed = [column for column in narrowed if column in (*options.include, *sides[0], *sides[1])]
        columns = table_columns(data, options, [*sides[0], *sides[1], *narrowed])
        for chosen in (*sides, options.included, options.excluded):
            for column, label in _items(chosen):
                if column in columns:
                    require_label(columns, column, label)
        targets, antecedents = (
            {column: labels or columns[column].partition.labels for column, labels in side.items()} for side in sides
        )
        limited = {column: columns[column].partition.labels for column, labels in options.included.items() if labels}
        dropped = _items(limited) - _items(options.included) - _items(sides[0]) - _items(sides[1])
        return cls(columns, targets, antecedents, frozenset(dropped | _items(options.excluded)))

    @property
    def rows(self) -> int:
        return next(iter(self.columns.values())).rows

    def record(self, goal: SearchOptions) -> dict[str, Any]:
        def listed(side: Labels) -> dict[str, list[str]] | None:
            return {column: list(labels) for column, labels in side.items()} or None

        limits = {"antecedent": listed(self.antecedents), "left_out": sorted(map(list, self.dropped)) or None}
        return {**asdict(goal), "target": listed(self.targets), **limits}

    def rules(self, pair: Pair | None, goal: SearchOptions, progress: bool | None) -> Rules:
        """The rules under a pair, or without one, under crisp labels."""
        operators = operators_of(pair) if pair else CRISP
        # Without TC, a rule can have more support than its consequent, so a rare label can't be skipped.
        items = build_items(self.columns, goal.min_support if operators.tc else 0, crisp=pair is None)
        names = item_names(self.columns.values())

        def allowed(side: Labels) -> np.ndarray:
            chosen = (_items(side) or set(names)) - self.dropped
            return np.array([names[item] in chosen for item in items.ids.tolist()], bool)

        with Progress(progress) as bar:
            return search(items, operators, allowed(self.antecedents), allowed(self.targets), goal, bar)


def _items(side: Labels) -> set[tuple[str, str]]:
    return {(column, label) for column, labels in side.items() for label in labels}
