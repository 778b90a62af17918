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
    remarks: Sequence[str] = ()
    """For a slide: one for each row, which then takes two lines, with its words on the first."""


@dataclass(frozen=True)
class Points:
    heading: str
    items: Sequence[str]
    remark: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    lead: str = ""
    notes: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    troubles: Sequence[Points] = ()
    """Shown under the notes, so as to stand out."""
