"""Certificates and regions as typeset HTML tables: for Jupyter, and for the HTML report."""

from html import escape

from opcheck.engine.division import Division
from opcheck.notation.write.html import HTML, displayed, notebook_output, table
from opcheck.notation.write.prose import Part, definitions, parameter_names, written
from opcheck.notation.write.sentences import Parts, condition_in_words, sentence
from opcheck.present.reports.content import Content
from opcheck.present.text.terminal import conditions_found, division_reliance, grounds_of, on_the_stated_condition
from opcheck.verifier.record import Record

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
    problem, partition = region.problem, region.partition

    def typeset(*parts: Part) -> str:
        return written(parts, HTML, parameter_names(problem))

    rows = [
        (typeset(*condition_in_words(part.condition)), verdict_html(part.status), typeset(*grounds_of(problem, part)))
        for part in region.parts
    ]
    claims = (f"<p>Claim: {typeset(*sentence(law))}</p>" for law in problem.statements[-1:])
    closing = [f"<b>{escape(lead.capitalize())}</b> {typeset(*words)}" for lead, words in conditions_found(region)]
    if partition.stated is not None:
        closing.append(f"{verdict_html(partition.verdict)} {typeset(*on_the_stated_condition(partition))}")
    notes = (f"<p>{line}</p>" for line in (*closing, escape(division_reliance(region))) if line)
    verdicts = table(("values", "verdict", "evidence"), rows)
    return notebook_output(displayed(definitions(problem)), *claims, verdicts, *notes)
