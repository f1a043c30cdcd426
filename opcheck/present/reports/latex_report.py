"""The report as a LaTeX article for pdflatex: a proposition of what is settled, its proof, and a remark on the rest."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence

from opcheck.notation.write.boxes import Box
from opcheck.notation.write.latex import box_latex
from opcheck.notation.write.prose import Format, Part, written
from opcheck.notation.write.sentences import as_text
from opcheck.notation.write.spelling import NEEDS_T1, in_text_mode
from opcheck.present.reports.content import Content, Row
from opcheck.present.text.explain import Section
from opcheck.present.text.proofs.argument import Line

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,amsthm,graphicx}
\newtheorem{proposition}{Proposition}
\theoremstyle{remark}
\newtheorem*{remark}{Remark}
% \opstep{indent}{text} is a step of a proof. \opline{formula} is a display, which shrinks if it is too wide.
\newcommand{\opstep}[2]{\par{\leftskip=#1\relax\rightskip=0pt plus 1fil\lineskip=2pt\noindent#2\par}\smallskip}
\newsavebox{\opbox}
\newlength{\oproom}
\newcommand{\opline}[1]{\par\nopagebreak[2]\smallskip
  \setlength{\oproom}{\dimexpr\linewidth-\leftskip-2em\relax}\sbox{\opbox}{\upshape$\displaystyle#1$}%
  \noindent\hspace*{2em}\ifdim\wd\opbox>\oproom\resizebox{\oproom}{!}{\usebox{\opbox}}\else\usebox{\opbox}\fi
  \par\smallskip}
"""
_FONTS = "\\usepackage[T1]{fontenc}\n\\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}\n"
_SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"},
}
_MOST_INDENT = 14  # em


def _text(text: str) -> str:
    return "".join(
        _SPECIAL.get(c, c) if c.isascii() and c.isprintable() else in_text_mode(c) or _inline(Box("name", c))
        for c in unicodedata.normalize("NFC", text)
    )


def article(blocks: Iterable[str], packages: str = "") -> str:
    """In ASCII. A few letters, such as ą, need fonts that a plain article doesn't load."""
    body = "".join(c if c.isascii() else in_text_mode(c) or c for c in "\n".join(filter(None, blocks)))
    fonts = _FONTS * any(macro in body for macro in NEEDS_T1)
    further = f"\\usepackage{{{packages}}}\n" * bool(packages)
    return f"{_PREAMBLE}{further}{fonts}\\begin{{document}}\n{body}\n\\end{{document}}\n"


def _inline(box: Box) -> str:
    return f"${box_latex(box).strip()}$"


def _display(lines: list[Box]) -> str:
    return "".join(f"\n\\opline{{{box_latex(line)}}}" for line in lines) + "\n"


LATEX = Format(_text, _inline, _display)


def latex_report(content: Content, pictures: Iterable[tuple[str, str]]) -> str:
    """`pictures` are file names with their captions. The article compiles without those files too."""
    settled = [row for row in content.rows if row.verdict in ("proved", "refuted")]
    unsettled = [row for row in content.rows if row not in settled]
    blocks = [*_proposition(content), *_proof(content)] if settled else [_setting(content)]
    if unsettled:
        blocks += [r"\begin{remark}", "The following are neither proved nor refuted."]
        blocks += [_item(row, content, f" ({row.verdict}: {as_text(row.evidence)})") for row in unsettled]
        blocks += [_text(content.conclusion) * (content.verdict in ("sampled", "unknown")), r"\end{remark}"]
    if content.notes:
        blocks += [r"\begin{remark}", *(_typeset(content, *parts) for parts in content.notes), r"\end{remark}"]
    blocks += [figure(name, caption) for name, caption in pictures]
    return article(blocks)


