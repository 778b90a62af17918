"""How waitress treats a guest's connection, so that no number of phones can shut anyone out."""

import copy
import time
from typing import Any

from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import ThreadedTaskDispatcher, WSGITask
from werkzeug.http import parse_cookie

from mse_core.web.features.rooms.phones import MAX_BODY_BYTES
from mse_core.web.server.access import Access
from mse_core.web.server.application import MAX_REQUEST_BYTES

_SPARE = 20
"""Connections that are kept free, so that the next caller is always heard."""
_IDLE_SECONDS = 0.5
"""A guest who has been silent for less may just have connected, and may be the facilitator."""
_CARD_ROUTES = ("/question", "/best", "/ballot")
_CARD_THREADS = 2


def queue_cards_apart(server: Any) -> None:
    """Cards are slow to draw, so no save and no facilitator waits behind the phones' cards."""
    usual, cards = server.task_dispatcher, ThreadedTaskDispatcher()
    cards.set_thread_count(_CARD_THREADS)

    def add_task(channel: HTTPChannel) -> None:
        path = getattr(channel.requests[0], "path", "")
        is_card = path.startswith("/api/rooms/") and path.endswith(_CARD_ROUTES)
        (cards if is_card else usual).add_task(channel)

    server.add_task = add_task


def accept_together(server: Any) -> None:
    """Waitress takes one caller in each pass over all its connections, so a crowd slows it."""
    accept_one, channels = server.handle_accept, server.active_channels

    def handle_accept() -> None:
        for _ in range(_SPARE):
            before = len(channels)
            accept_one()
            if not before < len(channels) < server.adj.connection_limit - _SPARE:
                return

    server.handle_accept = handle_accept


def channel_class(access: Access) -> type:
    class Parser(HTTPRequestParser):
        adj: Adjustments
        is_guest = True

        def parse_header(self, header: bytes) -> None:
            """A guest's body is refused by its header, before any of it is written to disk."""
            super().parse_header(header)
            self.is_guest = not access.admits(parse_cookie(self.headers.get("COOKIE", "")))
            is_phone = self.path.startswith("/api/rooms/")
            if self.is_guest and (is_phone or access.shared):
                self.adj = copy.copy(self.adj)
                self.adj.max_request_body_size = 1 + (
                    MAX_BODY_BYTES if is_phone else MAX_REQUEST_BYTES
                )

    class Task(WSGITask):
        def build_response_header(self) -> bytes:
            """A phone is hung up on: waitress looks at every open connection in every request."""
            self.channel.is_guest = self.request.is_guest
            if self.request.is_guest and self.request.path.startswith("/api/rooms/"):
                self.set_close_on_finish()
            return super().build_response_header()

    class Channel(HTTPChannel):
        parser_class, task_class, is_guest = Parser, Task, True
        will_close: bool

        def writable(self) -> bool:
            """Not while a thread is replying, or the main loop would spin and keep it waiting."""
            if self.requests:
                return self.will_close or self.total_outbufs_len > self.adj.outbuf_high_watermark
            is_crowded = len(self.server.active_channels) >= self.adj.connection_limit - _SPARE
            if is_crowded and self.is_guest and not self.total_outbufs_len:
                self.will_close |= time.time() - self.last_activity > _IDLE_SECONDS
            return super().writable()

    return Channel
