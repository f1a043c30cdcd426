"""Cells of text: which are missing, which are numbers, and whether their column is numeric."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from opcheck.errors import InputError, notice
from opcheck.tables.arguments import listing, option
from opcheck.tables.numbers import Number, is_number, number
from opcheck.tables.options import ReadOptions
from opcheck.tables.times import read_times

MISSING = frozenset(
    {
        "",
        "?",
        "na",
        "n/a",
        "n.a.",
        "nan",
        "-nan",
        "null",
        "<na>",
        "nat",
        "missing",
        "\\n",
        "(null)",
        "<null>",
        "(blank)",
    }
    | {"#n/a", "#na", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"}
)
_NEVER_A_CATEGORY = frozenset(word for word in MISSING if word[:1] in ("", "?", "#", "\\"))
# Among words these may be categories, as in a side effect of "none".
_MISSING_NUMBER = MISSING | {"-", "--", "---", "–", "—", ".", "..", "...", "none", "nil", "unknown", "n.d.", "nd"}
_FEW_VALUES = 10
_DIGIT = re.compile(r"\d")


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip().strip("\u200b\ufeff").strip())


class Marks(NamedTuple):
    """What the rest of a file shows."""

    decimal: str | None
    separator: str


def read_column(name: str, cells: pd.Series, options: ReadOptions, marks: Marks | None) -> pd.Series:
    """A column of text as numbers, as times, or else as categories. `marks` is None for a frame.

    The words that were taken for missing cells are in the result's `attrs["missing"]`.
    """
    codes, distinct = pd.factorize(cells.to_numpy() if isinstance(cells.dtype, np.dtype) else cells.array)
    texts = [tidy(str(value)) for value in distinct.tolist()]
    declared = {tidy(word).casefold() for word in options.missing}
    folded = [text.casefold() for text in texts]

    def among(words: frozenset[str]) -> np.ndarray:
        return np.array([text in words or text in declared for text in folded], bool)

    def noting(column: pd.Series, absent: np.ndarray) -> pd.Series:
        if words := [text for text in compress(texts, absent) if text]:
            column.attrs["missing"] = words
        return column

    if name not in options.categorical:
        absent = among(_MISSING_NUMBER)
        present = [None if gap else text for text, gap in zip(texts, absent, strict=True)]
        if (times := read_times(name, present, options.date_order)) is not None:
            return noting(times.reindex(codes).set_axis(cells.index), absent)
        if (numbers := _Cells(name, cells.index, codes, texts, absent).as_numbers(options.decimal, marks)) is not None:
            return noting(numbers, absent)
        _report_figures(name, [text for text in present if text is not None], int((codes >= 0).sum()))
    if marks is None:  # the words of a DataFrame are taken as they are
        absent = among(frozenset())
        return noting(cells.mask(np.append(absent, False)[codes]), absent) if declared else cells
    absent = among(MISSING)
    sizes = {text: float(n.text) for text in compress(texts, ~absent) if (n := number(text, ".")) and not n.unit}
    numbered = sizes.keys() == set(compress(texts, ~absent))
    if not numbered and name in options.categorical:
        absent = among(_NEVER_A_CATEGORY)
        if kept := list(compress(texts, among(MISSING) & ~absent)):
            notice(f"column {name!r} keeps {listing(kept)} as a category; if it isn't one, set {option('missing')}")
    words = [None if gap else text for text, gap in zip(texts, absent, strict=True)]
    report_spellings(f"column {name!r}", words)
    column = pd.Series(np.array([*words, None], object)[codes], cells.index, dtype=object)
    return noting(
        column.astype(pd.CategoricalDtype(sorted(sizes, key=sizes.__getitem__))) if numbered else column, absent
    )


def _report_figures(name: str, texts: Sequence[str], cells: int) -> None:
    """Amounts and times are written in more ways than are read. Values that never repeat get another notice."""
    some = texts[:200]
    if not _FEW_VALUES < len(texts) < cells or not all(map(_DIGIT.search, some)) or any(map(is_number, some)):
        return
    if not all(number(text, ".") for text in some):
        notice(
            f"column {name!r} has {len(texts):,} values such as {texts[0][:40]!r} that aren't read as numbers or "
            f"times, and becomes categories. If that is meant, name it in {option('categorical')}"
        )


def report_spellings(subject: str, words: Iterable[str | None]) -> None:
    """Words that differ only in their case, in the width of their letters, or by a full stop."""
    first: dict[str, str] = {}
    twins, gaps = [], []
    for word in filter(None, words):
        key = unicodedata.normalize("NFKC", word).casefold().rstrip(".。").strip() or word
        if (other := first.setdefault(key, word)) != word:
            twins.append(f"both {other!r} and {word!r}")
        elif key in MISSING and word.casefold() not in MISSING:
            gaps.append(word)
    if twins:
        more = f" (and {len(twins) - 3} more such pairs)" * (len(twins) > 3)
        notice(f"{subject} has {', '.join(twins[:3])}{more}, which count as different categories")
    if gaps:
        notice(f"{subject} keeps {listing(gaps)} as a category; if it isn't one, set {option('missing')}")


class _Cells:
    def __init__(self, name: str, rows: pd.Index, codes: np.ndarray, texts: Sequence[str], absent: np.ndarray) -> None:
        self.name, self.rows, self.codes, self.texts, self.absent = name, rows, codes, texts, absent
        self.counts = np.bincount(codes + 1, minlength=len(texts) + 1)[1:]

    def as_numbers(self, chosen: str | None, marks: Marks | None) -> pd.Series | None:
        shown = marks.decimal if marks else None
        readings = {mark: self._read(mark) for mark in ([chosen] if chosen else dict.fromkeys([shown or ".", *".,"]))}
        decimal = max(readings, key=lambda mark: self.counts[[found is not None for found in readings[mark]]].sum())
        numbers = self._without_codes(readings[decimal])
        numeric = np.array([found is not None for found in numbers], bool)
        if not numeric.any() or not self._free_of_words(numeric):
            return None
        if marks is None and not self.absent.any():
            if numeric.sum() > 2:
                notice(f"column {self.name!r} holds numbers as text, which become categories; convert it to mine them")
            return None
        if not chosen and not shown:
            self._require_one_reading(readings[","], readings["."], marks)
        units = sorted({n.unit for n in numbers if n and (n.unit or float(n.text))}) or [""]  # 0 is 0 in any unit
        if len(units) > 1 or (units[0] and numeric.sum() <= _FEW_VALUES):
            self._report_units(units, numeric)
            return None
        if units[0]:
            notice(f"column {self.name!r} is read as numbers, without the unit {units[0]!r}")
        if owed := next(((text, n) for text, n in zip(self.texts, numbers, strict=True) if n and ")" in text), None):
            notice(f"in column {self.name!r}, parentheses mean a negative number: {owed[0]!r} is {owed[1].text}")
        values = pd.Series(
            np.array([*(float(n.text) if n else np.nan for n in numbers), np.nan])[self.codes], self.rows
        )
        whole = all(n is None or (n.text.lstrip("+-").isdigit() and len(n.text) < 16) for n in numbers)
        return values.astype("Int64") if whole else values

    def _read(self, decimal: str) -> list[Number | None]:
        return [None if absent else number(text, decimal) for text, absent in zip(self.texts, self.absent, strict=True)]

    def _without_codes(self, numbers: list[Number | None]) -> list[Number | None]:
        """Letters after a number are its unit if nearly all cells have the same ones: 58kg, but not 12A or 3rd."""
        units = Counter(n.unit for n in numbers if n and (n.unit or float(n.text)))
        present = np.count_nonzero(~self.absent)
        if all(n is None or n.plain for n in numbers) or max(units.values()) >= 0.8 * present:
            return numbers
        if units.total() == present > _FEW_VALUES and not any(n and n.plain for n in numbers):
            notice(f"column {self.name!r} holds numbers that end in {listing(units, 4)}, and becomes categories")
        return [n if n and n.plain else None for n in numbers]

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

    def _require_one_reading(
        self, with_comma: Sequence[Number | None], with_point: Sequence[Number | None], marks: Marks | None
    ) -> None:
        if [n is None for n in with_comma] != [n is None for n in with_point]:
            return
        cells = [(text, one, other) for text, one, other in zip(self.texts, with_comma, with_point, strict=True) if one]
        doubt = next(((text, other) for text, one, other in cells if other and one != other and "," in text), None)
        if doubt is None:
            return
        if not (marks and marks.separator == "," and any(one == other for _, one, other in cells)):
            raise InputError(
                f"in column {self.name!r}, {doubt[0]!r} may have a decimal comma or a thousands separator; "
                f"set {option('decimal')} to ',' or '.'"
            )
        notice(
            f"in column {self.name!r}, {doubt[0]!r} is read as {doubt[1].text}, since the other cells are whole and "
            f"commas separate the file. If the comma is a decimal mark, set {option('decimal')} to ','"
        )

    def _report_units(self, units: Sequence[str], numeric: np.ndarray) -> None:
        if len(units) > 1 and numeric.sum() > _FEW_VALUES:
            shown = listing((unit or "no unit" for unit in units), 4)
            raise InputError(
                f"the numbers of column {self.name!r} come in different units: {shown}. Give them one unit, "
                f"or name the column in {option('categorical')} or {option('exclude')}"
            )
        notice(f"column {self.name!r} holds a few numbers with units, and becomes categories")
