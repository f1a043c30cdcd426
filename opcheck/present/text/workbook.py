"""A table as an xlsx workbook, which a spreadsheet opens alike in every language and code page."""

import io
import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from opcheck.present.text.tabular import printable

MOST_ROWS = 2**20 - 1  # below the header


def workbook(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 60, 30

    def cell(value: Any) -> Any:
        if not isinstance(value, str) and math.isfinite(value):
            return value
        text = WriteOnlyCell(sheet, printable(str(value)).translate({0xFFFE: None, 0xFFFF: None}))
        text.data_type = "s"  # never a formula
        return text

    for row in chain([header], rows):
        sheet.append([cell(value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
