"""Cells of text: which are missing, which are numbers, and whether their column is numeric."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from opcheck.errors import InputError
from opcheck.tables.arguments import listing, notice, option
from opcheck.tables.options import ReadOptions

MISSING = frozenset(
    {"", "?", "na", "n/a", "n.a.", "nan", "-nan", "null", "<na>", "nat", "missing", "\\n", "(null)", "(blank)"}
    | {"#n/a", "#na", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"}
)
# Among words these may be categories, as in a side effect of "none".
_MISSING_NUMBER = MISSING | {"-", "--", "---", "–", "—", ".", "..", "...", "none", "nil", "unknown", "n.d.", "nd"}
_FEW_VALUES = 10


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|\d+"
    digits = rf"(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?|(?a:inf(?:inity)?)"
    return re.compile(rf"([+-]?)([$€£¥]?) ?([+-]?)({digits})( ?[%$€£¥]| ?°[CF]?| [^\W\d_]{{1,4}})?", re.IGNORECASE)


_NUMBERS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_GROUPING = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip().strip("\u200b\ufeff").strip())


def _number(text: str, decimal: str) -> tuple[str, str] | None:
    """The number as Python writes it, and its unit."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")
    if not (match := _NUMBERS[decimal].fullmatch(plain.strip())) or (match[1] and match[3]):
        return None
    return match[1] + match[3] + match[4].translate(_GROUPING[decimal]), match[2] + (match[5] or "").strip()


def is_number(text: str) -> bool:
    return any(_number(text, decimal) for decimal in _NUMBERS)


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that the texts show, unless they show both or neither. "1,234" shows neither."""
    shown = {mark for text in texts for mark, other in (".,", ",.") if _number(text, mark) and not _number(text, other)}
    return shown.pop() if len(shown) == 1 else None


def read_column(name: str, cells: pd.Series, options: ReadOptions, decimal: str | None, in_file: bool) -> pd.Series:
    """A column of text as numbers, or else as categories. `decimal` is the mark that the rest of the table shows."""
    codes, distinct = pd.factorize(cells)
    texts = [tidy(str(value)) for value in distinct]
    declared = {tidy(word).casefold() for word in options.missing}
    folded = [text.casefold() for text in texts]
    if name not in options.categorical:
        absent = np.array([text in _MISSING_NUMBER or text in declared for text in folded], bool)
        column = _Cells(name, cells.index, codes, texts, absent)
        if (numbers := column.as_numbers(options.decimal, decimal, in_file)) is not None:
            return numbers
    if not in_file:  # the words of a DataFrame are taken as they are
        return cells.mask(np.array([*(text in declared for text in folded), False])[codes]) if declared else cells
    words = [None if key in MISSING or key in declared else text for text, key in zip(texts, folded, strict=True)]
    _report_spellings(name, words)
    return pd.Series(np.array([*words, None], object)[codes], cells.index, dtype=object)


def _report_spellings(name: str, words: Sequence[str | None]) -> None:
    first: dict[str, str] = {}
    for word in filter(None, words):
        if (other := first.setdefault(word.casefold(), word)) != word:
            notice(f"column {name!r} has both {other!r} and {word!r}, which count as different categories")
            return


class _Cells:
    def __init__(self, name: str, rows: pd.Index, codes: np.ndarray, texts: Sequence[str], absent: np.ndarray) -> None:
        self.name, self.rows, self.codes, self.texts, self.absent = name, rows, codes, texts, absent
        self.counts = np.bincount(codes + 1, minlength=len(texts) + 1)[1:]

    def as_numbers(self, chosen: str | None, shown: str | None, in_file: bool) -> pd.Series | None:
        readings = {mark: self._read(mark) for mark in ([chosen] if chosen else dict.fromkeys([shown or ".", *".,"]))}
        decimal = max(readings, key=lambda mark: self.counts[[number is not None for number in readings[mark]]].sum())
        numbers = readings[decimal]
        numeric = np.array([number is not None for number in numbers], bool)
        if not numeric.any() or not self._free_of_words(numeric):
            return None
        if not in_file and not self.absent.any():
            if numeric.sum() > 2:
                notice(f"column {self.name!r} holds numbers as text, which become categories; convert it to mine them")
            return None
        if not chosen and not shown:
            self._require_one_reading(readings[","], readings["."])
        units = sorted({number[1] for number in numbers if number})
        if len(units) > 1 or (units[0] and numeric.sum() <= _FEW_VALUES):
            self._report_units(units, numeric)
            return None
        if units[0]:
            notice(f"column {self.name!r} is read as numbers, without the unit {units[0]!r}")
        values = pd.Series(np.array([*(float(n[0]) if n else np.nan for n in numbers), np.nan])[self.codes], self.rows)
        whole = all(n is None or (n[0].lstrip("+-").isdigit() and len(n[0]) < 16) for n in numbers)
        return values.astype("Int64") if whole else values

    def _read(self, decimal: str) -> list[tuple[str, str] | None]:
        return [
            None if absent else _number(text, decimal) for text, absent in zip(self.texts, self.absent, strict=True)
        ]

    def _free_of_words(self, numeric: np.ndarray) -> bool:
        """Whether every cell is a number or missing. A few words among many numbers are an error."""
        words = np.flatnonzero(~numeric & ~self.absent)
        if not len(words):
            return True
        share = self.counts[words].sum() / self.counts[~self.absent].sum()
        if share > 1 / 2 and numeric.sum() <= _FEW_VALUES:
            return False
        shown = listing((self.texts[word] for word in words.tolist()), 3)
        like_a_scale = len(self.texts) <= _FEW_VALUES and share > 1 / 10 and self.counts[words].min() > 1  # 1, 2, more
        if share > 1 / 2 or numeric.sum() <= 2 or like_a_scale:
            notice(f"column {self.name!r} mixes numbers with {shown}, and becomes categories")
            return False
        row = self.rows[np.argmax(self.codes == words[0])]
        raise InputError(
            f"column {self.name!r} is numeric except for {shown}, first in row {row}. Correct the cell, count the "
            f"word as missing with {option('missing')}, or name the column in {option('categorical')} or "
            f"{option('exclude')}"
        )

    def _require_one_reading(self, with_comma: Sequence[object], with_point: Sequence[object]) -> None:
        if [n is None for n in with_comma] == [n is None for n in with_point]:
            for text, one, other in zip(self.texts, with_comma, with_point, strict=True):
                if one != other and "," in text:
                    raise InputError(
                        f"in column {self.name!r}, {text!r} may have a decimal comma or a thousands separator; "
                        f"set {option('decimal')} to ',' or '.'"
                    )

    def _report_units(self, units: Sequence[str], numeric: np.ndarray) -> None:
        if len(units) > 1 and numeric.sum() > _FEW_VALUES:
            shown = listing((unit or "no unit" for unit in units), 4)
            raise InputError(
                f"the numbers of column {self.name!r} come in different units: {shown}. Give them one unit, "
                f"or name the column in {option('categorical')} or {option('exclude')}"
            )
        notice(f"column {self.name!r} holds a few numbers with units, and becomes categories")
