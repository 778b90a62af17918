"""What the server holds for all browsers: studies, finished results and the jobs under way."""

import threading
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, TypeVar

from cachetools import LRUCache, TTLCache

from mse_core.simulation.jobs import Runner
from mse_core.sources import catalogue
from mse_core.sources.evaluation import Evaluation
from mse_core.sources.source import Source
from mse_core.studies import built_in
from mse_core.web.state.background_tasks import BackgroundTask

T = TypeVar("T")

_KEPT_BYTES = 1_000_000_000
_SMALLEST_ENTRY = 2_000_000
_PATIENCE = 0.3
"""Seconds that a request waits for results before the page shows progress instead."""


class NotReady(Exception):
    """The results are still being simulated."""


class ResultCache:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._finished: LRUCache[Hashable, Any] = LRUCache(_KEPT_BYTES, _weight)
        self._jobs: dict[Hashable, BackgroundTask] = {}
        self._awaited: TTLCache[str, dict[str, Hashable]] = TTLCache(2000, ttl=600)

    @property
    def sources(self) -> dict[str, Source]:
        return catalogue.sources()

    def source(self, name: str | None = None) -> Source:
        return catalogue.find_source(next(iter(built_in())) if name is None else name)

    def obtain(
        self,
        key: Hashable,
        work: Callable[[Runner], T],
        tab: str,
        slot: str,
        doing: str = "",
        blocking: bool = False,
    ) -> T:
        """What `work` gives, kept under `key`. If it takes a while, this raises NotReady.

        A `blocking` caller waits instead, for as long as its tab does not cancel.
        A tab awaits one job in each slot. A job that no tab awaits any more is cancelled.
        """
        with self._lock:
            awaited = self._awaited.get(tab, {})
            self._awaited[tab] = {**awaited, slot: key}
            if awaited.get(slot) != key:
                self._drop_unwanted()
            if key in self._finished:
                return self._finished[key]
            if key not in self._jobs:
                self._jobs[key] = BackgroundTask(work, doing)
            job = self._jobs[key]
        while not job.wait(_PATIENCE):
            if not blocking or self.is_cancelled(tab):
                raise NotReady
        with self._lock:
            if key not in self._finished:
                if self._jobs.get(key) is not job:
                    raise NotReady
                del self._jobs[key]
                self._finished[key] = job.result()
            return self._finished[key]

    def knows(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._finished or key in self._jobs

    def running(self, tab: str) -> list[BackgroundTask]:
        with self._lock:
            jobs = [self._jobs.get(key) for key in self._awaited.get(tab, {}).values()]
        return [job for job in jobs if job and not job.wait(0)]

    def cancel(self, tab: str) -> None:
        with self._lock:
            self._awaited[tab] = {}
            self._drop_unwanted()

    def is_cancelled(self, tab: str) -> bool:
        with self._lock:
            return self._awaited.get(tab) == {}

    def _drop_unwanted(self) -> None:
        wanted = {key for slots in self._awaited.values() for key in slots.values()}
        for key in set(self._jobs) - wanted:
            self._jobs.pop(key).cancel()


def _weight(kept: object) -> int:
    size = kept.results.values.nbytes if isinstance(kept, Evaluation) else 0
    return min(max(size, _SMALLEST_ENTRY), _KEPT_BYTES // 3)


@cache
def result_cache() -> ResultCache:
    return ResultCache()
