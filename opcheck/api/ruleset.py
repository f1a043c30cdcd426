"""The result of mining."""

from __future__ import annotations

import copy
import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from opcheck.errors import InputError
from opcheck.files import write_atomically
from opcheck.mining.options import MEASURES
from opcheck.mining.partitions import Partition
from opcheck.mining.rules import Rules, clause
from opcheck.present.text import tabular

_PREVIEW = 20
_BATCH = 10_000
_COLUMNS = ("antecedent", "consequent", *MEASURES)
_PAIR_KEYS = ("tnorm", "implication", "gmp", "verdict")


class RuleSet:
    """The rules that `opcheck.mine` found, with the pair, the partitions and the options that gave them.

    Iterating gives one dict per rule: "antecedent" and "consequent" map columns to labels, and "coverage",
    "support", "confidence" and "wracc" are the measures.
    """

    _rules: Rules
    _partitions: Sequence[Partition]
    _record: Mapping[str, Any]

    def __init__(self) -> None:
        raise TypeError("a RuleSet comes from opcheck.mine(data, pair)")

    @classmethod
    def _of(cls, rules: Rules, partitions: Sequence[Partition], record: Mapping[str, Any]) -> RuleSet:
        made = cls.__new__(cls)
        made._rules, made._partitions, made._record = rules, partitions, record
        return made

    def __len__(self) -> int:
        return len(self._rules)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = [(partition.column, label) for partition in self._partitions for label in partition.labels]
        for start in range(0, len(self), _BATCH):
            batch = self._rules[start : start + _BATCH]
            for (consequent, *antecedent), measures in zip(batch.paths.tolist(), batch.measures.tolist(), strict=True):
                yield {
                    "antecedent": dict(names[item] for item in antecedent if item >= 0),
                    "consequent": dict([names[consequent]]),
                    **dict(zip(MEASURES, measures, strict=True)),
                }

    def to_dict(self) -> dict[str, Any]:
        """What `opcheck mine --json` prints."""
        return {**self._header(), "rules": list(self)}

    def to_frame(self) -> pd.DataFrame:
        """One row per rule. The frame's `attrs` hold the pair, its verdict, the options and the partitions."""
        frame = pd.DataFrame(map(_row, self), columns=list(_COLUMNS)).astype(dict.fromkeys(MEASURES, float))
        frame.attrs = self._header()
        return frame

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv or a .json file."""
        write_atomically(path, self._csv() if output_format(path) == "csv" else self._json())

    def __repr__(self) -> str:
        return self._text(_PREVIEW)

    def _repr_html_(self) -> str:
        return tabular.html_table(self._summary(_PREVIEW), ("rule", *MEASURES), self._sentences(_PREVIEW))

    def _header(self) -> dict[str, Any]:
        partitions = {partition.column: partition.to_dict() for partition in self._partitions}
        return {"format": 1, **copy.deepcopy(self._record), "partitions": partitions}

    def _json(self) -> str:
        """A rule to a line, which keeps a large file small and searchable."""
        header = json.dumps(self._header(), indent=2, allow_nan=False).removesuffix("\n}")
        rules = ",".join(f"\n    {json.dumps(rule, allow_nan=False)}" for rule in self)
        return f'{header},\n  "rules": [{rules}\n  ]\n}}\n'

    def _csv(self) -> str:
        """Each row says how it was obtained, so that the file is a plain table and any part of it stands alone."""
        meanings = {
            (partition.column, label): f"{partition.column} IS {label}: {_corners(shape)}"
            for partition in self._partitions
            for label, shape in zip(partition.labels, partition.shapes, strict=False)
        }
        if self._record["options"]["crisp"]:
            meanings = {item: f"{meaning} made crisp" for item, meaning in meanings.items()}
        pair = [self._record[key] for key in _PAIR_KEYS]

        def row(rule: Mapping[str, Any]) -> list[Any]:
            items = (*rule["antecedent"].items(), *rule["consequent"].items())
            return [*_row(rule), *pair, "; ".join(meanings[item] for item in items if item in meanings), 1]

        return tabular.csv_text((*_COLUMNS, *_PAIR_KEYS, "partitions", "format"), map(row, self))

    def _sentences(self, most: int) -> Iterator[tuple[Any, ...]]:
        for _, (antecedent, consequent, *measures) in zip(range(most), map(_row, self), strict=False):
            yield tabular.sentence(antecedent, consequent), *measures

    def _summary(self, most: int) -> str:
        record = self._record
        shown = f", the first {most} shown" if len(self) > most else ""
        how = "crisp labels" if record["options"]["crisp"] else f"GMP {tabular.abridged(record['gmp'])}"
        rules, rows = tabular.counted(len(self), "rule"), tabular.counted(record["rows"], "row")
        return f"{rules} from {rows}{shown}; pair {record['verdict']}, {how}"

    def _text(self, most: int) -> str:
        table = [tabular.text_table(("rule", *MEASURES), self._sentences(most))] if len(self) else []
        return "\n".join([*table, self._summary(most)])


def output_format(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".json"):
        raise InputError(f"the output file must end in .csv or .json, not {os.fspath(path)!r}")
    return suffix[1:]


def _row(rule: Mapping[str, Any]) -> tuple[Any, ...]:
    return clause(rule["antecedent"]), clause(rule["consequent"]), *(rule[key] for key in MEASURES)


def _corners(shape: Sequence[float]) -> str:
    return f"({', '.join(f'{corner:.12g}' if math.isfinite(corner) else str(corner) for corner in shape)})"
