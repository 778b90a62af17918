"""The part of a scatter plot that holds the leading rules."""

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.figures.style import Spec
from mse_core.results import Floats, Ints

_FEWEST = 10
_MARGIN = 0.09


def leading(valuation: Valuation) -> Ints:
    """The best quarter of the rules that could win, best first."""
    rows = valuation.leaders(len(valuation.merit))
    return rows[: max(len(rows) // 4, _FEWEST)]


def without_stragglers(values: Floats, sign: int, kept: float) -> Floats:
    """The values less their worst quarter, which would stretch a scale; but down to `kept`."""
    signed = sign * values[np.isfinite(values)]
    floor = np.fmin(np.quantile(signed, 0.25), sign * kept) if signed.size else 0.0
    return sign * signed[signed >= floor]


def reaching(values: Floats, landmarks: Floats) -> Floats:
    """The values, and the landmarks that lie no further beyond them than their own span."""
    if not values.size:
        return values
    low, high, span = values.min(), values.max(), np.ptp(values)
    return np.r_[values, landmarks[(low - span <= landmarks) & (landmarks <= high + span)]]


def window(values: Floats, sign: int) -> Spec:
    """An axis over these values, with better up or to the right; nothing if they are all zero."""
    known = values[np.isfinite(values)]
    if not known.size or not (margin := _MARGIN * (np.ptp(known) or abs(known[0]) / 10)):
        return {}
    ends = [float(known.min() - margin), float(known.max() + margin)]
    return {"autorange": False, "range": ends[::sign]}


def two_ticks(values: Floats) -> list[float]:
    """The roundest values near each end of a range, but inside it."""
    known = values[np.isfinite(values)]
    if not known.size or not (span := np.ptp(known)) > 1e-9 * abs(known[0]):
        return known[:1].tolist()
    steps = 10.0 ** np.floor(np.log10(span)) * np.array([10, 5, 2, 1, 0.5, 0.2, 0.1])
    lows, highs = np.ceil(known.min() / steps) * steps, np.floor(known.max() / steps) * steps
    at = np.argmax(highs - lows >= 0.55 * span)
    return [float(f"{each[at]:.12g}") for each in (lows, highs)]
