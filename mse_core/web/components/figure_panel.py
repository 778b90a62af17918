"""Groups of figures. assets/figure_panel.js draws them, with buttons for their images and data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any
from urllib.parse import quote

import flask
import plotly
from dash import html
from plotly.io.json import to_json_plotly

from mse_core.errors import InputError, unknown
from mse_core.figures.style import Chart
from mse_core.spreadsheets import to_csv
from mse_core.text.numbers import plain_words
from mse_core.web.server.downloads import csv_attachment
from mse_core.web.state.callbacks import linked_context
from mse_core.web.state.page_context import PageContext

Painter = Callable[[PageContext], Sequence[Chart]]

PLOTLY_ADDRESS = f"/libraries/plotly-{plotly.__version__}.js"
_ALL = slice(None)
_A_YEAR = 365 * 86400
_painters: dict[str, Painter] = {}


def _panel(name: str, charts: dict[int, Chart], kind: str, csv: Callable[[int], str]) -> html.Div:
    packed = to_json_plotly([
        {"title": each.title, "note": each.note, "height": each.height, "figure": each.figure}
        | {"heading": each.heading or each.title, "caption": each.caption, "csv": csv(at)}
        | {"key": f"{name}-{at + 1}", "withoutWebgl": each.without_webgl}
        for at, each in charts.items()
    ])  # fmt: skip
    marks: dict[str, Any] = {"data-figures": name, "data-charts": packed}
    return html.Div(className=f"figure-panel {kind}", **marks)


def fixed_panel(name: str, charts: Sequence[Chart], kind: str, address: str = "") -> html.Div:
    """Figures that follow no view. Without an address for their data, they carry it themselves."""

    def csv_address(at: int) -> str:
        if address:
            return f"{address}/{at}.csv"
        return "data:text/csv," + quote("\ufeff" + to_csv(charts[at].table()))

    return _panel(name, dict(enumerate(charts)), kind, csv_address)


@dataclass(frozen=True)
class FigurePanel:
    name: str

    def __call__(self, context: PageContext, kind: str = "", only: slice = _ALL) -> html.Div:
        charts = dict(list(enumerate(_painters[self.name](context)))[only])
        return _panel(
            self.name, charts, kind, lambda at: f"/figure-data/{self.name}/{at}.csv?view="
        )


def figure_panel(name: str) -> Callable[[Painter], FigurePanel]:
    """Name a function from a page's context to charts, so that their data have an address."""

    def register(paint: Painter) -> FigurePanel:
        _painters[name] = paint
        return FigurePanel(name)

    return register


def figure_data(name: str, place: int) -> flask.Response:
    if name not in _painters:
        raise unknown("figure", name, _painters)
    context = linked_context()
    charts = _painters[name](context)
    if place >= len(charts):
        raise InputError("There is no such figure in this view.")
    words = plain_words(f"{context.source.id} {context.view.scenario}")
    chart = charts[place]
    topic = "-".join(plain_words(chart.heading or chart.title)[:8]) or str(place + 1)
    return csv_attachment(chart.table(), "-".join([*words[:12], *dict.fromkeys([name, topic])]))


def plotly_library() -> flask.Response:
    library = files("plotly") / "package_data" / "plotly.min.js"
    return flask.send_file(str(library), mimetype="text/javascript", max_age=_A_YEAR)
