"""Rules and summaries as text, HTML and CSV. Whatever came from the user's table stays text."""

import csv
import html
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from rich.cells import cell_len, set_cell_size

_UNSAFE = ("Cc", "Cs", "Zl", "Zp")
_REORDERING = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def sentence(antecedent: str, consequent: str) -> str:
    return f"IF {antecedent} THEN {consequent}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def abridged(formula: str) -> str:
    return formula if len(formula) <= 60 else f"{formula[:57]}..."


def printable(text: str) -> str:
    """With control characters spelled out, so that they can't steer a terminal."""
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in _UNSAFE or c in _REORDERING else c for c in text)


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return "-" if math.isnan(value) else f"{round(value, 3) + 0:.3f}"
    return printable(str(value))


def text_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """The first column to the left and the others to the right."""
    lines = [[_shown(value) for value in row] for row in (header, *rows)]
    first, *widths = (max(map(cell_len, column)) for column in zip(*lines, strict=True))
    return "\n".join(
        "  ".join(
            [set_cell_size(name, first), *(" " * (w - cell_len(c)) + c for c, w in zip(rest, widths, strict=True))]
        )
        for name, *rest in lines
    )


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(tag: str, values: Sequence[Any]) -> str:
        first, *rest = (html.escape(_shown(value)) for value in values)
        others = "".join(f"<{tag}>{cell}</{tag}>" for cell in rest)
        return f'<tr><{tag} style="text-align: left">{first}</{tag}>{others}</tr>'

    body = "".join(line("td", row) for row in rows)
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'  # a label with two $ signs is no formula
        f"<caption>{html.escape(caption)}</caption><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    )


def csv_text(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def flush_left(rows: Iterable[Sequence[str]]) -> str:
    lines = [[printable(text) for text in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(set_cell_size, line, widths)).rstrip() for line in lines)


def code_span(text: str) -> str:
    """A Markdown code span that no backtick in the text can end."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " * ("`" in text)
    return f"{fence}{padding}{printable(text)}{padding}{fence}"


def pipe_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(text.replace("|", r"\|") for text in line) + " |" for line in lines)
