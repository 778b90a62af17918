"""Read a table from a file."""

import io
from pathlib import Path

import pandas as pd

from mse_core.errors import InputError

MAX_BYTES = 50_000_000


def read_table(path: Path) -> pd.DataFrame:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path.name} is over the limit of {MAX_BYTES // 10**6} MB.")
        text = path.read_text(encoding="utf-8-sig")
        return pd.read_csv(io.StringIO(text)).dropna(how="all")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (UnicodeDecodeError, pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise InputError(f"{path.name} is not a CSV table in UTF-8: {error}") from None
