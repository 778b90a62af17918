"""How large a table may be. Each limit bounds the memory or the time that reading takes."""

from mse_core.errors import InputError

MAX_BYTES = 60_000_000
MAX_UNPACKED_BYTES = 600_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 60_000_000
MAX_DISTINCT_VALUES = 10_000_000
MAX_LINE_CHARACTERS = 1_000_000
MAX_SECONDS = 120

MAX_WORKBOOK_CELLS = 15_000_000
MAX_WORKBOOK_MEMORY = 1_200_000_000


def over(name: str, limit: int, unit: str) -> InputError:
    return InputError(f"{name} is over the limit of {limit:,} {unit}.")
