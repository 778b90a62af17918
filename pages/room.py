"""Where does the room agree? The facilitator's private view."""

from typing import Any

from dash import html

from mse_core.text.language import mark, tr, translated
from mse_core.web.components import answers, controls, frame
from mse_core.web.components.static_html import static_html
from mse_core.web.features.rooms.console import TABS
from mse_core.web.features.rooms.screens import room_page
from mse_core.web.server.access import access
from mse_core.workshop.room import Room

frame.register_page(__name__, "/room/none", mark("Room (private)"), path_template="/room/<code>")


def layout(code: object = None, **_: Any) -> list[Any]:
    return room_page("console", code, _body)


def _body(room: Room) -> list[Any]:
    alone = tr("Phones cannot reach this computer. Stop the dashboard and start it with --lan.")
    notes = html.Textarea(room.settings.notes, id="room-notes", rows=2, maxLength=20_000)
    saving = html.Span(id="notes-saved", role="status", className="hint")
    side = [
        html.P(id="console-status", role="status"),
        None if access().shared or room.settings.practice else answers.warning(alone),
        html.Div(id="console-sliders"),
        html.Div(id="console-step"),
        html.Label(
            [html.Span([tr("Notes for the report"), " ", saving]), notes], className="field"
        ),
    ]
    tabs = [
        html.Button(translated(title), **controls.data(tab=name)) for name, title in TABS.items()
    ]
    projector = html.A(
        tr("Open the projector") + " ↗", href=f"/room/{room.code}/projector", target="_blank"
    )
    parts = [
        html.Header(id="console-head"),
        html.Div(
            [
                html.Div(id="console-trouble"),
                html.P(id="console-problem", className="problem", role="alert", hidden=True),
            ],
            className="troubles",
        ),
        html.Aside(side, **controls.aria(label=tr("Room controls"))),
        html.Nav([*tabs, projector], className="tabs", **controls.aria(label=tr("Views"))),
        html.Section(id="console-main", className="panel", tabIndex=0),
    ]
    return [
        frame.header("/room"),
        static_html(html.Main(parts, className="console")),
        frame.footer(),
    ]
