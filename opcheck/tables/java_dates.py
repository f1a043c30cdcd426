"""Dates in a pattern of Java's SimpleDateFormat, as ARFF declares them."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from opcheck.errors import InputError
from opcheck.tables.times import MONTHS, moment_of

ISO = "yyyy-MM-dd'T'HH:mm:ss"
_PART = re.compile(r"([A-Za-z])\1*|'(?:[^']|'')+'|''|.")
_SAME = str.maketrans("YLZX", "yMzz")
_WORDS = {"M": "[a-z]{3,9}", "E": r"[^\W\d]+", "a": "[ap]m", "z": r"z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?"}
_HOURS = {"H": range(24), "k": range(1, 25), "K": range(12), "h": range(1, 13)}


def declared_dates(texts: Sequence[str | None], pattern: str, column: str) -> pd.Series:
    """What is no date becomes NaT."""
    form = _compiled(pattern, column)

    def read(text: str) -> datetime | None:
        try:
            if match := form.fullmatch(text):
                return _moment({letter: value.lower() for letter, value in match.groupdict().items()})
        except (ValueError, OverflowError):
            return None
        # Files often depart from this pattern, and with the year first nothing can be mistaken.
        return moment_of(text, "dmy") if pattern.startswith("yyyy-MM") and re.match(r"\d{4}-", text) else None

    return pd.Series(np.array([None if text is None else read(text) for text in texts], "datetime64[us]"))


def _compiled(pattern: str, column: str) -> re.Pattern[str]:
    parts = [match[0].translate(_SAME) if match[1] else match[0] for match in _PART.finditer(pattern)]
    letters = [part[0] for part in parts if part[0].isascii() and part[0].isalpha()]
    problem = next((f"the letter {c} isn't read" for c in letters if c not in "yMdDEaHkKhmsSz"), "")
    if (
        len(set(letters)) < len(letters)
        or {"D", "M"} <= {*letters}
        or ("m" in letters and {"s", *_HOURS}.isdisjoint(letters))
    ):
        problem = problem or "M is the month and m the minute, d the day of the month and D that of the year"
    if problem:
        raise InputError(f"column {column!r} has the date pattern {pattern!r}, in which {problem}")

    def is_number(part: str) -> bool:
        return part[0] in letters and (part[0] not in _WORDS or part in ("M", "MM"))

    def form(part: str, following: str) -> str:
        if part[0] not in letters:
            return re.escape((part[1:-1] if len(part) > 2 else part).replace("''", "'"))
        digits = rf"\d{{{len(part)}}}" if is_number(following) else r"\d{1,9}"
        return f"(?P<{part[0]}>{digits if is_number(part) else _WORDS[part[0]]})"

    return re.compile("".join(map(form, parts, [*parts[1:], " "])), re.IGNORECASE)


def _moment(fields: dict[str, str]) -> datetime | None:
    """In UTC, if it has a zone."""
    year, month = int(fields.get("y", 1970)), fields.get("M", "1")
    if len(fields.get("y", "")) == 2:
        year += 1900 if year >= 69 else 2000
    named = next((number for number, name in enumerate(MONTHS, 1) if name.startswith(month)), None)
    clock = next((letter for letter in _HOURS if letter in fields), "H")
    hour, fraction = int(fields.get(clock, 0)), fields.get("S", "0")
    if hour not in _HOURS[clock]:
        return None
    hour = hour % 24 if clock in "Hk" else hour % 12 + 12 * (fields.get("a") == "pm")
    day, minute, second = (int(fields.get(letter, letter == "d")) for letter in "dms")
    microsecond = int(fraction.zfill(3).ljust(6, "0")[:6])  # S counts milliseconds, so .5 is 5 of them
    moment = datetime(year, named or int(month), day, hour, minute, second, microsecond)
    moment += timedelta(int(fields.get("D", 1)) - 1)
    if moment.year != year:
        return None
    if zone := re.search(r"([+-])(\d\d):?(\d*)", fields.get("z", "")):
        moment -= timedelta(hours=int(zone[2]), minutes=int(zone[3] or 0)) * int(f"{zone[1]}1")
    return moment
