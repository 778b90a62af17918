"""Parameters from a table of posterior samples."""

import difflib
from collections.abc import Callable
from typing import Any

from mse_core.errors import InputError
from mse_core.models import find_model
from mse_core.readers.sheet import Sheet
from mse_core.readers.tables.columns import find_column, numbers
from mse_core.text.numbers import listing


def with_samples(content: dict[str, Any], read: Callable[[str], Sheet]) -> dict[str, Any]:
    """A study file's content, with the file that `model.samples` names put into its parameters."""
    model = content.get("model")
    if not isinstance(model, dict) or "samples" not in model:
        return content
    model, given = dict(model), model.get("parameters", {})
    name = model.pop("samples")
    if not isinstance(name, str) or not isinstance(given, dict):
        raise InputError("model.samples: expected the name of a CSV file.")
    sheet, settings = read(name), find_model(str(model.get("kind"))).settings
    columns = {each.name: find_column(sheet.frame, each.name) for each in settings}
    sampled = {}
    for parameter, column in columns.items():
        if column is None:
            continue
        if parameter in given:
            raise InputError(f"model.parameters.{parameter} is also a column of {name}. Keep one.")
        values = numbers(sheet, column)
        if values.isna().any():
            raise InputError(f"{name}, line {values.isna().idxmax()}: {column} has no value.")
        sampled[parameter] = {
            "samples": values.tolist(),
            "origin": "fitted",
            "note": f"From {name}.",
        }
    unused = [column for column in sheet.frame.columns if column not in columns.values()]
    for column in unused:
        if near := difflib.get_close_matches(column.lower(), set(columns) - set(sampled), 1, 0.85):
            raise InputError(f"{name}: the column '{column}' is no parameter. Is it '{near[0]}'?")
    if not sampled:
        raise InputError(
            f"{name} has no column named after a parameter: {listing(list(columns), 'or')}."
        )
    return content | {"model": model | {"parameters": given | sampled}}
