"""From a DataFrame or a file to named columns, each numeric or not."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from opcheck.errors import InputError
from opcheck.tables.arguments import distinct_names, option, require_known
from opcheck.tables.baskets import Baskets, baskets_of_frame
from opcheck.tables.cells import Marks, read_column, tidy
from opcheck.tables.files import read_file
from opcheck.tables.foreign import as_pandas, plain_column
from opcheck.tables.numbers import number
from opcheck.tables.options import ReadOptions

_FILE_OPTIONS = ("encoding", "separator", "header_row", "sheet")


def load_table(data: Any, options: ReadOptions, named: Collection[str]) -> dict[str, pd.Series] | Baskets:
    """The columns, or the items, that the options want. Every name in `named` must be among the table's."""
    marks = None
    if isinstance(data, str | os.PathLike):
        source = os.fspath(data)
        table, marks = read_file(Path(source).expanduser(), options)
    else:
        table, source = as_pandas(data), "the table"
        for name in _FILE_OPTIONS:
            if getattr(options, name) is not None:
                raise InputError(f"{option(name)} applies to a file, and data is a DataFrame")
    if options.baskets and not isinstance(table, Baskets):
        table = baskets_of_frame(table, options, source)
    if isinstance(table, Baskets):
        for name in sorted({*named, *options.exclude}):
            require_known(name, table.holders, f"{source} has no item")
        return Baskets(table.count, {item: rows for item, rows in table.holders.items() if options.wants(item)})
    if not len(table):
        raise InputError(f"{source} has no rows of data")
    names = distinct_names([str(name) for name in table.columns])
    for name in sorted({*named, *options.exclude}):
        require_known(name, names, f"{source} has no column")
    return {
        name: _typed(name, plain_column(cells), options, marks)
        for name, (_, cells) in zip(names, table.items(), strict=True)
        if options.wants(name)
    }


def _typed(name: str, cells: pd.Series, options: ReadOptions, marks: Marks | None) -> pd.Series:
    if cells.dtype == object or isinstance(cells.dtype, pd.StringDtype):
        hashable = cells.dtype != object or all(map(pd.api.types.is_hashable, cells))
        return read_column(name, cells, options, marks) if hashable else cells
    if not options.missing:
        return cells
    words = {tidy(word).casefold() for word in options.missing}
    decimal = options.decimal or (marks and marks.decimal) or "."
    codes = {float(n.text) for word in words if (n := number(word, ".") or number(word, decimal)) and not n.unit}
    if cells.dtype.kind in "iuf":
        return cells.mask(cells.isin(codes))
    places, values = pd.factorize(cells)
    absent = [str(value).casefold().removesuffix(" 00:00:00") in words or value in codes for value in values]
    return (cells.astype("boolean") if cells.dtype.kind == "b" else cells).mask(np.array([*absent, False])[places])
