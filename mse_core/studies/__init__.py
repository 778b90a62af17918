"""Studies: finding and reading their files."""

import os
from functools import cache
from pathlib import Path
from typing import Any

from mse_core.errors import InputError, parse, read_toml, unknown
from mse_core.studies.schema import FORMAT, StudyFile
from mse_core.studies.study import Study

BUILT_IN = Path(__file__).parent / "builtin"


@cache
def built_in() -> dict[str, Study]:
    studies = [read_study(path) for path in BUILT_IN.glob("*.toml")]
    return {study.id: study for study in sorted(studies, key=lambda study: study.file.order)}


def load_study(source: str | os.PathLike[str]) -> Study:
    """A built-in study by its id, or a study file by its path."""
    name = os.fspath(source)
    if name in built_in():
        return built_in()[name]
    if name.lower().endswith(".toml") or os.path.isfile(name):  # noqa: PTH113 (never raises)
        return read_study(Path(name))
    raise unknown("study", name, built_in())


def path_of(source: str) -> Path:
    return BUILT_IN / f"{source}.toml" if source in built_in() else Path(source)


def read_study(path: Path) -> Study:
    return parse_study(read_toml(path), path.name)


def parse_study(content: dict[str, Any], name: str) -> Study:
    version = content.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{name} has format {version}, and this release reads up to {FORMAT}. "
            "Update mse-workshop to open it."
        )
    file = parse(StudyFile, content, name)
    try:
        return Study(file)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
