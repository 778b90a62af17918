"""How recruitment depends on the parent stock."""

from mse_core.kernels.compiling import helper
from mse_core.kernels.fastmath import TINY, larger


@helper
def beverton_holt(spawned: float, steepness: float) -> float:
    """Recruits against unfished, from spawning biomass or larvae against unfished."""
    return 4 * steepness * spawned / larger(1 - steepness + (5 * steepness - 1) * spawned, TINY)
