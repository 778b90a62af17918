"""A file for each added source: a study as JSON, or results as NumPy arrays. Neither holds code."""

import io
import json
import os
import re
import threading
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mse_core.errors import InputError, parse, unknown
from mse_core.folders import data_folder
from mse_core.results import Indicator, Results
from mse_core.sources.imported import ImportedSource, ImportMetadata
from mse_core.sources.simulated import SimulatedSource
from mse_core.sources.source import Source
from mse_core.studies import Study, built_in, parse_study
from mse_core.text.language import ENGLISH, speaking
from mse_core.text.numbers import plain_words

FORMAT = 2
_SUFFIXES = (".json", ".npz")
_DEVICES = (
    "con",
    "nul",
    "aux",
    "prn",
    *(f"{kind}{n}" for kind in ("com", "lpt") for n in range(10)),
)
"""Names that Windows allows no file, whatever its suffix."""
_lock = threading.Lock()


def _files() -> list[Path]:
    try:
        found = [path for path in (data_folder() / "sources").iterdir() if path.suffix in _SUFFIXES]
    except OSError:
        return []
    return sorted(found)


def added() -> dict[str, Source | InputError]:
    """Every added source by its id, or why it cannot be opened."""
    with _lock, speaking(ENGLISH):
        return {path.stem: _opened(path, path.stat().st_mtime_ns) for path in _files()}


@lru_cache(maxsize=200)
def _opened(path: Path, _modified: int) -> Source | InputError:
    try:
        if path.suffix == ".json":
            content = _versioned(path.read_bytes(), path)
            return SimulatedSource.of(parse_study(content["study"] | {"id": path.stem}, path.name))
        with np.load(path, allow_pickle=False) as arrays:
            content, values = _versioned(arrays["about"].tobytes(), path), arrays["values"]
        indicators = {k: parse(Indicator, v, path.name) for k, v in content["indicators"].items()}
        rules = pd.DataFrame(content["rules"])
        results = Results(tuple(content["scenarios"]), rules, indicators, values)
        return ImportedSource.holding(
            path.stem, parse(ImportMetadata, content["about"], path.name), results
        )
    except InputError as error:
        return error
    except (OSError, ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile) as error:
        return InputError(f"{path.name} is damaged ({error}).")


def _versioned(text: bytes, path: Path) -> dict[str, Any]:
    content = json.loads(text)
    if content["format"] > FORMAT:
        raise InputError(f"{path.name} is from a newer release. Update mse-workshop to open it.")
    if content["format"] == 1 and "about" in content:
        content["about"] |= _fields_in_notes(content["about"]["notes"])
    return content


def _fields_in_notes(notes: list[str]) -> dict[str, Any]:
    """Format 1 kept the period and the subtitle only as notes."""
    found: dict[str, Any] = {}
    for note in notes:
        if span := re.fullmatch(
            r"Each indicator is its mean over the years (\d+) to (\d+)\.", note
        ):
            found["period"] = span.groups()
        elif subtitle := re.fullmatch(r"The file's subtitle: (.*)", note):
            found["subtitle"] = subtitle[1]
    return found


def add_study(study: Study) -> str:
    content = {"format": FORMAT, "study": study.file.model_dump(mode="json", exclude_unset=True)}
    return _write(study.id, ".json", json.dumps(content).encode())


def add_results(about: ImportMetadata, results: Results) -> str:
    content = {
        "format": FORMAT,
        "about": about.model_dump(),
        "scenarios": results.scenarios,
        "indicators": {name: each.model_dump() for name, each in results.indicators.items()},
        "rules": results.rules.to_dict("list"),
    }
    packed, text = io.BytesIO(), np.frombuffer(json.dumps(content).encode(), np.uint8)
    np.savez_compressed(packed, about=text, values=results.values)
    return _write(about.title, ".npz", packed.getvalue())


def _write(title: str, suffix: str, content: bytes) -> str:
    """Under a new id, so that nothing is ever overwritten."""
    stem = "-".join(plain_words(title))[:50].strip("-") or "fishery"
    with _lock:
        taken = {*built_in(), *(path.stem for path in _files()), *_DEVICES}
        names = (f"{stem}-{n}" if n > 1 else stem for n in range(1, len(taken) + 2))
        path = data_folder() / "sources" / (next(n for n in names if n not in taken) + suffix)
        draft = path.with_suffix(".part")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        except OSError as error:
            raise InputError(f"Not saved: cannot write {path} ({error.strerror}).") from None
    return path.stem


def remove(name: str) -> None:
    files = {path.stem: path for path in _files()}
    if name not in files:
        raise unknown("added study", name, files)
    try:
        with _lock:  # not while `added` is reading it
            files[name].unlink()
    except OSError as error:
        raise InputError(f"Cannot remove {files[name]}: {error.strerror}.") from None
