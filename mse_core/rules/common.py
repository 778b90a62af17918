"""Steps that several families' kernels share."""

from mse_core.kernels.compiling import helper
from mse_core.kernels.layout import Array

EDGE = 1e-9
"""A signal this close to a threshold is on it, however the decimal was rounded to binary."""

LONGEST_WINDOW = 10


@helper
def running_mean(seen: Array, last: int, years: int, out: Array) -> None:
    """out = the mean of the `years` rows of `seen` that end with row `last`."""
    for k in range(len(out)):
        out[k] = 0.0
    for row in range(last - years + 1, last + 1):
        values = seen[row]
        for k in range(len(out)):
            out[k] += values[k]
    for k in range(len(out)):
        out[k] /= years
