"""What the whole hall sees. It has no controls."""

from typing import Any

import dash
from dash import Output, html

from mse_core.reports import room_slides
from mse_core.web.features.rooms import slides
from mse_core.web.features.rooms.polling import following, room_page
from mse_core.workshop.progress import status
from mse_core.workshop.room import Room

dash.register_page(
    __name__,
    path="/room/none/projector",
    path_template="/room/<code>/projector",
    name="Projector",
    title="Projector",
)


def layout(code: object = None, **_: Any) -> list[Any]:
    parts = [html.Header(id="projector-top"), html.Div(id="projector-slide")]
    return room_page("projector", code, lambda _: [html.Main(parts, className="projector")])


@following("projector", Output("projector-top", "children"), Output("projector-slide", "children"))
def show(room: Room, _settings_changed: bool) -> list[Any]:
    settings = room.settings
    on_the_vote = settings.slide == "vote" and settings.phase != "round" and settings.shortlist
    voting = on_the_vote and not settings.revealed
    inviting = not voting and (settings.slide == "join" or not settings.revealed)
    address = f"{slides.join_address().removeprefix('http://')} · {slides.spaced(room.code)}"
    heading = room_slides.TITLES["vote"] if voting else room_slides.title(room, settings.slide)
    top = [
        html.H1(settings.title if inviting else heading),
        html.P(
            [html.B(status(room)), html.Br(), "" if inviting and settings.joining else address],
            role="status",
        ),
    ]
    if voting:
        return [top, slides.ballot(room)]
    return [top, slides.invitation(room) if inviting else slides.slide(room, settings.slide)]
