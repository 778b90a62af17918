"""The best rule at each value of one or two parameters, with the others optimised out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.results import Floats, Ints


@dataclass(frozen=True)
class Cells:
    """A grid over some parameters, with the rule chosen in each cell."""

    axes: tuple[Floats, ...]
    rows: Ints
    """The rule's position, with an axis for each parameter; −1 where there is no rule."""

    def gather(self, values: Floats) -> Floats:
        return np.where(self.rows >= 0, values[self.rows], np.nan)


def best_cells(valuation: Valuation, rows: Ints, parameters: Sequence[str]) -> Cells:
    """Among `rows`, the highest-ranked rule for each combination of the parameters' values."""
    table = valuation.results.rules[list(parameters)].to_numpy(dtype=np.float64)
    rows = rows[np.isfinite(table[rows]).all(axis=1)]
    ranked = rows[np.argsort(valuation.ranks[rows])]
    found = [np.unique(column, return_inverse=True) for column in table[ranked].T]
    chosen = np.full([len(axis) for axis, _ in found], -1, dtype=np.intp)
    if len(ranked):
        cell = np.ravel_multi_index([place for _, place in found], chosen.shape)
        cells, first = np.unique(cell, return_index=True)
        chosen.flat[cells] = ranked[first]
    return Cells(tuple(axis for axis, _ in found), chosen)


def profile(valuation: Valuation, rows: Ints, parameter: str) -> tuple[Floats, Floats]:
    """A parameter's values, and the best conditional utility at each."""
    cells = best_cells(valuation, rows, [parameter])
    return cells.axes[0], cells.gather(valuation.conditional)
