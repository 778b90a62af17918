"""The projector's screen, in the room's language."""

from typing import Any

import flask
import segno
from dash import html
from markupsafe import Markup

from mse_core.reports import room_slides
from mse_core.reports.room_drawings import attendance
from mse_core.reports.room_slides import Slide
from mse_core.text.language import speaking, tr
from mse_core.web.components.static_html import markup
from mse_core.web.server.access import access
from mse_core.workshop.progress import status
from mse_core.workshop.room import Room
from mse_core.workshop.rules import RoomRules


def join_address() -> str:
    return (access().addresses or [flask.request.host_url.rstrip("/")])[0] + "/join"


def spaced(code: str) -> str:
    return f"{code[:3]} {code[3:]}"


def _invitation(room: Room) -> Slide:
    settings = room.settings
    title = tr("Answer on your phone") if settings.phase == "round" else settings.title
    if not settings.joining:
        return Slide(title, attendance(room))
    link = f"{join_address()}/{room.code}"
    image = segno.make(link, error="m").svg_data_uri(border=2, light="#fff", omitsize=True)
    words: list[Any] = [
        html.P(join_address().removeprefix("http://"), className="address"),
        html.P(spaced(room.code), className="code"),
        attendance(room),
    ]
    parts: list[Any] = [html.Img(src=image, alt=link, className="qr"), html.Div(words)]
    return Slide(title, markup(html.Div(parts, className="invitation")))


def _on_show(room: Room) -> Slide:
    settings = room.settings
    if settings.revealed and settings.slide != "join":
        return room_slides.slide(room, settings.slide)
    if settings.slide == "vote" and settings.phase != "round" and settings.shortlist:
        return room_slides.ballot(RoomRules(room))
    return _invitation(room)


def wall(room: Room) -> Markup:
    with speaking(room.settings.language):
        slide = _on_show(room)
        is_open = room.settings.phase != "closed" or not room.settings.round
        corner = [
            html.Span(tr("Practice"), className="practice") if room.settings.practice else None,
            html.Span(status(room)) if is_open else None,
        ]
        heading = html.Header([html.H1(slide.title), html.P(corner, role="status")])
        parts: list[Any] = [heading, slide.body]
        return markup(html.Div(parts, className="wall", lang=room.settings.language))
