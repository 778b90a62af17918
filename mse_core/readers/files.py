"""The one reader of users' tables. Formats are told by content, never by a file's name."""

from pathlib import Path

import pandas as pd

from mse_core.errors import InputError
from mse_core.readers import limits
from mse_core.readers.limits import MAX_BYTES
from mse_core.readers.sheet import Reading, Sheet
from mse_core.readers.tables.decimals import Column, typed
from mse_core.readers.tables.decoding import find_encoding
from mse_core.readers.tables.delimited import split
from mse_core.readers.tables.grid import gather
from mse_core.readers.tables.margins import find_body
from mse_core.readers.tables.workbooks import read_workbook
from mse_core.readers.unpacking import is_workbook, unpack
from mse_core.text.numbers import listing

__all__ = ["MAX_BYTES", "read_file", "read_sheet"]


def read_file(path: Path, reading: Reading | None = None) -> Sheet:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return read_sheet(content, path.name, reading)


def read_sheet(content: bytes, name: str, reading: Reading | None = None) -> Sheet:
    """The table in a text file, a workbook or an R file, any of which may be compressed."""
    from mse_core.readers.r import r_files

    reading = reading or Reading()
    if len(content) > MAX_BYTES:
        raise limits.over(name, MAX_BYTES // 10**6, "MB")
    if not r_files.is_r_file(content):
        content = unpack(content, name)
    if r_files.is_r_file(content):
        return r_files.read_r(content, name, reading)

    notes: list[str] = []
    tables: list[str] = []
    if is_workbook(content, name):
        (grid, sheets), delimiter = read_workbook(content, name, reading.table), None
        tables = sheets if len(sheets) > 1 else []
        if tables and reading.table is None:
            others = listing([f"'{sheet}'" for sheet in sheets[1:11]], "or")
            notes.append(f"Read the sheet '{sheets[0]}'. For {others}, use --table.")
    else:
        rows, delimiter = split(
            content, find_encoding(content, name, reading.encoding, notes), name
        )
        grid = gather(rows, name)
    del content

    where = f"{name}, sheet '{tables[0]}'" if tables else name
    body = find_body(grid, where, delimiter, notes)
    lines = pd.Index(grid.lines[body.rows], name="line")
    columns = [
        Column(column, grid.values, grid.codes[body.rows, at], lines)
        for column, at in body.columns.items()
    ]
    frame = typed(columns, where, reading.decimal, delimiter, notes).dropna(how="all")
    if frame.empty:
        raise InputError(f"{where} has no rows of data: every value is missing.")
    return Sheet(name, frame, notes, tables)
