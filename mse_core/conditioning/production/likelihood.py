"""The likelihood of a catch and CPUE series, and grids that follow its ridge.

For a given r, good values of K can lie within a hair of the smallest stock that survives the
catches, where an ordinary optimiser stalls. So K is written as that stock × (1 + e^margin),
which spreads the ridge out, and grids over log r and the margin are narrowed onto the best part.
"""

from dataclasses import dataclass

import numpy as np

from mse_core.kernels.layout import Array
from mse_core.results import Ints

LOWEST_R, HIGHEST_R = 0.01, 2.0
"""Above 2 the unfished stock would cycle."""
MOST_SPARE = 100.0
"""K exceeds the smallest stock that survives the catches by at most this many times that stock."""

_MARGINS = (-30.0, np.log(MOST_SPARE))
_LEAST_VARIANCE = 1e-10
_DEAD = 1e-200
_NEGLIGIBLE = 10.0
"""A fall in log likelihood beyond which nothing is worth sampling."""
_MOST_ZOOMS = 8
_POINTS = 140


@dataclass(frozen=True)
class Grid:
    """Stocks that were tried. Arrays are [r, margin], and each row has margins of its own."""

    r: Array
    k: Array
    log_likelihood: Array
    depletion: Array
    mean_depletion: Array


@dataclass(frozen=True)
class Likelihood:
    """Lognormal observation error, with catchability and the error's SD at their best values."""

    catch: Array
    log_cpue: Array
    """NaN in years without CPUE."""
    power: float
    start_depletion: float

    @property
    def seen(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.log_cpue))

    def depletion(self, r: Array, k: Array) -> Array:
        """[year, …]: B / K at the start of each year and after the last. A dead stock stays so."""
        path = np.empty((len(self.catch) + 1, *np.broadcast_shapes(r.shape, k.shape)))
        path[0], growth = self.start_depletion, r / self.power
        for year, catch in enumerate(self.catch):
            now = path[year]
            after = now + growth * now * (1 - now**self.power) - catch / k
            path[year + 1] = np.where((after > _DEAD) & (now > _DEAD), after, _DEAD)
        return path

    def errors(self, path: Array) -> tuple[Array, Array]:
        """The best log(q K) for each path, and the variance of the residuals."""
        ratios = self.log_cpue[self.seen] - np.moveaxis(np.log(path[self.seen]), 0, -1)
        return ratios.mean(axis=-1), ratios.var(axis=-1) + _LEAST_VARIANCE

    def grid_search(self) -> Grid:
        """A grid over every stock that fits tolerably."""
        log_r = np.linspace(np.log(LOWEST_R), np.log(HIGHEST_R), _POINTS)
        for _ in range(_MOST_ZOOMS):
            grid = self._rows(np.exp(log_r), _NEGLIGIBLE)
            closer = _narrowed(log_r, grid.log_likelihood.max(axis=1), _NEGLIGIBLE)
            if np.ptp(closer) > 0.6 * np.ptp(log_r):
                break
            log_r = closer
        return grid

    def maximise(self, grid_search: Grid) -> tuple[float, float]:
        """The r and K of the highest likelihood."""
        r = grid_search.r[:, 0]
        for _ in range(5):
            grid = self._rows(r, 0.0)
            r = _narrowed(r, grid.log_likelihood.max(axis=1), 0.0, 21)
        best = np.argmax(grid.log_likelihood)
        return float(grid.r.flat[best]), float(grid.k.flat[best])

    def smallest_k(self, r: Array) -> Array:
        """The smallest K that survives the catches, by bisection."""
        low = np.full(r.shape, self.catch.max() / 100)
        high = np.full(r.shape, 10 * self.catch.sum() / self.start_depletion)
        for _ in range(55):
            middle = np.sqrt(low * high)
            lives = self.depletion(r, middle)[-1] > _DEAD
            low, high = np.where(lives, low, middle), np.where(lives, middle, high)
        return high

    def _rows(self, r: Array, drop: float) -> Grid:
        """For each r, the values of K whose log likelihood is within `drop` of that row's best."""
        smallest, r = self.smallest_k(r)[:, None], r[:, None]
        margins = np.tile(np.linspace(*_MARGINS, _POINTS), (len(r), 1))
        for _ in range(_MOST_ZOOMS if drop else 4):
            k = smallest * (1 + np.exp(margins))
            path = self.depletion(r, k)
            score = -len(self.seen) / 2 * np.log(self.errors(path)[1])
            score[path[-1] <= _DEAD] = -np.inf
            closer = _narrowed(margins, score, drop)
            if (np.ptp(closer, axis=1) > 0.6 * np.ptp(margins, axis=1)).all():
                break
            margins = closer
        return Grid(np.broadcast_to(r, k.shape), k, score, path[-1], path.mean(axis=0))


def _narrowed(axis: Array, score: Array, drop: float, points: int | None = None) -> Array:
    """A new last axis, over the points within `drop` of the best and one more on each side."""
    good, count = score >= score.max(axis=-1, keepdims=True) - drop, axis.shape[-1]
    first = np.maximum(good.argmax(axis=-1, keepdims=True) - 1, 0)
    last = np.minimum(count - good[..., ::-1].argmax(axis=-1, keepdims=True), count - 1)
    low, high = (np.take_along_axis(axis, end, axis=-1) for end in (first, last))
    return low + (high - low) * np.linspace(0, 1, points or count)
