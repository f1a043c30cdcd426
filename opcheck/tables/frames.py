"""From a DataFrame or a file to named columns, each numeric or not."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from opcheck.errors import InputError
from opcheck.tables.arguments import notice, option, require_known
from opcheck.tables.cells import is_number, read_column, tidy
from opcheck.tables.files import read_file
from opcheck.tables.options import ReadOptions

_FILE_OPTIONS = ("encoding", "separator", "header_row", "sheet")
_NUMBER_OBJECTS = ("floating", "integer", "mixed-integer-float", "decimal")


def load_table(data: Any, options: ReadOptions, named: Collection[str]) -> dict[str, pd.Series]:
    """The columns that the options want. Every name in `named` must be among the table's."""
    layout = None
    if isinstance(data, pd.DataFrame):
        table, source = data, "the table"
        for name in _FILE_OPTIONS:
            if getattr(options, name) is not None:
                raise InputError(f"{option(name)} applies to a file, and data is a DataFrame")
    elif isinstance(data, str | os.PathLike):
        source = os.fspath(data)
        table, layout = read_file(Path(source).expanduser(), options)
    else:
        raise InputError(f"data must be a pandas DataFrame or the path of a file, not {type(data).__name__}")
    if not len(table):
        raise InputError(f"{source} has no rows of data")
    header = [" ".join(name.split()) for name in layout.names] if layout else [str(name) for name in table.columns]
    columns = {
        name: cells
        for name, given, (_, cells) in zip(_distinct(header), header, table.items(), strict=True)
        if given or cells.notna().any()  # a separator at the end of each line makes no column
    }
    for name in sorted({*named, *options.exclude}):
        require_known(name, columns, f"{source} has no column")
    decimal = layout.decimal if layout else None
    return {
        name: _typed(name, cells, options, decimal, layout is not None)
        for name, cells in columns.items()
        if options.wants(name)
    }


def _distinct(header: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    taken = set(header)
    for place, given in enumerate(header, 1):
        name = stem = given or f"column{place}"
        copy = 1
        while name in names or (name != given and name in taken):
            copy += 1
            name = f"{stem}.{copy}"
        if given and name != given:
            notice(f"two columns are named {given!r}; column {place} becomes {name!r}")
        names[name] = None
    return list(names)


def _typed(name: str, cells: pd.Series, options: ReadOptions, decimal: str | None, in_file: bool) -> pd.Series:
    if cells.dtype == object:
        content = pd.api.types.infer_dtype(cells)
        if content in _NUMBER_OBJECTS:
            cells = pd.to_numeric(cells)
        elif not all(map(pd.api.types.is_hashable, cells)):
            return cells
    if pd.api.types.is_numeric_dtype(cells):
        codes = [float(word) for word in map(tidy, options.missing) if _is_plain_number(word)]
        return cells.mask(cells.isin(codes)) if codes else cells
    if cells.dtype == object or isinstance(cells.dtype, pd.StringDtype):
        return read_column(name, cells, options, decimal, in_file)
    return cells.mask(cells.isin(options.missing)) if options.missing else cells


def _is_plain_number(word: str) -> bool:
    return is_number(word) and word.lstrip("+-").replace(".", "", 1).isdecimal()
