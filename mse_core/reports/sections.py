"""The parts of a report. All text is plain, unless it is Markup."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from mse_core.figures.card import Card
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
    cards: Sequence[Card] = ()

    drawing: Markup = Markup()  # noqa: RUF009
    to_sign: bool = False
    """It has lines for signatures, and a page to itself."""
