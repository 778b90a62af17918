"""A plain surplus-production model, and its fit by an ordinary optimiser from many starts."""

import math

import numpy as np
import pandas as pd
from scipy.optimize import minimize

TWO_WAY_CATCH = [*range(40, 200, 16), *range(190, 30, -20), *[40] * 7, *[80] * 5]


def production(biomass, r, k, shape):
    if shape == 1:
        return -r * biomass * math.log(biomass / k)
    return r / (shape - 1) * biomass * (1 - (biomass / k) ** (shape - 1))


def biomasses(catches, r, k, shape=2, start=1):
    """None if the catches cannot be taken."""
    path = [start * k]
    for catch in catches:
        path.append(path[-1] + production(path[-1], r, k, shape) - catch)
        if path[-1] <= 0:
            return None
    return path


def made_up(catches=TWO_WAY_CATCH, r=0.4, k=1200, shape=2, start=1, sd=0.05, seed=0):
    luck = np.exp(np.random.default_rng(seed).normal(0, sd, len(catches)))
    cpue = 0.002 * np.array(biomasses(catches, r, k, shape, start)[:-1]) * luck
    index = pd.RangeIndex(1990, 1990 + len(catches), name="year")
    return pd.DataFrame({"catch": catches, "cpue": cpue}, index, dtype=float)


def best_fit(series, shape=2, start=1):
    """(r, K, the SD of the residuals)."""
    catches, cpue = series["catch"].tolist(), series["cpue"].to_numpy()

    def spread(logs):
        r, k = map(math.exp, np.clip(logs, -50, 50))
        path = biomasses(catches, r, k, shape, start) if 0.01 <= r <= 2 else None
        return np.nanstd(np.log(cpue / path[:-1])) if path else 1e6

    starts = [np.log([r, k * max(catches)]) for r in (0.05, 0.3, 0.9) for k in (8, 50)]
    options = {"xatol": 1e-7, "fatol": 1e-12}
    found = [minimize(spread, x, method="Nelder-Mead", options=options) for x in starts]
    best = min(found, key=lambda each: each.fun)
    return *np.exp(best.x), best.fun
