"""Round numbers for sliders to stop at."""

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.results import Results
from mse_core.text.numbers import round_steps

_RULES_SAMPLED = 200


def round_marks(results: Results, name: str) -> list[float]:
    """Pass marks, over the range that the indicator takes in single replicates."""

    def compute() -> list[float]:
        sample = results.samples(name)[:: max(len(results.rules) // _RULES_SAMPLED, 1)]
        sample = sample[np.isfinite(sample)]
        low, high = np.quantile(sample, [0.002, 0.998]) if sample.size else (0.0, 0.0)
        return round_steps(low, high, 25, least_step=(sample == sample.round()).all())

    return results.remember(("marks", name), compute)


def threshold_steps(valuation: Valuation, name: str) -> list[float]:
    """Rising indices for m and l, at round amounts over the range in which the rules differ."""
    values = valuation.column(name)[np.isfinite(valuation.column(name))]
    amounts = round_steps(values.min(), values.max(), 60) if values.size else []
    steps = np.unique(valuation.axis(name).index(np.array(amounts))).tolist()
    return steps if len(steps) > 1 else [0.0, 1.0]
