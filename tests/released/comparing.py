"""Compare today's output with a release's. Today's may hold more, but nothing less or different."""

import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest

V1 = Path(__file__).parent / "v1"
RECORDED = V1 / "recorded"
TIGHT, FITTED = 1e-9, 1e-6

_PROSE_COLUMNS = {"reason", "sentence", "meaning"}
_LABEL = re.compile(r"[A-Z].+")
"""A heading such as 'Catch: score', which may be reworded, and not a name such as 'risk'."""


def read_json(path):
    return json.loads(path.read_bytes())


def table(content):
    """From a CSV file's path, bytes or text."""
    if isinstance(content, pd.DataFrame):
        return content
    content = content.read_bytes() if isinstance(content, Path) else content
    text = content.decode("utf-8-sig") if isinstance(content, bytes) else content
    return pd.read_csv(io.StringIO(text))


def printed(name):
    """What the release printed for one of the commands."""
    return table(RECORDED / "commands" / f"{name}.csv")


def _near(value, rel=TIGHT):
    return pytest.approx(value, rel=rel, abs=1e-12) if isinstance(value, float) else value


def _cells(column):
    return [None if pd.isna(each) or each == "" else each for each in column.tolist()]


def assert_same_table(found, released, rel=TIGHT, prose=()):
    """The same rows in the same order, with each released column. Prose must only be there."""
    found, released = table(found), table(released)
    assert len(found) == len(released) > 0, f"{len(found)} rows, and there were {len(released)}"
    for name in released:
        was = _cells(released[name])
        close = [_near(each, rel) for each in was]
        if name not in found and _LABEL.fullmatch(name):
            others = [_cells(found[each]) for each in found if each not in released]
            assert close in others, f"no column has the values of '{name}'"
            continue
        assert name in found, f"the column '{name}' is gone"
        now = _cells(found[name])
        if name in _PROSE_COLUMNS or name in prose:
            assert all(a or not b for a, b in zip(now, was, strict=True)), f"'{name}' has blanks"
        else:
            assert now == close, f"'{name}' is {now}, and was {was}"


def assert_holds(found, released, free=None, path=""):
    """Each released key, with its value. Where the path matches `free`, any text or number does."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in found, f"{path}/{key} is gone"
            assert_holds(found[key], value, free, f"{path}/{key}")
    elif isinstance(released, list):
        assert len(found) == len(released), f"{path} is {found}, and was {released}"
        for at, value in enumerate(released):
            assert_holds(found[at], value, free, f"{path}/{at}")
    elif free and re.search(free, path) and type(released) in (str, int, float):
        kinds = str if isinstance(released, str) else int | float
        assert isinstance(found, kinds), f"{path} is {found!r}, and was {released!r}"
        assert found or not released, f"{path} is empty"
    else:
        assert found == _near(released), f"{path} is {found!r}, and was {released!r}"
