r"""LaTeX from a string that isn't raw, where Python or TOML has made a tab of the \t of \times."""

import re
from collections.abc import Callable

from opcheck.errors import InputError
from opcheck.notation.read import latex_words as words
from opcheck.notation.read.tokens import GREEK_LETTERS, located

_LETTERS = dict(zip("\a\b\f\n\r\t\v", "abfnrtv", strict=True))
_CONTROL = re.compile(r"(?!(?<=\r)\n)([\a\b\f\n\r\t\v])([a-zA-Z]*)")
_LONE_BACKSLASH = re.compile(r"(?<!\\)\\(?![a-zA-Z\\{},;:!|])")
_MACROS = {
    *words.MACROS, *words.LAYOUT, *words.TEXTS, *GREEK_LETTERS, *(font[1:] for font in words.FONTS),
    *(f"{size}{side}" for size in ("big", "bigg") for side in ("", "l", "r", "m")),
    "begin", "right", "not", "tag", "textcolor", "vspace", "vphantom",
    "tilde", "top", "triangle", "nabla", "newline", "rfloor", "rceil", "rangle",  # refused later, by their names
}  # fmt: skip
_REMEDY = 'use a raw string, as in r"\\frac{1}{2}", or in TOML single quotes'


def as_meant(text: str, plausibility: Callable[[str], int]) -> str:
    r"""The text with its macros put back.

    A line break before e may be real, or be \ne. Then the more plausible reading is taken, and a tie is refused.
    """
    macros = [match for match in _CONTROL.finditer(text) if _is_macro(match)]
    if "\begin" in text and (lone := _LONE_BACKSLASH.search(text)):
        raise located(text, lone.start(), rf"this string isn't raw, so this \ may have been \\: {_REMEDY}")
    doubtful = [match for match in macros if match[1] in "\n\t" and len(match[2]) < 3]
    all_back, sure_back = _restored(text, macros), _restored(text, [m for m in macros if m not in doubtful])
    if not doubtful or (lead := plausibility(all_back) - plausibility(sure_back)) > 0:
        return all_back
    if lead < 0:
        return sure_back
    raise _escaped(doubtful[0], f"{_REMEDY}; if it is meant, put a space after it")


def _name(match: re.Match[str]) -> str:
    return _LETTERS[match[1]] + match[2]


def _is_macro(match: re.Match[str]) -> bool:
    """Otherwise it is white space. A page break counts as that only at the start or the end of a line."""
    before, after = match.string[: match.start()][-1:], match.string[match.start() + 1 :][:1]
    is_space = match[1] in "\n\r\t" or (match[1] in "\f\v" and (before in "\n\r" or after in "\n\r"))
    if _name(match) not in _MACROS and not is_space:
        raise _escaped(match, _REMEDY)
    return _name(match) in _MACROS


def _restored(text: str, macros: list[re.Match[str]]) -> str:
    places = {match.start() for match in macros}
    return "".join(f"\\{_LETTERS[character]}" if place in places else character for place, character in enumerate(text))


def _escaped(match: re.Match[str], remedy: str) -> InputError:
    what = {"\n": "line break", "\t": "tab"}.get(match[1], "control character")
    problem = f"this {what} may be the start of \\{_name(match)} in a string that isn't raw: {remedy}"
    return located(_restored(match.string, [match]), match.start(), problem)
