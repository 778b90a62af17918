"""One catch and one CPUE for each year, from tables that may split them by season or sector."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from mse_core.errors import InputError
from mse_core.readers.roles import series_columns as names
from mse_core.readers.roles.series_columns import Kind
from mse_core.readers.sheet import Sheet
from mse_core.readers.tables.columns import numbers, years
from mse_core.text.numbers import listing

MAX_ROWS, MAX_PARTS, MAX_SPAN = 100_000, 500, 1000

_LABELS = {"catch": "catch", "cpue": "CPUE"}
_FOOTERS = names.TOTAL | {"mean", "average"}


def looks_like_series(sheet: Sheet) -> bool:
    """Whether this is catch or CPUE by year, as opposed to another tool's results."""
    columns = list(sheet.frame.columns)
    if not names.year_column(columns) or names.named(columns, names.RESULTS):
        return False
    found = names.columns_of(columns, "catch") or names.columns_of(columns, "cpue")
    return bool(found or names.kind_of(PurePath(sheet.name).stem))


def catch_and_cpue(sheets: Sequence[Sheet]) -> tuple[pd.DataFrame, list[str]]:
    """Columns catch and cpue for every year of the catch record, and notes on how they were made.

    CPUE is NaN in years that have none.
    """
    if not 1 <= len(sheets) <= 2:
        raise InputError(f"Give one or two files of catch and CPUE, not {len(sheets)}.")
    notes: list[str] = []
    tables = [_Table(sheet, notes) for sheet in sheets]
    for table, other in zip(tables, reversed(tables), strict=True):
        table.adopt_unnamed(other)
    with_cpue = [table for table in tables if table.columns["cpue"]]
    with_effort = [table for table in tables if table.columns["effort"]]
    with_catch = [table for table in tables if table.columns["catch"]]
    if not with_catch:
        raise _lacking(sheets, "catch", "'catch' or 'landings'")
    if not (with_cpue or with_effort):
        raise _lacking(sheets, "CPUE", "'cpue', 'index' or 'effort'")

    indexed = with_cpue or with_effort
    if len(with_catch) == 2 and len(indexed) == 1:
        with_catch.remove(indexed[0])
        notes.append(f"Both files have a catch. That in {with_catch[0].name} is used.")
    catch = _joined([table.catch() for table in with_catch], "catch")
    cpue = _joined([table.cpue(catch) for table in indexed], "cpue")
    span = pd.Index(np.arange(catch.index[0], catch.index[-1] + 1), name="year")
    if len(gaps := span.difference(catch.index)):
        raise InputError(
            f"There is no catch for {_spans(gaps)}. The model needs the catch in every year: give "
            "an estimate, or 0 if there was no fishing."
        )
    outside = cpue.index.difference(span)
    if len(outside) == len(cpue):
        raise InputError(
            f"The catch ({_spans(span)}) and the CPUE ({_spans(cpue.index)}) share no year."
        )
    if len(outside):
        notes.append(f"The CPUE for {_spans(outside)} is left out: there is no catch for then.")
    if len(without := span.difference(cpue.index)):
        notes.append(f"There is no CPUE for {_spans(without)}; the catch then still counts.")
    for table in tables:
        table.note_unused()
    return pd.DataFrame({"catch": catch, "cpue": cpue}).reindex(span), notes


