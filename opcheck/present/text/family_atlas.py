"""The atlas by family as text, HTML, Markdown and CSV. Names and conditions stay text in each."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from opcheck.notation.write.sentences import set_in_words
from opcheck.present.text.tabular import abridged, code_span, counted, csv_text, flush_left, html_table, pipe_table
from opcheck.verifier.partition import Partition
from opcheck.verifier.printer import show
from opcheck.verifier.term import FALSE, TRUE, all_of

Shown = Callable[[str], str]
_LONGEST = 60  # characters of what is undecided
_COLUMNS = ("tnorm", "implication", "range", "verdict", "adequate", "inadequate", "undecided", "rests_on", "format")


def _range(partition: Partition) -> str:
    return set_in_words(all_of(*partition.problem.where))


def _entry(partition: Partition, shown: Shown) -> str:
    holds, fails, undecided = partition.sets.values()
    if undecided is FALSE:
        words = "never" if holds is FALSE else "always" if fails is FALSE else shown(set_in_words(holds))
    elif holds is FALSE and fails is FALSE:
        words = "?"
    else:
        is_short = undecided is not TRUE and len(rest := set_in_words(undecided)) <= _LONGEST
        known = "none" if holds is FALSE else shown(set_in_words(holds))
        words = f"{known} (? {shown(rest) if is_short else 'some or all of the others'})"
    return words + " [Z3]" * bool(partition.rests_on)


@dataclass(frozen=True)
class FamilySheet:
    cells: Mapping[tuple[str, str], Partition]  # by the labels of the t-norm and the implication

    @property
    def summary(self) -> str:
        exact = sum(cell.verdict == "proved" for cell in self.cells.values())
        rest = f", {len(self.cells) - exact} with values left open" * (exact < len(self.cells))
        return f"{counted(len(self.cells), 'pair')}: {exact} decided for the whole range{rest}"

    @property
    def legend(self) -> str:
        text = (
            "A cell gives the values in the range for which the pair is proved adequate; it is refuted for the others"
        )
        text += ", except that those after a ? are undecided" * any(c.verdict != "proved" for c in self.cells.values())
        solver = max(cell.rests_on for cell in self.cells.values())
        return f"{text}." + f" What is marked [Z3] rests on {solver}." * bool(solver)

    def lines(self, shown: Shown) -> tuple[list[str], list[list[str]]]:
        """The header and the rows. Where the t-norms have parameters too, each cell has its own range."""
        tnorms, implications = (list(dict.fromkeys(labels)) for labels in zip(*self.cells, strict=True))
        rows = []
        for implication in implications:
            cells = [self.cells[tnorm, implication] for tnorm in tnorms]
            is_shared = len(set(map(_range, cells))) == 1
            entries = [_entry(cell, shown) + f", for {shown(_range(cell))}" * (not is_shared) for cell in cells]
            rows.append([shown(abridged(implication)), shown(_range(cells[0])) * is_shared, *entries])
        return ["implication", "range", *(shown(abridged(tnorm)) for tnorm in tnorms)], rows

    def text(self) -> str:
        header, rows = self.lines(str)
        return "\n\n".join([flush_left([header, *rows]), textwrap.fill(f"{self.legend} {self.summary}.", 100)])

    def html(self) -> str:
        return html_table(f"{self.summary}. {self.legend}", *self.lines(str))

    def markdown(self) -> str:
        return f"{pipe_table(*self.lines(code_span))}\n\n{self.legend} {self.summary}.\n"

    def csv(self) -> str:
        rows = (
            (*key, show(all_of(*cell.problem.where)), cell.verdict, *map(show, cell.sets.values()), cell.rests_on, 1)
            for key, cell in self.cells.items()
        )
        return csv_text(_COLUMNS, rows)
