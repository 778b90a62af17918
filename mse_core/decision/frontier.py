"""Choice frontiers: the rules that no other equals or beats on all counts and beats on one.

More is better in every column. Equal rules are all on a frontier; a missing value is on none.
"""

import numpy as np
from numba import boolean, types

from mse_core.kernels.compiling import kernel
from mse_core.kernels.layout import MATRIX
from mse_core.results import Bools, Floats, Ints


def pair_frontier(x: Floats, y: Floats) -> Ints:
    """The positions of the rules on the frontier of two indicators, from the highest x down."""
    usable = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    order = usable[np.lexsort((-y[usable], -x[usable]))]
    xs, ys = x[order], y[order]
    improves = ys > np.r_[-np.inf, np.maximum.accumulate(ys)][:-1]
    distinct = np.r_[True, (xs[1:] != xs[:-1]) | (ys[1:] != ys[:-1])][: len(order)]
    return order[improves[distinct][np.cumsum(distinct) - 1]]


@kernel(types.void(MATRIX, boolean[::1]))
def _sweep(points: Floats, on_frontier: Bools) -> None:
    """Points are distinct and sorted downwards, so only an earlier one can beat a later one."""
    kept, count = np.empty_like(points), 0
    for at in range(len(points)):
        beaten = False
        for other in range(count - 1, -1, -1):
            beaten = True
            for column in range(1, points.shape[1]):
                beaten &= kept[other, column] >= points[at, column]
            if beaten:
                break
        if not beaten:
            for column in range(points.shape[1]):
                kept[count, column] = points[at, column]
            count += 1
        on_frontier[at] = not beaten


def frontier(points: Floats) -> Bools:
    """Which rows of points[rule, indicator] are on the frontier of all the indicators."""
    usable = np.isfinite(points).all(axis=1)
    distinct, inverse = np.unique(0.0 - points[usable], axis=0, return_inverse=True)
    kept = np.zeros(len(distinct), dtype=np.bool_)
    _sweep(np.ascontiguousarray(-distinct, dtype=np.float64), kept)
    on_frontier = np.zeros(len(points), dtype=np.bool_)
    on_frontier[usable] = kept[inverse.ravel()]
    return on_frontier
