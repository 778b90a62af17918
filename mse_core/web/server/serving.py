"""Serve the dashboard with waitress."""

import contextlib
import errno
import gc
import logging
import os
import re
import select
import socket
import sys
import tempfile
import threading
import webbrowser

import ifaddr
import waitress

from mse_core.errors import InputError
from mse_core.folders import data_folder
from mse_core.sources.source import Source
from mse_core.web.server.access import Access
from mse_core.web.server.application import MAX_UPLOAD_REQUEST_BYTES, create_app
from mse_core.web.server.connections import accept_together, channel_class, queue_cards_apart
from mse_core.web.server.crowding import share_a_core_in_a_crowd
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady, result_cache
from mse_core.web.state.view import View

DEFAULT_PORT = 8050
_VIRTUAL = re.compile(
    "docker|virtual|vbox|vmnet|vmware|virbr|veth|tun|tap|br-|bridge|vnic|vpn|wireguard",
    re.IGNORECASE,
)
_WIRELESS = re.compile("wi-?fi|wireless|wlan|^wl|^en0$", re.IGNORECASE)
_WINDOWS_HOTSPOT = "192.168.137.1"
_SWITCH_SECONDS = 0.001
"""A request gives up the GIL many times, and by default waits 5 ms each time to have it back."""
_THREADS = 16
_MOST_CONNECTIONS = 2500
_SELECT_LIMIT = 480  # Windows has only select(), which stops near 512 sockets


def serve_dashboard(
    port: int | None, *, lan: bool, open_browser: bool, public_url: str | None = None
) -> None:
    if public_url and not re.fullmatch(r"https?://[\w.:\[\]-]+/?", public_url):
        raise InputError(f"--public-url takes an address such as https://host, not '{public_url}'.")
    listener = _listen("0.0.0.0" if lan else "127.0.0.1", port)
    port = listener.getsockname()[1]
    addresses = [f"http://{ip}:{port}" for ip in _network_addresses()] if lan else []
    access = Access(lan or bool(public_url), [public_url.rstrip("/")] if public_url else addresses)
    sys.setswitchinterval(_SWITCH_SECONDS)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    proxy = {
        "trusted_proxy": "127.0.0.1",
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }
    server = waitress.create_server(
        create_app(access).server,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_connection_limit(),
        asyncore_use_poll=hasattr(select, "poll"),
        channel_timeout=20,
        cleanup_interval=5,
        channel_request_lookahead=1,  # so that a request is dropped once its caller has given up
        max_request_body_size=MAX_UPLOAD_REQUEST_BYTES,
        **(proxy if public_url else {}),
    )
    server.channel_class = channel_class(access)
    accept_together(server)
    queue_cards_apart(server)
    share_a_core_in_a_crowd(server)
    home = f"http://127.0.0.1:{port}/"
    entrance = f"{home}facilitator?secret={access.secret}"
    lines = [
        f"The dashboard is at {home}",
        f"The facilitator's secret is {access.secret}. Keep it off the projector.",
        f"Sign in with {entrance}",
        *[f"Phones join at {address}/join" for address in access.addresses[:1]],
        *(
            ["This computer is on no network, so phones cannot join yet."]
            if lan and not access.addresses
            else []
        ),
        *_storage_warning(),
        "Press Ctrl+C to stop.",
    ]
    print("\n".join(lines), flush=True)
    threading.Thread(target=_prepare, args=[result_cache().source()], daemon=True).start()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[entrance], daemon=True).start()
    gc.freeze()  # or each full collection walks all the libraries, stalling every request
    server.run()


def _storage_warning() -> list[str]:
    folder = data_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        if (rooms := folder / "rooms.sqlite").exists() and not os.access(rooms, os.W_OK):
            raise PermissionError(errno.EACCES, "rooms.sqlite is read-only")
    except OSError as error:
        return [
            f"Warning: rooms and uploads cannot be saved in {folder} ({error.strerror}). "
            "Set MSE_WORKSHOP_HOME to a folder that you can write to."
        ]
    return []


def _network_addresses() -> list[str]:
    """This computer's IPv4 addresses, those that look like a hall's Wi-Fi first."""
    found = [
        (_unlikeliness(adapter.nice_name, ip.ip), not ip.ip.startswith("192.168."), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str) and not ip.ip.startswith(("127.", "169.254."))
    ]
    return [ip for *_, ip in sorted(found)]


def _unlikeliness(adapter: str, address: str) -> int:
    if address == _WINDOWS_HOTSPOT:  # on an adapter that is called virtual, but only while it is on
        return 0
    return 3 if _VIRTUAL.search(adapter) else 1 if _WIRELESS.search(adapter) else 2


def _listen(host: str, port: int | None) -> socket.socket:
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), backlog=1024)
    except OSError as error:
        if port is None:
            return _listen(host, 0)
        reason = (error.strerror or "").partition(" (")[0]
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
    """Begin on the default study, and load the kernels for its card, while the browser starts."""
    with contextlib.suppress(NotReady):
        context = PageContext(View.default(source), "start-up")
        for spec in context.options:
            context.background.paths(spec)
