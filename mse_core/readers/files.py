"""The way in for users' files: any of them becomes a Sheet."""

from pathlib import Path

from mse_core.errors import InputError
from mse_core.readers.formats import read_any
from mse_core.readers.isolation import read_apart
from mse_core.readers.limits import MAX_BYTES
from mse_core.readers.sheet import Reading, Sheet


def read_file(path: Path, reading: Reading | None = None) -> Sheet:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return read_sheet(content, path.name, reading)


def read_sheet(content: bytes, name: str, reading: Reading | None = None) -> Sheet:
    """An R file is always parsed in a process of its own."""
    return read_any(content, name, reading or Reading(), read_apart)
