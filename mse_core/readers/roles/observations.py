"""A table of monitoring data as one row a year."""

import numpy as np
import pandas as pd

from mse_core.errors import InputError
from mse_core.kernels.layout import COLUMNS
from mse_core.readers.sheet import Sheet, row_name
from mse_core.readers.tables.columns import find_column, numbers, years

LAST_YEAR = 3000
YEAR_NAMES = ("year", "fishing year", "fish year", "fyear", "yr", "years", "año", "année", "jahr")
_ALIASES = {
    "cpue": ("catch rate", "catch per unit effort", "standardised cpue", "standardized cpue"),
    "survey": ("survey index", "survey biomass", "biomass index"),
    "prerecruit": ("prerecruits", "prerecruit index", "recruitment index"),
    "predicted_cpue": ("predicted catch rate", "cpue predicted", "forecast cpue"),
}


def observations(sheet: Sheet) -> pd.DataFrame:
    """The columns that rules can read, indexed by year. A missing value is NaN."""
    year_column = find_column(sheet.frame, *YEAR_NAMES, "season")
    if year_column is None:
        has = ", ".join(sheet.frame.columns[:20])
        raise InputError(f"{sheet.name} has no 'year' column. It has: {has}.")
    table = pd.DataFrame({"year": years(sheet, year_column)})
    for name in COLUMNS:
        if column := find_column(sheet.frame, name, *_ALIASES.get(name, ())):
            table[name] = values = numbers(sheet, column)
            if len(wrong := values[(values < 0) | np.isinf(values)]):
                raise InputError(
                    f"{_place(sheet, wrong)}: {column} must be a finite number, zero or more, "
                    f"not {wrong.iloc[0]:g}. Leave a missing value blank, or write NA."
                )
    table = table.dropna(how="all")
    year = table["year"]
    if year.empty:
        raise InputError(f"{sheet.name} has no years in its column '{year_column}'.")
    if len(wrong := year[~(year <= LAST_YEAR)]):
        raise InputError(f"{_place(sheet, wrong)}: every row needs a year, up to {LAST_YEAR}.")
    if len(again := year[year.duplicated()]):
        raise InputError(
            f"{_place(sheet, again)}: the year {again.iloc[0]:.0f} is there twice. "
            "A rule reads one row a year."
        )
    return table.astype({"year": int}).set_index("year").sort_index()


def _place(sheet: Sheet, rows: pd.Series) -> str:
    return f"{sheet.name}, {row_name(rows.index, 0)}"
