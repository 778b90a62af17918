"""The part of a scatter plot that holds the leading rules."""

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.figures.style import Spec
from mse_core.results import Floats, Ints

_FEWEST = 10
_MARGIN = 0.09


def leading(valuation: Valuation, among: Ints | None = None) -> Ints:
    """The best quarter of the rules that could win."""
    rows = valuation.leaders(len(valuation.merit), among)
    return rows[: max(len(rows) // 4, _FEWEST)]


def window(values: Floats, sign: int) -> Spec:
    """An axis over these values, with better up or to the right; nothing if they are all equal."""
    known = values[np.isfinite(values)]
    if not known.size or not (margin := _MARGIN * np.ptp(known)):
        return {}
    ends = [float(known.min() - margin), float(known.max() + margin)]
    return {"autorange": False, "range": ends[::sign]}
