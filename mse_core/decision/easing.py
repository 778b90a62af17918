"""Preferences eased just enough to let a rule in, at values that people can set and read."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from mse_core.decision.relaxation import Threshold, smallest_relaxation, step_below
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Condition, Preferences
from mse_core.text.numbers import quantity


def slider_step(valuation: Valuation, objective: str, row: int) -> float:
    return float(step_below(valuation.index[list(valuation.objectives).index(objective), row]))


def rounded_limit(valuation: Valuation, threshold: Threshold, row: int) -> tuple[float, int]:
    """The rule's value rounded outwards, and the digits that tell it from the old limit."""
    name = threshold.indicator
    unit, value = valuation.results.indicators[name].unit, valuation.column(name)[row]
    outward = ROUND_CEILING if threshold.is_upper else ROUND_FLOOR
    for digits in range(3, 8):
        kept = max(digits, len(f"{abs(value):.0f}"))
        eased = float(Context(kept, outward).create_decimal(f"{value:.12g}"))
        if quantity(threshold.limit, unit, digits) != quantity(eased, unit, digits):
            break
    return eased, digits


def eased_preferences(valuation: Valuation) -> Preferences | None:
    """The preferences after the least change of sliders that lets a rule in, if one is needed."""
    if valuation.eligible.any():
        return None
    relaxation = smallest_relaxation(valuation, on_sliders=True)
    return eased_for(valuation, *relaxation) if relaxation else None


def eased_for(valuation: Valuation, row: int, missed: list[Threshold]) -> Preferences:
    preferences = valuation.preferences
    objectives = preferences.model_dump()["objectives"]
    require = preferences.requirements
    for each in missed:
        if not each.is_requirement:
            objectives[each.indicator]["m"] = slider_step(valuation, each.indicator, row)
            continue
        key, limit = (each.indicator, each.is_upper), rounded_limit(valuation, each, row)[0]
        require = [
            Condition(old.indicator, "<=" if old.is_upper else ">=", limit)
            if (old.indicator, old.is_upper) == key
            else old
            for old in require
        ]
    return preferences.changed(objectives=objectives, require=list(map(str, require)))
