"""One pool of threads for all simulation. Kernels release the GIL, so threads use every core."""

import contextlib
import heapq
import itertools
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import cache

from mse_core.errors import InputError
from mse_core.kernels.layout import Array

MAX_THREADS = 256
_NICENESS = 5
"""Lets a phone's or a slider's request have the processor before a grid does."""


@dataclass(eq=False)
class _Task:
    work: Callable[[], Array]
    futures: list[Future[Array]] = field(default_factory=list)
    started: bool = False


class Pool:
    """Runs the lowest priority number first, and work asked for twice at once only once."""

    def __init__(self, threads: int) -> None:
        self._changed = threading.Condition()
        self._queue: list[tuple[float, int, str]] = []
        self._tasks: dict[str, _Task] = {}
        self._order = itertools.count()
        self._spare_until = 0.0
        for at in range(threads):
            threading.Thread(
                target=self._serve, args=[at == 1], name="simulation", daemon=True
            ).start()

    def spare_a_core(self, seconds: float) -> None:
        """Rest one thread for a while, if there are several, so that a room stays quick."""
        self._spare_until = time.monotonic() + seconds

    def submit(self, key: str, work: Callable[[], Array], priority: float) -> Future[Array]:
        """Work is dropped if every future that asks for it is cancelled before it starts."""
        future: Future[Array] = Future()
        with self._changed:
            self._tasks.setdefault(key, _Task(work)).futures.append(future)
            heapq.heappush(self._queue, (priority, next(self._order), key))
            self._changed.notify()
        return future

    def _next(self) -> tuple[str, _Task]:
        with self._changed:
            while True:
                self._changed.wait_for(lambda: self._queue)
                key = heapq.heappop(self._queue)[2]
                task = self._tasks.get(key)
                if task is None or task.started:
                    continue
                if all(future.cancelled() for future in task.futures):
                    del self._tasks[key]
                    continue
                task.started = True
                return key, task

    def _serve(self, rests: bool) -> None:
        if sys.platform == "linux":  # only there is a thread's priority its own
            with contextlib.suppress(OSError):
                os.nice(_NICENESS)
        while True:
            while rests and (left := self._spare_until - time.monotonic()) > 0:
                time.sleep(left)
            self._run(*self._next())

    def _run(self, key: str, task: _Task) -> None:
        outcome: Array | Exception
        try:
            outcome = task.work()
        except Exception as error:
            outcome = error
        with self._changed:
            del self._tasks[key]
        for future in task.futures:
            if not future.set_running_or_notify_cancel():
                continue
            if isinstance(outcome, Exception):
                future.set_exception(outcome)
            else:
                future.set_result(outcome)


_pool_of = cache(Pool)
_lock = threading.Lock()


def shared_pool(threads: int | None = None) -> Pool:
    """The process's pool with this many threads; by default one for each core."""
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        threads = min(len(affinity(0)) if affinity else os.cpu_count() or 1, MAX_THREADS)
    if not 1 <= threads <= MAX_THREADS:
        raise InputError(f"threads must be from 1 to {MAX_THREADS}, not {threads}.")
    with _lock:
        return _pool_of(threads)
