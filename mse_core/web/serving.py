"""Serve the dashboard with waitress."""

import contextlib
import logging
import os
import select
import socket
import sys
import threading
import webbrowser

import waitress

from mse_core.analysis.source import Source
from mse_core.errors import InputError
from mse_core.web.application import create_app
from mse_core.web.scene import Scene
from mse_core.web.view import View
from mse_core.web.workspace import NotReady, workspace

DEFAULT_PORT = 8050
_THREADS = 16
_MOST_CONNECTIONS = 2500
_SELECT_LIMIT = 480  # Windows has only select(), which stops near 512 sockets


def serve_dashboard(port: int | None, *, lan: bool, open_browser: bool) -> None:
    listener = _listen("0.0.0.0" if lan else "127.0.0.1", port)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(
        create_app(lan=lan).server,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_connection_limit(),
        asyncore_use_poll=hasattr(select, "poll"),
        channel_timeout=20,
        cleanup_interval=5,
        max_request_body_size=2_000_000,
    )
    address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
    print(f"The dashboard is at {address}\nPress Ctrl+C to stop.", flush=True)
    threading.Thread(target=_prepare, args=[workspace().source()], daemon=True).start()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.run()


def _listen(host: str, port: int | None) -> socket.socket:
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), backlog=1024)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        reason = os.strerror(error.errno or 0)
        raise InputError(
            f"Cannot use port {port} ({reason}). Choose another with --port."
        ) from None


def _connection_limit() -> int:
    if sys.platform == "win32":
        return _SELECT_LIMIT
    import resource

    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 2 * _MOST_CONNECTIONS  # macOS allows 256 open files unless asked
    if allowed != resource.RLIM_INFINITY and allowed < wanted:
        with contextlib.suppress(ValueError, OSError):
            wanted = wanted if most == resource.RLIM_INFINITY else min(wanted, most)
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
            allowed = wanted
        return min(allowed - 100, _MOST_CONNECTIONS)
    return _MOST_CONNECTIONS


def _prepare(source: Source) -> None:
    """Begin on the default study while the user reads the first page."""
    with contextlib.suppress(NotReady):
        Scene(View.default(source), "start-up").evaluation  # noqa: B018
