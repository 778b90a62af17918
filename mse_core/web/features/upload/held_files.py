"""Uploaded files, held while their owner looks them over."""

import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cachetools import TTLCache

from mse_core.errors import InputError, parse
from mse_core.readers.isolation import read_apart
from mse_core.readers.sheet import Reading, Sheet
from mse_core.web.state.background_tasks import BackgroundTask

MAX_FILES = 2
_MOST_FIELDS = 3000


@dataclass(eq=False)
class Upload:
    files: dict[str, bytes]
    task: BackgroundTask | None = None
    _sheets: dict[tuple[str, Reading], Sheet] = field(default_factory=dict)

    def sheet(self, name: str, reading: Reading, cancelled: Callable[[], bool]) -> Sheet:
        """Read in a process of its own, so that no file can hold up a room."""
        if (found := self._sheets.get((name, reading))) is None:
            found = read_apart(self.files[name], name, reading, cancelled)
            self._sheets = {k: v for k, v in self._sheets.items() if k[0] != name}
            self._sheets[name, reading] = found
        return found


class Form(dict[str, str]):
    """The preview's fields, as the browser sent them."""

    @classmethod
    def sent(cls, given: Any) -> "Form":
        fields = given if isinstance(given, Mapping) else {}
        if len(fields) > _MOST_FIELDS or not all(isinstance(v, str) for v in fields.values()):
            raise InputError("The form was damaged on its way. Upload the file again.")
        return cls({str(name): value[:2000].strip() for name, value in fields.items()})

    @property
    def reading(self) -> Reading:
        return parse(Reading, {k: self.get(k) or None for k in Reading.model_fields}, "Reading")

    def number(self, name: str, label: str) -> float | None:
        try:
            return float(self[name]) if self.get(name) else None
        except ValueError:
            raise InputError(f"{label} must be a number, not '{self[name][:40]}'.") from None


_held: TTLCache[str, Upload] = TTLCache(4, ttl=4 * 3600)
_lock = threading.Lock()


def hold(files: dict[str, bytes]) -> str:
    if not 0 < len(files) <= MAX_FILES:
        raise InputError("Upload one file; or two, for catch and CPUE or a study and its samples.")
    with _lock:
        _held[token := secrets.token_urlsafe(12)] = Upload(files)
    return token


def held(token: object) -> Upload:
    with _lock:
        if (upload := _held.get(str(token))) is None:
            raise InputError("That upload is no longer held. Upload the file again.")
    return upload
