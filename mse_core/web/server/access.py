"""Who may do what. The facilitator is whoever holds the secret shown at start-up."""

import contextlib
import hmac
import os
import secrets
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field

import flask
from cachetools import TTLCache

from mse_core.errors import InputError
from mse_core.folders import data_folder
from mse_core.lazy import cached_property
from mse_core.text.language import mark, translated

_COOKIE_DAYS = 30


class Forbidden(InputError):
    status = 403


class TooOften(InputError):
    status = 429


class Allowance:
    """At most `most` events for each key, in a window that starts with the first."""

    def __init__(self, most: int, seconds: float, message: str) -> None:
        self._most, self._message = most, message
        self._counts: TTLCache[object, list[int]] = TTLCache(100_000, seconds)
        self._lock = threading.Lock()

    def check(self, key: object) -> None:
        with self._lock:
            if self._counts.get(key, [0])[0] >= self._most:
                raise TooOften(translated(self._message))

    def spend(self, key: object) -> None:
        self.check(key)
        with self._lock:
            self._counts.setdefault(key, [0])[0] += 1


def stored_secret() -> str:
    """Kept on disk, so that the facilitator's browser is still let in after a restart."""
    path, secret = data_folder() / "facilitator-secret", secrets.token_hex(10)
    with contextlib.suppress(OSError, UnicodeDecodeError):
        if len(kept := path.read_text(encoding="ascii").strip()) >= len(secret):
            return kept
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(path, "w", encoding="ascii", opener=lambda p, f: os.open(p, f, 0o600)) as file:
            file.write(secret)
    return secret


@dataclass(eq=False)
class Access:
    shared: bool = False
    """Whether other devices can reach this server."""
    addresses: list[str] = field(default_factory=list)
    """Where phones may find it, the likeliest first."""
    secret: str = field(default_factory=stored_secret)
    guesses: Allowance = field(
        default_factory=lambda: Allowance(20, 60, mark("Too many wrong tries. Wait a minute."))
    )

    @cached_property
    def cookie(self) -> tuple[str, str]:
        """Its name differs between secrets, since browsers share cookies between ports."""
        name, value = (
            hmac.new(self.secret.encode(), part, "sha256").hexdigest() for part in (b"n", b"v")
        )
        return f"facilitator-{name[:8]}", value

    def admits(self, cookies: Mapping[str, str]) -> bool:
        name, value = self.cookie
        return _matches(cookies.get(name, ""), value)


def access() -> Access:
    return flask.current_app.extensions["access"]


def _matches(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def is_facilitator() -> bool:
    return access().admits(flask.request.cookies)


def is_trusted() -> bool:
    """On a server that only this computer can reach, its user needs no secret but for rooms."""
    return not access().shared or is_facilitator()


def require_facilitator() -> None:
    if not is_facilitator():
        raise Forbidden("Only the facilitator can do that.")


def require_trust() -> None:
    if access().shared:
        require_facilitator()


def sign_in() -> flask.Response:
    """Swap the secret for a cookie, and leave it out of the address."""
    request, gate = flask.request, access()
    gate.guesses.check(request.remote_addr)
    if not _matches(request.values.get("secret", "").strip(), gate.secret):
        gate.guesses.spend(request.remote_addr)
        return flask.make_response(flask.redirect("/room?wrong=1", 303))
    response = flask.make_response(
        flask.redirect("/room" if request.method == "POST" else "/", 303)
    )
    response.set_cookie(
        *gate.cookie, _COOKIE_DAYS * 86400, httponly=True, samesite="Lax", secure=request.is_secure
    )
    return response


def refuse_other_sites() -> None:
    """Stop another site from posting here, or from pointing its own name at this computer."""
    request = flask.request
    if request.method != "GET" and request.headers.get("Sec-Fetch-Site", "none") not in (
        "same-origin",
        "none",
    ):
        raise Forbidden("Requests from other sites are refused.")
    if not access().shared and request.host.rsplit(":", 1)[0] not in ("127.0.0.1", "localhost"):
        raise InputError("This dashboard serves only this computer. Start it with --lan for more.")
