"""Tables as files for spreadsheets, in which text stays text."""

import io
import re

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def _inert(value: object) -> object:
    risky = isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value)
    return f"'{value}" if risky else value


def to_csv(table: pd.DataFrame) -> str:
    """CSV at full precision. Text that a spreadsheet would run gets a leading apostrophe."""
    safe = table.rename(columns=_inert)
    for at, (_, column) in enumerate(table.items()):
        if not pd.api.types.is_numeric_dtype(column):
            safe.isetitem(at, column.map(_inert).to_numpy())
    return safe.to_csv(index=False, lineterminator="\n")


def to_xlsx(sheets: dict[str, pd.DataFrame]) -> bytes:
    """A workbook in which every string is stored as a string, exactly as given."""
    import xlsxwriter

    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
            sheet.write_row(0, 0, list(map(str, table.columns)), bold)
            for at, row in enumerate(table.astype(object).where(table.notna(), None).to_numpy()):
                sheet.write_row(at + 1, 0, row)
            sheet.freeze_panes(1, 0)
            sheet.autofit(400)
    return packed.getvalue()
