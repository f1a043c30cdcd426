"""The miner's options, checked once for the Python API and the command alike."""

from __future__ import annotations

import difflib
import math
import os
import tomllib
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from opcheck.errors import InputError, OpcheckNotice
from opcheck.files import read_text

MEASURES = ("coverage", "support", "confidence", "wracc")
MAX_LABELS = 100


def notice(text: str) -> None:
    warnings.warn(text, OpcheckNotice, stacklevel=2)


def option(name: str) -> str:
    """An option's name as Python and the command spell it."""
    return f"{name} (--{name.replace('_', '-')})"


def listing(names: Iterable[str], most: int = 12) -> str:
    shown = list(names)
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(map(repr, shown[:most])) + rest


def require_known(name: str, known: Iterable[str], complaint: str) -> None:
    choices = list(known)
    if name not in choices:
        by_case = {choice.casefold(): choice for choice in choices}
        close = difflib.get_close_matches(name.casefold(), by_case, n=1)
        hint = f"did you mean {by_case[close[0]]!r}?" if close else f"choose from {listing(choices)}"
        raise InputError(f"{complaint} {name!r}; {hint}")


def require_count(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{option(name)} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def require_share(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{option(name)} must be a number from 0 to 1, not {value!r}")
    return float(value)


def require_choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{option(name)} must be one of {listing(choices)}, not {value!r}")


def names_of(value: Any) -> tuple[str, ...]:
    """One name or several. A DataFrame's columns may be numbered, so a name needn't be text."""
    if value is None:
        return ()
    return tuple(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else (str(value),)


def label_names(labels: Any) -> tuple[str, ...]:
    if isinstance(labels, Iterable):
        names = names_of(labels)
        if not 2 <= len(set(names)) == len(names) <= MAX_LABELS or not all(names):
            raise InputError(f"{option('labels')} must be a count or 2 to {MAX_LABELS} different names, not {labels!r}")
        return names
    count = require_count("labels", labels, 2)
    if count > MAX_LABELS:
        raise InputError(f"{option('labels')} must be at most {MAX_LABELS}, not {count}")
    if count > 5:
        return tuple(f"L{rank + 1}" for rank in range(count))
    inner = ("Low", "Medium", "High") if count % 2 else ("Low", "High")
    return ("VeryLow", *inner, "VeryHigh") if count > 3 else inner


def read_partitions(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The `partitions` table: for each column, a table of labels and their corners, or a count or list of labels."""
    try:
        document = tomllib.loads(read_text(path).replace("\r\n", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} isn't valid TOML: {error}") from None
    version = document.get("format")
    if type(version) is int and version > 1:
        raise InputError(f"{path} has format {version}, and this opcheck reads format 1; upgrade opcheck")
    if type(version) is not int or version != 1:
        raise InputError(f"{path} must start with the line: format = 1")
    for key in document:
        require_known(key, ("format", "partitions"), f"{path} has the unknown key")
    if not isinstance(partitions := document.get("partitions"), dict):
        raise InputError(f"{path} must have a table [partitions.COLUMN] for each column")
    return partitions


@dataclass
class TableOptions:
    """How a file becomes columns, and columns become labels."""

    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
    labels: Any = 3
    spacing: str = "quantile"
    partitions: Any = field(default_factory=dict)
    missing: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    sheet: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> TableOptions:
        for name in given:
            require_known(name, (f.name for f in fields(cls)), "there is no option")
        return cls(**{name: value for name, value in given.items() if value is not None})

    def __post_init__(self) -> None:
        for name in ("include", "exclude", "categorical", "missing"):
            setattr(self, name, names_of(getattr(self, name)))
        self.labels = label_names(self.labels)
        require_choice("spacing", self.spacing, ("quantile", "uniform"))
        if isinstance(self.partitions, str | os.PathLike):
            self.partitions = read_partitions(self.partitions)
        if not isinstance(self.partitions, Mapping):
            raise InputError(f"partitions must map each column to its labels, not {self.partitions!r}")
        self.partitions = {str(column): labels for column, labels in self.partitions.items()}
        if both := [column for column in self.categorical if column in self.partitions]:
            raise InputError(f"column {both[0]!r} can't be categorical and have a partition too")
        if self.decimal is not None:
            require_choice("decimal", self.decimal, (".", ","))
        if self.header_row is not None:
            require_count("header_row", self.header_row, 0)
        if self.separator is not None:
            given = self.separator
            self.separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(given), str(given))
            if len(self.separator.encode()) != 1 or self.separator in '"\r\n':
                raise InputError(f"{option('separator')} must be one ASCII character, tab or space, not {given!r}")

    def wants(self, column: str) -> bool:
        return column not in self.exclude and (not self.include or column in self.include)


@dataclass
class SearchOptions:
    """Which rules to return."""

    min_support: float
    min_confidence: float
    min_coverage: float
    max_length: int
    max_rules: int
    prune: float | None = None
    top: int | None = None

    def __post_init__(self) -> None:
        for name in ("min_support", "min_confidence", "min_coverage"):
            setattr(self, name, require_share(name, getattr(self, name)))
        for name in ("max_length", "max_rules"):
            setattr(self, name, require_count(name, getattr(self, name)))
        self.prune = None if self.prune is None else require_share("prune", self.prune)
        self.top = None if self.top is None else require_count("top", self.top)


def finite_or_none(value: float) -> float | None:
    """JSON has neither NaN nor infinity."""
    return float(value) if math.isfinite(value) else None
