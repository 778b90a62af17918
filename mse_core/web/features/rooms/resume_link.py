"""The way back to a room that is still under way, as after a restart."""

from typing import Any

from dash import html

from mse_core.errors import InputError
from mse_core.text.language import tr
from mse_core.web.features.rooms.wall import spaced
from mse_core.web.server.access import is_facilitator
from mse_core.workshop.progress import status
from mse_core.workshop.service import room_service


def way_back() -> html.Div | None:
    """To the newest room, for the facilitator, until it has a decision."""
    try:
        rooms = (
            [room_service().room(code) for code, *_ in room_service().listing()[:1]]
            if is_facilitator()
            else []
        )
    except InputError:  # the list of rooms says what is wrong
        return None
    if not rooms or (room := rooms[0]).settings.decision or room.settings.practice:
        return None
    words: list[Any] = [html.B(room.settings.title), f" · {spaced(room.code)} · {status(room)}"]
    link = html.A(tr("Back to your room"), href=f"/room/{room.code}", className="button primary")
    return html.Div([html.P(words), link], className="resume")
