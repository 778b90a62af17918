"""Utility from an index and the thresholds m and l, and its combination over objectives."""

import numpy as np

from mse_core.results import Floats


def part_utility(index: Floats, m: float, l: float) -> Floats:  # noqa: E741
    """0 below m, 1 from l on, and a straight line between."""
    if l == m:
        return np.heaviside(index - m, 1.0)
    return np.clip(index - m, 0, l - m) / (l - m)


def multiplicative(parts: Floats, weights: Floats) -> Floats:
    """Π u^(w / Σw) over the first axis. An objective of weight zero drops out."""
    utility = np.ones(parts.shape[1:])
    for part, share in zip(parts, weights / weights.sum(), strict=True):
        if share > 0:
            utility *= part**share
    return utility


def additive(parts: Floats, weights: Floats) -> Floats:
    """Σ w u / Σw over the first axis."""
    return np.einsum("k,k...->...", weights / weights.sum(), parts)
