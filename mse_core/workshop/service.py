"""All the rooms on this computer, and the changes that can be made to them."""

import hashlib
import os
import secrets
import threading
from collections.abc import Callable
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from mse_core.errors import InputError, parse, unknown
from mse_core.folders import data_folder
from mse_core.text.language import tr
from mse_core.workshop.candidates import Candidates
from mse_core.workshop.database import Database, Listed
from mse_core.workshop.repository import Change, RoomRepository
from mse_core.workshop.room import (
    CODE_LENGTH,
    CODE_LETTERS,
    MAX_ADDED,
    MAX_PARTICIPANTS,
    AddedRule,
    Answer,
    Participant,
    Room,
    Settings,
    Shown,
    Vote,
)


class Closed(InputError):
    """The room is not taking this now."""

    status = 409


class NameTaken(InputError):
    status = 422


class RoomService:
    def __init__(self, path: Path) -> None:
        self.database = Database(path)
        self._repository = RoomRepository(self.database)

    def listing(self) -> list[Listed]:
        with self._repository.lock:
            return self.database.listing()

    def room(self, code: str) -> Room:
        return self._repository.room(_tidied(code))

    def number_of(self, room: Room, token: str) -> int | None:
        """The participant who holds this token."""
        return self._repository.number_of(room.code, _hashed(token))

    def open(self, candidates: Candidates, settings: dict[str, Any]) -> Room:
        opened = datetime.now().astimezone().isoformat(timespec="minutes")
        content = {
            "code": _new_code(),
            "opened": opened,
            "ballot": candidates,
            "settings": settings,
        }
        return self.add(parse(Room, content, "This room cannot be opened"))

    def add(self, room: Room) -> Room:
        """Keep a new or imported room. It gets another code if its own is taken."""
        with self._repository.lock, self.database.writing():
            while room.code in {each.code for each in self.database.listing()}:
                room = room.model_copy(update={"code": _new_code()})
            self.database.add_room(room)
        return room

    def delete(self, code: str) -> None:
        with self._repository.lock:
            with self.database.writing():
                self.database.delete_room(self.room(code).code)
                self._repository.forget()
            self.database.scrub()

    def keep(self, code: str, rule: str, content: AddedRule | Shown) -> Room:
        """What is kept first stays."""

        def change(room: Room) -> dict[str, Any]:
            part = "shown" if isinstance(content, Shown) else "added"
            if rule in (kept := getattr(room, part)):
                return {}
            if part == "added" and len(kept) >= MAX_ADDED:
                raise Closed(f"A room can have at most {MAX_ADDED} added rules.")
            self.database.put_rule(room.code, rule, content)
            return {part: kept | {rule: content}}

        return self._change(code, change)

    def _change(self, code: str, change: Change) -> Room:
        return self._repository.change(_tidied(code), change)

    def adjust(self, code: str, changes: Callable[[Settings], dict[str, Any]]) -> Room:
        def change(room: Room) -> dict[str, Any]:
            settings = room.settings.changed(changes(room.settings))
            settings.check(room.candidates, room.added)
            if settings.round - room.settings.round not in (0, 1):
                raise Closed(f"The room is at round {room.settings.round} by now.")
            self.database.put_settings(room.code, settings)
            return {"settings": settings}

        return self._change(code, change)

    def join(self, code: str, token: str, participant: Participant, unique: bool = False) -> int:
        """A token that has joined before is the same person, however often it asks."""

        def change(room: Room) -> dict[str, Any]:
            if self.database.number_of(room.code, _hashed(token)) is not None:
                return {}
            if not (room.settings.joining or participant.assisted):
                raise Closed(tr("This room is not taking new people. Ask the facilitator."))
            if len(room.participants) >= MAX_PARTICIPANTS:
                raise Closed(tr("This room is full."))
            name = participant.name.casefold()
            if unique and name and any(k.name.casefold() == name for k in room.present.values()):
                raise NameTaken(tr("Someone has already joined as {name}.", name=participant.name))
            return self._seat(room, len(room.participants) + 1, participant, _hashed(token))

        number = self.number_of(self._change(code, change), token)
        assert number is not None
        return number

    def amend(self, code: str, number: int, **changes: Any) -> Room:
        """Remove or restore a participant, or put right their sector."""

        def change(room: Room) -> dict[str, Any]:
            if number not in room.participants:
                raise InputError("There is no such participant in this room.")
            wanted = room.participants[number].model_dump() | changes
            return self._seat(room, number, parse(Participant, wanted, "That cannot be done"))

        return self._change(code, change)

    def _seat(
        self, room: Room, number: int, participant: Participant, token_hash: str | None = None
    ) -> dict[str, Any]:
        if participant.sector not in room.settings.sectors:
            raise unknown("sector", participant.sector, room.settings.sectors)
        self.database.put_participant(room.code, number, participant, token_hash)
        return {"participants": room.participants | {number: participant}}

    def answer(self, code: str, number: int, round_: int, answer: Answer) -> Room:
        def change(room: Room) -> dict[str, Any]:
            _check_present(room, number)
            answer.check(room.candidates)
            given = room.answers.get(round_, {})
            if number in given and given[number].sequence >= answer.sequence:
                return {}
            if (room.settings.phase, room.settings.round) != ("round", round_):
                raise Closed(tr("Round {number} is not open.", number=round_))
            self.database.put_answer(room.code, round_, number, answer)
            return {"answers": room.answers | {round_: given | {number: answer}}}

        return self._change(code, change)

    def vote(self, code: str, number: int, vote: Vote) -> Room:
        def change(room: Room) -> dict[str, Any]:
            _check_present(room, number)
            if number in room.votes and room.votes[number].sequence >= vote.sequence:
                return {}
            if room.settings.phase != "vote":
                raise Closed(tr("The vote is not open."))
            if not set(vote.ratings) <= set(room.settings.shortlist):
                raise Closed(tr("The shortlist has changed."))
            self.database.put_vote(room.code, number, vote)
            return {"votes": room.votes | {number: vote}}

        return self._change(code, change)


def _tidied(code: str) -> str:
    return "".join(filter(str.isalnum, code[:40])).upper()


def _check_present(room: Room, number: int) -> None:
    if room.participants[number].removed:
        raise Closed(tr("The facilitator has removed you from this room."))


def _new_code() -> str:
    return "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


_service_at = cache(RoomService)
_opening = threading.Lock()


@cache
def _service_for(_home: str | None) -> RoomService:
    with _opening:
        return _service_at(data_folder() / "rooms.sqlite")


def room_service() -> RoomService:
    """Every request asks for it several times, and working out the folder is slow."""
    return _service_for(os.environ.get("MSE_WORKSHOP_HOME"))
