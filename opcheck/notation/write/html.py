"""Formulas and tables as HTML."""

from collections.abc import Iterable, Sequence
from html import escape

from opcheck.notation.write.boxes import Box
from opcheck.notation.write.mathml import to_mathml
from opcheck.notation.write.prose import Format


def displayed(lines: list[Box]) -> str:
    style = "display: block; margin: 0.35em 0; padding: 0.15em 0; overflow: auto hidden"
    return "".join(f'<span class="formula" style="{style}">{to_mathml(line, True)}</span>' for line in lines)


HTML = Format(escape, to_mathml, displayed)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""

    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align: left">{cell}</{tag}>' for cell in cells) + "</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    return f"<table>{head}<tbody>{''.join(line('td', cells) for cells in rows)}</tbody></table>"


def notebook_output(*blocks: str) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'  # two $ signs are no formula
