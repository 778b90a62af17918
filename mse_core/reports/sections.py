"""The parts of a report. Pages and the HTML report both draw from them. All text is plain."""

from collections.abc import Sequence
from dataclasses import dataclass

from mse_core.figures.style import Chart


@dataclass(frozen=True)
class Table:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1
    """How many leading columns are words. The rest are figures."""


@dataclass(frozen=True)
class Section:
    title: str
    lead: str = ""
    notes: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
