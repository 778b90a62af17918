"""Why no rule wins, and the smallest change that would let one, in plain words."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from mse_core.decision.group import conflict
from mse_core.decision.relaxation import Threshold, smallest_relaxation, step_below
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Condition, Preferences
from mse_core.text.methods import wording
from mse_core.text.numbers import listing, lowered, quantity
from mse_core.text.sentences import threshold_words, told_apart


def slider_step(valuation: Valuation, objective: str, row: int) -> float:
    return float(step_below(valuation.index[list(valuation.objectives).index(objective), row]))


def _rounded_limit(valuation: Valuation, threshold: Threshold, row: int) -> tuple[float, int]:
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


def _eased(
    valuation: Valuation, threshold: Threshold, row: int, on_sliders: bool
) -> tuple[str, str]:
    """The old limit and a new one that the rule meets, with enough digits to tell them apart."""
    name = threshold.indicator
    unit = valuation.results.indicators[name].unit
    if on_sliders and not threshold.is_requirement:
        eased = valuation.axis(name).natural(slider_step(valuation, name, row))
        return told_apart(threshold.limit, eased, unit)
    eased, digits = _rounded_limit(valuation, threshold, row)
    return quantity(threshold.limit, unit, digits), quantity(eased, unit, digits)


def _easing(valuation: Valuation, threshold: Threshold, row: int, on_sliders: bool) -> str:
    old, new = _eased(valuation, threshold, row, on_sliders)
    label = lowered(valuation.results.indicators[threshold.indicator].label)
    return f"the limit on {label} from {old} to {new}"


def eased_preferences(valuation: Valuation) -> Preferences | None:
    """The preferences after the change that `no_winner` proposes for sliders, if it does."""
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
        key, limit = (each.indicator, each.is_upper), _rounded_limit(valuation, each, row)[0]
        require = [
            Condition(old.indicator, "<=" if old.is_upper else ">=", limit)
            if (old.indicator, old.is_upper) == key
            else old
            for old in require
        ]
    return preferences.changed(objectives=objectives, require=list(map(str, require)))


def _clash(valuation: Valuation, missed: list[Threshold]) -> str:
    """One set of thresholds that conflict. Easing others too means that there are more."""
    clash = conflict(valuation)
    named = listing([threshold_words(valuation, each) for each in clash])
    named += " together" if len(clash) > 1 else ""
    whole = {each.indicator for each in missed} <= {each.indicator for each in clash}
    return f"{named}." if whole else f"{named}, and that is not the only conflict."


def changes(valuation: Valuation, row: int, missed: list[Threshold], on_sliders: bool) -> str:
    return listing([_easing(valuation, each, row, on_sliders) for each in missed])


def no_winner(valuation: Valuation, on_sliders: bool = False) -> str:
    """With `on_sliders`, an m is eased to a value that a slider can be set to."""
    relaxation = smallest_relaxation(valuation, on_sliders)
    if relaxation is None:
        return "No rule can be ranked: each lacks a value for one of the objectives."
    if valuation.eligible.any():
        return wording(valuation.preferences).none_scores(valuation)
    clash = _clash(valuation, relaxation[1])
    return (
        f"No rule is acceptable. None gives {clash} The smallest change that lets one in: ease "
        f"{changes(valuation, *relaxation, on_sliders)}."
    )


def no_common_ground(common: Valuation) -> str:
    """The thresholds of a group that conflict, and the least easing."""
    relaxation = smallest_relaxation(common)
    if relaxation is None:
        return no_winner(common)
    row, missed = relaxation
    eased = changes(common, row, missed, on_sliders=False)
    return (
        f"No rule suits everyone: none gives {_clash(common, missed)} "
        f"The smallest change that gives common ground: ease {eased}."
    )


def impasse(
    common: Valuation,
    relaxation: tuple[int, list[Threshold]],
    holders: Callable[[Threshold, float], str],
    about: str,
) -> dict[str, list[str]]:
    """The same as two lists under headings, for a room.

    `holders` names who is above an index, and `about` describes the nearest rule.
    """
    (row, missed), clash = relaxation, conflict(common)

    def held(words: str, threshold: Threshold, value: float, slack: float = 0) -> str:
        index = float(common.axis(threshold.indicator).index(np.array(value))) - slack
        return f"{words} ({holders(threshold, index)})"

    def eased(threshold: Threshold) -> str:
        name, new = threshold.indicator, _eased(common, threshold, row, on_sliders=True)[1]
        way = "up" if threshold.is_upper else "down"
        words = f"{lowered(common.objectives[name].label)} {way} to {new}"
        return held(words, threshold, common.column(name)[row])

    heading = "One conflict is between:" if len(clash) > 1 else "None gives:"
    return {
        f"No rule suits everyone. {heading}": [
            held(threshold_words(common, each), each, each.limit, 1e-9) for each in clash
        ],
        f"The nearest compromise ({about}) needs these eased:": list(map(eased, missed)),
    }
