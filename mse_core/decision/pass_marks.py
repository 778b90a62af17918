"""Round numbers to offer as pass marks."""

import math

import numpy as np

from mse_core.results import Results

_RULES_SAMPLED = 200
_STEPS = 25


def round_marks(results: Results, name: str) -> list[float]:
    """Evenly spaced marks over the range that the indicator takes in single replicates."""

    def compute() -> list[float]:
        sample = results.samples(name)[:: max(len(results.rules) // _RULES_SAMPLED, 1)]
        sample = sample[np.isfinite(sample)]
        low, high = np.quantile(sample, [0.002, 0.998]) if sample.size else (0.0, 0.0)
        if high - low <= 1e-9 * abs(high):
            return [float(f"{high:.4g}")]
        power = 10.0 ** math.floor(math.log10((high - low) / _STEPS))
        step = next(x * power for x in (1, 2, 5, 10) if (high - low) / (x * power) <= 2 * _STEPS)
        if (sample == sample.round()).all():
            step = max(step, 1.0)
        multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
        return [float(f"{step * k:.12g}") for k in multiples]

    return results.remember(("marks", name), compute)
