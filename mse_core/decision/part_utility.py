"""Utility from an index and the thresholds m and l, and its combination over objectives.

These make few passes over their arrays: a full room values all rules many times a second.
"""

import numpy as np

from mse_core.results import Floats


def part_utility(index: Floats, m: Floats | float, l: Floats | float) -> Floats:  # noqa: E741
    """0 below m, 1 from l on, and a straight line between."""
    width = np.subtract(l, m)
    if not width.all():
        return np.where(
            width == 0, np.heaviside(index - m, 1.0), _ramp(index, m, width + (width == 0))
        )
    return _ramp(index, m, width)


def _ramp(index: Floats, m: Floats | float, width: Floats) -> Floats:
    part = index - m
    part /= width
    return np.clip(part, 0, 1, out=part)


def multiplicative(parts: Floats, weights: Floats) -> Floats:
    """Π u^(w / Σw) over the first axis. An objective of weight zero drops out."""
    counted = weights > 0
    with np.errstate(divide="ignore"):
        return np.exp(
            additive(np.log(parts if counted.all() else parts[counted]), weights[counted])
        )


def additive(parts: Floats, weights: Floats) -> Floats:
    """Σ w u / Σw over the first axis."""
    return np.einsum("k,k...->...", weights / weights.sum(), parts)
