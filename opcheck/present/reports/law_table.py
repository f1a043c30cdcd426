"""The table of operators against laws, as text, Markdown, LaTeX and HTML. Names stay text in each."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape

from opcheck.catalogue.law import renamed
from opcheck.catalogue.law_grid import Grid, Row
from opcheck.engine.law_cell import LawCell
from opcheck.notation.kind_names import label
from opcheck.notation.write.boxes import Box, notation, symbol
from opcheck.notation.write.equations import arguments_of, setting
from opcheck.notation.write.html import HTML, displayed, notebook_output, table
from opcheck.notation.write.prose import Format, definitions, written
from opcheck.notation.write.sentences import as_text, sentence, set_in_words
from opcheck.present.reports.latex_report import LATEX, article
from opcheck.present.reports.markdown_report import BLOCK, ONE_LINE
from opcheck.present.text.tabular import flush_left, printable
from opcheck.verifier.printer import show
from opcheck.verifier.problems import Problem
from opcheck.verifier.term import FALSE, Term, all_of, conjuncts

_MARKS = {"holds": "✓", "fails": "✗", "not always": "not always", "sampled": "(✓)", "unknown": "?"}
_MEANINGS = {
    "holds": "proved",
    "fails": "refuted",
    "not always": "means refuted for some parameter values",
    "sampled": "no failure on a grid, not proved",
    "unknown": "undecided",
}
_LATEX_MARKS = {"✓": r"$\checkmark$", "✗": r"$\times$", "†": r"$\dagger$"}
_ASCII_MARKS = {ord("✓"): "yes", ord("✗"): "no", ord("†"): "*"}
_ROWS_PER_PAGE = 32


@dataclass(frozen=True)
class _Style:
    words: Callable[[str], str]
    values: Callable[[Term], str]  # a set of parameter values
    name: Callable[[str], str]  # of an operator that has only a letter and a number


def _typeset(form: Format, words: Callable[[str], str] | None = None) -> _Style:
    text = words or form.text
    return _Style(lambda s: text(printable(s)), lambda t: form.inline(notation(t)), lambda n: form.inline(symbol(n)))


def _latex_words(text: str) -> str:
    mark = next((mark for mark in _LATEX_MARKS if mark in text), None)
    return LATEX.text(text) if mark is None else _LATEX_MARKS[mark].join(map(_latex_words, text.split(mark)))


@dataclass(frozen=True)
class LawSheet:
    grid: Grid
    cells: Sequence[Sequence[LawCell]]  # by row, then by law

    def text(self, ascii_marks: bool = False) -> str:
        marks = _ASCII_MARKS if ascii_marks else {}
        style = _Style(lambda words: printable(words).translate(marks), set_in_words, str)
        key = [(name, as_text(sentence(law))) for name, law in self.grid.headings]
        key += [("any", f"{kind} {name}") for name, kind in self.grid.others.arbitrary.items()]
        key += [("assume", as_text(sentence(law))) for law in self.grid.others.assumptions]
        for problem in self._defined():
            lines = [
                f"{name}({', '.join(arguments_of(problem, name))}) = {show(f)}" for name, f in problem.formulas.items()
            ]
            ranges = map(set_in_words, setting(problem) if problem is self.grid.others else [])
            key += [*(("with", line) for line in lines), *(("for", condition) for condition in ranges)]
        return "\n\n".join(
            [flush_left(self._lines(style)), flush_left(key), textwrap.fill(style.words(self._legend()), 100)]
        )

    def markdown(self) -> str:
        header, *rows = self._lines(_typeset(ONE_LINE))
        rule = ["---", *[":-:"] * (len(header) - 1)]
        blocks = [
            "\n".join(f"| {' | '.join(line)} |" for line in (header, rule, *rows)),
            self._legend(),
            "\n".join(f"- {line}" for line in self._laws(ONE_LINE)),
            *([f"Here{BLOCK.display(lines)}"] if (lines := self._definitions()) else []),
        ]
        return "\n\n".join(block.strip() for block in blocks) + "\n"

    def latex(self) -> str:
        header, *rows = (" & ".join(line) + r" \\" for line in self._lines(_typeset(LATEX, _latex_words)))
        blocks = []
        for start in range(0, len(rows), _ROWS_PER_PAGE):
            blocks += [
                r"\begin{table}[!ht]\centering",
                rf"\caption{{{_latex_words(self._legend())}}}\smallskip",
                r"\sbox{\opbox}{\renewcommand{\arraystretch}{1.2}%",
                rf"\begin{{tabular}}{{l{'c' * len(self.grid.headings)}}}",
                *(r"\hline", header, r"\hline", *rows[start : start + _ROWS_PER_PAGE], r"\hline", r"\end{tabular}}"),
                r"\ifdim\wd\opbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\opbox}}\else\usebox{\opbox}\fi",
                r"\end{table}",
            ]
        blocks += [rf"\opstep{{0em}}{{{line}}}" for line in self._laws(LATEX)]
        if lines := self._definitions():
            blocks.append(rf"\medskip\noindent Here{LATEX.display(lines)}".rstrip())
        return article(blocks)

    def html(self) -> str:
        header, *rows = self._lines(_typeset(HTML))
        notes = (f"<p>{line}</p>" for line in (escape(self._legend()), "<br>".join(self._laws(HTML))))
        return notebook_output(table(header, rows), *notes, displayed(self._definitions()))

    def _lines(self, style: _Style) -> list[list[str]]:
        header = [style.words(name) for name in (label(self.grid.kind), *(h.label for h in self.grid.headings))]
        rows = zip(self.grid.rows, self.cells, strict=True)
        return [
            header,
            *(
                [_row_label(row, style), *(_entry(c, style) + style.words("†" * bool(c.rests_on)) for c in cells)]
                for row, cells in rows
            ),
        ]

    def _legend(self) -> str:
        cells = [cell for row in self.cells for cell in row]
        present = {cell.status for cell in cells} | {"holds", "fails"}
        marks = ", ".join(f"{_MARKS[status]} {meaning}" for status, meaning in _MEANINGS.items() if status in present)
        family = any(problem.parameters for row in self.grid.rows for problem in row.cells)
        text = f"{marks}{'. For a family, ✓ and ✗ are for every value in its range' * family}."
        names = (name for row in self.grid.rows for problem in row.cells for name in problem.arbitrary)
        if arbitrary := " and ".join(dict.fromkeys(names)):
            text += f" With the arbitrary {arbitrary}, ✓ is for every choice, and ✗ for some."
        for row, own in zip(self.grid.rows, self.cells, strict=True):
            if any(cell.may_be_vacuous for cell in own):
                text += f" For {row.label}, nothing was found that meets the assumptions, so ✓ may be vacuous."
        if "depends" in present:
            is_open = any(cell.status == "depends" and not cell.is_decided for cell in cells)
            text += " A condition gives the values for which the law is proved; it is refuted for the others"
            text += ". Brackets hold exceptions: values that are undecided (?) or refuted (✗)." if is_open else "."
        solver = max(cell.rests_on for cell in cells)
        return text + f" † marks a cell whose proof rests on {solver}." * bool(solver)

    def _laws(self, form: Format) -> Iterator[str]:
        for name, law in self.grid.headings:
            yield f"({form.text(printable(name))}) {written(sentence(law), form)}"
        for name, kind in self.grid.others.arbitrary.items():
            yield f"{form.inline(symbol(name))} {form.text(f'is any member of the class {kind}.')}"
        for law in self.grid.others.assumptions:
            yield f"{form.text('Assumed:')} {written(sentence(law), form)}"

    def _defined(self) -> list[Problem]:
        """The rows that have no name, under their labels, and the operators that all rows share."""
        unnamed = [
            replace(row.operator, formulas={row.label: formula}, where=(), values={}, statements=statements)
            for row in self.grid.rows
            if not row.is_named
            for name, formula in row.operator.formulas.items()
            for statements in [tuple(renamed(law, {name: row.label}) for law in row.operator.statements)]
        ]
        return [*unnamed, self.grid.others]

    def _definitions(self) -> list[Box]:
        return [line for problem in self._defined() for line in definitions(problem)]


def _row_label(row: Row, style: _Style) -> str:
    name = style.words(row.label) if row.is_named else style.name(row.label)
    conditions = conjuncts(setting(row.operator))
    return f"{name}, {style.values(all_of(*conditions))}" if conditions else name


def _entry(cell: LawCell, style: _Style) -> str:
    if cell.status != "depends" or cell.division is None:
        return style.words(_MARKS[cell.status])
    is_line = len(cell.division.problem.parameters) == 1  # else the range, which the row shows, is taken for granted
    holds, fails, undecided = (cell.division.sets if is_line else cell.division.partition.sets).values()
    if holds is FALSE:
        return f"? ({style.words(_MARKS['fails'])} {style.values(fails)})"
    return style.values(holds) + f" (? {style.values(undecided)})" * (undecided is not FALSE)
