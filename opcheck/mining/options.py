"""The miner's options, checked once for the Python API and the command alike."""

from __future__ import annotations

import math
import os
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

import pandas as pd

from opcheck.errors import InputError
from opcheck.files import read_text
from opcheck.tables.arguments import names_of, option, require_choice, require_count, require_known, require_share
from opcheck.tables.options import ReadOptions

MEASURES = ("coverage", "support", "confidence", "wracc")
EXTRA_MEASURES = ("lift", "conviction")  # shown on request, after the others
MAX_LABELS = 100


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


def column_names(given: Any, data: Any) -> tuple[str, ...]:
    """One column or several. Where a frame's header has several levels, a tuple is one name."""
    whole = isinstance(given, tuple) and isinstance(data, pd.DataFrame) and given in list(data.columns)
    return names_of([given] if whole else given)


def chosen_labels(given: Any, data: Any) -> dict[str, tuple[str, ...]]:
    """Columns, or {column: labels}, as the labels named for each column."""
    wanted = given if isinstance(given, Mapping) else dict.fromkeys(column_names(given, data))
    return {str(column): names_of(labels) for column, labels in wanted.items()}


def extra_measures(show: Any, *used: str | None) -> tuple[str, ...]:
    """Those of EXTRA_MEASURES that are asked for, or used to sort or filter."""
    for name in names_of(show):
        require_choice("show", name, EXTRA_MEASURES)
    return tuple(name for name in EXTRA_MEASURES if name in (*names_of(show), *used))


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
class TableOptions(ReadOptions):
    """How a file becomes columns, and columns become labels."""

    labels: Any = 3
    spacing: str = "quantile"
    partitions: Any = field(default_factory=dict)
    included: dict[str, tuple[str, ...]] = field(default_factory=dict, init=False)  # the labels named with each column
    excluded: dict[str, tuple[str, ...]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, given: Mapping[str, Any], data: Any = None) -> TableOptions:
        for name in given:
            require_known(name, (f.name for f in fields(cls) if f.init), "there is no option")
        named = {name: column_names(given.get(name), data) for name in ("include", "exclude", "categorical")}
        options = cls(**{name: value for name, value in {**given, **named}.items() if value is not None})
        options.included = chosen_labels(given.get("include"), data)
        options.excluded = chosen_labels(given.get("exclude"), data)
        options.exclude = tuple(column for column, labels in options.excluded.items() if not labels)
        return options

    def __post_init__(self) -> None:
        super().__post_init__()
        self.labels = label_names(self.labels)
        require_choice("spacing", self.spacing, ("quantile", "uniform"))
        if isinstance(self.partitions, str | os.PathLike):
            self.partitions = read_partitions(self.partitions)
        if not isinstance(self.partitions, Mapping):
            raise InputError(f"partitions must map each column to its labels, not {self.partitions!r}")
        self.partitions = {str(column): labels for column, labels in self.partitions.items()}
        if both := [column for column in self.categorical if column in self.partitions]:
            raise InputError(f"column {both[0]!r} can't be categorical and have a partition too")


@dataclass
class SearchOptions:
    """Which rules to return."""

    min_support: float
    min_confidence: float
    min_coverage: Any  # None stands for the least support
    max_length: int
    max_rules: int
    prune: float | None = None
    top: int | None = None
    min_lift: float | None = None
    min_conviction: float | None = None

    def __post_init__(self) -> None:
        self.min_coverage = self.min_support if self.min_coverage is None else self.min_coverage
        for name in ("min_support", "min_confidence", "min_coverage"):
            setattr(self, name, require_share(name, getattr(self, name)))
        for name in ("max_length", "max_rules"):
            setattr(self, name, require_count(name, getattr(self, name)))
        self.prune = None if self.prune is None else require_share("prune", self.prune)
        self.top = None if self.top is None else require_count("top", self.top)
        for name in ("min_lift", "min_conviction"):
            if (value := getattr(self, name)) is not None:
                if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
                    raise InputError(f"{option(name)} must be a finite number, 0 or more, not {value!r}")
                setattr(self, name, float(value))


def finite_or_none(value: float) -> float | None:
    """JSON has neither NaN nor infinity."""
    return float(value) if math.isfinite(value) else None
