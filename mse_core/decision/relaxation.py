"""When no rule is acceptable: the smallest change of thresholds that lets one in."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.results import Floats


@dataclass(frozen=True)
class Threshold:
    """An m or a requirement, in the indicator's natural unit."""

    indicator: str
    is_upper: bool
    limit: float
    is_requirement: bool
    shortfall: Floats
    """[rule]: how far each rule misses it, on the index; 0 where it is met."""


def thresholds(valuation: Valuation) -> Iterator[Threshold]:
    preferences = valuation.preferences
    for at, (name, objective) in enumerate(preferences.objectives.items()):
        if preferences.weighs and objective.m > 0:
            shortfall = np.maximum(objective.m - valuation.index[at], 0)
            is_upper = valuation.objectives[name].better == "less"
            limit = valuation.axis(name).natural(objective.m)
            yield Threshold(name, is_upper, limit, False, shortfall)
    for each in preferences.requirements:
        axis, values = valuation.axis(each.indicator), valuation.column(each.indicator)
        gap = np.abs(values - each.limit) / (abs(axis.one - axis.zero) or 1.0)
        shortfall = np.where(each.met(values), 0.0, np.maximum(gap, 1e-12))
        yield Threshold(each.indicator, each.is_upper, each.limit, True, shortfall)


def total_shortfall(valuation: Valuation) -> Floats:
    """[rule]: the sum over thresholds; infinite where a value is missing."""
    total = sum(
        (each.shortfall for each in thresholds(valuation)), np.zeros(len(valuation.missing))
    )
    return np.where(valuation.missing | np.isnan(total), np.inf, total)


def smallest_relaxation(valuation: Valuation) -> tuple[int, list[Threshold]] | None:
    """The rule nearest to being acceptable and the thresholds that it misses."""
    total = total_shortfall(valuation)
    nearest = int(np.argmin(total))
    if np.isinf(total[nearest]):
        return None
    return nearest, [each for each in thresholds(valuation) if each.shortfall[nearest] > 0]
