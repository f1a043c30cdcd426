"""Split a formula's text into tokens, reading the symbols that people type or paste."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from opcheck.errors import InputError
from opcheck.verifier.errors import one_line

SPELLINGS = {
    "^": "**", "=": "==", "≔": ":=", "≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "≠": "!=",
    "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "&&": "&", "¬": "~",
    "∈": "in", "∉": "not in", "∖": "minus",
    **dict.fromkeys(("==>", "->", "⇒", "⟹", "→", "⟶"), "=>"),
    **dict.fromkeys(("<==>", "⇔", "⟺", "↔", "⟷"), "<=>"),
}  # fmt: skip
_GREEK_WORDS = (
    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi pi rho "
    "varrho sigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK_LETTERS = dict(zip(_GREEK_WORDS.split(), "αβγδεϵζηθϑικϰλμνξπρϱστυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
REFUSED = {
    "//": "// rounds a quotient down, or starts a comment: a formula has neither",
    "'": "a prime or a quotation mark isn't read: write out what it stands for",
    "%": "% is a remainder, which a formula can't have",
}
_NAMES = {"lambda": "λ", "π": "pi"}
_TOKEN = re.compile(
    rf"""(?P<space>[\s\u200b\ufeff]+|(?<=[\w)\]|])\s*[.,]\s*\Z)
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
      | (?P<superscript>⁻?[{SUPERSCRIPTS}]+)
      | (?P<keyword>(?:not\s+)?in\b)
      | (?P<symbol>\*\*|//|<==?>|==?>|->|<=|>=|==|!=|:=|&&
          |(?<=[\w)\]])\.(?=[^\W\d]|\()|(?<=[\w)\]]\ )\.(?=\ (?:[^\W\d]|\())|[-+*/^()\[\]<>=,;&|~∧∨√∞∪∩ℝ]
          |[{"".join(s for s in SPELLINGS if not s.isascii())}])
      | (?P<name>[^\W\d{SUPERSCRIPTS}][^\W{SUPERSCRIPTS}]*)""",
    re.VERBOSE,
)
_TRUTH_VALUE = r"\((?=[^(),<>=]*+[<>=])(?:(?!\bif\b)[^(),])*+\)"
# Each of these is an error in a plain formula.
_SIGN_OF_CODE = re.compile(
    rf"""[?\#] | :: | ;\s*$ | !\s*\( | [=!]==(?!>) | \b(?:return|def)\b | \bfunction\s*\w*\( | \blambda\s[\w\s,=.]*:
      | ^(?:[\w\s<>,]+=)?\s*\([\w\s]+,[\w\s,]+\)\s*[=-]>
      | (?:[^\W\d]\d*|\)|\.\d+)\.[^\W\d]\w | [^\W\d]\w\.[^\W\d] | (?<!\d)\.[*/^] | \.\d+[fFdD]\b
      | {_TRUTH_VALUE}\s*\* | \*\s*{_TRUTH_VALUE} | \b(?:min|max)\(\[
      | \b(?P<called>where|ifelse|clip|clamp|relu|[pf]min|[pf]max|fabs|minimum|maximum|MIN|MAX|float)\(""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str  # number, name, symbol, superscript or end; in LaTeX also function, word, gap and unknown
    text: str
    position: int
    typed: str = ""


def located(text: str, position: int, problem: str) -> InputError:
    """An error that points at its place in the formula."""
    line_start, line_end = text.rfind("\n", 0, position) + 1, (text + "\n").find("\n", position)
    start = max(line_start, position - 50)
    excerpt = one_line(text[start : min(line_end, position + 25)])
    lead = "..." if start > line_start else ""
    caret = " " * (len(lead) + position - start) + "^"
    line = text.count("\n", 0, position) + 1
    place = f"line {line}, " * ("\n" in text.strip()) + f"column {position - line_start + 1}"
    return InputError(f"{problem} ({place})\n    {lead}{excerpt}\n    {caret}")


def canonical_name(name: str) -> str:
    """As Python reads a name, so that a printed formula means the same there."""
    name = unicodedata.normalize("NFKC", name)
    return _NAMES.get(name, name)


def is_latex(text: str) -> bool:
    return any(mark in text for mark in "\\${}")


def is_code(text: str, operators: Collection[str]) -> bool:
    marks = (match for match in _SIGN_OF_CODE.finditer(text) if match["called"] not in operators)
    has_body = "{" in text and re.search(r"\breturn\b|\bfunction\b", text)
    return not is_latex(re.sub("[{}]", "", text) if has_body else text) and any(marks)


def is_raised(character: str) -> bool:
    return unicodedata.decomposition(character).startswith("<super>")


def tokenize(text: str) -> list[Token]:
    tokens: list[Token] = []
    position, has_brackets = 0, False
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            if text[position] in "⊗⊙∘⋆★⊕⊤⊥" and "=" in text[position:]:  # an operator's sign, in a left side
                tokens.append(Token("unknown", text[position], position, text[position]))
                position += 1
                continue
            raise located(text, position, REFUSED.get(text[position], f"unexpected {text[position]!r}"))
        word = match[0]
        match match.lastgroup:
            case "number":
                tokens.append(Token("number", word.replace("−", "-"), position, word))
            case "name" if raised := next(filter(is_raised, word), ""):
                power = unicodedata.normalize("NFKC", raised)
                raise located(text, position + word.index(raised), f"for a power, write ^{power} in place of {raised}")
            case "name":
                tokens.append(Token("name", canonical_name(word), position, word))
            case "symbol" if word in REFUSED:
                raise located(text, position, REFUSED[word])
            case "symbol" | "keyword":
                symbol = "*" if word == "." else SPELLINGS.get(word, " ".join(word.split()))
                has_brackets |= symbol in ("in", "not in")
                has_brackets |= word == "[" and text[:position].lower().endswith(("min", "max"))
                if word in "[]" and not has_brackets:
                    raise located(text, position, f"unexpected {word!r}: use round brackets")
                tokens.append(Token("symbol", symbol, position, word))
            case "superscript":
                digits = unicodedata.normalize("NFKC", word).replace("−", "-")
                tokens += [Token("superscript", "**", position, word), Token("number", digits, position, word)]
        position = match.end()
    return [*tokens, Token("end", "", len(text.rstrip()))]
