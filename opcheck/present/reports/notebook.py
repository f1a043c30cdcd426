"""Certificates and regions as typeset HTML tables: for Jupyter, and for the HTML report."""

from html import escape

from opcheck.engine.division import Division
from opcheck.notation.write.equations import assigned
from opcheck.notation.write.html import HTML, displayed, notebook_output, table
from opcheck.notation.write.prose import Part, definitions, parameter_names, written
from opcheck.notation.write.sentences import Parts, sentence
from opcheck.present.reports.content import Content
from opcheck.present.text.terminal import division_reliance
from opcheck.verifier.record import Record
from opcheck.verifier.syntax import read_number

# Mid tones, which can be read on a light page and on a dark one.
_COLOURS = dict.fromkeys(("proved", "adequate", "holds"), "#1a7fc1")
_COLOURS |= dict.fromkeys(("refuted", "inadequate", "fails"), "#d55e00")


def verdict_html(verdict: str) -> str:
    return f'<b style="color: {_COLOURS.get(verdict, "#9a7b00")}">{escape(verdict)}</b>'


def verdict_table(content: Content) -> str:
    def typeset(*parts: Part) -> str:
        return written(parts, HTML, content.parameters)

    rows = [(row.name, typeset(*row.claim), verdict_html(row.verdict), typeset(*row.evidence)) for row in content.rows]
    columns = 4 if any(row.evidence for row in content.rows) else 3
    return table(("property", "claim", "verdict", "evidence")[:columns], (row[:columns] for row in rows))


def paragraphs(content: Content, sentences: list[Parts]) -> str:
    return "".join(f"<p>{written(parts, HTML, content.parameters)}</p>" for parts in sentences)


def setting_html(content: Content) -> str:
    formulas = displayed([*content.definitions, *content.derived])
    return paragraphs(content, content.preamble) + formulas + paragraphs(content, content.hypotheses)


def certificate_html(record: Record) -> str:
    content = Content(record)
    closing = f"<p><b>{escape(content.conclusion)}</b> {written([content.remarks], HTML, content.parameters)}</p>"
    return notebook_output(setting_html(content), verdict_table(content), closing, paragraphs(content, content.notes))


def region_html(region: Division) -> str:
    names = parameter_names(region.problem)
    rows = []
    for part in region.parts:
        point = assigned({name: read_number(value) for name, value in (part.witness or {}).items()})
        listed: list[Part] = [piece for equation in point for piece in (", ", equation)]
        evidence = (
            [f"{part.failed} fails{' at ' * bool(listed)}", *listed[1:]]
            if part.failed
            else ["proved" * (part.status != "undecided")]
        )
        rows.append((written([part.condition], HTML, names), verdict_html(part.status), written(evidence, HTML, names)))
    claims = (f"<p>Claim: {written(sentence(law), HTML, names)}</p>" for law in region.problem.statements[-1:])
    verdicts, reliance = table(("values", "verdict", "evidence"), rows), escape(division_reliance(region))
    return notebook_output(displayed(definitions(region.problem)), *claims, verdicts, reliance and f"<p>{reliance}</p>")
