"""Frames and columns of any make, in the few types of pandas that the reader knows."""

from typing import Any

import numpy as np
import pandas as pd

from opcheck.errors import InputError

_NUMBER_OBJECTS = ("floating", "integer", "mixed-integer-float", "decimal")


def as_pandas(data: Any) -> pd.DataFrame:
    """A named index is data, and becomes columns."""
    if isinstance(data, pd.DataFrame):
        levels = [level for level, name in enumerate(data.index.names) if name is not None and name not in data.columns]
        return data.reset_index(levels, allow_duplicates=True) if levels else data
    import narwhals.stable.v2 as nw

    frame = nw.from_native(data, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, nw.DataFrame):
        kind = f"{type(data).__module__.partition('.')[0]}.{type(data).__name__}".removeprefix("builtins.")
        raise InputError(f"data must be a table of pandas, Polars or Arrow, or the path of a file, not {kind}")

    def cells(column: Any) -> Any:  # `to_pandas` would need pyarrow for a Polars frame
        if column.dtype.is_integer():
            return pd.array(column.to_list()) if column.null_count() else column.to_numpy()
        if column.dtype.is_numeric():
            return column.cast(nw.Float64).to_numpy()
        if column.dtype in (nw.Datetime, nw.Duration):
            return column.to_numpy()
        values = pd.Series(column.to_list(), dtype=object)
        return values.astype("category") if column.dtype in (nw.Categorical, nw.Enum) else values

    return pd.DataFrame({name: cells(frame[name]) for name in frame.columns})


def plain_column(cells: pd.Series) -> pd.Series:
    """Whatever the backend, text is held as objects, and NaN among floats is missing."""
    dtype = cells.dtype
    if isinstance(dtype, np.dtype) and dtype.kind != "O":
        return cells
    if isinstance(dtype, pd.SparseDtype):
        return plain_column(cells.sparse.to_dense())
    if isinstance(dtype, pd.PeriodDtype):
        return cells.dt.to_timestamp()
    if not isinstance(dtype, np.dtype) and dtype.kind == "f":
        return pd.Series(cells.to_numpy(getattr(dtype, "numpy_dtype", float), na_value=np.nan), cells.index)
    if isinstance(dtype, pd.ArrowDtype) and dtype.kind not in "iub":
        values = pd.Series(cells.to_numpy(object, na_value=None), cells.index, object)
        cells = values.astype("category") if str(dtype).startswith("dictionary") else values
    if cells.dtype == object and pd.api.types.infer_dtype(cells) in _NUMBER_OBJECTS:
        return pd.to_numeric(cells)
    return cells
