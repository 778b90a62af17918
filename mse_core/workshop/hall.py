"""All the rooms on this computer, and the changes that can be made to them."""

import contextlib
import hashlib
import secrets
import threading
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from cachetools import LRUCache

from mse_core.errors import InputError, parse, unknown
from mse_core.folders import data_folder
from mse_core.workshop.ballot import Ballot
from mse_core.workshop.database import Database
from mse_core.workshop.room import (
    CODE_LENGTH,
    CODE_LETTERS,
    MAX_PARTICIPANTS,
    Answer,
    Participant,
    Room,
    Settings,
    Vote,
)


class NoSuchRoom(InputError):
    status = 404


class Closed(InputError):
    """The room is not taking this now."""

    status = 409


class Hall:
    """Rooms are kept in memory too, and replaced there only once the disk has the change."""

    def __init__(self, path: Path) -> None:
        self.database = Database(path)
        self._lock = threading.RLock()
        self._rooms: LRUCache[str, Room] = LRUCache(8)
        self._outside_changes = 0

    def listing(self) -> list[tuple[str, str, str]]:
        with self._lock:
            return self.database.listing()

    def room(self, code: str) -> Room:
        code = "".join(filter(str.isalnum, code[:40])).upper()
        with self._lock:
            if self._outside_changes != (now := self.database.outside_changes):
                self._outside_changes = now
                self._rooms.clear()
            room = self._rooms.get(code) or self.database.load(code)
            if room is None:
                raise NoSuchRoom("There is no room with that code. Check it against the screen.")
            self._rooms[code] = room
            return room

    def number_of(self, room: Room, token: str) -> int | None:
        """The participant who holds this token."""
        with self._lock:
            return self.database.number_of(room.code, _hashed(token))

    def open(self, ballot: Ballot, settings: dict[str, Any]) -> Room:
        opened = datetime.now().astimezone().isoformat(timespec="minutes")
        content = {"code": _new_code(), "opened": opened, "ballot": ballot, "settings": settings}
        return self.add(parse(Room, content, "This room cannot be opened"))

    def add(self, room: Room) -> Room:
        """Keep a new or imported room. It gets another code if its own is taken."""
        with self._lock, self.database.writing():
            while room.code in {code for code, _, _ in self.database.listing()}:
                room = room.model_copy(update={"code": _new_code()})
            self.database.add_room(room)
        return room

    def delete(self, code: str) -> None:
        with self._lock, self.database.writing():
            code = self.room(code).code
            self.database.delete_room(code)
            del self._rooms[code]

    @contextlib.contextmanager
    def _changing(self, code: str) -> Iterator[tuple[Room, dict[str, Any]]]:
        """Yields the room and a dictionary for its new parts."""
        with self._lock:
            with self.database.writing():
                room, parts = self.room(code), dict[str, Any]()
                yield room, parts
                if parts:
                    parts["revision"] = room.revision + 1
                    self.database.put_revision(room.code, room.revision + 1)
            self._rooms[room.code] = room.model_copy(update=parts)

    def adjust(self, code: str, changes: Callable[[Settings], dict[str, Any]]) -> None:
        with self._changing(code) as (room, parts):
            wanted = room.settings.model_dump() | changes(room.settings)
            settings = parts["settings"] = parse(Settings, wanted, "That cannot be done")
            settings.check(room.ballot)
            if settings.round - room.settings.round not in (0, 1):
                raise Closed(f"The room is at round {room.settings.round} by now.")
            self.database.put_settings(room.code, settings)

    def join(self, code: str, token: str, participant: Participant) -> int:
        """A token that has joined before is the same person, however often it asks."""
        with self._changing(code) as (room, parts):
            if participant.sector not in room.settings.sectors:
                raise unknown("sector", participant.sector, room.settings.sectors)
            number = self.number_of(room, token)
            if number is not None:
                return number
            if not (room.settings.joining or participant.assisted):
                raise Closed("This room is not taking new people. Ask the facilitator.")
            if len(room.participants) >= MAX_PARTICIPANTS:
                raise Closed(f"This room is full: it holds {MAX_PARTICIPANTS:,} people.")
            number = len(room.participants) + 1
            parts["participants"] = room.participants | {number: participant}
            self.database.put_participant(room.code, number, participant, _hashed(token))
            return number

    def amend(self, code: str, number: int, **changes: Any) -> None:
        """Remove or restore a participant, or put right their sector."""
        with self._changing(code) as (room, parts):
            if number not in room.participants:
                raise InputError("There is no such participant in this room.")
            wanted = room.participants[number].model_dump() | changes
            participant = parse(Participant, wanted, "That cannot be done")
            if participant.sector not in room.settings.sectors:
                raise unknown("sector", participant.sector, room.settings.sectors)
            parts["participants"] = room.participants | {number: participant}
            self.database.put_participant(room.code, number, participant)

    def answer(self, code: str, number: int, round_: int, answer: Answer) -> None:
        with self._changing(code) as (room, parts):
            _check_present(room, number)
            answer.check(room.ballot)
            given = room.answers.get(round_, {})
            if number in given and given[number].sequence >= answer.sequence:
                return
            if (room.settings.phase, room.settings.round) != ("round", round_):
                raise Closed(f"Round {round_} is not open.")
            parts["answers"] = room.answers | {round_: given | {number: answer}}
            self.database.put_answer(room.code, round_, number, answer)

    def vote(self, code: str, number: int, vote: Vote) -> None:
        with self._changing(code) as (room, parts):
            _check_present(room, number)
            if number in room.votes and room.votes[number].sequence >= vote.sequence:
                return
            if room.settings.phase != "vote":
                raise Closed("The vote is not open.")
            if not set(vote.ratings) <= set(room.settings.shortlist):
                raise Closed("The shortlist has changed.")
            parts["votes"] = room.votes | {number: vote}
            self.database.put_vote(room.code, number, vote)


def _check_present(room: Room, number: int) -> None:
    if room.participants[number].removed:
        raise Closed("The facilitator has removed you from this room.")


def _new_code() -> str:
    return "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


_hall_at = cache(Hall)
_opening = threading.Lock()


def hall() -> Hall:
    with _opening:
        return _hall_at(data_folder() / "rooms.sqlite")
