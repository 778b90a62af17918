"""A study with its texts in the reader's language. Its numbers are the same."""

from collections.abc import Callable
from typing import Any

from mse_core.studies.schema import StudyFile
from mse_core.studies.study import Study
from mse_core.text.language import catalogue

_TEXTS = {"title", "name", "story", "lesson", "label", "help", "topic", "area", "unit", "cpue_unit"}
SYMBOLIC_UNITS = {"", "share", "%", "t", "year", "years"}
"""These say how a number is written, and so must stay as they are."""


def translator(own: dict[str, dict[str, str]], language: str) -> Callable[[str], str]:
    """A study's own translations come first, and then the catalogue's."""
    table, lookup = own.get(language, {}), catalogue(language).gettext
    return lambda text: text if text in SYMBOLIC_UNITS else table.get(text) or lookup(text)


def with_texts(file: StudyFile, change: Callable[[str], str]) -> StudyFile:
    def walked(part: Any, key: str) -> Any:
        if isinstance(part, dict):
            return {k: walked(v, "label" if key == "remarks" else k) for k, v in part.items()}
        if isinstance(part, list | tuple):
            return [walked(each, key) for each in part]
        return change(part) if key in _TEXTS and isinstance(part, str) and part else part

    content = file.model_dump(exclude={"model", "evidence", "translations"}, exclude_unset=True)
    model = file.model.model_copy(update={"cpue_unit": walked(file.model.cpue_unit, "unit")})
    evidence = file.evidence.model_copy(
        update={"warnings": (*map(change, file.evidence.warnings),)}
    )
    return StudyFile.model_validate(walked(content, "") | {"model": model, "evidence": evidence})


def in_language(study: Study, language: str) -> Study:
    translate = translator(study.file.translations, language)
    return Study(with_texts(study.file, translate), translate)
