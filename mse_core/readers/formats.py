"""Choose a file's reader by its content, never by its name."""

from collections.abc import Callable

from mse_core.readers import limits
from mse_core.readers.r.r_files import is_r_file
from mse_core.readers.sheet import Reading, Sheet
from mse_core.readers.tables.table import read_table
from mse_core.readers.unpacking import unpack

Reader = Callable[[bytes, str, Reading], Sheet]


def read_any(content: bytes, name: str, reading: Reading, read_r: Reader) -> Sheet:
    """The table in a text file, a workbook or an R file, any of which may be compressed."""
    if len(content) > limits.MAX_BYTES:
        raise limits.over(name, limits.MAX_BYTES // 10**6, "MB")
    if not is_r_file(content):
        content = unpack(content, name)
    return (read_r if is_r_file(content) else read_table)(content, name, reading)
