"""The result of mining."""

import copy
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from opcheck.errors import InputError
from opcheck.files import FilePath, check_outputs, guarding_inputs, note_input, output_suffix, write_atomically
from opcheck.mining.options import MEASURES, finite_or_none
from opcheck.mining.partitions import DAYS, Partition
from opcheck.mining.rules import ALL_MEASURES, Rules, clause
from opcheck.present.text import tabular, workbook
from opcheck.results import Result

_PREVIEW = 20
_BATCH = 10_000
_SIDES = ("antecedent", "consequent")
_PAIR_KEYS = ("tnorm", "implication", "gmp", "verdict")


class RuleSet(Result):
    """The rules that `opcheck.mine` found, with the pair, the partitions and the options that gave them.

    Iterating gives one dict per rule: "antecedent" and "consequent" map columns to labels, and "coverage",
    "support", "confidence" and "wracc" are the measures, with "lift" and "conviction" if they were asked for.
    """

    _MADE_BY = "opcheck.mine(data, pair)"
    _rules: Rules
    _partitions: Sequence[Partition]
    _record: Mapping[str, Any]
    _extra: Sequence[str] = ()
    _inputs: Sequence[str] = ()  # the files that it was made from, which `save` must leave alone

    @property
    def _measures(self) -> tuple[str, ...]:
        return (*MEASURES, *self._extra)

    def __len__(self) -> int:
        return len(self._rules)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = [(partition.column, label) for partition in self._partitions for label in partition.labels]
        shown = self._measures
        for start in range(0, len(self), _BATCH):
            batch = self._rules[start : start + _BATCH]
            values = batch.measures[:, [ALL_MEASURES.index(name) for name in shown]]
            for (consequent, *antecedent), measures in zip(batch.paths.tolist(), values.tolist(), strict=True):
                yield {
                    "antecedent": dict(names[item] for item in antecedent if item >= 0),
                    "consequent": dict([names[consequent]]),
                    **dict(zip(shown, measures, strict=True)),
                }

    def to_dict(self) -> dict[str, Any]:
        """What `opcheck mine --json` prints."""
        return {**self._header(), "rules": list(self._finite())}

    def to_frame(self) -> pd.DataFrame:
        """One row per rule. The frame's `attrs` hold the pair, its verdict, the options and the partitions."""
        frame = pd.DataFrame(map(_row, self), columns=[*_SIDES, *self._measures])
        frame = frame.astype(dict.fromkeys(self._measures, float))
        frame.attrs = self._header()
        return frame

    def save(self, path: FilePath) -> None:
        """Write a .csv or a .json file in UTF-8, or for a spreadsheet an .xlsx workbook."""
        kind = output_format(path)
        with guarding_inputs():
            for file in filter(os.path.exists, self._inputs):
                note_input(file)
            check_outputs(path)
        if kind == "xlsx" and len(self) > workbook.MOST_ROWS:
            raise InputError(f"a sheet has room for {workbook.MOST_ROWS:,} rules, not {len(self):,}; write a .csv file")
        if kind == "xlsx":
            write_atomically(path, workbook.workbook("rules", *self._sheet()))
        else:
            write_atomically(path, self._csv() if kind == "csv" else self._json())

    def __str__(self) -> str:
        return self._text(_PREVIEW)

    def _repr_html_(self) -> str:
        return tabular.html_table(self._summary(_PREVIEW), ("rule", *self._measures), self._sentences(_PREVIEW))

    def _header(self) -> dict[str, Any]:
        partitions = {partition.column: partition.to_dict() for partition in self._partitions}
        return {"format": 1, **copy.deepcopy(self._record), "partitions": partitions}

    def _finite(self) -> Iterator[dict[str, Any]]:
        return (rule | {name: finite_or_none(rule[name]) for name in self._extra} for rule in self)

    def _json(self) -> str:
        """A rule to a line, which keeps a large file small and searchable."""
        header = json.dumps(self._header(), indent=2, allow_nan=False).removesuffix("\n}")
        rules = ",".join(f"\n    {json.dumps(rule, allow_nan=False)}" for rule in self._finite())
        return f'{header},\n  "rules": [{rules}\n  ]\n}}\n'

    def _csv(self) -> str:
        return tabular.csv_text(*self._sheet())

    def _sheet(self) -> tuple[Sequence[str], Iterator[list[Any]]]:
        """Each row says how it was obtained, so that the file is a plain table and any part of it stands alone."""
        meanings = {
            (partition.column, label): f"{partition.column} IS {label}: {_corners(shape, partition.unit)}"
            for partition in self._partitions
            for label, shape in partition.corners.items()
        }
        if self._record["options"]["crisp"]:
            meanings = {item: f"{meaning} made crisp" for item, meaning in meanings.items()}
        pair = [self._record[key] for key in _PAIR_KEYS]

        def row(rule: Mapping[str, Any]) -> list[Any]:
            items = (*rule["antecedent"].items(), *rule["consequent"].items())
            origin = [*pair, "; ".join(meanings[item] for item in items if item in meanings), 1]
            cells, place = _row(rule), len(_SIDES) + len(MEASURES)
            return [*cells[:place], *origin, *cells[place:]]

        return (*_SIDES, *MEASURES, *_PAIR_KEYS, "partitions", "format", *self._extra), map(row, self)

    def _is_ascii(self) -> bool:
        """Whether the names in the rules are."""
        names = [partition.column + label for partition in self._partitions for label in partition.labels]
        return all(names[item].isascii() for item in np.unique(self._rules.paths) if item >= 0)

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
        table = [tabular.text_table(("rule", *self._measures), self._sentences(most))] if len(self) else []
        return "\n".join([*table, self._summary(most)])


def output_format(path: FilePath) -> str:
    suffix = output_suffix(path, (".xlsx", ".csv", ".json"))
    if suffix == ".xlsx" and find_spec("openpyxl") is None:
        raise InputError(f"writing {os.fspath(path)} needs openpyxl: install opcheck[xlsx]")
    return suffix[1:]


def _row(rule: Mapping[str, Any]) -> tuple[Any, ...]:
    return clause(rule["antecedent"]), clause(rule["consequent"]), *list(rule.values())[2:]


def _corners(shape: Sequence[float], unit: str | None) -> str:
    def written(corner: float) -> str:
        if unit == DAYS and -719_000 < corner < 2_900_000:  # the years 1 to 9999
            return str(datetime(1970, 1, 1) + timedelta(seconds=round(corner * 86400, 3))).removesuffix(" 00:00:00")
        return f"{corner:.12g}"

    return f"({', '.join(map(written, shape))}){f' {unit}' if unit and unit != DAYS else ''}"
