"""Where the table is in a text file: its separator, its header and its first row of data."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass

from opcheck.errors import InputError, notice
from opcheck.tables.arguments import distinct_names, option
from opcheck.tables.baskets import check_for_baskets
from opcheck.tables.cells import MISSING, tidy
from opcheck.tables.header import Row, split_header
from opcheck.tables.numbers import decimal_mark, is_number
from opcheck.tables.options import ReadOptions

_SAMPLE_BYTES = 2**21
_SAMPLE_ROWS = 200
_DIGITS = re.compile(r"\d+(\.\d+)?")
_SEPARATORS = "\t;|,"  # the first wins a tie: commas also occur within numbers


@dataclass(frozen=True)
class Layout:
    separator: str
    names: list[str]  # one per field
    in_header: list[bool]  # False where the name is made up
    first_line: int
    decimal: str | None


def find_layout(data: bytes, options: ReadOptions, name: str) -> Layout:
    head = data[: data.find(b"\n", _SAMPLE_BYTES) + 1 or None].decode()
    declared = re.match(r'\s*"?sep=([ -~\t])"?\n', head, re.IGNORECASE)
    separator = options.separator or (declared[1] if declared else _separator(head))
    if declared:
        head = "\n" * declared[0].count("\n") + head[declared.end() :]
    if options.header_row is None:
        check_for_baskets(head, options, name)
    try:
        rows = _rows(spaced(head) if separator == " " else head, separator, _SAMPLE_ROWS + (options.header_row or 0))
    except csv.Error as error:
        raise InputError(f"{name} can't be split into cells ({error}); look for a quote that isn't closed") from None
    if not rows:
        raise InputError(f"{name} is empty")
    names, body = split_header(rows, options.header_row, name)
    given = [" ".join(text.split()) for text in _fit(names, body, name)]
    names = distinct_names(given)
    _report_codes(names, body, options)
    decimal = options.decimal or decimal_mark(
        {cell for row in body for cell in row.cells if "." in cell or "," in cell}
    )
    if not decimal and separator == ";" and (doubt := _grouped_number(body)):
        notice(f"{doubt!r} is read with a decimal point; if the point groups thousands, set {option('decimal')} to ','")
    return Layout(separator, names, [bool(text) for text in given], body[0].line, decimal)


def _rows(text: str, separator: str, most: int) -> list[Row]:
    """The first rows that aren't blank."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    for cells in reader:
        if (row := Row(line, [tidy(cell) for cell in cells])).filled:
            rows.append(row)
        if len(rows) == most:
            break
        line = reader.line_num + 1
    return rows


def _separator(text: str) -> str:
    def rows_by(separator: str) -> list[Row]:
        try:
            return _rows(spaced(text) if separator == " " else text, separator, _SAMPLE_ROWS)
        except csv.Error:
            return []

    def regular_rows(separator: str) -> int:
        widths = Counter(len(row.cells) if separator != " " else row.filled for row in rows_by(separator))
        return max((count for width, count in widths.items() if width > 1 and count >= widths[1]), default=0)

    best = max(_SEPARATORS, key=regular_rows)
    if not (regular := regular_rows(best)):
        return " " if regular_rows(" ") else ","
    if best == "\t":  # perhaps tabs and spaces only line the columns up
        rows, by_spaces = rows_by(best), regular_rows(" ")
        crowded = sum(any(map(_holds_several_numbers, row.cells)) for row in rows)
        if by_spaces >= 0.95 * len(rows) and (by_spaces > regular or 2 * crowded > len(rows)):
            return " "
    return best


def spaced(text: str) -> str:
    """Where spaces separate the cells, a tab is one more of them."""
    return text.replace("\t", " ")


def _holds_several_numbers(cell: str) -> bool:
    return not is_number(cell) and sum(map(is_number, cell.split())) > ("  " not in cell) and cell[-1:].isdecimal()


def _report_codes(names: list[str], body: list[Row], options: ReadOptions) -> None:
    """Reading a code as a number loses its spelling."""
    for column, name in enumerate(names):
        cells = sorted({row.cell(column) for row in body if row.cell(column).casefold() not in MISSING})
        if name in options.categorical or not options.wants(name) or not all(map(_DIGITS.fullmatch, cells)):
            continue
        padded = [cell for cell in cells if re.fullmatch(r"0\d\d+", cell)]
        merged = [cell for cell in cells if "." in cell.rstrip("0")[:-1] and cell[-1] == "0" and cell[:-1] in cells]
        if codes := padded or (merged if len(cells) <= 20 else []):
            notice(
                f"column {name!r} is read as numbers, so {codes[0]!r} is {float(codes[0]):.15g}. "
                f"If it holds codes, name it in {option('categorical')}"
            )


def _fit(names: list[str], body: list[Row], name: str) -> list[str]:
    """One name for each field of the rows."""
    fields = max(len(row.cells) for row in body)
    if names and (long := [row for row in body if any(row.cells[len(names) :])]):
        numbered = len(long) == len(body) == len({row.cells[0] for row in body}) > 2
        if not (numbered and fields == len(names) + 1):
            raise InputError(
                f"{name}, line {long[0].line}: {len(long[0].cells)} cells under a header of {len(names)}. "
                f"Quote any cell that holds the separator, or set {option('separator')} or {option('header_row')}"
            )
        notice(f"{name}: the header is one name short, so the first column is taken for row names")
        names = ["", *names]
    named = max((place for place, text in enumerate(names, 1) if text), default=0)
    if short := [row for row in body if len(row.cells) < named and row.filled > 1]:
        notice(f"{name}, line {short[0].line}: fewer cells than the header has; the last ones count as missing")
    return names + [""] * (fields - len(names))


def _grouped_number(body: list[Row]) -> str | None:
    return next((cell for row in body for cell in row.cells if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell)), None)
