"""Choose a table's columns, and give each its partition."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from opcheck.errors import InputError, notice
from opcheck.mining.options import TableOptions, label_names
from opcheck.mining.partitions import DAYS, SECONDS, Partition, custom_partition, spaced_partition
from opcheck.tables.arguments import listing, option, require_known
from opcheck.tables.baskets import Baskets
from opcheck.tables.frames import load_table

_IDENTIFIER_NAME = re.compile(r"(?i:(.*[\W_])?id|index|row([\W_]?(number|no|id))?|unnamed: \d+|column1|#)|.*[a-z]I[Dd]")


class Column:
    def __init__(self, partition: Partition, values: np.ndarray) -> None:
        self.partition, self._values = partition, values

    @property
    def values(self) -> np.ndarray:
        """Numbers with NaN where missing, or each row's index among the categories with -1."""
        return self._values

    def membership(self, label: str, crisp: bool = False) -> np.ndarray:
        index = self.partition.labels.index(label)
        if self.partition.shapes:
            return self.partition.memberships(self.values, crisp)[index]
        return (self.values == index).astype(float)

    @property
    def rows(self) -> int:
        return len(self.values)

    def shares(self) -> np.ndarray:
        """The share of the rows in each category."""
        return np.bincount(self.values + 1, minlength=len(self.partition.labels) + 1)[1:] / self.rows


class _BasketItem(Column):
    """There may be many thousands of items, most of them rare, so a value for each row is made on demand."""

    def __init__(self, name: str, holders: list[int], count: int) -> None:
        self.partition, self._holders, self._count = Partition(name, "categories", ("True",)), holders, count

    @property
    def values(self) -> np.ndarray:
        values = np.full(self._count, -1)
        values[self._holders] = 0
        return values

    @property
    def rows(self) -> int:
        return self._count

    def shares(self) -> np.ndarray:
        return np.array([len(self._holders) / self._count])


def table_columns(data: Any, options: TableOptions, needed: Collection[str] = ()) -> dict[str, Column]:
    """The partitioned columns of a DataFrame or a file. Those in `needed` are kept whatever they look like."""
    for name in needed:
        if name in options.exclude:
            raise InputError(f"column {name!r} is needed, so it can't be excluded")
    if options.include:
        options = replace(options, include=(*options.include, *needed))
    named = {*options.include, *options.categorical, *options.partitions, *needed}
    table = load_table(data, options, named)
    columns: dict[str, Column]
    if isinstance(table, Baskets):
        columns = {item: _BasketItem(item, holders, table.count) for item, holders in table.holders.items()}
    else:
        columns = _usable_columns(table, options, named, needed)
    if len(columns) < 2:
        found = f"only {listing(columns)}" if columns else "none"
        raise InputError(f"a rule needs two usable columns, and the table has {found}")
    return columns


def _usable_columns(
    table: Mapping[str, pd.Series], options: TableOptions, named: Collection[str], needed: Collection[str]
) -> dict[str, Column]:
    columns, gaps, empty = {}, {}, []
    for name, cells in table.items():
        absent = _count_missing(cells)
        if absent == len(cells):
            if name in needed:
                raise InputError(f"column {name!r} has no values")
            empty.append(name)
            continue
        column = _column(name, cells, options)
        if name not in named and (reason := _identifies_rows(column, cells, len(cells) - absent)):
            notice(
                f"column {name!r} is left out as an identifier: {reason}. To keep it, name it in {option('include')}"
            )
            continue
        columns[name] = column
        if absent:
            gaps[name] = absent
    if len(empty) == 1:
        notice(f"column {empty[0]!r} has no values{_written(table[empty[0]])} and is left out")
    elif empty:
        notice(f"{len(empty)} columns have no values and are left out: {listing(empty)}")
    if gaps:
        counts = [f"{count} in {name!r}{_written(table[name])}" for name, count in gaps.items()]
        shown = ", ".join(counts[:20]) + (f", and more in {len(counts) - 20} other columns" if len(counts) > 20 else "")
        total = sum(gaps.values())
        words = (
            word for name in gaps if not columns[name].partition.shapes for word in table[name].attrs.get("missing", ())
        )
        doubtful = any(word[0].isalpha() and word not in options.missing for word in words)
        hint = f". To keep such a word as a category, name its column in {option('categorical')}" * doubtful
        notice(
            f"{total} missing {'cell has' if total == 1 else 'cells have'} membership 0 in every label: {shown}{hint}"
        )
    return columns


