"""Rooms in SQLite. A write has reached the disk by the time it returns."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mse_core.errors import InputError, parse
from mse_core.workshop.room import AddedRule, Answer, Participant, Room, Settings, Shown, Vote

_MIGRATIONS = (
    """
CREATE TABLE rooms (
    code TEXT PRIMARY KEY, opened TEXT NOT NULL, settings TEXT NOT NULL, revision INTEGER NOT NULL
);
CREATE TABLE ballots (
    room TEXT PRIMARY KEY REFERENCES rooms ON DELETE CASCADE, content TEXT NOT NULL
);
CREATE TABLE participants (
    room TEXT REFERENCES rooms ON DELETE CASCADE, number INTEGER, token_hash TEXT,
    content TEXT NOT NULL, PRIMARY KEY (room, number), UNIQUE (room, token_hash)
);
CREATE TABLE answers (
    room TEXT REFERENCES rooms ON DELETE CASCADE, round INTEGER, number INTEGER,
    content TEXT NOT NULL, PRIMARY KEY (room, round, number)
);
CREATE TABLE votes (
    room TEXT REFERENCES rooms ON DELETE CASCADE, number INTEGER, content TEXT NOT NULL,
    PRIMARY KEY (room, number)
);
""",
    """
CREATE TABLE added (
    room TEXT REFERENCES rooms ON DELETE CASCADE, rule TEXT, content TEXT NOT NULL,
    PRIMARY KEY (room, rule)
);
CREATE TABLE shown (
    room TEXT REFERENCES rooms ON DELETE CASCADE, rule TEXT, content TEXT NOT NULL,
    PRIMARY KEY (room, rule)
);
""",
)
"""Each takes the database to the next version."""
_PRAGMAS = (
    "journal_mode = TRUNCATE",  # so that the one file is always a whole backup
    "synchronous = FULL",
    "fullfsync = ON",  # without which macOS does not flush the disk
    "secure_delete = ON",
    "foreign_keys = ON",
)


class NotSaved(InputError):
    """The disk would not take a change."""

    status = 507


class Listed(NamedTuple):
    code: str
    opened: str
    title: str
    practice: bool


class Database:
    """Not thread-safe: the repository holds a lock around it."""

    def __init__(self, path: Path) -> None:
        self.trouble = ""
        """Why the last change was not saved."""
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self.connection = sqlite3.connect(path, check_same_thread=False, isolation_level=None)
            try:
                self._set_up(path)
            except Exception:
                self.connection.close()  # or Windows would not let the user move the file away
                raise
        except (OSError, sqlite3.Error) as error:
            raise NotSaved(f"Rooms cannot be kept in {path}: {error}.") from None

    def _set_up(self, path: Path) -> None:
        version = self._one("PRAGMA user_version")
        if version > len(_MIGRATIONS):
            raise InputError(f"{path} is from a newer release. Update mse-workshop to open it.")
        for pragma in _PRAGMAS:
            self.connection.execute(f"PRAGMA {pragma}")
        for to, script in enumerate(_MIGRATIONS[version:], version + 1):
            self.connection.executescript(f"BEGIN; {script} PRAGMA user_version = {to}; COMMIT;")
        if version == 1:  # which left deleted rooms in the file's free pages
            self.scrub()

    def scrub(self) -> None:
        """Rewrite the file, with no trace of what has been deleted."""
        with contextlib.suppress(sqlite3.Error):  # it needs spare room on the disk
            self.connection.execute("VACUUM")

    def _one(self, query: str) -> int:
        return self.connection.execute(query).fetchone()[0]

    @property
    def outside_changes(self) -> int:
        """Moves whenever another process writes."""
        return self._one("PRAGMA data_version")

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        before = self.connection.total_changes
        try:
            with self.connection:
                self.connection.execute("BEGIN IMMEDIATE")
                yield
        except sqlite3.Error as error:
            full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            cause = "the facilitator's disk is full" if full else f"the database failed ({error})"
            self.trouble = f"Not saved: {cause}."
            raise NotSaved(self.trouble) from None
        if self.connection.total_changes > before:
            self.trouble = ""

    def listing(self) -> list[Listed]:
        """Newest first."""
        rows = self.connection.execute(
            "SELECT code, opened, settings FROM rooms ORDER BY rowid DESC"
        )
        return [
            Listed(code, opened, settings["title"], settings.get("practice", False))
            for code, opened, stored in rows
            for settings in [json.loads(stored)]
        ]

    def load(self, code: str) -> Room | None:
        def rows(columns: str, table: str) -> list[tuple]:
            query = f"SELECT {columns} FROM {table} WHERE room = ? ORDER BY {columns}"
            return self.connection.execute(query, [code]).fetchall()

        query = "SELECT opened, settings, revision FROM rooms WHERE code = ?"
        if not (found := self.connection.execute(query, [code]).fetchone()):
            return None
        answers: dict[int, dict[int, object]] = {}
        for round_, number, content in rows("round, number, content", "answers"):
            answers.setdefault(round_, {})[number] = json.loads(content)
        content = {
            "code": code,
            "opened": found[0],
            "settings": json.loads(found[1]),
            "revision": found[2],
            "ballot": json.loads(rows("content", "ballots")[0][0]),
            "participants": {n: json.loads(c) for n, c in rows("number, content", "participants")},
            "answers": answers,
            "votes": {n: json.loads(c) for n, c in rows("number, content", "votes")},
            "added": {k: json.loads(c) for k, c in rows("rule, content", "added")},
            "shown": {k: json.loads(c) for k, c in rows("rule, content", "shown")},
        }
        return parse(Room, content, f"The stored room {code} is damaged")

    def number_of(self, code: str, token_hash: str) -> int | None:
        query = "SELECT number FROM participants WHERE room = ? AND token_hash = ?"
        found = self.connection.execute(query, [code, token_hash]).fetchone()
        return found[0] if found else None

    def numbers(self, code: str) -> dict[str, int]:
        """By the hash of each one's token."""
        query = "SELECT token_hash, number FROM participants WHERE room = ? AND token_hash NOT NULL"
        return dict(self.connection.execute(query, [code]))

    def add_room(self, room: Room) -> None:
        head = [room.code, room.opened, room.settings.model_dump_json(), room.revision]
        self.connection.execute("INSERT INTO rooms VALUES (?, ?, ?, ?)", head)
        candidates = [room.code, room.candidates.model_dump_json()]
        self.connection.execute("INSERT INTO ballots VALUES (?, ?)", candidates)
        for number, participant in room.participants.items():
            self.put_participant(room.code, number, participant)
        for round_, answers in room.answers.items():
            for number, answer in answers.items():
                self.put_answer(room.code, round_, number, answer)
        for number, vote in room.votes.items():
            self.put_vote(room.code, number, vote)
        for rule, added in room.added.items():
            self.put_rule(room.code, rule, added)
        for rule, shown in room.shown.items():
            self.put_rule(room.code, rule, shown)

    def delete_room(self, code: str) -> None:
        self.connection.execute("DELETE FROM rooms WHERE code = ?", [code])

    def put_revision(self, code: str, revision: int) -> None:
        self.connection.execute("UPDATE rooms SET revision = ? WHERE code = ?", [revision, code])

    def put_settings(self, code: str, settings: Settings) -> None:
        query = "UPDATE rooms SET settings = ? WHERE code = ?"
        self.connection.execute(query, [settings.model_dump_json(), code])

    def put_participant(
        self, code: str, number: int, participant: Participant, token_hash: str | None = None
    ) -> None:
        self.connection.execute(
            "INSERT INTO participants VALUES (?, ?, ?, ?) "
            "ON CONFLICT (room, number) DO UPDATE SET content = excluded.content",
            [code, number, token_hash, participant.model_dump_json()],
        )

    def put_answer(self, code: str, round_: int, number: int, answer: Answer) -> None:
        row = [code, round_, number, answer.model_dump_json()]
        self.connection.execute("REPLACE INTO answers VALUES (?, ?, ?, ?)", row)

    def put_vote(self, code: str, number: int, vote: Vote) -> None:
        row = [code, number, vote.model_dump_json()]
        self.connection.execute("REPLACE INTO votes VALUES (?, ?, ?)", row)

    def put_rule(self, code: str, rule: str, content: AddedRule | Shown) -> None:
        table = "shown" if isinstance(content, Shown) else "added"
        row = [code, rule, content.model_dump_json()]
        self.connection.execute(f"REPLACE INTO {table} VALUES (?, ?, ?)", row)
