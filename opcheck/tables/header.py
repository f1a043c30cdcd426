"""Which rows of a file name its columns, and where its data start."""

from collections import Counter
from itertools import islice, takewhile
from typing import NamedTuple

from opcheck.errors import InputError, notice
from opcheck.tables.arguments import option
from opcheck.tables.cells import MISSING
from opcheck.tables.numbers import is_number

_MOST_ROWS = 4  # of a header


class Row(NamedTuple):
    line: int  # where it starts, from 1
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def split_header(rows: list[Row], header_row: int | None, name: str) -> tuple[list[str], list[Row]]:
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


def _find_header(rows: list[Row], name: str) -> tuple[Row | None, list[Row]]:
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
    upper = next((k for k in (place - 1, place) if k >= 0 and _is_two_row_header(rows[k:], numeric)), None)
    end = place + 1
    if upper is not None:
        place, end = _header_rows(rows, upper, start, width)
    if place:
        notice(f"{name}: the table starts on line {rows[place].line}; if it doesn't, set {option('header_row')}")
    header, body = _joined(rows[place:end]), rows[end:]
    if upper is not None:
        notice(
            f"{name}: lines {header.line} {'and' if end == place + 2 else 'to'} {rows[end - 1].line} are joined into "
            f"the header, with names such as {max(header.cells, key=len)!r}; if only one is the header, set "
            f"{option('header_row')}"
        )
        headless = False
    elif numeric:
        headless = _is_data(header, numeric, width) and not _numbers_as_names(header, body, numeric)
    else:
        headless = _is_like_the_rest(header, body, name)
    if body and headless:
        notice(f"{name} has no header, so its columns are column1, column2, ...; if it has, set {option('header_row')}")
        return None, rows[place:]
    for _ in range(_MOST_ROWS - 1):
        if len(body) > 1 and _holds_units(body[0], numeric):
            notice(f"{name}: line {body[0].line} has no numbers, and is skipped as a row of units")
            body = body[1:]
    if not numeric and (strangers := list(takewhile(lambda row: _is_stranger(row, body), body[: _MOST_ROWS - 1]))):
        notice(
            f"{name}: down to line {strangers[-1].line}, the rows share no value with those below, but are read as "
            f"data; if they belong to the header, set {option('header_row')} to {strangers[-1].line}"
        )
    return header, body


def _header_rows(rows: list[Row], upper: int, start: int, width: int) -> tuple[int, int]:
    """Where a header of two rows starts and ends, once it has as many more as it takes to tell the columns apart."""
    first, end = upper, upper + 2
    while end - first < _MOST_ROWS and len(set(names := _joined(rows[first:end]).cells[:width])) < len(names):
        if first and rows[first - 1].line + 1 == rows[first].line and rows[first - 1].filled > 1:
            first -= 1
        elif end < start and not any(cell.casefold() in MISSING for cell in rows[end].cells if cell):
            end += 1
        else:
            break
    return first, end


def _is_stranger(row: Row, body: list[Row]) -> bool:
    """Whether it has a word of its own in each column that has few values, and there are several such."""
    later = [other for other in body if other.line > row.line]
    values = [{other.cell(c) for other in later} for c in range(len(row.cells))]
    few = [c for c, seen in enumerate(values) if 3 * max(len(seen), 4) <= len(later)]
    return len(few) > 1 and all(row.cells[c] and row.cells[c] not in values[c] for c in few)


def _recurring(row: Row, body: list[Row]) -> list[str]:
    """The cells that turn up again in their column."""
    return [cell for c, cell in enumerate(row.cells) if cell and any(other.cell(c) == cell for other in body)]


def _is_like_the_rest(row: Row, body: list[Row], name: str) -> bool:
    """Whether a first row of words is data: a column's name isn't among its values."""
    others = [other for other in body if other.cells != row.cells]
    if 10 * len(others) > 9 * len(body) and not _recurring(row, others):  # files joined end to end repeat the header
        return False
    again = _recurring(row, body)
    if 0 < 2 * len(again) < row.filled:
        notice(
            f"{name}: line {row.line} is taken for the header, though column {again[0]!r} has its name as a value too; "
            f"if there is no header, set {option('header_row')} to 0"
        )
    return 2 * len(again) >= row.filled


def _is_two_row_header(rows: list[Row], numeric: list[int]) -> bool:
    """As in a survey's export: questions above, and the parts of each below, so that neither row is enough."""
    if len(rows) < 3 or rows[1].line != rows[0].line + 1 or min(rows[0].filled, rows[1].filled) < 2:
        return False
    upper, lower, *body = rows
    if _recurring(upper, body) or _recurring(lower, body) or any(map(_is_value, upper.cells + lower.cells)):
        return False
    if _names_all(lower, upper, 0) or any(cell.casefold() in MISSING for cell in lower.cells if cell):
        return False
    if not _names_all(upper, lower, 1):
        return True
    repeats = all(len({row.cell(c) for row in body}) <= len(body) / 2 for c, cell in enumerate(lower.cells) if cell)
    return not numeric and repeats and 2 * len(set(lower.cells) - {""}) <= lower.filled


def _is_value(cell: str) -> bool:
    """A number, unless it could be a year that heads a column."""
    return is_number(cell) and not (cell.isdecimal() and len(cell) == 4 and "1800" <= cell <= "2100")


def _names_all(row: Row, other: Row, first: int) -> bool:
    """Whether the row has a name of its own for each column that either row names."""
    columns = range(first, max(len(row.cells), len(other.cells)))
    names = [row.cell(c) for c in columns if row.cell(c) or other.cell(c)]
    return all(names) and len(set(names)) == len(names)


def _joined(rows: list[Row]) -> Row:
    """A word spans the empty cells to its right, as far as there are words below them and no new word above."""
    spans, names = [""] * len(rows), []
    for column in range(max(len(row.cells) for row in rows)):
        cells = [row.cell(column) for row in rows]
        if filled := [level for level, cell in enumerate(cells) if cell]:
            spans[filled[0] :] = cells[filled[0] :]
        names.append(" ".join(filter(None, spans)) if filled else "")
    return Row(rows[0].line, names)


def _mostly_numbers(cells: list[str]) -> bool:
    present = list(islice((cell for cell in cells if cell.casefold() not in MISSING), 20))
    return 2 * sum(map(is_number, present)) > len(present)


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "```")) and row.filled == 1


def _is_data(row: Row, numeric: list[int], width: int) -> bool:
    numbers = sum(is_number(row.cell(column)) for column in numeric)
    return 2 * numbers > len(numeric) and 2 * row.filled > width


def _names_in(row: Row, fields: int) -> int:
    """How many columns the row could name. The first name is often left empty, above an index."""
    return len({cell for cell in row.cells[1:fields] if cell.casefold() not in MISSING and not is_number(cell)})


def _spans(row: Row, width: int, fields: int) -> bool:
    return not _is_comment(row) and row.filled >= max(width - 1, min(2, fields)) and len(row.cells) >= fields - 1


def _numbers_as_names(row: Row, body: list[Row], numeric: list[int]) -> bool:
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


def _holds_units(row: Row, numeric: list[int]) -> bool:
    cells = [row.cell(column) for column in numeric]
    words = sum(cell.casefold() not in MISSING for cell in cells)
    return not any(map(is_number, cells)) and (words >= 2 or 0 < words == row.filled)
