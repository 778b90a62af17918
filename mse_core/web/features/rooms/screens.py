"""The console and the wall, which follow a room as it changes. They are the facilitator's alone."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import flask
from cachetools import LRUCache
from dash import html

from mse_core.errors import InputError, unknown
from mse_core.text.language import tr
from mse_core.web.components import controls
from mse_core.web.components.frame import plain_page
from mse_core.web.components.static_html import element, markup, static_html
from mse_core.web.features.rooms import console, what_if
from mse_core.web.features.rooms.wall import wall
from mse_core.web.server.access import access, is_facilitator, require_facilitator
from mse_core.web.state.callbacks import problem
from mse_core.workshop.room import Room
from mse_core.workshop.service import room_service

_SMALL_ROOM = 100
_PEOPLE_A_SECOND = 500
_drawn: LRUCache[str, tuple[Room, float]] = LRUCache(2)
_lock = threading.Lock()


def sign_in_form(title: str, wrong: bool = False) -> html.Div:
    field = html.Label(
        [tr("Facilitator's secret"), " ", element("input", name="secret", type="password")]
    )
    go = html.Button(tr("Continue"), className="primary")
    return static_html([
        html.H1(title),
        html.P(html.A(tr("Join a room"), href="/join", className="button")),
        html.P(tr("The rest is for the facilitator. The secret is shown in the window where the "
                  "dashboard was started.")),
        problem(tr("That is not the secret.")) if wrong else None,
        html.Form([field, go], action="/facilitator", method="POST", className="row"),
    ])  # fmt: skip


def room_page(screen: str, code: object, body: Callable[[Room], list[Any]]) -> list[Any]:
    """assets/room.js keeps the page's parts up to date, by their ids."""
    if not is_facilitator():
        return plain_page("/room", sign_in_form(tr("Run a workshop room")))
    try:
        room = room_service().room(str(code))
    except InputError as error:
        return plain_page("/room", problem(error), html.A(tr("All rooms"), href="/room"))
    outage = tr("The dashboard has stopped. Start it again, and this page will carry on by itself.")
    marks = controls.data(room=room.code, screen=screen)
    return [
        static_html(
            html.P(
                outage, id="room-outage", className="problem", role="alert", hidden=True, **marks
            )
        ),
        *body(room),
    ]


def _steadied(room: Room) -> Room:
    """In a big room, answers show only every second or two, and both screens share the sums."""
    people, now = len(room.participants), time.monotonic()
    if people <= _SMALL_ROOM:
        return room
    with _lock:
        drawn, at = _drawn.get(room.code, (room, -math.inf))
        is_recent = now - at < people / _PEOPLE_A_SECOND
        if (
            is_recent
            and drawn.settings is room.settings
            and drawn.participants is room.participants
        ):
            return drawn
        _drawn[room.code] = room, now
    return room


def screen(code: str, name: str) -> Any:
    """Nothing, if the room is as the page last saw it."""
    require_facilitator()
    service, asked = room_service(), flask.request.args
    room, tab = _steadied(service.room(code)), asked.get("tab", "")
    trouble = service.database.trouble
    now = str(hash((room.revision, trouble, tab, what_if.search_status(room), *access().addresses)))
    if asked.get("seen") == now:
        return "", 204
    if name not in ("wall", "console"):
        raise unknown("screen", name, ("wall", "console"))
    parts = {"wall": wall(room)} if name == "wall" else console.parts(room, tab, trouble)
    return {"seen": now, "parts": {key: str(markup(each)) for key, each in parts.items()}}
