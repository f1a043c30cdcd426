"""A region as a proposition with its two directions, in LaTeX, Markdown and HTML."""

from collections.abc import Iterable, Sequence
from html import escape

from opcheck.notation.write.html import HTML, displayed
from opcheck.notation.write.prose import Part, written
from opcheck.present.reports import html_report, latex_report, markdown_report
from opcheck.present.reports.content import Picture
from opcheck.present.reports.latex_report import LATEX
from opcheck.present.reports.markdown_report import BLOCK
from opcheck.present.reports.region_content import RegionContent

_POINTS = "The points x, x2, y, y2 and z range over [0, 1]."


def latex_proposition(content: RegionContent) -> list[str]:
    """The blocks of the proposition, its proof and a remark on what is left."""

    def typeset(*parts: Part) -> str:
        return latex_report.typeset(parts, content.parameters)

    formulas = f", and let{LATEX.display(content.definitions)}".rstrip() if content.definitions else "."
    blocks = [rf"\noindent Let $x, x_2, y, y_2, z$ range over $[0, 1]${formulas}"]
    blocks += [rf"\opstep{{{2 * line.depth}em}}{{{typeset(*line.parts)}}}" for line in content.statement]
    if content.sections:
        blocks = [r"\begin{proposition}", *blocks, r"\end{proposition}", r"\begin{proof}", typeset(content.assurance)]
        for section in content.sections:
            blocks.append(
                rf"\par\medskip\noindent\textbf{{{section.name}.}} {typeset(*section.claim, '.')}\nopagebreak"
            )
            blocks += latex_report.steps(section.lines, content.parameters)
        blocks.append(r"\end{proof}")
    if content.notes:
        blocks += [r"\begin{remark}", *(typeset(*parts) for parts in content.notes), r"\end{remark}"]
    return blocks


def latex_region(content: RegionContent, pictures: Iterable[tuple[str, str]]) -> str:
    figures = (latex_report.figure(name, caption) for name, caption in pictures)
    return latex_report.article([*latex_proposition(content), *figures])


def markdown_region(content: RegionContent, pictures: Iterable[tuple[str, str]]) -> str:
    def typeset(*parts: Part) -> str:
        return written(parts, BLOCK, content.parameters)

    blocks = [f"# {content.title}", typeset(_POINTS), BLOCK.display(content.definitions)]
    blocks += ["- " * line.depth + typeset(*line.parts) for line in content.statement]
    blocks += [typeset(*parts) for parts in content.notes]
    blocks += [f"![{name}]({name})\n\n{typeset(caption)}" for name, caption in pictures]
    blocks += ["## Proof", typeset(content.assurance)] if content.sections else []
    for section in content.sections:
        steps = markdown_report.steps(section.lines, content.parameters)
        blocks += [f"### {section.name}", typeset(*section.claim, "."), steps]
    return "\n\n".join(block.strip() for block in blocks if block.strip()) + "\n"


def html_region(content: RegionContent, pictures: Sequence[Picture]) -> str:
    def typeset(*parts: Part) -> str:
        return written(parts, HTML, content.parameters)

    statement = (f'<p class="{"formula" * line.depth}">{typeset(*line.parts)}</p>' for line in content.statement)
    body = [
        f"<h1>{escape(content.title)}</h1>",
        f"<p>{typeset(_POINTS)}</p>{displayed(content.definitions)}",
        f'<div class="conclusion">{"".join(statement)}</div>',
        *(f"<p>{typeset(*parts)}</p>" for parts in content.notes),
        *map(html_report.figure, pictures),
        f'<h2>Proof</h2><p class="note">{escape(content.assurance)}</p>' * bool(content.sections),
        *(
            html_report.steps(f"<b>{section.name}.</b> {typeset(*section.claim)}", section.lines, content.parameters)
            for section in content.sections
        ),
    ]
    return html_report.page(f"opcheck: {content.title}", body)
