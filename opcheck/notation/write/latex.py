"""Terms as LaTeX in ASCII but for letters such as Ł. It needs amsmath; Matplotlib reads all of it but `cases`."""

import unicodedata

from opcheck.notation.write.boxes import GREEK, Box, contains, notation
from opcheck.notation.write.spelling import in_text_mode
from opcheck.verifier.term import Term

_SIGNS = {"−": "-", "·": r"\cdot", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", ",": ", "}
_SIGNS |= {"×": r"\times", "→": r"\to", "∞": r"\infty", "∈": r"\in", "∧": r"\wedge", "∨": r"\vee", "¬": r"\neg"}
_SIGNS |= {"⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow", "↦": r"\mapsto", "′": "'", "′′": "''"}
_ACCENTS = {"\u0300": "grave", "\u0301": "acute", "\u0302": "hat", "\u0303": "tilde", "\u0308": "ddot"}


def to_latex(term: Term) -> str:
    return box_latex(notation(term))


def box_latex(box: Box) -> str:
    parts = [box_latex(part) for part in box.parts]
    match box.kind:
        case "row":
            return _concatenated(parts)
        case "name":
            letters = _concatenated([_letter(c) for c in box.text])
            return letters if len(box.text) == 1 else rf"\mathit{{{letters}}}"
        case "upright":
            return rf"\mathrm{{{box.text}}}"
        case "function":
            return f"\\{box.text}"
        case "words":
            return rf"\text{{{box.text}}}"
        case "operator":
            return f" {_SIGNS.get(box.text, box.text)} "
        case "fraction":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "power" | "subscript":
            return f"{parts[0]}{'^' if box.kind == 'power' else '_'}{{{parts[1]}}}"
        case "root":
            return rf"\sqrt{{{parts[0]}}}"
        case "fence" if box.text == "||" or contains(box, "fraction", "cases"):
            return rf"\left{box.text[0]}{parts[0]}\right{box.text[1]}"
        case "fence":
            return f"{box.text[0]}{parts[0]}{box.text[1]}"
        case "cases":
            lines = r" \\ ".join(f"{value} & {guard}" for value, guard in zip(parts[::2], parts[1::2], strict=True))
            return rf"\begin{{cases}} {lines} \end{{cases}}"
    return _SIGNS.get(box.text, box.text)


def _concatenated(parts: list[str]) -> str:
    """With a space where a letter would otherwise run into a command's name."""
    text = ""
    for part in parts:
        text += f" {part}" if text[-1:].isalpha() and part[:1].isalpha() and "\\" in text[-12:] else part
    return text


def _letter(character: str) -> str:
    if character.isascii():
        return r"\_" if character == "_" else character
    if character in _SIGNS:
        return _SIGNS[character]
    if character in GREEK:
        return f"\\{GREEK[character]}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{_letter(base)}}}"
    if character.isalpha() and in_text_mode(character):
        return rf"\text{{{character}}}"
    return rf"\mathrm{{[U{ord(character):04X}]}}"  # pdflatex has no glyph for it
