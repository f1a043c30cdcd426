"""The report as one HTML file, with nothing to download."""

import base64
from collections.abc import Collection, Iterable, Sequence
from html import escape

from opcheck.notation.write.html import HTML
from opcheck.notation.write.prose import written
from opcheck.present.plots.figures import rendered
from opcheck.present.reports.content import HOW_TO_READ, Content, Picture
from opcheck.present.reports.notebook import paragraphs, setting_html, verdict_html, verdict_table
from opcheck.present.text.explain import Section
from opcheck.present.text.proofs.argument import Line

_STYLE = """
body { font: 1.06rem/1.5 "STIX Two Text", Cambria, Georgia, serif; color: #1c1c1c; background: #fff;
       max-width: 54rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
math { font-family: "STIX Two Math", "Cambria Math", "Latin Modern Math", "DejaVu Math TeX Gyre", math; }
h1 { font-size: 1.7rem; }
h2 { font-size: 1.25rem; margin-top: 2rem; break-after: avoid; }
.formula { text-indent: 1.5rem; }
.conclusion { background: #f3f5f7; padding: 0.7rem 1rem; }
.verdicts { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; border-block: 1.5px solid #444; }
th { border-bottom: 1px solid #444; }
th, td { padding: 0.25rem 0.8rem 0.25rem 0; vertical-align: baseline; }
figure { margin: 1.5rem 0; text-align: center; break-inside: avoid; }
img { max-width: 100%; }
figcaption, .note { font-size: 0.92rem; color: #555; }
details { border-top: 1px solid #ddd; padding: 0.4rem 0; }
summary { cursor: pointer; }
details p { margin: 0.2rem 0; }
.within { margin-left: 0.3rem; padding-left: 0.8rem; border-left: 1px solid #ccc; }
"""
_OPEN_LINES = 40  # a longer proof starts folded


def html_report(content: Content, pictures: Sequence[Picture]) -> str:
    direction = written([content.remarks], HTML, content.parameters)
    body = [
        f"<h1>{escape(content.title)}</h1>",
        setting_html(content),
        f'<p class="conclusion"><b>{escape(content.conclusion)}</b> {direction}</p>'
        + paragraphs(content, content.notes),
        f'<h2>Verdicts</h2><div class="verdicts">{verdict_table(content)}</div>',
        f'<p class="note">{written([HOW_TO_READ], HTML)}</p>',
        *(["<h2>Plots</h2>", *map(figure, pictures)] if pictures else []),
        "<h2>Proofs and counterexamples</h2>" * bool(content.sections),
        *(_proof(section, content) for section in content.sections),
    ]
    return page(f"opcheck: {content.conclusion}", body)


def page(title: str, body: Iterable[str]) -> str:
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<link rel="icon" href="data:,">',
        f"<title>{escape(title)}</title>",
        f"<style>{_STYLE}</style>",
    ]
    return "\n".join(
        ['<!DOCTYPE html>\n<html lang="en">\n<head>', *head, "</head>\n<body>", *body, "</body>\n</html>\n"]
    )


def figure(picture: Picture, parameters: Collection[str] = ()) -> str:
    data = base64.b64encode(rendered(picture.figure, "png", 200)).decode()
    pixels = round(picture.figure.get_figwidth() * 118)
    image = f'<img alt="{picture.name}" width="{pixels}" src="data:image/png;base64,{data}">'
    return f"<figure>{image}<figcaption>{written([picture.caption], HTML, parameters)}</figcaption></figure>"


def _proof(section: Section, content: Content) -> str:
    claim = written(section.claim, HTML, content.parameters)
    return steps(f"<b>{section.name}</b>, {verdict_html(section.verdict)}: {claim}", section.lines, content.parameters)


def steps(summary: str, lines: Sequence[Line], parameters: Collection[str]) -> str:
    markup, depth = [f"<details{' open' * (len(lines) <= _OPEN_LINES)}>", f"<summary>{summary}</summary>"], -1
    for line in lines:
        markup.append('<div class="within">' * (line.depth - depth) + "</div>" * (depth - line.depth))
        title, text = (written(parts, HTML, parameters) for parts in (line.title, line.parts))
        markup.append(f"<p><i>{title}</i> {text}</p>\n" if title else f"<p>{text}</p>\n")
        depth = line.depth
    return "".join([*markup, "</div>" * (depth + 1), "</details>"])
