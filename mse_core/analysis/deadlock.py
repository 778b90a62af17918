"""Why no rule wins, and the smallest change that would let one, in plain words."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from mse_core.analysis.sentences import threshold_words
from mse_core.decision.group import conflict
from mse_core.decision.relaxation import Threshold, smallest_relaxation
from mse_core.decision.valuation import Valuation
from mse_core.words import listing, lowered, quantity

_SLIDER_STEPS = 100


def slider_step(valuation: Valuation, objective: str, row: int) -> float:
    """The highest m that a slider can be set to, at which this rule still scores something."""
    index = valuation.index[list(valuation.objectives).index(objective), row]
    return max(math.ceil(round(index * _SLIDER_STEPS, 9)) - 1, 0) / _SLIDER_STEPS


def _eased(valuation: Valuation, threshold: Threshold, row: int, on_sliders: bool) -> str:
    """'the limit on catch from 530 t to 505 t', where the rule does meet the new one."""
    name = threshold.indicator
    indicator, value = valuation.results.indicators[name], valuation.column(name)[row]
    outward = ROUND_CEILING if threshold.is_upper else ROUND_FLOOR
    for digits in range(3, 8):
        kept = max(digits, len(f"{abs(value):.0f}"))
        eased = float(Context(kept, outward).create_decimal(f"{value:.12g}"))
        if on_sliders and not threshold.is_requirement:
            eased = valuation.axis(name).natural(slider_step(valuation, name, row))
        old, new = (quantity(each, indicator.unit, digits) for each in (threshold.limit, eased))
        if old != new:
            break
    return f"the limit on {lowered(indicator.label)} from {old} to {new}"


def _clash(valuation: Valuation, missed: list[Threshold], words: Callable[[Threshold], str]) -> str:
    """One set of thresholds that conflict. Easing others too means that there are more."""
    clash = conflict(valuation)
    named = listing([words(each) for each in clash]) + " together" * (len(clash) > 1)
    whole = {each.indicator for each in missed} <= {each.indicator for each in clash}
    return f"{named}." if whole else f"{named}, and that is not the only conflict."


def way_out(valuation: Valuation, row: int, missed: list[Threshold], on_sliders: bool) -> str:
    changes = listing([_eased(valuation, each, row, on_sliders) for each in missed])
    return f"The smallest change that lets one in: ease {changes}."


def no_winner(valuation: Valuation, on_sliders: bool = False) -> str:
    """With `on_sliders`, an m is eased to a value that a slider can be set to."""
    relaxation = smallest_relaxation(valuation)
    if relaxation is None:
        return "No rule can be ranked: each lacks a value for one of the objectives."
    if valuation.eligible.any():
        return _all_zero(valuation)
    clash = _clash(valuation, relaxation[1], lambda each: threshold_words(valuation, each))
    return (
        f"No rule is acceptable. None gives {clash} {way_out(valuation, *relaxation, on_sliders)}"
    )


def no_common_ground(
    common: Valuation, holders: Callable[[Threshold, float], str] | None = None
) -> list[str]:
    """The thresholds that conflict, and the least easing.

    `holders` names who in a room is above an index. Their answers are on sliders.
    """
    relaxation = smallest_relaxation(common)
    if relaxation is None:
        return [no_winner(common)]
    row, missed = relaxation

    def held(words: str, threshold: Threshold, value: float, slack: float = 0) -> str:
        index = float(common.axis(threshold.indicator).index(np.array(value))) - slack
        return f"{words} ({holders(threshold, index)})" if holders else words

    clash = _clash(common, missed, lambda t: held(threshold_words(common, t), t, t.limit, 1e-9))
    eased = [
        held(_eased(common, t, row, bool(holders)), t, common.column(t.indicator)[row])
        for t in missed
    ]
    return [
        f"No rule suits everyone: none gives {clash}",
        f"The smallest change that gives common ground: ease {listing(eased)}.",
    ]


def _all_zero(valuation: Valuation) -> str:
    if valuation.preferences.method == "monetary":
        return (
            "No acceptable rule makes a profit. Try a higher price, a lower cost or looser limits."
        )
    if valuation.preferences.method == "screening":
        return "No acceptable rule passes every mark in the same future. Try easing a pass mark."
    zeros = (valuation.parts[:, valuation.eligible] == 0).sum(axis=1) * (valuation.weights > 0)
    label = lowered(list(valuation.objectives.values())[int(np.argmax(zeros))].label)
    return (
        f"No rule scores above zero: those that are acceptable only just reach the least you "
        f"accept for {label}. Ease that threshold, or give it no weight."
    )
