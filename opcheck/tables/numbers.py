"""Numbers as people write them: with either decimal mark, grouped digits, a currency or a unit."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

_SIGNS = "$¢£¤¥֏؋৲৳૱௹฿៛\u20a0-\u20cf"  # Unicode's currency symbols
_CURRENCY = rf"(?-i:[A-Z]{{0,3}})[{_SIGNS}]|(?-i:Rs\.?)"
_LETTER = r"[^\W\d_]"
_PLAIN_UNIT = rf" ?[%‰{_SIGNS}]| ?°[CF]?| {_LETTER}{{1,4}}"
_ANY_UNIT = rf" ?{_LETTER}{{1,12}}[23]?(?:/{_LETTER}{{1,6}}[23]?)?\.?"


class Number(NamedTuple):
    text: str  # as Python writes it
    unit: str
    plain: bool  # False for a unit that might as well be part of a code or a name, as in 12A and 5 Avenue


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}|\d+"
    digits = rf"(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?|(?a:inf(?:inity)?)(?!\w)"
    return re.compile(rf"([+-]?)({_CURRENCY})? ?([+-]?)({digits})(?:({_PLAIN_UNIT})|({_ANY_UNIT}))?", re.IGNORECASE)


_NUMBERS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_GROUPING = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_OWED = re.compile(rf"({_CURRENCY})? ?\( ?([^()+-]+?) ?\)( ?[%{_SIGNS}])?")  # an accountant's negative amount
_NIL = re.compile(rf"({_CURRENCY}) *-")  # and zero


def number(text: str, decimal: str) -> Number | None:
    plain = (text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")).strip()
    if ")" in plain and (owed := _OWED.fullmatch(plain)):
        plain = f"-{owed[1] or ''}{owed[2]}{owed[3] or ''}"
    elif plain.endswith("-") and (nil := _NIL.fullmatch(plain)):
        plain = f"{nil[1]}0"
    if not (match := _NUMBERS[decimal].fullmatch(plain)) or (match[1] and match[3]):
        return None
    unit = (match[2] or "") + (match[5] or match[6] or "").strip()
    return Number(match[1] + match[3] + match[4].translate(_GROUPING[decimal]), unit, not match[6])


def _is_plain(text: str, decimal: str) -> bool:
    found = number(text, decimal)
    return found is not None and found.plain


def is_number(text: str) -> bool:
    return any(_is_plain(text, decimal) for decimal in _NUMBERS)


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that the texts show, unless they show both or neither. "1,234" and "12." show neither."""
    texts = [text for text in texts if not text.endswith(".")]
    shown = {
        mark for text in texts for mark, other in (".,", ",.") if _is_plain(text, mark) and not number(text, other)
    }
    return shown.pop() if len(shown) == 1 else None
