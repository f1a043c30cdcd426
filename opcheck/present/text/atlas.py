"""The atlas as text, HTML, Markdown and CSV. Names and formulas stay text in each."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from opcheck.engine.atlas_cell import Cell
from opcheck.present.text.tabular import (
    abridged,
    code_span,
    counted,
    csv_text,
    flush_left,
    html_table,
    pipe_table,
    printable,
    text_table,
)

COLUMNS = ("tnorm", "implication", "verdict", "failed", "unproved", "directional", "gmp", "rests_on")
_HEADER = ("t-norm", "implication", "verdict", "property", "direction", "GMP")
_DIRECTIONS = {True: "directional", False: "symmetric", None: "undecided"}
_ON_Z3 = " [Z3]"
_MOST_LISTED = 60  # a longer list scrolls out of sight, where a grid doesn't
_LEGEND = "A adequate, D adequate and directional, s sampled, ? unknown; t fails TC, m fails MTC, b both, x an axiom"


def verdict_rests_on_solver(cell: Cell) -> bool:
    return bool(cell.rests_on.keys() - {"gmp", "symmetry"})


def _mark(cell: Cell) -> str:
    failure = {("TC",): "t", ("MTC",): "m", ("TC", "MTC"): "b"}.get(tuple(cell.failed), "x")
    marks = {"proved": "D" if cell.directional else "A", "sampled": "s", "unknown": "?", "refuted": failure}
    return marks[cell.verdict] + "*" * verdict_rests_on_solver(cell)


def _columns(cell: Cell, shown: Callable[[str], str]) -> tuple[str, ...]:
    verdict = cell.verdict + _ON_Z3 * verdict_rests_on_solver(cell), " ".join(cell.failed or cell.unproved)
    if cell.gmp is None:
        return *verdict, "", ""
    direction = _DIRECTIONS[cell.directional] + _ON_Z3 * bool(cell.rests_on.keys() & {"gmp", "symmetry"})
    return *verdict, direction, shown(cell.gmp) + _ON_Z3 * ("gmp" in cell.rests_on)


@dataclass(frozen=True)
class Sheet:
    tnorms: Mapping[str, str]  # formulas by label
    implications: Mapping[str, str]
    cells: Mapping[tuple[str, str], Cell]
    resumed: int

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(cell.verdict for cell in self.cells.values())
        return {verdict: found[verdict] for verdict in ("proved", "refuted", "sampled", "unknown")}

    @property
    def decided(self) -> int:
        return sum(cell.is_decided for cell in self.cells.values())

    @property
    def tally(self) -> str:
        verdicts = ", ".join(f"{count:,} {verdict}" for verdict, count in self.counts.items() if count)
        share = 1000 * self.decided // len(self.cells) / 10  # rounded down, so 100% means all
        text = f"{counted(len(self.cells), 'pair')}: {verdicts}; {share:g}% proved or refuted"
        solvers = " or ".join(sorted({solver for cell in self.cells.values() for solver in cell.rests_on.values()}))
        return text + f". What is marked{_ON_Z3}{' or *' * self._needs_grid} rests on {printable(solvers)}" * bool(
            solvers
        )

    @property
    def summary(self) -> str:
        return self.tally + f" ({self.resumed:,} read from the progress file)" * bool(self.resumed)

    def records(self) -> list[tuple[Any, ...]]:
        return [
            (*pair, c.verdict, " ".join(c.failed), " ".join(c.unproved), c.directional, c.gmp, " ".join(c.rests_on))
            for pair, c in self.cells.items()
        ]

    def csv(self) -> str:
        return csv_text(
            (*COLUMNS[:-1], "tnorm_formula", "implication_formula", "format", COLUMNS[-1]),
            ((*row, self.tnorms[row[0]], self.implications[row[1]], 1, last) for *row, last in self.records()),
        )

    def text(self, in_full: bool) -> str:
        blocks = []
        if in_full or not self._needs_grid:
            blocks.append(flush_left([_HEADER, *self._listing(abridged)]))
        if self._needs_grid:
            blocks += [text_table(*self._grid(abridged)), f"{self._column_key(abridged)}\n{_LEGEND}", ""]
        return "\n\n".join(blocks) + "\n" * (not self._needs_grid) + self.summary

    def html(self) -> str:
        if self._needs_grid:
            _, rows = self._grid(abridged)
            return html_table(f"{self.summary}. {_LEGEND}.", ["", *map(abridged, self.tnorms)], rows)
        return html_table(self.summary, _HEADER, self._listing(str))

    def markdown(self) -> str:
        blocks = ["# Atlas", f"{self.tally}."]
        if self._needs_grid:
            blocks += [
                f"Columns: {self._column_key(code_span)}.",
                f"Marks: {_LEGEND}.",
                pipe_table(*self._grid(code_span)),
            ]
        for title, verdicts, remark in (
            ("Undecided", ("sampled", "unknown"), "The property column names what is neither proved nor refuted."),
            ("Adequate", ("proved",), "All eleven properties are proved."),
            ("Refuted", ("refuted",), "The property column names what has an exact counterexample."),
        ):
            rows = [row for row in self._listing(code_span) if row[2].removesuffix(_ON_Z3) in verdicts]
            blocks += [f"## {title}", *([remark, pipe_table(_HEADER, rows)] if rows else ["None."])]
        formulas = [
            (kind, code_span(name), code_span(formula))
            for kind, operators in (("t-norm", self.tnorms), ("implication", self.implications))
            for name, formula in operators.items()
        ]
        return "\n\n".join([*blocks, "## Operators", pipe_table(("kind", "name", "formula"), formulas)]) + "\n"

    @property
    def _needs_grid(self) -> bool:
        return len(self.cells) > _MOST_LISTED and min(len(self.tnorms), len(self.implications)) > 1

    def _listing(self, shown: Callable[[str], str]) -> list[tuple[str, ...]]:
        return [(*map(shown, pair), *_columns(cell, shown)) for pair, cell in self.cells.items()]

    def _grid(self, shown: Callable[[str], str]) -> tuple[list[str], list[list[str]]]:
        """Implications down, since there are more of them, and numbered t-norms across."""
        header = ["implication", *(str(number) for number, _ in enumerate(self.tnorms, 1))]
        return header, [[shown(i), *(_mark(self.cells[t, i]) for t in self.tnorms)] for i in self.implications]

    def _column_key(self, shown: Callable[[str], str]) -> str:
        return ", ".join(f"{number} {printable(shown(name))}" for number, name in enumerate(self.tnorms, 1))
