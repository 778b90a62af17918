"""Watch a process that is reading a file, and end it if it passes a limit."""

import contextlib
import subprocess
import time
from collections.abc import Callable

import psutil

_POLL_SECONDS = 0.02


def watch(process: subprocess.Popen[bytes], check: Callable[[float, int], None]) -> None:
    """Call `check(seconds, bytes of memory)` until the process ends. If that raises, end it."""
    started = time.monotonic()
    try:
        while process.poll() is None:
            memory = 0
            with contextlib.suppress(psutil.Error):
                memory = sum(each.memory_info().rss for each in _family(process.pid))
            check(time.monotonic() - started, memory)
            time.sleep(_POLL_SECONDS)
    finally:
        if process.poll() is None:
            for each in _family(process.pid):
                with contextlib.suppress(psutil.Error):
                    each.kill()
            process.wait()


def _family(pid: int) -> list[psutil.Process]:
    """A process, after those it started. On Windows, python.exe may be only a launcher."""
    try:
        process = psutil.Process(pid)
        return [*process.children(recursive=True), process]
    except psutil.Error:
        return []