class _Table:
    """One file's rows, each with a year and the season or sector (the "part") that it is for."""

    def __init__(self, sheet: Sheet, notes: list[str]) -> None:
        self.name, self._notes = sheet.name, notes
        frame, year = sheet.frame, names.year_column(sheet.frame.columns)
        if year is None:
            raise _lacking([sheet], "year", "'year'")
        if len(frame) > MAX_ROWS:
            raise InputError(f"{self.name} has over {MAX_ROWS:,} rows, the limit for a series.")
        if (footer := _says(frame[year], _FOOTERS)).any():
            notes.append(f"{self.name}: rows of totals or means over the years are left out.")
        self._sheet = replace(sheet, frame=frame[~footer])
        self._others = [name for name in frame.columns if name != year]
        kinds: tuple[Kind, ...] = ("catch", "cpue", "effort")
        self.columns = {kind: names.columns_of(self._others, kind) for kind in kinds}
        self._year = years(self._sheet, year)
        if self._year.max() - self._year.min() > MAX_SPAN:
            raise InputError(
                f"{self.name}: the years run from {self._year.min():.0f} to "
                f"{self._year.max():.0f}. Is one mistyped?"
            )
        self._used: set[str] = set()

    def adopt_unnamed(self, other: "_Table") -> None:
        """Columns named only for sectors hold what the file's name, or its pair, implies."""
        if other is self or any(self.columns.values()):
            return
        kind = names.kind_of(PurePath(self.name).stem)
        if kind is None and bool(other.columns["catch"]) != bool(other.columns["cpue"]):
            kind = "cpue" if other.columns["catch"] else "catch"
        found = [name for name in self._numeric() if " ".join(names.words(name)) not in names.PART]
        if kind and found:
            self.columns[kind] = names.named(found, names.TOTAL)[:1] or found
            what = _LABELS.get(kind, kind)
            self._notes.append(f"{self.name}: {_quoted(self.columns[kind])} is taken to be {what}.")

    def catch(self) -> pd.Series:
        units = {name: unit for name in self.columns["catch"] if (unit := names.unit_of(name))}
        if len(set(units.values())) > 1:
            raise InputError(f"{self.name}: {_quoted(list(units))} are in different units.")
        if unit := next((unit for unit in units.values() if unit != "t"), None):
            self._notes.append(
                f"{self.name}: the heading gives the catch in {unit}. Check that the catch unit "
                "chosen for the fit agrees."
            )
        cells = self._cells("catch")
        parts = _by_year(cells)
        inside = parts.ffill().notna() & parts.bfill().notna()
        for year, part in cells.index[cells.isna()]:
            if year in parts.index and part in parts and inside.loc[year, part]:
                raise InputError(
                    f"{self.name}: the catch for {year} is blank in '{part}'. Give an estimate, "
                    "or 0 if there was no fishing."
                )
        if parts.shape[1] > 1:
            self._notes.append(f"Each year's catch is the sum over {_quoted(list(parts.columns))}.")
        if len(partial := parts.index[parts.isna().any(axis=1)]):
            absent = _quoted(list(parts.columns[parts.isna().any()]))
            self._notes.append(
                f"In {_spans(partial)} some catch ({absent}) is not given, and counts as zero."
            )
        return parts.sum(axis=1)

    def cpue(self, catch: pd.Series) -> pd.Series:
        cells = self._cells("cpue") if self.columns["cpue"] else self._catch_per_effort(catch)
        if (zero := cells == 0).any():
            when = _spans(cells.index[zero].get_level_values("year"))
            self._notes.append(f"A CPUE of zero ({when}) is left out: the fit works in logarithms.")
        parts = _by_year(cells[~zero])
        if parts.shape[1] <= 1:
            return parts.sum(axis=1)
        self._notes.append(
            f"The CPUE combines {_quoted(list(parts.columns))} as a geometric mean, adjusted "
            "for each one's own level so that a missing value does not shift it."
        )
        return _year_effects(parts, self.name)

    def note_unused(self) -> None:
        if unused := [name for name in self._numeric() if name not in self._used]:
            self._notes.append(f"{self.name}: not used: {_quoted(unused)}.")

    def _numeric(self) -> list[str]:
        frame = self._sheet.frame
        return [
            name
            for name in self._others
            if frame[name].dtype == float and frame[name].notna().any() and not names.is_aside(name)
        ]

    def _catch_per_effort(self, yearly: pd.Series) -> pd.Series:
        effort, catches = self._cells("effort"), self.columns["catch"]
        if len(self.columns["effort"]) > 1:
            raise InputError(
                f"{self.name} has several columns of effort ({_quoted(self.columns['effort'])}). "
                "Name one of them 'effort', or add a 'cpue' column."
            )
        catch = self._cells("catch") if len(catches) == 1 else None
        if catch is not None and effort.index.get_level_values("year").has_duplicates:
            self._notes.append("CPUE is each row's catch divided by its effort.")
            return catch / effort.where(effort > 0)
        self._notes.append("CPUE is each year's whole catch divided by its effort.")
        total = effort.groupby("year").sum()
        rate = yearly.reindex(total.index) / total.where(total > 0)
        return pd.concat({"cpue": rate}, names=["part"]).swaplevel()

    def _cells(self, kind: Kind) -> pd.Series:
        """The values by year and part, with NaN for those left blank."""
        columns, label = self.columns[kind], _LABELS.get(kind, kind)
        values = pd.DataFrame({name: numbers(self._sheet, name) for name in columns})
        given = values.notna().any(axis=1)
        if not given.any():
            raise InputError(f"{self.name} has no {label} values in {_quoted(columns)}.")
        if (undated := given & self._year.isna()).any():
            raise InputError(f"{self.name}, line {undated.idxmax()}, has a {label} but no year.")
        values = values[self._year.notna()]
        year = self._year[values.index].astype(int).rename("year")
        for name, column in values.items():
            if (wrong := (column < 0) | np.isinf(column)).any():
                line = wrong.idxmax()
                raise InputError(
                    f"{self.name}: '{name}' is {column[line]:g} in {year[line]}. It cannot be "
                    "negative or infinite; leave a missing value blank."
                )
        keys = self._keys(year, year[given[year.index]], label)
        self._used |= {*columns, *keys}
        part, keep = pd.Series("", year.index, dtype=object), pd.Series(True, year.index)
        for name in keys:
            key = self._sheet.frame.loc[year.index, name]
            part += [f"{name} {x:g} " if isinstance(x, float) else f"{x} " for x in key]
            total = _says(key, names.TOTAL) & given[year.index]
            if total.any() and not total.all():
                keep &= total | ~total.groupby(year).transform("any")
                self._notes.append(f"Where a year has a total {label} over '{name}', it is used.")
        if part.nunique() * len(columns) > MAX_PARTS:
            raise InputError(f"{self.name} splits the {label} into over {MAX_PARTS} parts.")
        pieces = []
        for name in columns:
            whole = (part + (name if len(columns) > 1 or not keys else "")).str.strip()
            index = pd.MultiIndex.from_arrays([year, whole], names=["year", "part"])
            pieces.append(values[name].set_axis(index)[keep.to_numpy()])
        return pd.concat(pieces).groupby(["year", "part"]).first()

    def _keys(self, year: pd.Series, filled: pd.Series, label: str) -> list[str]:
        """The columns that tell one year's rows apart. `filled` are the rows that have values."""
        if not year.duplicated().any():
            return []
        frame = self._sheet.frame.loc[year.index]
        free = [
            name
            for name in self._others
            if not names.is_aside(name)
            and not any(name in columns for columns in self.columns.values())
            and frame[name].nunique() > 1
        ]
        for name in names.named(free, names.STOCK):
            if frame[name].dtype != float:
                raise InputError(f"{self.name} has more than one '{name}'. Keep one stock's rows.")
        known = names.named(free, names.PART)
        few = [name for name in free if frame[name].nunique() <= len(frame) / 4]
        keys: list[str] = []
        for name in dict.fromkeys([*known, *(n for n in free if frame[n].dtype != float), *few]):
            before = _repeated(frame, keys, year).sum()
            if _repeated(frame, [*keys, name], year).sum() < before:
                keys.append(name)
        if (twice := _repeated(frame, keys, filled)).any():
            raise InputError(
                f"{self.name} gives the {label} for {filled[twice].iloc[0]} twice (line "
                f"{twice.idxmax()}). Remove one, or add a column such as 'season' or 'sector' "
                "that tells them apart."
            )
        return keys


