"""A document as a list of blocks, and that list in LaTeX, Markdown and HTML."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import assert_never

from opcheck.notation.write.boxes import Box
from opcheck.notation.write.html import HTML, table
from opcheck.notation.write.prose import Part, written
from opcheck.present.reports import html_report, latex_report, markdown_report
from opcheck.present.reports.content import Picture
from opcheck.present.text.proofs.argument import Line

# A display can't stand in a cell of a long table.
_IN_A_CELL = latex_report.LATEX._replace(display=lambda lines: " ".join(map(latex_report.LATEX.inline, lines)))
Words = Sequence[Part]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    opens_appendix: bool = False


@dataclass(frozen=True)
class Paragraph:
    words: Words
    display: Sequence[Box] = ()  # formulas that follow the words, a line each
    is_item: bool = False


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Words]]
    widths: Sequence[float]  # as shares of a printed line


@dataclass(frozen=True)
class Proposition:
    number: int
    body: Sequence[Paragraph | Table]


@dataclass(frozen=True)
class ProofOf:
    number: int


@dataclass(frozen=True)
class Steps:
    title: Words
    lines: Sequence[Line]


@dataclass(frozen=True)
class Figure:
    picture: Picture
    file: str


Block = Heading | Paragraph | Table | Proposition | ProofOf | Steps | Figure


def as_latex(blocks: Sequence[Block], parameters: Collection[str]) -> str:
    return latex_report.article(_latex(blocks, parameters), "array,booktabs,float,longtable")


def _latex(blocks: Sequence[Block], parameters: Collection[str]) -> Iterator[str]:
    def typeset(words: Words) -> str:
        return latex_report.typeset(words, parameters)

    for block in blocks:
        match block:
            case Heading(text, level, opens_appendix):
                command = "\\clearpage\\appendix\n" * opens_appendix + "\\" + "sub" * (level - 1) + "section"
                yield f"\n{command}{{{latex_report.LATEX.text(text)}}}"
            case Paragraph(words, display, is_item):
                text = typeset(words) + latex_report.LATEX.display(list(display)).rstrip()
                yield (
                    rf"\opstep{{2em}}{{\llap{{--\enspace}}{text}}}"
                    if is_item
                    else rf"\noindent{{\sloppy {text}\par}}\smallskip"
                )
            case Table(header, rows, widths):
                columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{width:.2f}\linewidth}}" for width in widths)
                yield r"{\upshape\small\renewcommand{\arraystretch}{1.25}"
                yield rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}"
                yield rf"\toprule {' & '.join(map(latex_report.LATEX.text, header))} \\ \midrule \endhead"
                yield from (" & ".join(written(cell, _IN_A_CELL, parameters) for cell in row) + r" \\" for row in rows)
                yield r"\bottomrule\end{longtable}}"
            case Proposition(number, body):
                yield rf"\begin{{proposition}}\label{{opcheck:{number}}}"
                yield from _latex(body, parameters)
                yield r"\end{proposition}"
            case ProofOf(number):
                yield "\n" + rf"\subsection*{{Proof of Proposition~\ref{{opcheck:{number}}}}}"
            case Steps(title, lines):
                yield rf"\par\medskip\noindent{{\bfseries\boldmath {typeset(title)}}}\nopagebreak"
                yield from latex_report.steps(lines, parameters)
            case Figure(picture, file):
                yield latex_report.figure(file, picture.caption, parameters, "H")
            case _:
                assert_never(block)


def as_markdown(blocks: Sequence[Block], parameters: Collection[str]) -> str:
    return "\n\n".join(each.strip() for each in _markdown(blocks, parameters) if each.strip()) + "\n"


def _markdown(blocks: Sequence[Block], parameters: Collection[str]) -> Iterator[str]:
    form, one_line = markdown_report.BLOCK, markdown_report.ONE_LINE
    for block in blocks:
        match block:
            case Heading(text, level, _):
                yield f"{'#' * level} {form.text(text)}"
            case Paragraph(words, display, is_item):
                yield "- " * is_item + written(words, one_line if is_item else form, parameters)
                yield form.display(list(display))
            case Table(header, rows, _):
                cells = ([written(cell, one_line, parameters) for cell in row] for row in rows)
                yield "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *cells))
            case Proposition(number, body):
                first, *rest = _markdown(body, parameters)
                yield from (f"**Proposition {number}.** {first}", *rest)
            case ProofOf(number):
                yield f"## Proof of Proposition {number}"
            case Steps(title, lines):
                yield from (f"**{written(title, one_line, parameters)}**", markdown_report.steps(lines, parameters))
            case Figure(picture, file):
                yield f"![{picture.name}]({file})\n\n{written([picture.caption], form, parameters)}"
            case _:
                assert_never(block)


def as_html(blocks: Sequence[Block], parameters: Collection[str]) -> str:
    title = next(block.text for block in blocks if isinstance(block, Heading))
    return html_report.page(title, _html(blocks, parameters))


def _html(blocks: Sequence[Block], parameters: Collection[str]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Heading(text, level, _):
                yield f"<h{level}>{escape(text)}</h{level}>"
            case Paragraph(words, display, is_item):
                text = written(words, HTML, parameters) + HTML.display(list(display))
                yield f"<ul><li>{text}</li></ul>" if is_item else f"<p>{text}</p>"
            case Table(header, rows, _):
                cells = ([written(cell, HTML, parameters) for cell in row] for row in rows)
                yield f'<div class="verdicts">{table(header, cells)}</div>'
            case Proposition(number, body):
                first, *rest = _html(body, parameters)
                yield from (first.replace("<p>", f"<p><b>Proposition {number}.</b> ", 1), *rest)
            case ProofOf(number):
                yield f"<h2>Proof of Proposition {number}</h2>"
            case Steps(title, lines):
                yield html_report.steps(written(title, HTML, parameters), lines, parameters)
            case Figure(picture, _):
                yield html_report.figure(picture, parameters)
            case _:
                assert_never(block)
