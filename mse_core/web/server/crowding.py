"""Keep the threads that answer requests on one core while a crowd of phones is calling.

Only one of them can run Python at a time. Handing that turn from core to core costs more than the
requests themselves, and a full room then falls seconds behind. Simulations keep every core.
"""

import contextlib
import os
import threading
import time
from collections import deque
from typing import Any

from mse_core.simulation.pool import shared_pool

_CALLERS_A_SECOND = 30
"""A desk keeps its few connections open, so only phones make this many."""
_SECONDS_KEPT = 10


def share_a_core_in_a_crowd(server: Any) -> None:
    """Only Linux lets Python say where a thread runs."""
    if not hasattr(os, "sched_setaffinity"):
        return
    shared_pool()  # a thread that starts later inherits the cores of the one that starts it
    every, arrivals = os.sched_getaffinity(0), deque[float](maxlen=_CALLERS_A_SECOND)
    new_channel, readable = server.channel_class, server.readable
    in_use, crowded_until = every, 0.0

    def counted(*given: Any, **named: Any) -> Any:
        nonlocal crowded_until
        arrivals.append(now := time.monotonic())
        if len(arrivals) == _CALLERS_A_SECOND and now - arrivals[0] < 1:
            crowded_until = now + _SECONDS_KEPT
        return new_channel(*given, **named)

    def on_each_pass() -> bool:
        nonlocal in_use
        wanted = {max(every)} if time.monotonic() < crowded_until else every
        if wanted != in_use:
            _move_threads(in_use := wanted)
        return readable()

    server.channel_class, server.readable = counted, on_each_pass


def _move_threads(cores: set[int]) -> None:
    for thread in threading.enumerate():
        if thread is threading.current_thread() or thread.name.startswith("waitress"):
            with contextlib.suppress(OSError):  # a container may forbid it
                os.sched_setaffinity(thread.native_id or 0, cores)