def _repeated(frame: pd.DataFrame, keys: list[str], year: pd.Series) -> pd.Series:
    return frame[keys].reindex(year.index).assign(_year=year).duplicated()


def _says(column: pd.Series, vocabulary: frozenset[str]) -> pd.Series:
    found = [x for x in column.unique() if isinstance(x, str) and vocabulary & set(names.words(x))]
    return column.isin(found)


def _by_year(cells: pd.Series) -> pd.DataFrame:
    return cells.dropna().unstack("part").sort_index()


def _year_effects(parts: pd.DataFrame, name: str) -> pd.Series:
    """Least squares for log CPUE = year + part, with the parts' effects summing to zero."""
    seen, logs = parts.notna().to_numpy(float), np.log(parts.fillna(1).to_numpy())
    counts = seen.sum(axis=1)
    means = logs.sum(axis=1) / counts
    normal = np.diag(seen.sum(axis=0)) - seen.T @ (seen / counts[:, None])
    effects, _, rank, _ = np.linalg.lstsq(normal, logs.sum(axis=0) - seen.T @ means, rcond=1e-9)
    if rank < len(effects) - 1 or counts.max() == 1:
        raise InputError(
            f"{name}: the CPUE series {_quoted(list(parts.columns))} do not all overlap in "
            "time, so they cannot be put on one scale. Keep one of them."
        )
    return pd.Series(np.exp(means - seen @ effects / counts), parts.index)


def _joined(pieces: list[pd.Series], kind: str) -> pd.Series:
    whole = pd.concat(pieces).sort_index()
    if len(twice := whole.index[whole.index.duplicated()]):
        raise InputError(
            f"Both files give the {_LABELS[kind]} for {_spans(twice)}. To combine them, put them "
            "in one file, with a column such as 'sector' that tells them apart."
        )
    if whole.empty:
        raise InputError(f"There is no {_LABELS[kind]} above zero in any year.")
    return whole


def _lacking(sheets: Sequence[Sheet], what: str, examples: str) -> InputError:
    columns = _quoted([name for sheet in sheets for name in sheet.frame.columns])
    return InputError(
        f"There is no {what} column in {listing([sheet.name for sheet in sheets], 'or')}. Name it "
        f"{examples}. The columns are {columns}."
    )


def _quoted(labels: Sequence[str]) -> str:
    more = [f"{len(labels) - 8} more"] if len(labels) > 8 else []
    return listing([*(f"'{label[:40]}'" for label in labels[:8]), *more])


def _spans(index: pd.Index) -> str:
    """'1990, 1994–1997 and 2001'."""
    found = np.unique(index)
    runs = np.split(found, np.flatnonzero(np.diff(found) > 1) + 1)
    spans = [f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
    return listing([*spans[:8], "later years"] if len(spans) > 8 else spans)
