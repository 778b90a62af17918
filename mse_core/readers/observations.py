"""A table of monitoring data as one row a year."""

import numpy as np
import pandas as pd

from mse_core.errors import InputError
from mse_core.kernels.layout import COLUMNS


def observations(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The columns that rules can read, indexed by year."""
    table = table.rename(columns=lambda column: str(column).strip().lower())
    if "year" not in table:
        raise InputError(f"{name} has no 'year' column. It has: {', '.join(table.columns)}.")
    table = table[["year", *(column for column in COLUMNS if column in table)]]
    numbers = table.apply(pd.to_numeric, errors="coerce")
    for column in table:
        bad = table[column].notna() & ~(np.isfinite(numbers[column]) & (numbers[column] >= 0))
        if bad.any():
            value = table[column][bad].iloc[0]
            raise InputError(f"{name}: {column} must be a number, zero or more, not '{value}'.")
    years = numbers["year"]
    if years.empty or (years % 1 != 0).any() or years.max() > 3000:
        raise InputError(f"{name}: every row needs a year, as a whole number up to 3000.")
    if years.duplicated().any():
        raise InputError(
            f"{name}: the year {years[years.duplicated()].iloc[0]:.0f} is there twice."
        )
    return numbers.astype({"year": int}).set_index("year").sort_index()
