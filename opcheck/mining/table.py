"""A partitioned table with the labels that may stand on each side of a rule."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from opcheck.mining.columns import Column, require_label, table_columns
from opcheck.mining.items import build_items, item_names
from opcheck.mining.operators import CRISP, operators_of
from opcheck.mining.options import SearchOptions, TableOptions
from opcheck.mining.rules import Rules
from opcheck.mining.search import search
from opcheck.numeric.pair import Pair
from opcheck.progress import Progress
from opcheck.tables.arguments import names_of


@dataclass(frozen=True)
class Table:
    columns: Mapping[str, Column]
    targets: Mapping[str, tuple[str, ...]]  # the labels that may be consequents, by column; empty for all

    @classmethod
    def read(cls, data: Any, target: Any, options: Mapping[str, Any]) -> Table:
        wanted = target if isinstance(target, Mapping) else dict.fromkeys(names_of(target))
        chosen = {str(column): names_of(labels) for column, labels in wanted.items()}
        columns = table_columns(data, TableOptions.of(options), chosen)
        for column, labels in chosen.items():
            for label in labels:
                require_label(columns, column, label)
        return cls(columns, {column: labels or columns[column].partition.labels for column, labels in chosen.items()})

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values())).values)

    def record(self, goal: SearchOptions) -> dict[str, Any]:
        return {**asdict(goal), "target": {column: list(labels) for column, labels in self.targets.items()} or None}

    def rules(self, pair: Pair | None, goal: SearchOptions, progress: bool | None) -> Rules:
        """The rules under a pair, or without one, under crisp labels."""
        operators = operators_of(pair) if pair else CRISP
        # Without TC, a rule can have more support than its consequent, so a rare label can't be skipped.
        items = build_items(self.columns, goal.min_support if operators.tc else 0, crisp=pair is None)
        consequents = np.ones(len(items.ids), bool)
        if self.targets:
            allowed = {(column, label) for column, labels in self.targets.items() for label in labels}
            consequents = np.array([name in allowed for name in item_names(self.columns.values())])[items.ids]
        with Progress(progress) as bar:
            return search(items, operators, np.ones(len(items.ids), bool), consequents, goal, bar)
