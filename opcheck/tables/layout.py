"""Where the table is in a text file: its separator, its header and its first row of data."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from opcheck.errors import InputError
from opcheck.tables.arguments import notice, option
from opcheck.tables.cells import MISSING, decimal_mark, is_number, tidy
from opcheck.tables.options import ReadOptions

_SAMPLE_BYTES = 2**21
_SAMPLE_ROWS = 200
_SEPARATORS = "\t;|,"  # the first wins a tie: commas also occur within numbers


class _Row(NamedTuple):
    line: int  # where it starts, from 1
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Layout:
    separator: str
    names: list[str]  # one per field, empty where the header has none
    first_line: int
    decimal: str | None


def find_layout(data: bytes, options: ReadOptions, name: str) -> Layout:
    head = data[: data.find(b"\n", _SAMPLE_BYTES) + 1 or None].decode()
    declared = re.match(r'\s*"?sep=([ -~\t])"?\n', head, re.IGNORECASE)
    separator = options.separator or (declared[1] if declared else _separator(head))
    if declared:
        head = "\n" * declared[0].count("\n") + head[declared.end() :]
    try:
        rows = _rows(head, separator, _SAMPLE_ROWS + (options.header_row or 0))
    except csv.Error as error:
        raise InputError(f"{name} can't be split into cells ({error}); look for a quote that isn't closed") from None
    if not rows:
        raise InputError(f"{name} is empty")
    names, body = _split(rows, options.header_row, name)
    names = _fit(names, body, name)
    decimal = options.decimal or decimal_mark(
        {cell for row in body for cell in row.cells if "." in cell or "," in cell}
    )
    if not decimal and separator == ";" and (doubt := _grouped_number(body)):
        notice(f"{doubt!r} is read with a decimal point; if the point groups thousands, set {option('decimal')} to ','")
    return Layout(separator, names, body[0].line, decimal)


def _rows(text: str, separator: str, most: int) -> list[_Row]:
    """The first rows that aren't blank."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    for cells in reader:
        if (row := _Row(line, [tidy(cell) for cell in cells])).filled:
            rows.append(row)
        if len(rows) == most:
            break
        line = reader.line_num + 1
    return rows


def _separator(text: str) -> str:
    def regular_rows(separator: str) -> int:
        try:
            widths = Counter(len(row.cells) for row in _rows(text, separator, _SAMPLE_ROWS))
        except csv.Error:
            return 0
        return max((count for width, count in widths.items() if width > 1 and count >= widths[1]), default=0)

    best = max(_SEPARATORS, key=regular_rows)
    return best if regular_rows(best) else " " if regular_rows(" ") else ","


def _split(rows: list[_Row], header_row: int | None, name: str) -> tuple[list[str], list[_Row]]:
    """The header's cells, if there is a header, and the rows of data."""
    if header_row == 0:
        return [], rows
    if header_row is None:
        header, body = _find_header(rows, name)
    else:
        header = next((row for row in rows if row.line == header_row), None)
        body = [row for row in rows if row.line > header_row]
        if header is None:
            raise InputError(f"{option('header_row')} is {header_row}, but that line of {name} is blank or absent")
    if not body:
        raise InputError(f"{name} has a header but no rows of data")
    return header.cells if header else [], body


def _find_header(rows: list[_Row], name: str) -> tuple[_Row | None, list[_Row]]:
    later = rows[len(rows) // 2 :]
    width = Counter(row.filled for row in later).most_common(1)[0][0]
    fields = Counter(len(row.cells) for row in later).most_common(1)[0][0]
    numeric = [c for c in range(fields) if _mostly_numbers([row.cell(c) for row in later])]
    start = next((i for i, row in enumerate(rows) if _is_data(row, numeric, width)), 0)
    if start:  # the header is among the rows of words above the numbers
        place = max(range(start), key=lambda i: _names_in(rows[i], fields))
    if (
        not start
        or 2 * rows[place].filled < width
        or rows[place].filled < min(2, width - 1)
        or _is_comment(rows[place])
    ):
        place = start or next((i for i, row in enumerate(rows) if _spans(row, width, fields)), 0)
    if place:
        notice(f"{name}: the table starts on line {rows[place].line}; if it doesn't, set {option('header_row')}")
    header, body = rows[place], rows[place + 1 :]
    if body and numeric and _is_data(header, numeric, width) and not _numbers_as_names(header, body, numeric):
        notice(f"{name} has no header, so its columns are column1, column2, ...; if it has, set {option('header_row')}")
        return None, rows[place:]
    if len(body) > 1 and _holds_units(body[0], numeric):
        notice(f"{name}: line {body[0].line} has no numbers, and is skipped as a row of units")
        return header, body[1:]
    return header, body


def _mostly_numbers(cells: list[str]) -> bool:
    present = list(islice((cell for cell in cells if cell.casefold() not in MISSING), 20))
    return 2 * sum(map(is_number, present)) > len(present)


def _is_comment(row: _Row) -> bool:
    return row.cells[0].startswith(("#", "```")) and row.filled == 1


def _is_data(row: _Row, numeric: list[int], width: int) -> bool:
    numbers = sum(is_number(row.cell(column)) for column in numeric)
    return 2 * numbers > len(numeric) and 2 * row.filled > width


def _names_in(row: _Row, fields: int) -> int:
    """How many columns the row could name. The first name is often left empty, above an index."""
    return sum(cell.casefold() not in MISSING and not is_number(cell) for cell in row.cells[1:fields])


def _spans(row: _Row, width: int, fields: int) -> bool:
    return not _is_comment(row) and row.filled >= max(width - 1, min(2, fields)) and len(row.cells) >= fields - 1


def _numbers_as_names(row: _Row, body: list[_Row], numeric: list[int]) -> bool:
    """Whether a first row with numbers is still a header, as with years, or the 0, 1, 2 of pandas."""
    words = [c for c, cell in enumerate(row.cells) if cell and not is_number(cell)]
    if any(row.cell(c) == other.cell(c) for c in words for other in body):
        return False
    if any(c in numeric and row.cell(c).casefold() not in MISSING for c in words):
        return True
    numbers = [cell for cell in row.cells if is_number(cell)]
    if len(numbers) < 2 or not all(cell.isdecimal() and len(cell) < 5 for cell in numbers):
        return False
    values = list(map(int, numbers))
    in_order = sorted(set(values)) in (values, values[::-1])
    return in_order and (values in ([*range(len(values))], [*range(1, len(values) + 1)]) or min(values) >= 1800)


def _holds_units(row: _Row, numeric: list[int]) -> bool:
    cells = [row.cell(column) for column in numeric]
    words = sum(cell.casefold() not in MISSING for cell in cells)
    return not any(map(is_number, cells)) and (words >= 2 or 0 < words == row.filled)


def _fit(names: list[str], body: list[_Row], name: str) -> list[str]:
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


def _grouped_number(body: list[_Row]) -> str | None:
    return next((cell for row in body for cell in row.cells if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell)), None)
