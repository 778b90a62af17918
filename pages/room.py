"""Where does the room agree? The facilitator's private view."""

from typing import Any

import dash
from dash import Output, html, no_update

from mse_core.reports import room_slides
from mse_core.web.components import answers, controls
from mse_core.web.components.frame import header
from mse_core.web.components.static_html import static_html
from mse_core.web.features.rooms import console, slides
from mse_core.web.features.rooms.exports import FILES
from mse_core.web.features.rooms.polling import following, room_page
from mse_core.web.server.access import access
from mse_core.workshop.progress import status
from mse_core.workshop.room import Room

dash.register_page(
    __name__, path="/room/none", path_template="/room/<code>", name="Room", title="Room (private)"
)


def layout(code: object = None, **_: Any) -> list[Any]:
    return room_page("console", code, _body)


def _body(room: Room) -> list[Any]:
    def link(text: str, address: str, **more: Any) -> html.A:
        return html.A(text, href=address, className="button", **more)

    alone = "Phones cannot reach this computer. Stop the dashboard and start it with --lan."
    top = [
        html.H1(room.settings.title, className="lead"),
        html.P(id="console-status", className="lead", role="status"),
        None if access().shared else answers.warning(alone),
    ]
    notes = html.Textarea(room.settings.notes, id="room-notes", rows=4, maxLength=20_000)
    saving = html.P(
        "They are saved as you type.", id="notes-saved", role="status", className="hint"
    )
    content = [
        html.Section(id="console-preview"),
        html.H2("The shortlist and the decision", id="shortlist"),
        html.Div(id="console-candidates"),
        console.any_rule(),
        static_html([html.Label(["Notes for the report", notes], className="field"), saving]),
        html.H2("The record"),
        html.Div(
            [link(text, f"/export/{room.code}/{name}") for name, (text, _) in FILES.items()],
            className="row",
        ),
        html.H2("People"),
        html.Div(id="console-people"),
        html.H2("When you have the record"),
        console.command(
            "Delete this room",
            "delete",
            **controls.data(confirm="Delete this room and all its answers for good?"),
        ),
    ]
    aside = [
        html.P("This page is private. Project the other window.", className="hint"),
        link("Open the projector view", f"/room/{room.code}/projector", target="_blank"),
        link("Add someone with no phone", f"/join/{room.code}?assisted=new", target="_blank"),
        html.P(id="console-problem", className="problem", role="alert", hidden=True),
        html.Div(id="console-panel"),
    ]
    main = [
        html.Div(top, className="top"),
        html.Aside(aside, className="controls", **controls.aria(label="Room controls")),
        html.Div(content, className="content"),
    ]
    return [
        header("/room"),
        html.Main(main, className="bench console", **controls.data(room=room.code)),
    ]


@following(
    "console",
    *[
        Output(f"console-{part}", "children")
        for part in ("status", "panel", "preview", "candidates", "people")
    ],
)
def show(room: Room, settings_changed: bool) -> list[Any]:
    name = "result" if room.settings.slide == "join" else room.settings.slide
    return [
        f"Code {slides.spaced(room.code)} · {status(room)}",
        console.panel(room) if settings_changed else no_update,
        [html.H2(room_slides.title(room, name)), *slides.slide(room, name)],
        console.shortlisting(room),
        console.people(room),
    ]
