"""Dates, times of day and durations that are written as text."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd

from opcheck.errors import notice
from opcheck.tables.arguments import listing, option

MONTHS = re.findall(r"\w+", "january february march april may june july august september october november december")
_CLOCK = r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?"
_DURATION = re.compile(rf"(?:([+-]?\d+) days?,? \+?)?(-?){_CLOCK}")
_ISO_DURATION = re.compile(r"p(?=.*\d)(?:(\d+)d|(?=t))(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?)?")
_MOMENT = re.compile(
    rf"(?:[a-z]{{3,9}},? (?=\d+\W[a-z]|[a-z]))?(.+?)(?:(?:t|,? ){_CLOCK} ?(z|utc|gmt|[+-]\d\d:?\d\d|[+-]\d\d)?)?"
)
_YEAR, _NAME = r"(?P<y>\d{4}|\d\d)", r"(?P<m>[a-z]{3,9})\.?"
_PLAIN_DAYS = (
    r"(?P<y>\d{4})([-/.])(?P<m>\d\d?)\2(?P<d>\d\d?)",
    r"(?P<y>\d{4})[-/](?P<m>\d\d)",
    r"(?P<m>\d\d?)/(?P<y>\d{4})",
    rf"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[- /]?{_NAME}[- /,]*{_YEAR}",
    rf"{_NAME}[- ](?:(?P<d>\d\d?)(?:st|nd|rd|th)?,?[- ])?(?P<y>\d{{4}})",
)
_NO_VERSION = r"(?!\d\.\d+\.\d\d$|\d+\.\d\.\d\d$)"  # such as 1.2.10
_DAYS = {
    order: [re.compile(form) for form in (*_PLAIN_DAYS, rf"{_NO_VERSION}(?P<{a}>\d\d?)([-/.])(?P<{b}>\d\d?)\2{_YEAR}")]
    for order, a, b in (("dmy", "d", "m"), ("mdy", "m", "d"))
}

_Reader = Callable[[str], datetime | timedelta | None]


def read_times(name: str, texts: Sequence[str | None], order: str | None) -> pd.Series | None:
    """A column's different texts as dates or as durations, if that is what they are. None is a missing cell."""
    present = [text for text in texts if text is not None]
    if len(present) < 3:
        return None
    readers: list[_Reader] = [_duration, *(partial(moment_of, order=one) for one in ([order] if order else _DAYS))]
    readers = [read for read in readers if 2 * sum(read(text) is not None for text in present[:20]) > len(present[:20])]
    readings = [[None if text is None else read(text) for text in texts] for read in readers]
    strays = [[t for t, value in zip(texts, values, strict=True) if t and value is None] for values in readings]
    whole = [values for values, stray in zip(readings, strays, strict=True) if not stray]
    if readings and not whole:
        strays.sort(key=len)
        notice(
            f"column {name!r} holds dates or times except for {listing(strays[0], 3)}, and becomes "
            f"categories. Correct those cells, or count them as missing with {option('missing')}"
        )
    elif whole and whole[0] != whole[-1]:
        doubt = next(text for text, a, b in zip(texts, whole[0], whole[-1], strict=True) if a != b)
        notice(
            f"column {name!r} holds dates such as {doubt!r}, where day and month can't be told apart, and becomes "
            f"categories. To mine it along time, set {option('date_order')} to dmy or mdy"
        )
    elif whole:
        dated = any(isinstance(value, datetime) for value in whole[0])
        return pd.Series(np.array(whole[0], "datetime64[us]" if dated else "timedelta64[us]"))
    return None


def _time(hours: str | None, minutes: str | None, seconds: str | None, half: str | None = None) -> timedelta:
    hour = int(hours or 0) % 12 + 12 * (half == "p") if half else int(hours or 0)
    return timedelta(hours=hour, minutes=int(minutes or 0), seconds=float((seconds or "0").replace(",", ".")))


def _duration(text: str) -> timedelta | None:
    try:
        if match := _DURATION.fullmatch(text.lower()):
            return timedelta(int(match[1] or 0)) + _time(*match.groups()[2:]) * (-1 if match[2] else 1)
        if match := _ISO_DURATION.fullmatch(text.lower()):
            return timedelta(int(match[1] or 0)) + _time(*match.groups()[1:])
    except (ValueError, OverflowError):
        pass
    return None


def moment_of(text: str, order: str) -> datetime | None:
    """In UTC, if the text names a zone."""
    if len(text) > 60 or not (match := _MOMENT.fullmatch(text.lower())):
        return None
    if not (day := next(filter(None, (form.fullmatch(match[1]) for form in _DAYS[order])), None)):
        return None
    year, month = int(day["y"]), day["m"]
    if len(day["y"]) == 2:
        year += 1900 if year >= 69 else 2000
    named = next((number for number, name in enumerate(MONTHS, 1) if name.startswith(month)), None)
    try:
        moment = datetime(year, named or int(month), int(day.groupdict().get("d") or 1)) + _time(*match.groups()[1:5])
        if (zone := match[6]) and zone[0] in "+-":
            moment -= _time(zone[1:3], zone[3:].lstrip(":"), None) * (-1 if zone[0] == "-" else 1)
    except (ValueError, OverflowError):
        return None
    return moment
