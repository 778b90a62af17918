"""The routes that hand over a room's record, to the facilitator alone."""

from collections.abc import Callable

import flask

from mse_core.errors import InputError, unknown
from mse_core.reports import room_record, room_slides
from mse_core.spreadsheets import to_xlsx
from mse_core.web.server.access import require_facilitator
from mse_core.web.server.downloads import attachment, csv_attachment
from mse_core.workshop.files import export_room
from mse_core.workshop.room import Room
from mse_core.workshop.service import room_service

FILES: dict[str, tuple[str, Callable[[Room], bytes]]] = {
    "report.html": ("Report", lambda room: room_record.report(room).encode()),
    "data.xlsx": ("Data (xlsx)", lambda room: to_xlsx(room_record.tables(room))),
    "data.zip": ("Data (CSV)", room_record.csv_archive),
    "room.json": ("Room file", export_room),
}

exports = flask.Blueprint("exports", __name__, url_prefix="/export/<code>")
exports.before_request(require_facilitator)


@exports.get("/<name>")
def download(code: str, name: str) -> flask.Response:
    if name not in FILES:
        raise unknown("file", name, FILES)
    room = room_service().room(code)
    return attachment(FILES[name][1](room), f"{room.code}-{name}")


@exports.get("/<slide>/<int:place>.csv")
def figure_data(code: str, slide: str, place: int) -> flask.Response:
    room = room_service().room(code)
    charts = room_slides.section(room, slide).charts if slide in room_slides.SECTIONS else ()
    if place >= len(charts):
        raise InputError("There is no such figure in this room.")
    return csv_attachment(charts[place].table(), f"{room.code}-{slide}-{place + 1}")
