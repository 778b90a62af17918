"""Read a sheet of an xlsx, xls or ods workbook.

calamine allocates a sheet's whole rectangle, which is gigabytes for two cells far apart, and it
cannot be interrupted. So it runs in a process of its own, whose time and memory are watched.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import IO

from mse_core.errors import InputError, unknown
from mse_core.readers import limits
from mse_core.readers.tables.grid import Grid, gather
from mse_core.readers.watching import watch

_SCRIPT = Path(__file__).with_name("workbook_process.py")
_SPARSE = "Delete stray cells far from the table, or save the sheet as CSV."


def read_workbook(content: bytes, name: str, table: str | None) -> tuple[Grid, list[str]]:
    """A sheet's cells, and the names of all sheets with that one first."""
    request = {"table": table, "max_cells": limits.MAX_WORKBOOK_CELLS}
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as answer:
        given.writelines([json.dumps(request).encode(), b"\n", content])
        given.seek(0)
        _convert(given, answer, name)
        answer.seek(0)
        about = json.loads(answer.readline())
        match about.get("fault"):
            case "password":
                raise InputError(f"{name} is locked by a password. Save a copy without one.")
            case "unknown" if table is None:
                raise InputError(f"{name} has no worksheets.")
            case "unknown":
                raise unknown("sheet", table, about["names"])
            case "cells":
                raise _over(name, limits.MAX_WORKBOOK_CELLS, "cells in a sheet")
        grid = gather(map(json.loads, answer), name)
    return grid, sorted(about["names"], key=lambda sheet: sheet != about["name"])


def _convert(given: IO[bytes], answer: IO[bytes], name: str) -> None:
    def check(seconds: float, memory: int) -> None:
        if memory > limits.MAX_WORKBOOK_MEMORY:
            raise _over(name, limits.MAX_WORKBOOK_MEMORY // 10**6, "MB of memory")
        if os.fstat(answer.fileno()).st_size > limits.MAX_UNPACKED_BYTES:
            raise _over(name, limits.MAX_UNPACKED_BYTES // 10**6, "MB when unpacked")
        if seconds > limits.MAX_SECONDS:
            raise _over(name, limits.MAX_SECONDS, "seconds of reading")

    command = [sys.executable, "-P", str(_SCRIPT)]
    child = subprocess.Popen(command, stdin=given, stdout=answer, stderr=subprocess.DEVNULL)
    watch(child, check)
    if child.returncode == 1:  # an exception, as against an abort for want of memory
        raise InputError(f"{name} is damaged, or is not a workbook (xlsx, xls or ods).")
    if child.returncode:
        raise InputError(f"{name} has a sheet too large to hold in memory. {_SPARSE}")


def _over(name: str, limit: int, unit: str) -> InputError:
    return InputError(f"{limits.over(name, limit, unit)} {_SPARSE}")
