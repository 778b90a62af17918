"""Tables, whose data can be downloaded."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any

import pandas as pd
from dash import html
from markupsafe import Markup

from mse_core.web.components import controls
from mse_core.web.components.static_html import markup

Drawn = list[tuple[Sequence[Any], list[list[html.Td]]]]
_drawing: ContextVar[tuple[str, Drawn] | None] = ContextVar("tables", default=None)


@contextlib.contextmanager
def collecting(page: str) -> Iterator[Drawn]:
    """The tables that are drawn meanwhile, each of which then offers its data at an address."""
    drawn: Drawn = []
    token = _drawing.set((page, drawn))
    try:
        yield drawn
    finally:
        _drawing.reset(token)


def table(
    label: str, head: Sequence[Any], rows: Iterable[Sequence[Any]], kind: str = "", csv: str = ""
) -> html.Div:
    """It scrolls by itself on a narrow screen. Headings may be html.Th, and cells html.Td."""
    cells = [[k if isinstance(k, html.Td) else html.Td(k) for k in row] for row in rows]
    titles = [k if isinstance(k, html.Th) else html.Th(k) if k else html.Td() for k in head]
    if drawing := _drawing.get():
        csv = csv or f"/table-data/{drawing[0]}/{len(drawing[1])}.csv"
        drawing[1].append((head, cells))
    grid = html.Table([html.Thead(html.Tr(titles)), html.Tbody(list(map(html.Tr, cells)))])
    scrolling = html.Div(grid, tabIndex=0, role="region", **controls.aria(label=label))
    menu = controls.downloads(controls.action("CSV", "file", **controls.data(address=csv)))
    return html.Div([menu if csv else None, scrolling], className=f"table {kind}")


def figure_cell(text: Any, value: float | str | None = None, **more: Any) -> html.Td:
    """`value` is what a download holds, in place of the rounded text."""
    exact: dict[str, Any] = {"data-value": value}
    return html.Td(text, className="number", **exact, **more)


def as_frame(head: Sequence[Any], cells: list[list[html.Td]]) -> pd.DataFrame:
    def content(cell: Any) -> object:
        value = getattr(cell, "data-value", None)
        return (
            Markup(str(markup(cell)).replace("><", "> <")).striptags() if value is None else value
        )

    return pd.DataFrame([map(content, row) for row in cells], columns=list(map(content, head)))
