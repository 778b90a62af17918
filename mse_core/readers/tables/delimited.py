"""Split text into rows of cells, finding its delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from mse_core.errors import InputError
from mse_core.readers import limits
from mse_core.readers.tables.grid import Row
from mse_core.readers.tables.numerals import NUMBER, WORD, judge

SPACES = " "
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
"""The rarer in a cell, the earlier: commas and spaces also occur in numbers and names."""
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_SPACED_CELL = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?![^ \t\n])|([^ \t\n]+)')
_END = "\ufdd0"
"""A non-character, sent as a last line. Only an open quotation mark can swallow it."""


def split(content: bytes, encoding: str, name: str) -> tuple[Iterator[Row], str]:
    """The rows of a text file, and its delimiter."""
    if max(content.count(b"\n"), content.count(b"\r")) > limits.MAX_ROWS:
        raise limits.over(name, limits.MAX_ROWS, "rows")
    lines = _lines(content, encoding, name)
    first = next(lines, "")
    if declared := _DECLARED.fullmatch(first):
        first, delimiter = "", declared[1]
        if delimiter == '"':
            raise InputError(f"{name}, line 1: a quotation mark cannot be the separator.")
    else:
        delimiter = _detect(_sample(_lines(content, encoding, name)))
    return _rows(chain([first], lines), delimiter, name), delimiter


def _lines(content: bytes, encoding: str, name: str) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(content), encoding)
    while line := text.readline(limits.MAX_LINE_CHARACTERS + 1):
        if len(line) > limits.MAX_LINE_CHARACTERS:
            raise limits.over(name, limits.MAX_LINE_CHARACTERS, "characters in a line")
        yield line


def _rows(lines: Iterable[str], delimiter: str, name: str) -> Iterator[Row]:
    if delimiter == SPACES:
        yield from enumerate(map(_spaced, lines), 1)
        return
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    line = 1
    with suppress(csv.Error):
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                if cells == [_END]:
                    return
                break
            yield line, cells
            line = reader.line_num + 1
    raise InputError(
        f"{name}, line {line}: a quotation mark is never closed, or a cell is over "
        f"{csv.field_size_limit():,} characters. Is the file cut off?"
    )


def _spaced(line: str) -> list[str]:
    if line.startswith("#"):
        line = "#" + line.lstrip("# \t")
    if '"' not in line and line.isascii():
        return line.split()
    return [bare or re.sub(r'[\\"]"', '"', quoted) for quoted, bare in _SPACED_CELL.findall(line)]


def _sample(lines: Iterable[str]) -> list[str]:
    sample, size = [], 0
    for line in islice((line for line in lines if line.strip(' \t\n,;"')), 300):
        sample.append(line)
        size += len(line)
        if size > 100_000 and len(sample) > 2:
            break
    return sample


def _detect(sample: list[str]) -> str:
    """The first delimiter that gives a header above about as many even rows as any other does."""
    fits = {delimiter: _fit(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(fits.values())
    if not best[-1]:
        return ","
    return next(
        delimiter
        for delimiter, fit in fits.items()
        if fit[:-1] == best[:-1] and fit[-1] >= 0.6 * best[-1]
    )


def _fit(sample: list[str], delimiter: str) -> tuple[bool, bool, int]:
    """Whether there is a header, whether there are numbers, and how many rows agree in width."""
    rows: list[list[str]] = []
    with suppress(InputError):  # the sample may end inside a quoted cell
        for _, cells in _rows(sample, delimiter, ""):
            if len(cells) > 1:
                rows.append([str(cell).strip() for cell in cells[:200]])
    if delimiter in "\t " and all(row[0].endswith((",", ";")) for row in rows):
        return False, False, 0  # only padding after the real delimiter
    kinds = [[judge(cell)[0] for cell in row] for row in rows]
    data = [
        len(kind)
        for row, kind in zip(rows, kinds, strict=True)
        if NUMBER in kind and not row[0].startswith("#")
    ]
    if len(rows) <= (delimiter == SPACES):  # a lone column's name may have spaces
        return False, False, 0
    width, agreeing = Counter(data or map(len, rows)).most_common(1)[0]
    header = any(WORD in kind and len(kind) >= min(width - 1, width / 2 + 1) for kind in kinds)
    # One line that happens to split, such as a title, is no table.
    return header and len(rows) > 1, bool(data) and 5 * len(data) >= len(sample), agreeing
