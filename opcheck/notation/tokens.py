"""Split a formula's text into tokens, reading the symbols that people type or paste."""

import re
import unicodedata
from typing import NamedTuple

from opcheck.errors import InputError

_SPELLINGS = {
    "^": "**", "=": "==", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "−": "-", "–": "-",
    "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "∧": "&", "&&": "&", "∨": "|", "||": "|", "¬": "~",
}  # fmt: skip
_NAMES = {"lambda": "λ", "π": "pi"}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    rf"""(?P<space>[\s\u200b\ufeff]+)
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
      | (?P<superscript>⁻?[{_SUPERSCRIPTS}]+)
      | (?P<name>[^\W\d{_SUPERSCRIPTS}][^\W{_SUPERSCRIPTS}]*)
      | (?P<symbol>\*\*|<=|>=|==|!=|&&|\|\||[-+*/^()<>=,&|~≤⩽≥⩾≠−–×·⋅∗÷∧∨¬√])""",
    re.VERBOSE,
)
_HINTS = {
    **dict.fromkeys("[]{}", "use round brackets"),
    ".": "write functions bare, as in sqrt(x)",
    "\\": "write the formula in plain text, not LaTeX",
    "∞": "leave an unbounded side out, as in p > 0",
}


class Token(NamedTuple):
    kind: str  # number, name, symbol or end
    text: str
    position: int


def located(text: str, position: int, problem: str) -> InputError:
    """An error that points at its place in the formula."""
    start = max(0, position - 50)
    excerpt = "".join(c if c.isprintable() else " " for c in text[start : position + 25])
    lead = "..." if start else ""
    caret = " " * (len(lead) + position - start) + "^"
    return InputError(f"{problem} (column {position + 1})\n    {lead}{excerpt}\n    {caret}")


def canonical_name(name: str) -> str:
    name = unicodedata.normalize("NFKC", name)
    return _NAMES.get(name, name)


def tokenize(text: str) -> list[Token]:
    tokens: list[Token] = []
    position = 0
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            hint = _HINTS.get(text[position])
            raise located(text, position, f"unexpected {text[position]!r}" + (f": {hint}" if hint else ""))
        word = match[0]
        match match.lastgroup:
            case "number":
                tokens.append(Token("number", word.replace("−", "-"), position))
            case "name":
                tokens.append(Token("name", canonical_name(word), position))
            case "symbol":
                tokens.append(Token("symbol", _SPELLINGS.get(word, word), position))
            case "superscript":
                digits = unicodedata.normalize("NFKC", word).replace("−", "-")
                tokens += [Token("symbol", "**", position), Token("number", digits, position)]
        position = match.end()
    return [*tokens, Token("end", "", len(text))]
