"""The report as Markdown, with formulas between dollar signs, as GitHub, Jupyter and Pandoc read them."""

import re
import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence

from opcheck.notation.write.boxes import Box
from opcheck.notation.write.latex import box_latex
from opcheck.notation.write.prose import Format, written
from opcheck.present.reports.content import HOW_TO_READ, Content
from opcheck.present.text.explain import Section
from opcheck.present.text.proofs.argument import Line

_DEEPEST = 9  # some readers give up on lists that are nested further


def _text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&#~])", r"\\\1", text)


def _inline(box: Box) -> str:
    """A bar would end a table's cell, < may start a tag, and two backslashes may be read as one."""
    latex = box_latex(box).replace("|", r"\vert ").replace("<", r"\lt").replace(">", r"\gt").replace("\\\\", r"\cr")
    return f"${latex.strip()}$"


def _display(lines: list[Box]) -> str:
    return "".join(f"\n\n$$\n{box_latex(line)}\n$$" for line in lines) + "\n\n"


BLOCK = Format(_text, _inline, _display)
ONE_LINE = Format(_text, _inline, lambda lines: " ".join(map(_inline, lines)))


def markdown_report(content: Content, pictures: Iterable[tuple[str, str]]) -> str:
    """`pictures` are file names with their captions."""
    table = [
        (row.name, written(row.claim, ONE_LINE), row.verdict, written(row.evidence, ONE_LINE, content.parameters))
        for row in content.rows
    ]
    images = [f"![{name}]({name})\n\n{written([caption], BLOCK)}" for name, caption in pictures]
    blocks = [
        f"# {content.title}",
        *(written(parts, BLOCK, content.parameters) for parts in content.preamble),
        _display([*content.definitions, *content.derived]),
        *(written(parts, BLOCK, content.parameters) for parts in content.hypotheses),
        f"**{content.conclusion}** {written([content.remarks], ONE_LINE, content.parameters)}",
        *(written(parts, BLOCK, content.parameters) for parts in content.notes),
        "## Verdicts",
        "\n".join(
            f"| {' | '.join(row)} |" for row in [("property", "claim", "verdict", "evidence"), ["---"] * 4, *table]
        ),
        written([HOW_TO_READ], BLOCK),
        *(["## Plots", *images] if images else []),
        *(["## Proofs and counterexamples"] if content.sections else []),
        *(block for section in content.sections for block in _proof(section, content)),
    ]
    return "\n\n".join(block.strip() for block in blocks if block.strip()) + "\n"


def _proof(section: Section, content: Content) -> Iterator[str]:
    yield f"### {section.name}, {section.verdict}"
    yield f"Claim: {written(section.claim, BLOCK, content.parameters)}"
    yield steps(section.lines, content.parameters)


def steps(lines: Sequence[Line], parameters: Collection[str]) -> str:
    items = []
    for line in lines:
        indent, level = "  " * min(line.depth, _DEEPEST), f"(level {line.depth + 1}) " * (line.depth > _DEEPEST)
        text = textwrap.indent(written((*line.title, " ", *line.parts), BLOCK, parameters), f"{indent}  ").strip()
        items.append(f"{indent}- {level}{text}")
    return "\n".join(items)
