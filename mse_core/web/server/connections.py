"""How waitress treats a guest's connection, so that no number of phones can shut anyone out."""

import copy
from typing import Any

from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import WSGITask
from werkzeug.http import parse_cookie

from mse_core.web.features.rooms.phones import MAX_BODY_BYTES
from mse_core.web.server.access import Access
from mse_core.web.server.application import MAX_REQUEST_BYTES

_SPARE = 20
"""Connections that are kept free, so that the next caller is always heard."""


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

        def __init__(self, server: Any, *more: Any, **named: Any) -> None:
            others = server.active_channels.values()
            if len(others) >= server.adj.connection_limit - _SPARE:
                idle = [
                    each
                    for each in others
                    if each.is_guest and not (each.requests or each.will_close)
                ]
                if idle:
                    min(idle, key=lambda each: each.last_activity).will_close = True
            super().__init__(server, *more, **named)

    return Channel
