"""Groups of figures, each with buttons for its image and its data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import flask
from dash import ALL, Output, ctx, dcc, html

from mse_core.errors import InputError, unknown
from mse_core.figures.style import Chart, figure
from mse_core.spreadsheets import to_csv
from mse_core.web import controls
from mse_core.web.access import require_trust
from mse_core.web.downloads import csv_attachment
from mse_core.web.live import live, scene_of
from mse_core.web.scene import Scene
from mse_core.web.view import unpack
from mse_core.web.workspace import NotReady

Painter = Callable[[Scene], Sequence[Chart]]

GRAPH_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "scrollZoom": False}
_BLANK = figure([], xaxis={"visible": False}, yaxis={"visible": False})
_painters: dict[str, Painter] = {}


def _buttons() -> list[html.Button]:
    return [
        controls.action("Image", "image", "quiet", title="Download this figure as an image"),
        controls.action("CSV", "csv", "quiet", title="Download the numbers behind this figure"),
    ]


def loose_figure(chart: Chart, name: str, csv_address: str | None = None) -> html.Figure:
    """A figure outside any gallery. Without an address for its data, it carries them itself."""
    csv_address = csv_address or "data:text/csv," + quote("\ufeff" + to_csv(chart.table()))
    graph = dcc.Graph(id=name, figure=chart.figure, config=GRAPH_CONFIG, responsive=True)
    caption = html.Figcaption([html.Span(chart.title, className="title"), *_buttons()])
    plot = html.Div(graph, className="plot", style={"height": chart.height})
    note = html.P(chart.note, className="hint") if chart.note else None
    return html.Figure([caption, plot, note], **controls.data(figure=name, csv=csv_address))


@dataclass(frozen=True)
class Gallery:
    """Fixed places for figures, so that Plotly redraws them in place. Unused ones are hidden."""

    name: str

    def __call__(self, places: int = 1, kind: str = "") -> html.Div:
        frames = [self._frame(at) for at in range(places)]
        return html.Div(frames, id=self.name, className=f"gallery {kind}")

    def _frame(self, at: int) -> html.Figure:
        def part(name: str) -> dict[str, Any]:
            return {"gallery": self.name, name: at}

        title = html.Span(id=part("title"), className="title")
        caption = html.Figcaption([title, *_buttons()])
        graph = dcc.Graph(id=part("graph"), figure=_BLANK, config=GRAPH_CONFIG, responsive=True)
        return html.Figure(
            [
                caption,
                html.Div(graph, id=part("plot"), className="plot"),
                html.P(id=part("note"), className="hint"),
            ],
            id=part("frame"),
            hidden=at > 0,
            **controls.data(figure=f"{self.name}/{at}"),
        )


def gallery(name: str) -> Callable[[Painter], Gallery]:
    """Make a function from the scene to charts into a gallery that follows the view."""

    def register(paint: Painter) -> Gallery:
        _painters[name] = paint
        parts = {
            "graph": "figure",
            "title": "children",
            "note": "children",
            "frame": "hidden",
            "plot": "style",
        }

        @live(*[Output({"gallery": name, part: ALL}, prop) for part, prop in parts.items()])
        def fill(scene: Scene) -> list[list[Any]]:
            places = len(ctx.outputs_list[0])
            charts = paint(scene)[:places] if places else []
            filled = [
                (chart.figure, chart.title, chart.note, False, {"height": chart.height})
                for chart in charts
            ]
            filled += [(_BLANK, "", "", True, {})] * (places - len(filled))
            return [[each[at] for each in filled] for at in range(len(parts))]

        return Gallery(name)

    return register


def figure_data(name: str, place: int) -> flask.Response:
    require_trust()
    if name not in _painters:
        raise unknown("figure", name, _painters)
    try:
        charts = _painters[name](scene_of(unpack(flask.request.args.get("view")), "download"))
    except NotReady:
        raise InputError("The results are still being simulated. Try again in a moment.") from None
    if place >= len(charts):
        raise InputError("There is no such figure in this view.")
    return csv_attachment(charts[place].table(), f"{name}-{place + 1}")