def _count_missing(cells: pd.Series) -> int:
    if isinstance(dtype := cells.dtype, np.dtype) and dtype.kind in "iubf":
        return int(np.count_nonzero(np.isnan(cells.values))) if dtype.kind == "f" else 0
    return int(np.count_nonzero(cells.array.isna()))


def _written(cells: pd.Series) -> str:
    words = cells.attrs.get("missing")
    return f" (written {listing(dict.fromkeys(words), 4)})" if words else ""


def _column(name: str, cells: pd.Series, options: TableOptions) -> Column:
    own, kind = options.partitions.get(name), cells.dtype.kind
    if (
        name not in options.categorical
        and (times := _times(cells))
        and (own or not _at_most_two_values(times[0].dropna().values))
    ):
        column, unit = _column(name, times[0], options), times[1]
        first, last = (
            str(cells.iloc[k]).removesuffix(" 00:00:00" * (unit == DAYS))
            for k in (times[0].argmin(), times[0].argmax())
        )
        notice(
            f"column {name!r} is read as {'dates' if unit == DAYS else 'times'} from {first} to {last}, and its labels "
            f"follow time. For a category per value, name it in {option('categorical')}"
        )
        return Column(replace(column.partition, unit=unit), column.values)
    if kind == "c":
        raise InputError(f"column {name!r} holds complex numbers, which have no order; use {option('exclude')}")
    if name in options.categorical or kind not in "iufb":
        if own is not None:
            raise InputError(f"column {name!r} isn't numeric, so it can't have a partition")
        return _categories(name, cells)
    values = np.ascontiguousarray(
        cells.values if isinstance(cells.dtype, np.dtype) else cells.to_numpy(float, na_value=np.nan), float
    )
    if isinstance(own, Mapping):
        return Column(custom_partition(name, own), values)
    present = values if np.isfinite(values).all() else values[~np.isnan(values)]
    if own is None and _at_most_two_values(present):
        return _categories(name, cells)
    labels = options.labels if own is None else label_names(own)
    if present is not values:
        present = _within_finite_range(name, present)
    return Column(spaced_partition(name, present, labels, options.spacing), values)


def _times(cells: pd.Series) -> tuple[pd.Series, str] | None:
    """Dates or durations as numbers, and what those count."""
    if cells.dtype.kind == "m":
        return cells.dt.total_seconds(), SECONDS
    if cells.dtype.kind == "M":
        moments = cells if cells.dt.tz is None else cells.dt.tz_convert(None)
        return pd.Series((moments.to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "D")), DAYS
    return None


def _at_most_two_values(values: np.ndarray) -> bool:
    return len(set(values[:50].tolist())) <= 2 and len(pd.unique(values)) <= 2


def _within_finite_range(name: str, values: np.ndarray) -> np.ndarray:
    finite = values[np.isfinite(values)]
    if not len(finite):
        raise InputError(f"column {name!r} has no finite number to place its labels by")
    if len(finite) < len(values):
        notice(f"column {name!r} is infinite in {len(values) - len(finite)} of its cells; they take its outer labels")
    return values.clip(finite.min(), finite.max())


def _categories(name: str, cells: pd.Series) -> Column:
    try:
        codes, values = pd.factorize(cells, sort=True)
    except TypeError:  # values such as lists can be neither hashed nor sorted
        codes, values = pd.factorize(cells.map(str, na_action="ignore"), sort=True)
    merged, labels = pd.factorize(
        np.array([str(value) for value in values.tolist()], object)
    )  # 1 and "1" read the same
    return Column(Partition(name, "categories", tuple(labels)), np.append(merged, -1)[codes])


def _identifies_rows(column: Column, cells: pd.Series, present: int) -> str | None:
    if present < 3:
        return None
    if not column.partition.shapes:
        return "its values never repeat" if len(column.partition.labels) == present else None
    if cells.dtype.kind not in "iu":
        return None
    if (column.values[-1] - column.values[0] == present - 1 and (np.diff(column.values) == 1).all()) or (
        _IDENTIFIER_NAME.fullmatch(column.partition.column) and cells.is_unique
    ):
        return "it numbers the rows"
    return None


def require_label(columns: Mapping[str, Column], column: str, label: str) -> None:
    require_known(label, columns[column].partition.labels, f"column {column!r} has no label")
