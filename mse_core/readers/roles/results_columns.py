"""What each column of a results table is for, and a proposal from the table itself."""

import re
from collections.abc import Collection, Sequence
from itertools import takewhile
from typing import Literal

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from mse_core.errors import InputError, unknown
from mse_core.readers.sheet import Sheet
from mse_core.readers.tables.columns import find_column, years

Role = Literal["rule", "scenario", "replicate", "year", "indicator", "name", "value", "unused"]
"""A wide table has 'indicator' columns. A long one has a 'value' and its 'name'."""
Layout = dict[str, Role]

RULE_NAMES = ("rule", "mp", "cmp", "procedure", "management procedure", "mp name", "strategy")
_WEAK_RULE_NAMES = ("hcr", "harvest control rule", "harvest strategy", "run", "label", "option")
_SCENARIOS = ("scenario", "om", "operating model", "om name", "oms")
_REPLICATES = ("replicate", "iter", "iteration", "sim", "simulation", "rep", "draw")
_VALUES = ("value", "data", "val", "values", "result", "score")
_NAMES = (
    "indicator", "statistic", "pi", "pm", "metric", "measure", "variable", "stat",
    "performance indicator", "performance metric", "performance statistic", "name",
)  # fmt: skip
_NAME_PARTS = ("biol", "stock", "area", "fleet", "period", "term")
_FILE_NAME = re.compile(r".*\.[A-Za-z]{2,5}")


def column_named(frame: pd.DataFrame, name: str) -> str:
    found = name if name in frame else find_column(frame, name)
    if found is None:
        raise unknown("column", name, map(str, frame.columns))
    return found


def with_role(layout: Layout, role: Role) -> list[str]:
    return [column for column, given in layout.items() if given == role]


def propose(
    sheet: Sheet,
    rule_columns: Sequence[str] = (),
    scenario_column: str | None = None,
    indicators: Collection[str] = (),
) -> Layout:
    """Roles from the columns' names and contents, around those that the user has stated."""
    frame, layout = sheet.frame, dict[str, Role]()
    layout |= {column_named(frame, name): "rule" for name in rule_columns}
    if scenario_column:
        layout[column_named(frame, scenario_column)] = "scenario"

    def claim(role: Role, *names: str) -> str | None:
        free = frame.iloc[:0].drop(columns=list(layout))
        found = next(filter(None, (find_column(free, name) for name in names)), None)
        if found:
            layout[found] = role
        return found

    is_long = find_column(frame, *_VALUES) and find_column(frame, *_NAMES)
    if is_long:
        claim("value", *_VALUES)
        claim("name", *_NAMES)
        for part in filter(None, (find_column(frame, name) for name in _NAME_PARTS)):
            layout.setdefault(part, "name" if frame[part].nunique() > 1 else "unused")
    else:
        wanted = {name.casefold() for name in indicators}
        layout |= {
            k: "indicator" for k in frame.columns if k.casefold() in wanted and k not in layout
        }
    if not scenario_column:
        claim("scenario", *_SCENARIOS)
    claim("replicate", *_REPLICATES)
    if (year := claim("year", "year", "yr")) and not _are_years(sheet, year):
        layout[year] = "name"
    if not rule_columns:
        named = claim("rule", *RULE_NAMES) or (is_long and claim("rule", *_WEAK_RULE_NAMES))
        layout |= dict.fromkeys(_rule_columns(frame, layout, named or None), "rule")
    spare: dict[bool, Role] = {True: "unused" if is_long else "indicator", False: "unused"}
    return {
        str(name): layout.get(name, spare[_mostly_numbers(frame[name])]) for name in frame.columns
    }


def _are_years(sheet: Sheet, column: str) -> bool:
    try:
        years(sheet, column)
    except InputError:
        return False
    return True


def _mostly_numbers(column: pd.Series) -> bool:
    """A stray word among numbers is an error to report, not a reason to pass the column by."""
    if is_numeric_dtype(column):
        return True
    sample = column.dropna().head(200).astype(str)
    return bool(sample.str.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?%?").mean() > 0.5)


def _could_be_setting(column: pd.Series) -> bool:
    """Text, or numbers such as a person would choose: at most five significant figures."""
    values = column.dropna().drop_duplicates().head(500)
    if not is_numeric_dtype(column):
        return not values.astype(str).str.fullmatch(_FILE_NAME).all()
    numbers = values.to_numpy()
    rounded = [float(f"{each:.5g}") for each in numbers]
    return len(numbers) > 0 and np.allclose(numbers, rounded, rtol=1e-9, atol=0)


def _is_kind(column: pd.Series) -> bool:
    return not _mostly_numbers(column) and _could_be_setting(column) and column.nunique() > 1


def _rule_columns(frame: pd.DataFrame, layout: Layout, named: str | None) -> list[str]:
    """The leading columns that tell the rows apart, or that spell out a named rule's settings."""
    free = [name for name in frame.columns if name not in layout]
    keys = [name for name, role in layout.items() if role not in ("indicator", "value", "unused")]
    rows = frame.dropna(subset=[named]) if named else frame
    if named and not rows.duplicated(keys).any():
        return _settings_of(rows.drop_duplicates(named), named, free, "value" in layout.values())
    chosen = []
    for name in free:
        if _could_be_setting(frame[name]):
            chosen.append(name)
            if not rows.duplicated(keys + chosen).any():
                rest = free[free.index(name) + 1 :]
                return chosen + list(takewhile(lambda each: _is_kind(frame[each]), rest))
    text = [name for name in free if not is_numeric_dtype(frame[name])]
    return next(([name] for name in text if not rows.duplicated([*keys, name]).any()), [])


def _settings_of(rules: pd.DataFrame, named: str, free: list[str], is_long: bool) -> list[str]:
    spelled = set(re.findall(r"(\w+)=", " ".join(rules[named].astype(str))))
    chosen = [name for name in free if name in spelled or name.lower() == "family"]
    if spelled:
        return chosen
    grid = []
    for name in (each for each in free if is_numeric_dtype(rules[each])):
        repeats = is_long or 2 * rules[name].nunique() <= len(rules)
        if not (repeats and _could_be_setting(rules[name])):
            break
        grid.append(name)
        if len(rules) > 1 and not rules.duplicated(chosen + grid).any():
            return chosen + grid
    return chosen
