"""Find the tables among an R file's objects, and read the chosen one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from mse_core.errors import InputError, unknown
from mse_core.readers.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, over
from mse_core.readers.r import slick
from mse_core.readers.r.r_values import RValue, unique
from mse_core.readers.sheet import Sheet
from mse_core.readers.tables.columns import tidy
from mse_core.text.numbers import listing

MAX_DEPTH = 3
"""How far into lists and S4 objects to look for tables."""

_SHOWN_AS_TEXT = {"factor", "Date", "POSIXct"}


def choose(objects: dict[str, RValue], name: str, table: str | None) -> Sheet:
    """The table called `table`, or else the first. Slick charts come before data frames."""
    found = [each for key, value in objects.items() for each in _search(key, value, MAX_DEPTH)]
    offers: list[tuple[str, Callable[[], Sheet]]] = []
    faults: list[str] = []
    slicks = [(path, value) for path, value in found if not value.is_frame]
    for path, value in slicks:
        charts, left_out = slick.charts(value)
        faults += left_out
        prefix = f"{path}$" if len(slicks) > 1 else ""
        offers += [(prefix + each.name, partial(slick.read, value, each, name)) for each in charts]
    offers += [
        (path or "data", partial(_data_frame, value, name))
        for path, value in found
        if value.is_frame and _row_count(value)
    ]
    if not offers:
        raise InputError(" ".join([_why_nothing(objects, found, name), *faults]))

    names = unique([key for key, _ in offers])
    chosen = _named(table, names)
    sheet = offers[names.index(chosen)][1]()
    notes = sheet.notes + faults
    if len(names) == 1:
        return replace(sheet, notes=notes)
    others = [each for each in names if each != chosen]
    if table is None:
        shown = others if len(others) <= 8 else [*others[:7], f"{len(others) - 7} more"]
        notes.insert(0, f"Read the table '{chosen}'. The file also has {listing(shown)}.")
    else:
        notes.append(f"Read the table '{chosen}'.")
    return replace(sheet, notes=notes, tables=[chosen, *others])


def _named(table: str | None, names: list[str]) -> str:
    if table is None:
        return names[0]
    for each in sorted(names, key=lambda each: each != table):
        if each.casefold() == table.strip().casefold():
            return each
    raise unknown("table", table, names)


def _search(path: str, value: RValue, depth: int) -> Iterator[tuple[str, RValue]]:
    if value.is_frame or slick.is_slick(value):
        yield path, value
    elif depth:
        for place, (key, member) in enumerate(value.members, 1):
            inner = f"{path}${key}".removeprefix("$") if key else f"{path}[[{place}]]"
            yield from _search(inner, member, depth - 1)


def _why_nothing(objects: dict[str, RValue], found: list[tuple[str, RValue]], name: str) -> str:
    if any(not value.is_frame for _, value in found):
        return f"{name} is a Slick object, but none of its charts has values that can be read."
    if found:
        return f"{name} has no rows in any data frame."
    classes = sorted({value.classes[0][:40] for value in objects.values() if value.classes})[:5]
    held = f" It has objects of class {listing(classes)}." if classes else ""
    return (
        f"{name} holds no data frame and no Slick object.{held} "
        "In R, make a data frame of the results and save it with saveRDS()."
    )


def _row_count(frame: RValue) -> int:
    row_names = frame.attribute("row.names")
    numbers = row_names.numbers()
    if len(numbers) == 2 and np.isnan(numbers[0]):  # R's short form of 1:n
        return int(abs(numbers[1]))
    return len(row_names) or max((len(each) for _, each in frame.members), default=0)


def _data_frame(frame: RValue, name: str) -> Sheet:
    rows = _row_count(frame)
    if rows > MAX_ROWS:
        raise InputError(f"{name} has {rows:,} rows, over the limit of {MAX_ROWS:,}.")
    if len(frame) > MAX_COLUMNS:
        raise over(name, MAX_COLUMNS, "columns")
    if rows * len(frame) > MAX_CELLS:
        raise over(name, MAX_CELLS, "cells")
    members = [
        (key.strip() or f"column {place}", each)
        for place, (key, each) in enumerate(frame.members, 1)
    ]
    row_names = frame.attribute("row.names")
    # Subsetting and rbind() leave row names such as '12' and '3.1', which name nothing.
    if row_names.kind == "STR" and any(map(str.isalpha, "".join(row_names.texts()))):
        members.insert(0, ("name", row_names))
    columns, left_out = {}, []
    for key, (_, each) in zip(unique([key for key, _ in members]), members, strict=True):
        if len(each) != rows or each.kind == "VEC":
            left_out.append(f"'{key}'")
        elif each.kind in ("INT", "REAL") and not _SHOWN_AS_TEXT.intersection(each.classes):
            columns[key] = pd.Series(each.numbers())
        else:
            columns[key] = pd.Series(each.categories())
    table = pd.DataFrame(columns, copy=False)
    table.index += 1
    table = tidy(table)
    if table.empty:
        raise InputError(f"{name}: the data frame has no plain numbers or text in it.")
    notes = [f"Left out {listing(left_out)}: not one number or text a row."] if left_out else []
    return Sheet(name, table, notes)
