"""A room as one file, to keep or to open on another computer."""

import json

from mse_core.errors import InputError, parse
from mse_core.workshop.room import FORMAT, Room

MAX_BYTES = 50_000_000


def export_room(room: Room) -> bytes:
    """It holds no secret and no participant's token."""
    return room.model_dump_json().encode()


def import_room(content: bytes, name: str) -> Room:
    """An imported room takes no answers until the facilitator opens a round."""
    if len(content) > MAX_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_BYTES // 10**6} MB for a room.")
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict) or "ballot" not in data:
        raise InputError(f"{name} is not a room's file, or it has been cut short.")
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise InputError(f"{name} is from a newer release. Update mse-workshop to open it.")
    room = parse(Room, data, f"{name} is damaged")
    return room.model_copy(
        update={"settings": room.settings.model_copy(update={"phase": "closed"})}
    )
