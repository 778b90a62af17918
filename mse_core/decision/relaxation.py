"""When no rule is acceptable: the smallest change of thresholds that lets one in."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.results import Bools, Floats, Ints

_SLIDER_STEPS = 100
_TIE_BREAK = 1e-6
_FOR_SAFETY = 0.05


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


def step_below(index: Floats) -> Floats:
    """The highest m that a slider can be set to, at which this index still scores something."""
    return np.maximum(np.ceil(np.round(index * _SLIDER_STEPS, 9)) - 1, 0) / _SLIDER_STEPS


def total_shortfall(valuation: Valuation, on_sliders: bool = False) -> Floats:
    """[rule]: the sum over thresholds; infinite where a value is missing.

    `on_sliders` counts how far each m must move in whole steps; the exact sum then breaks ties.
    """
    total = np.zeros(len(valuation.missing))
    for each in thresholds(valuation):
        if on_sliders and not each.is_requirement:
            index = valuation.index[list(valuation.objectives).index(each.indicator)]
            total += (each.shortfall > 0) * (index - step_below(index)) * (1 - _TIE_BREAK)
        total += each.shortfall
    return np.where(valuation.missing | np.isnan(total), np.inf, total)


def nearest(valuation: Valuation, rows: Ints, count: int, risky: Bools | None = None) -> list[int]:
    """Of these rules, those that sliders must move least to let in. Safe ones are favoured."""
    if count <= 0:
        return []
    total = total_shortfall(valuation, on_sliders=True) + _FOR_SAFETY * (
        0 if risky is None else risky
    )
    return rows[np.argsort(total[rows], kind="stable")[:count]].tolist()


def runners_up(valuation: Valuation, count: int) -> list[int]:
    """The first rules in the ranking; and if too few can win, those that come nearest to it."""
    order = valuation.order[~valuation.missing[valuation.order]]
    able, out = order[valuation.eligible[order]], order[~valuation.eligible[order]]
    return able[:count].tolist() + nearest(valuation, out, count - len(able))


def smallest_relaxation(
    valuation: Valuation, on_sliders: bool = False
) -> tuple[int, list[Threshold]] | None:
    """The rule nearest to being acceptable and the thresholds that it misses."""
    total = total_shortfall(valuation, on_sliders)
    row = int(np.argmin(total))
    return None if np.isinf(total[row]) else (row, missed_by(valuation, row))


def missed_by(valuation: Valuation, row: int) -> list[Threshold]:
    return [each for each in thresholds(valuation) if not each.shortfall[row] <= 0]


def least_conceded(index: Floats, least: Floats, say: Floats, risky: Bools) -> int:
    """The rule for which people must move their sliders least, each counted by their say.

    From index[objective, rule] and least[person, objective]. A risky rule gives way to one that is
    almost as near.
    """
    total = _FOR_SAFETY * risky
    for values, wishes in zip(index, least.T, strict=True):
        order = np.argsort(-wishes)
        above = np.searchsorted(-wishes[order], -values)  # how many want more than the rule gives
        holders, wanted = (np.r_[0, np.cumsum(each[order])][above] for each in (say, say * wishes))
        total = total + wanted - holders * step_below(values)
    return int(np.argmin(total.round(12)))


def almost_nearest(valuation: Valuation, risky: Bools, most: int) -> list[int]:
    """On sliders, the nearest rule, and then the safe ones that are almost as near."""
    total = total_shortfall(valuation, on_sliders=True)
    near = np.flatnonzero((total <= total.min() + _FOR_SAFETY) & ~risky)
    near = near[np.argsort(total[near], kind="stable")][:most]
    return list(dict.fromkeys([int(total.argmin()), *near.tolist()]))
