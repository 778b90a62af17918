"""How an indicator's estimate settles as replicates are added."""

import numpy as np
import pandas as pd

from mse_core.results import QUANTILES, Floats, Indicator

_Z = 1.96


def replicates_to_show(used: int) -> int:
    """Enough beyond those in use to see whether more would change anything."""
    return min(4 * used, max(used, 20_000))


def convergence(indicator: Indicator, samples: Floats, points: int = 30) -> pd.DataFrame:
    """The estimate from the first n samples, with its 95% interval, for a range of n."""
    counts = np.unique(np.geomspace(min(20, len(samples)), len(samples), points).round())
    rows = []
    for count in counts.astype(int):
        first = samples[:count]
        estimate = float(indicator.summarise(first[None])[0])
        rows.append((count, estimate, *_interval(indicator, first, estimate)))
    return pd.DataFrame(rows, columns=["replicates", "estimate", "low", "high"])


def _interval(indicator: Indicator, samples: Floats, estimate: float) -> tuple[float, float]:
    count = len(samples)
    if indicator.summary != "mean":  # from the order statistics either side of the quantile
        level = QUANTILES[indicator.summary]
        margin = _Z * np.sqrt(level * (1 - level) / count)
        low, high = np.quantile(samples, np.clip([level - margin, level + margin], 0, 1))
        return low, high
    if indicator.event:  # Wilson's interval, which does not vanish when nothing has happened yet
        always = indicator.ceiling or 1.0
        share, pull = estimate / always, _Z**2 / count
        margin = np.sqrt(pull * share * (1 - share) + pull**2 / 4)
        centre, scale = share + pull / 2, always / (1 + pull)
        return (centre - margin) * scale, (centre + margin) * scale
    margin = _Z * samples.std() / np.sqrt(max(count - 1, 1))
    return estimate - margin, estimate + margin
