"""A file as a DataFrame: CSV and its relatives, ARFF, KEEL, xlsx or Parquet, told apart by content."""

import csv
import gzip
import io
import re
import warnings
import zlib
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from opcheck.errors import InputError, notice
from opcheck.files import note_input
from opcheck.tables.arff import is_arff, read_arff
from opcheck.tables.arguments import listing, option, require_known
from opcheck.tables.baskets import Baskets, baskets_of_text
from opcheck.tables.cells import Marks, tidy
from opcheck.tables.decoding import FORMATS, as_utf8
from opcheck.tables.foreign import as_pandas
from opcheck.tables.layout import Layout, find_layout, spaced
from opcheck.tables.numbers import is_number
from opcheck.tables.options import ReadOptions

_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)
_MOST_FOOTER_ROWS = 10


def read_file(path: Path, options: ReadOptions) -> tuple[pd.DataFrame | Baskets, Marks | None]:
    """The table, and if its text is yet to be read as numbers, its marks. Its index then holds the row numbers."""
    name = str(path)
    note_input(path)
    try:
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"can't read {name}: {getattr(error, 'strerror', None) or error}") from None
    if data.startswith(b"PK\x03\x04"):
        data, options = _sheet_as_text(data, options.sheet, name), replace(options, separator="\t", decimal=".")
    elif options.sheet is not None:
        raise InputError(f"{option('sheet')} applies to an xlsx workbook, and {name} isn't one")
    elif data.startswith(b"PAR1") and not data[:16].decode("latin-1").isprintable():
        return as_pandas(_parquet(data, name)), None
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an xls or a password-protected workbook; save it as xlsx or CSV")
    else:
        data = as_utf8(data, options.encoding, name)
        if re.match(rb'\s*(<[?!a-zA-Z][^,;\t\n]*>\s*[<\n]|\[\s*[{\[]|\{\s*")', data):
            raise InputError(f"{name} looks like JSON, HTML or XML; opcheck reads {FORMATS}")
        if is_arff(data) and options.header_row is None:
            if options.baskets:
                raise InputError(f"{name} declares its columns, so {option('baskets')} doesn't apply")
            return read_arff(data.decode(), options, name), None
    if options.baskets:
        return baskets_of_text(data.decode(), options, name), None
    layout = find_layout(data, options, name)
    if layout.separator == " ":
        data = spaced(data.decode()).encode()
    table = _without_footer(_parse(data, layout, options.categorical, name), name).set_axis(layout.names, axis=1)
    unnamed = (column for column, given in zip(layout.names, layout.in_header, strict=True) if not given)
    empty = [column for column in unnamed if table[column].isna().all()]  # from a separator at the end of each line
    return table.drop(columns=empty), Marks(layout.decimal, layout.separator)


def _parquet(data: bytes, name: str) -> pd.DataFrame:
    try:
        return pd.read_parquet(io.BytesIO(data))
    except ImportError:
        raise InputError(f"reading {name} needs pyarrow: install opcheck[parquet]") from None
    except (OSError, ValueError, NotImplementedError) as error:
        raise InputError(f"{name} can't be read as Parquet: {error}") from None


def _sheet_as_text(data: bytes, sheet: str | None, name: str) -> bytes:
    """A sheet has titles, blank rows and stray words as a CSV file does, so it is read as one."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(f"reading {name} needs openpyxl: install opcheck[xlsx]") from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which don't matter here
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    except Exception as error:  # whatever zipfile or the XML parser raises
        raise InputError(f"{name} can't be read as an xlsx workbook: {error}") from None
    sheets = {page.title: page for page in book.worksheets}
    if sheet is None:
        tables = [title for title, page in sheets.items() if page.max_row > 1 and page.max_column > 1]
        if not tables:
            raise InputError(f"no sheet of {name} holds a table")
        sheet = min(tables, key=lambda title: sheets[title].sheet_state != "visible")
        if len(tables) > 1:
            notice(f"{name}: reading sheet {sheet!r} of {listing(tables)}; {option('sheet')} chooses another")
    require_known(str(sheet), sheets, f"{name} has no sheet")
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(sheets[str(sheet)].iter_rows(values_only=True))
    return text.getvalue().encode()


def _parse(data: bytes, layout: Layout, as_typed: Collection[str], name: str) -> pd.DataFrame:
    start = 0
    for _ in range(layout.first_line - 1):
        start = data.index(b"\n", start) + 1

    def read(**extra: Any) -> pd.DataFrame:
        stream = io.BytesIO(data)
        stream.seek(start)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            return pd.read_csv(
                stream,
                sep=layout.separator,
                header=None,
                names=range(len(layout.names)),
                decimal=layout.decimal or ".",
                skipinitialspace=True,
                skip_blank_lines=False,
                keep_default_na=False,
                na_values=[""],
                dtype_backend="numpy_nullable",
                **extra,
            )

    try:
        table = read(dtype={place: "string" for place, column in enumerate(layout.names) if column in as_typed})
        # A long file is typed piece by piece, which leaves numbers and text mixed where a word comes late.
        if mixed := [column for column in table if table[column].dtype == object]:
            table[mixed] = read(usecols=mixed, dtype="string")
    except (pd.errors.ParserError, OverflowError) as error:
        raise InputError(_explain(str(error), layout, name)) from None
    table.index += layout.first_line
    blank = table.isna().all(axis=1)
    return table[~blank] if blank.any() else table


def _explain(error: str, layout: Layout, name: str) -> str:
    if found := re.search(r"Expected (\d+) fields in line (\d+), saw (\d+)", error):
        line = int(found[2]) + layout.first_line - 1
        return f"{name}, line {line}: {found[3]} cells under a header of {found[1]}. Quote any that holds the separator"
    if found := re.search(r"EOF inside string starting at row (\d+)", error):
        return f"{name}, line {int(found[1]) + layout.first_line}: a quote opens and is never closed"
    return f"{name} can't be split into cells: {error.strip()}"


def _without_footer(table: pd.DataFrame, name: str) -> pd.DataFrame:
    end = len(table)
    while end > max(1, len(table) - _MOST_FOOTER_ROWS) and _is_footer(table.iloc[end - 1], table.iloc[: end - 1]):
        end -= 1
    if end < len(table):
        notice(f"{name}: the table ends before row {table.index[end]}; a total or a note follows, and is skipped")
    return table.iloc[:end]


def _is_footer(row: pd.Series, above: pd.DataFrame) -> bool:
    cells = row.dropna()
    texts = {column: tidy(str(cell)) for column, cell in cells.items()}
    alone = list(texts) == [0] and not is_number(texts[0]) and (len(row) > 2 or texts[0] == "```")
    marks = [column for column, text in texts.items() if alone or _TOTAL.fullmatch(text)]
    return any(not (above[column] == cells[column]).any() for column in marks)
