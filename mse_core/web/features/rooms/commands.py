"""What the facilitator's buttons do."""

from collections.abc import Callable
from typing import Any

import flask

from mse_core.errors import InputError, unknown
from mse_core.web.server.access import access, require_facilitator
from mse_core.workshop.room import Settings
from mse_core.workshop.service import room_service

Change = Callable[[Settings, Any], dict[str, Any]]


def _set(name: str) -> Change:
    return lambda _, value: {name: value}


def _reveal(settings: Settings, revealed: Any) -> dict[str, Any]:
    first = "vote" if settings.phase == "vote" else "result"
    return {"revealed": revealed, "slide": first if settings.slide == "join" else settings.slide}


def _open_round(settings: Settings, number: Any) -> dict[str, Any]:
    slide = "result" if settings.slide == "vote" else settings.slide
    return {"phase": "round", "round": number, "revealed": False, "slide": slide}


def _listed(wanted: bool) -> Change:
    def change(settings: Settings, spec: Any) -> dict[str, Any]:
        others = [each for each in settings.shortlist if each != spec]
        return {
            "shortlist": others + ([spec] if wanted else []),
            "lettered": settings.lettered_now(),
        }

    return change


_CHANGES: dict[str, Change] = {
    "open-round": _open_round,
    "open-vote": lambda *_: {"phase": "vote", "slide": "vote", "revealed": False},
    "close": lambda *_: {"phase": "closed"},
    "decision": lambda _, spec: {"decision": spec, "slide": "vote"},
    "reveal": _reveal,
    "shortlist": _listed(True),
    "unlist": _listed(False),
    **{name: _set(name) for name in ("slide", "named", "by_sector", "joining", "pair", "notes")},
}


def carry_out(code: str, name: object, value: Any) -> None:
    """The caller has checked that this is the facilitator."""
    if name in ("remove", "restore") and type(value) is int:
        room_service().amend(code, value, removed=name == "remove")
    elif name == "move" and isinstance(value, list) and len(value) == 2 and type(value[0]) is int:
        room_service().amend(code, value[0], sector=value[1])
    elif name == "delete":
        room_service().delete(code)
    elif name == "address":
        if value not in access().addresses:
            raise InputError("That is not one of this computer's addresses.")
        access().addresses.sort(key=lambda address: address != value)
    elif isinstance(name, str) and name in _CHANGES:
        room_service().adjust(code, lambda settings: _CHANGES[name](settings, value))
    else:
        raise unknown("command", name, _CHANGES)


def obey(code: str) -> tuple[str, int]:
    require_facilitator()
    given = flask.request.get_json(silent=True)
    if not isinstance(given, dict):
        raise InputError("A command is a JSON object with a name and a value.")
    carry_out(code, given.get("name"), given.get("value"))
    return "", 204