def figure(name: str, caption: str, parameters: Collection[str] = (), place: str = "htbp") -> str:
    image = rf"\includegraphics[scale=0.94]{{{name}}}"
    body = rf"\begin{{figure}}[{place}]\centering{image}" + f"\n\\caption{{{written([caption], LATEX, parameters)}}}"
    return rf"\IfFileExists{{{name}}}{{{body}\end{{figure}}}}{{}}"


def typeset(parts: Iterable[Part], parameters: Collection[str]) -> str:
    return written(parts, LATEX, parameters).strip().replace("}\n ", "}\n\\noindent ")


def _typeset(content: Content, *parts: Part) -> str:
    return typeset(parts, content.parameters)


def _setting(content: Content) -> str:
    formulas = f", and let{_display(content.definitions)}" if content.definitions else "."
    lines = [*(_typeset(content, *parts) for parts in content.preamble), "Let $x, x_2, y, y_2, z$ range over $[0, 1]$"]
    assumed = [rf"\opstep{{{2 * bool(k)}em}}{{{_typeset(content, *p)}}}" for k, p in enumerate(content.hypotheses)]
    return "\n".join([rf"\noindent {' '.join(lines)}{formulas}".rstrip(), *assumed])


def _item(row: Row, content: Content, note: str = "") -> str:
    tag = "" if row.name == "claim" else rf"\textup{{({_text(row.name)})}} "
    return rf"\opstep{{2em}}{{{tag}{_typeset(content, *row.claim, note)}}}"


def _proposition(content: Content) -> Iterator[str]:
    family = bool(content.problem.parameters)
    choice = ", for some such operators" * bool(content.classes) + ", for some parameter value in range" * family
    leads = {
        "proved": f"The following hold at every point{', for every parameter value in range' * family}.",
        "refuted": f"Each of the following fails at some point{choice}.",
    }
    if len(content.rows) == 1:
        leads = {v: t.replace("Each of the", "The").replace(" hold ", " holds ") for v, t in leads.items()}
    yield r"\begin{proposition}"
    yield _setting(content)
    for verdict, lead in leads.items():
        if rows := [row for row in content.rows if row.verdict == verdict]:
            yield rf"\smallskip\noindent {lead}"
            yield from (_item(row, content) for row in rows)
    subject = "$(T, I)$" if content.pair else f"${content.rows[0].name[0]}$"
    if content.verdict in leads and content.subject:
        state = "is" if content.verdict == "proved" else "is not always" if family else "is not"
        yield rf"\smallskip\noindent Hence {subject} {state} {content.subject}."
    if content.record.derivation:
        yield f"Moreover,{_display(content.derived)}".rstrip()
    yield r"\end{proposition}"


def _proof(content: Content) -> Iterator[str]:
    yield r"\begin{proof}"
    yield _text(f"Each step below was checked by opcheck. {content.reliance or 'None rests on a solver.'}")
    for section in content.sections:
        yield from _steps(section, content)
    yield r"\end{proof}"


def _steps(section: Section, content: Content) -> Iterator[str]:
    name = section.name if section.name in content.record.properties else "The derived formula"
    name = "The claim" if name == "claim" else name.replace("lemma", "Lemma")
    if section.is_routine:
        yield rf"\opstep{{0em}}{{\textbf{{{name}.}} {_typeset(content, *section.lines[0].parts)}}}"
        return
    yield rf"\par\medskip\noindent\textbf{{{name} {'holds' if section.verdict == 'proved' else 'fails'}.}}\nopagebreak"
    yield from steps(section.lines, content.parameters)


def steps(lines: Sequence[Line], parameters: Collection[str]) -> Iterator[str]:
    unit = min(1, _MOST_INDENT / (1 + max(line.depth for line in lines)))
    for line in lines:
        title = rf"\textit{{{typeset(line.title, parameters)}}} " if line.title else ""
        yield rf"\opstep{{{unit * (line.depth + 1):.3g}em}}{{{title}{typeset(line.parts, parameters)}}}"
    yield r"\smallskip"
