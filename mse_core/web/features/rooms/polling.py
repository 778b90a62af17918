"""Pages that follow a room as it changes, for the facilitator alone."""

import time
from collections.abc import Callable
from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    html,
    no_update,
    set_props,
)

from mse_core.errors import InputError
from mse_core.web.components.frame import plain_page
from mse_core.web.server.access import access, is_facilitator, require_facilitator
from mse_core.web.state.callbacks import problem
from mse_core.workshop.room import Room
from mse_core.workshop.service import room_service

_POLL_MS = 500


def sign_in_form(wrong: bool = False, title: str = "Run a workshop room") -> list[Any]:
    field = html.Label(["Facilitator's secret ", dcc.Input(name="secret", type="password")])
    form = html.Form(
        [field, html.Button("Continue", className="primary")],
        action="/facilitator",
        method="POST",
        className="row",
    )
    return [
        html.H1(title),
        html.P(["Taking part? ", html.A("Join a room", href="/join", className="button")]),
        html.P(
            "The rest is for the facilitator. The secret is shown in the window where the "
            "dashboard was started.",
            className="lead",
        ),
        problem("That is not the secret.") if wrong else None,
        form,
    ]


def room_page(name: str, code: object, body: Callable[[Room], list[Any]]) -> list[Any]:
    if not is_facilitator():
        return plain_page("/room", *sign_in_form())
    try:
        room = room_service().room(str(code))
    except InputError as error:
        return plain_page(
            "/room", html.H1("Room"), problem(error), html.A("All rooms", href="/room")
        )
    outage = "The dashboard has stopped. Start it again, and this page will carry on by itself."
    return [
        html.P(outage, id="room-outage", className="problem", role="alert", hidden=True),
        *body(room),
        dcc.Store("room-code", data=room.code),
        dcc.Store("room-asker", data=f"{name}-ask"),
        dcc.Store(f"{name}-ask"),
        dcc.Store("room-beat"),
        dcc.Store("room-seen"),
        dcc.Interval(id="room-tick", interval=_POLL_MS),
    ]


def following(name: str, *outputs: Output) -> Callable[[Callable[..., Any]], None]:
    """Call `draw(room, settings_changed)` whenever the room is not as the page last saw it."""

    def register(draw: Callable[[Room, bool], Any]) -> None:
        inputs = [
            Input(f"{name}-ask", "data"),
            State("room-code", "data"),
            State("room-seen", "data"),
        ]

        @callback(*outputs, *inputs)
        def respond(_ask: object, code: object, seen: Any) -> Any:
            require_facilitator()
            room = room_service().room(str(code))
            now = [room.revision, str(hash((room.settings, *access().addresses)))]
            set_props("room-beat", {"data": time.time()})
            if seen == now:
                return no_update
            drawn = draw(room, not isinstance(seen, list) or seen[1:] != now[1:])
            set_props("room-seen", {"data": now})
            return drawn

    return register


clientside_callback(
    ClientsideFunction("room", "poll"),
    Input("room-tick", "n_intervals"),
    State("room-beat", "data"),
    State("room-asker", "data"),
)
