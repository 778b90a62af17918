"""A file's cells before any meaning is given to them."""

import time
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from mse_core.readers import limits
from mse_core.readers.tables.numerals import BLANK, Cell, Values

Row = tuple[int, Sequence[Cell]]
"""A line's number, and its cells."""


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. Long tables repeat themselves, so cells are held as codes."""

    values: Values
    codes: np.ndarray
    """[row, column] positions in `values`. Short rows are padded with 0, which is blank."""
    lines: np.ndarray
    widths: np.ndarray
    """How many cells each row had before padding."""

    def kinds(self, rows: int | slice | np.ndarray) -> np.ndarray:
        return self.values.kind[self.codes[rows]]

    def texts(self, row: int) -> list[str]:
        return [self.values.text(code) for code in self.codes[row]]


def gather(rows: Iterable[Row], name: str) -> Grid:
    """Collect rows, stopping as soon as they pass a limit."""
    pool: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
    flat, lines, widths = array("i"), array("i"), array("i")
    code, widest, deadline = pool.__getitem__, 1, time.monotonic() + limits.MAX_SECONDS
    for line, cells in rows:
        if len(cells) > widest or not len(lines) % 256:
            widest = max(widest, len(cells))
            _check(name, len(lines), widest, len(pool))
            if time.monotonic() > deadline:
                raise limits.over(name, limits.MAX_SECONDS, "seconds of reading")
        flat.fromlist(list(map(code, cells)))
        lines.append(line)
        widths.append(len(cells))
    _check(name, len(lines), widest, len(pool))
    distinct = list(pool)
    pool.clear()
    values, width = Values.of(distinct), np.asarray(widths)
    codes = np.zeros((len(lines), widest), np.int32)
    codes[np.arange(widest) < width[:, None]] = flat
    del flat
    filled = (values.kind[codes] != BLANK).any(axis=1)
    return Grid(values, codes[filled], np.asarray(lines, np.int64)[filled], width[filled])


def _check(name: str, rows: int, columns: int, distinct: int) -> None:
    for amount, limit, unit in (
        (rows, limits.MAX_ROWS, "rows"),
        (columns, limits.MAX_COLUMNS, "columns"),
        (rows * columns, limits.MAX_CELLS, "cells"),
        (distinct, limits.MAX_DISTINCT_VALUES, "different values"),
    ):
        if amount > limit:
            raise limits.over(name, limit, unit)
