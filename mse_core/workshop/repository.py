"""Rooms in memory, in step with the database.

A change shows in memory only once the disk has it. Changes that arrive during a write share the
next one, since waiting for the disk is most of a write. Reading never waits for the disk.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import Any

from mse_core.errors import InputError
from mse_core.text.language import tr
from mse_core.workshop.database import Database
from mse_core.workshop.room import Room

Change = Callable[[Room], dict[str, Any]]
"""Checks a change, then writes it to the database, and gives the room's new parts."""

_KEPT_ROOMS = 8
_SECONDS_BETWEEN_LOOKS = 0.5


class NoSuchRoom(InputError):
    status = 404


class RoomRepository:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.lock = threading.RLock()
        self._rooms: dict[str, Room] = {}
        self._numbers: dict[tuple[str, str], int] = {}
        self._waiting: deque[tuple[str, Change, Future[Room]]] = deque()
        self._turn = threading.Condition()
        self._is_writing = False
        self._outside_changes = 0
        self._looked = 0.0

    def room(self, code: str) -> Room:
        due = time.monotonic() - self._looked > _SECONDS_BETWEEN_LOOKS
        if due and self.lock.acquire(blocking=False):
            try:
                self._notice_other_processes()
            finally:
                self.lock.release()
        return self._rooms.get(code) or self._load(code)

    def _notice_other_processes(self) -> None:
        self._looked = time.monotonic()
        if self._outside_changes != (now := self.database.outside_changes):
            self._outside_changes = now
            self.forget()

    def forget(self) -> None:
        self._rooms, self._numbers = {}, {}

    def _load(self, code: str) -> Room:
        with self.lock:
            room = self._rooms.get(code) or self.database.load(code)
            if room is None:
                raise NoSuchRoom(
                    tr("There is no room with that code. Check it against the screen.")
                )
            # Or after a restart each phone's first request would wait for the disk.
            self._numbers |= {(code, k): n for k, n in self.database.numbers(code).items()}
            self._rooms = dict([*self._rooms.items(), (code, room)][-_KEPT_ROOMS:])
            return room

    def number_of(self, code: str, token_hash: str) -> int | None:
        if (number := self._numbers.get((code, token_hash))) is None:
            with self.lock:
                if (number := self.database.number_of(code, token_hash)) is not None:
                    self._numbers[code, token_hash] = number
        return number

    def change(self, code: str, change: Change) -> Room:
        """The room as it is after the change, which by then is on disk."""
        outcome: Future[Room] = Future()
        with_its_language = copy_context()  # another thread may carry it out
        self._waiting.append((code, lambda *given: with_its_language.run(change, *given), outcome))
        if self._takes_the_turn(outcome):
            try:
                with self.lock:
                    self._write_waiting()
            finally:
                with self._turn:
                    self._is_writing = False
                    self._turn.notify_all()
        return outcome.result()

    def _takes_the_turn(self, outcome: Future[Room]) -> bool:
        """Waits for any write under way, which may carry this change too."""
        with self._turn:
            self._turn.wait_for(lambda: outcome.done() or not self._is_writing)
            if outcome.done():
                return False
            self._is_writing = True
            return True

    def _write_waiting(self) -> None:
        batch = [self._waiting.popleft() for _ in range(len(self._waiting))]
        changed: dict[str, Room] = {}
        try:
            if batch:
                with self.database.writing():
                    self._notice_other_processes()
                    for code, change, outcome in batch:
                        self._apply(code, change, outcome, changed)
                    for code, room in changed.items():
                        self.database.put_revision(code, room.revision)
        except Exception as error:
            for _, _, outcome in batch:
                if not outcome.done():
                    outcome.set_exception(error)
            return
        self._rooms = self._rooms | changed
        for code, _, outcome in batch:
            if not outcome.done():
                outcome.set_result(changed[code])

    def _apply(
        self, code: str, change: Change, outcome: Future[Room], changed: dict[str, Room]
    ) -> None:
        try:
            room = changed.get(code) or self._rooms.get(code) or self._load(code)
            parts = change(room)
        except InputError as error:
            outcome.set_exception(error)
        else:
            changed[code] = room.model_copy(
                update=parts | {"revision": room.revision + bool(parts)}
            )
