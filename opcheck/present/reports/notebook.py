"""Certificates, operators and regions as typeset HTML tables: for Jupyter, and for the HTML report."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from opcheck.notation.boxes import Box
from opcheck.notation.equations import assigned
from opcheck.notation.mathml import to_mathml
from opcheck.notation.parser import parse
from opcheck.notation.prose import Format, Part, written
from opcheck.present.reports.content import Content, definitions, parameter_names
from opcheck.present.text.terminal import KIND_NAMES
from opcheck.verifier.claims import Problem

if TYPE_CHECKING:
    from opcheck.api.region import Region
    from opcheck.catalogue.entry import Operator
    from opcheck.engine.record import Record

# Mid tones, which can be read on a light page and on a dark one.
_COLOURS = {"proved": "#1a7fc1", "adequate": "#1a7fc1", "refuted": "#d55e00", "inadequate": "#d55e00"}


def displayed(lines: list[Box]) -> str:
    style = "display: block; margin: 0.35em 0; padding: 0.15em 0; overflow: auto hidden"
    return "".join(f'<span class="formula" style="{style}">{to_mathml(line, True)}</span>' for line in lines)


HTML = Format(escape, to_mathml, displayed)


def verdict_html(verdict: str) -> str:
    return f'<b style="color: {_COLOURS.get(verdict, "#9a7b00")}">{escape(verdict)}</b>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""

    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align: left">{cell}</{tag}>' for cell in cells) + "</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    return f"<table>{head}<tbody>{''.join(line('td', cells) for cells in rows)}</tbody></table>"


def verdict_table(content: Content) -> str:
    def typeset(text: str) -> str:
        return written([text], HTML, content.parameters)

    rows = [(row.name, typeset(row.claim), verdict_html(row.verdict), typeset(row.evidence)) for row in content.rows]
    columns = 4 if any(row.evidence for row in content.rows) else 3
    return table(("property", "claim", "verdict", "evidence")[:columns], (row[:columns] for row in rows))


def _output(*blocks: str) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'  # two $ signs are no formula


def certificate_html(record: Record) -> str:
    content = Content(record)
    closing = f"<p><b>{escape(content.conclusion)}</b> {written([content.direction], HTML, content.parameters)}</p>"
    return _output(displayed([*content.definitions, *content.derived]), verdict_table(content), closing)


def operator_html(operator: Operator) -> str:
    problem = Problem({operator.kind: operator._term}, operator._conditions)
    facts = {
        operator.name or "formula": displayed(definitions(problem)),
        "listed as": escape(KIND_NAMES.get(operator.kind, operator.kind)),
        "also called": escape(", ".join(operator.aliases)),
        "description": escape(operator.description),
        "source": escape(operator.source),
    }
    return _output(table((), ((f"<b>{escape(key)}</b>", value) for key, value in facts.items() if value)))


def region_html(region: Region) -> str:
    names = parameter_names(region._problem)
    rows = []
    for part in region._parts:
        point = assigned({name: parse(value) for name, value in (part.witness or {}).items()})
        listed: list[Part] = [piece for equation in point for piece in (", ", equation)]
        evidence = (
            [f"{part.failed} fails at ", *listed[1:]] if part.failed else ["proved" * (part.status == "adequate")]
        )
        rows.append((written([part.condition], HTML, names), verdict_html(part.status), written(evidence, HTML, names)))
    return _output(displayed(definitions(region._problem)), table(("values", "verdict", "evidence"), rows))
