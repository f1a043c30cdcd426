"""The table of operators against laws, in Python."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from opcheck.api.region import division_document
from opcheck.catalogue.law_grid import law_grid
from opcheck.catalogue.names import canonical_kind
from opcheck.catalogue.options import Options
from opcheck.engine.clock import Clock
from opcheck.engine.crew import crew_size, in_parallel
from opcheck.engine.law_cell import LawCell, decide_law
from opcheck.files import FilePath, output_suffix, write_atomically
from opcheck.notation.read.inputs import about
from opcheck.present.reports.law_table import LawSheet
from opcheck.progress import Progress
from opcheck.results import AlwaysTrue, Result
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem

_TEXTS = {".md": LawSheet.markdown, ".tex": LawSheet.latex}
SUFFIXES = (*_TEXTS, ".json")


class LawTable(Result, AlwaysTrue):
    """Operators against laws. It holds no proofs: for a Certificate, give a cell's claim to `prove`."""

    _MADE_BY = "opcheck.law_table"
    _sheet: LawSheet

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each cell as a dictionary, with its operator, law and status."""
        grid = self._sheet.grid
        for row, cells in zip(grid.rows, self._sheet.cells, strict=True):
            for heading, cell in zip(grid.headings, cells, strict=True):
                yield {"operator": row.label, "law": heading.label, **_cell_document(cell)}

    @property
    def is_decided(self) -> bool:
        """Whether nothing in it is sampled or undecided."""
        return all(cell.is_decided for row in self._sheet.cells for cell in row)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        grid = self._sheet.grid
        hypotheses = {"any": dict(grid.others.arbitrary), "assume": list(map(show, grid.others.assumptions))}
        return {
            "format": 1,
            "kind": grid.kind,
            "operators": {
                row.label: {"formula": show(*row.operator.formulas.values()), **_setting(row.operator)}
                for row in grid.rows
            },
            **(hypotheses if grid.others.arbitrary else {}),
            "let": {name: show(formula) for name, formula in grid.others.formulas.items()},
            **_setting(grid.others),
            "laws": {name: show(statement) for name, statement in grid.headings},
            "cells": list(self),
        }

    def save(self, path: FilePath) -> None:
        """Write Markdown, LaTeX or JSON, as the file's suffix says."""
        write = _TEXTS.get(output_suffix(path, SUFFIXES))
        write_atomically(path, write(self._sheet) if write else json.dumps(self.to_dict(), indent=2) + "\n")

    def __str__(self) -> str:
        return self._sheet.text()

    def _shortfall(self) -> str:
        short = sum(cell["status"] not in ("holds", "sampled") for cell in self)
        return f'a law is not shown to hold in {short} of these cells: test each cell["status"] instead' * bool(short)

    def _repr_html_(self) -> str:
        return self._sheet.html()


def law_table(
    kind: str,
    operators: Any = None,
    laws: Any = None,
    *,
    let: Mapping[str, Any] | None = None,
    any: Mapping[str, str] | None = None,
    assume: Any = (),
    where: Any = (),
    values: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    timeout: float = 30,
    progress: bool | None = None,
) -> LawTable:
    """Decide each law for each operator of a kind; for a family, find the values for which it holds.

    `operators` is by default the kind's whole catalogue, and `laws` (names or statements) those that need no other
    operator than the ones in `let` and `any`. A cell that has an arbitrary operator has all of `assume` too.
    `timeout` is for each cell.
    """
    options, size = Options(where, values, timeout, arbitrary=any, assumptions=assume), crew_size(jobs)
    grid = law_grid(canonical_kind(kind), operators, laws, let, options)
    problems = {(i, j): problem for i, row in enumerate(grid.rows) for j, problem in enumerate(row.cells)}
    # Families take longest, so they start first and no core is left alone with one at the end.
    places = sorted(problems, key=lambda place: not problems[place].parameters)

    def decide(place: tuple[int, int], clock: Clock) -> LawCell:
        with about(grid.rows[place[0]].label):
            return decide_law(problems[place], clock.part(options.timeout))

    with Progress(progress) as bar:
        cells = in_parallel(decide, places, size, bar.counter("cells", len(places)))
    rows = [[cells[i, j] for j in range(len(grid.headings))] for i in range(len(grid.rows))]
    return LawTable._of(_sheet=LawSheet(grid, rows))


def _setting(problem: Problem) -> dict[str, Any]:
    return {"where": list(map(show, problem.where)), "values": {n: show(v) for n, v in problem.values.items()}}


def _cell_document(cell: LawCell) -> dict[str, Any]:
    document: dict[str, Any] = {"status": cell.status}
    if cell.witness is not None:
        document["witness"] = dict(cell.witness)
    if cell.example:
        document["example"] = {name: show(formula) for name, formula in cell.example.items()}
    if cell.may_be_vacuous:
        document["may_be_vacuous"] = True
    if cell.division is not None:
        document |= division_document(cell.division)
    return document | ({"rests_on": cell.rests_on} if cell.rests_on else {})
