"""The routes that hand over a room's record, to the facilitator alone."""

from collections.abc import Callable

import flask

from mse_core.errors import InputError, unknown
from mse_core.reports import briefing, record
from mse_core.spreadsheets import to_xlsx
from mse_core.web.access import require_facilitator
from mse_core.web.downloads import attachment, csv_attachment
from mse_core.workshop.files import export_room
from mse_core.workshop.hall import hall
from mse_core.workshop.room import Room

FILES: dict[str, tuple[str, Callable[[Room], bytes]]] = {
    "report.html": ("Report", lambda room: record.report(room).encode()),
    "data.xlsx": ("Data (xlsx)", lambda room: to_xlsx(record.tables(room))),
    "data.zip": ("Data (CSV)", record.csv_archive),
    "room.json": ("Room file", export_room),
}

exports = flask.Blueprint("exports", __name__, url_prefix="/export/<code>")
exports.before_request(require_facilitator)


@exports.get("/<name>")
def download(code: str, name: str) -> flask.Response:
    if name not in FILES:
        raise unknown("file", name, FILES)
    room = hall().room(code)
    return attachment(FILES[name][1](room), f"{room.code}-{name}")


@exports.get("/<slide>/<int:place>.csv")
def figure_data(code: str, slide: str, place: int) -> flask.Response:
    room = hall().room(code)
    charts = briefing.section(room, slide).charts if slide in briefing.SECTIONS else ()
    if place >= len(charts):
        raise InputError("There is no such figure in this room.")
    return csv_attachment(charts[place].table(), f"{room.code}-{slide}-{place + 1}")
