"""A script that turns one sheet of a workbook into JSON lines.

It reads a request line and then the workbook from standard input. It writes a line that describes
the sheets, then one for each row. It imports nothing of the package, so that it starts at once.
"""

import io
import json
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)


def convert(content: bytes, table: str | None, max_cells: int) -> Iterator[Any]:
    try:
        yield from _sheet(CalamineWorkbook.from_filelike(io.BytesIO(content)), table, max_cells)
    except PasswordError:
        yield {"fault": "password"}
    except CalamineError as error:
        if "limit exceeded" not in str(error):
            raise
        yield {"fault": "cells"}


def _sheet(book: CalamineWorkbook, table: str | None, max_cells: int) -> Iterator[Any]:
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda each: each.visible != SheetVisibleEnum.Visible)
    names = wanted = [each.name for each in sheets]
    if table is not None:
        wanted = [name for name in names if name.strip().casefold() == table.strip().casefold()]
    if not wanted:
        yield {"fault": "unknown", "names": names}
        return
    best, most = None, -1
    for name in wanted:
        sheet = book.get_sheet_by_name(name)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > max_cells:
            yield {"fault": "cells"}
            return
        if (likeness := _likeness(sheet)) > most:
            best, most = sheet, likeness
        if likeness >= 3:
            break
    assert best is not None
    yield {"name": best.name, "names": names}
    yield from _rows(best)


def _likeness(sheet: CalamineSheet) -> int:
    """How like a table a sheet is, so that cover sheets and notes are passed over."""
    if not sheet.end:
        return 0
    first = sheet.start[0] if sheet.start else 0
    rows = ([str(c) for c in row if c != ""] for row in islice(sheet.iter_rows(), first + 200))
    return 1 + sum(len(row) > 1 and any(map(_is_numeral, row)) for row in rows)


def _is_numeral(text: str) -> bool:
    return text.lstrip("-").replace(",", "").replace(".", "").isdigit()


def _rows(sheet: CalamineSheet) -> Iterator[list[Any]]:
    rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
    first_column = sheet.start[1] if sheet.start else 0
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]):
            # A label applies to every row it spans. A quantity copied down would be counted twice.
            value = rows[top][left]
            if isinstance(value, str) or left == first_column:
                for row in rows[top + 1 : bottom + 1]:
                    row[left] = value
    for line, row in enumerate(rows, 1):
        if row.count("") < len(row):
            yield [line, [_cell(cell) for cell in row]]


def _cell(cell: Any) -> str | float:
    return float(cell) if type(cell) in (int, float) else str(cell)


if __name__ == "__main__":
    request = json.loads(sys.stdin.buffer.readline())
    for item in convert(sys.stdin.buffer.read(), **request):
        print(json.dumps(item))
