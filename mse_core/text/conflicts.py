"""Why no rule wins, and the smallest change that would let one, in plain words."""

from typing import NamedTuple

from mse_core.decision.consensus import conflict
from mse_core.decision.easing import rounded_limit, slider_step
from mse_core.decision.relaxation import Threshold, smallest_relaxation
from mse_core.decision.valuation import Valuation
from mse_core.text.language import tr
from mse_core.text.methods import wording
from mse_core.text.numbers import listing, lowered, quantity
from mse_core.text.sentences import threshold_words, told_apart


class Verdict(NamedTuple):
    headline: str
    detail: str


def _eased(
    valuation: Valuation, threshold: Threshold, row: int, on_sliders: bool
) -> tuple[str, str]:
    """The old limit and a new one that the rule meets, with enough digits to tell them apart."""
    name = threshold.indicator
    unit = valuation.results.indicators[name].unit
    if on_sliders and not threshold.is_requirement:
        eased = valuation.axis(name).natural(slider_step(valuation, name, row))
        return told_apart(threshold.limit, eased, unit)
    eased, digits = rounded_limit(valuation, threshold, row)
    return quantity(threshold.limit, unit, digits), quantity(eased, unit, digits)


def changes(valuation: Valuation, row: int, missed: list[Threshold], on_sliders: bool) -> str:
    def change(threshold: Threshold) -> str:
        old, new = _eased(valuation, threshold, row, on_sliders)
        label = lowered(valuation.results.indicators[threshold.indicator].label)
        return tr("the limit on {label} from {old} to {new}", label=label, old=old, new=new)

    return listing(list(map(change, missed)))


def clash(valuation: Valuation, missed: list[Threshold]) -> str:
    """One set of thresholds that conflict. Easing others too means that there are more."""
    held = conflict(valuation)
    limits = listing([threshold_words(valuation, each) for each in held])
    if len(held) > 1:
        words = tr("None gives {limits} together.", limits=limits)
    else:
        words = tr("None gives {limits}.", limits=limits)
    whole = {each.indicator for each in missed} <= {each.indicator for each in held}
    return words if whole else f"{words} {tr('That is not the only conflict.')}"


def no_winner(valuation: Valuation, on_sliders: bool = False) -> Verdict:
    """With `on_sliders`, an m is eased to a value that a slider can be set to."""
    relaxation = smallest_relaxation(valuation, on_sliders)
    if relaxation is None:
        lacking = tr("Each lacks a value for one of the objectives.")
        return Verdict(tr("No rule can be ranked."), lacking)
    if valuation.eligible.any():
        reason = wording(valuation.preferences).none_scores(valuation)
        return Verdict(tr("No rule scores above zero."), reason)
    easing = tr(
        "The smallest change that lets one in: ease {changes}.",
        changes=changes(valuation, *relaxation, on_sliders),
    )
    return Verdict(tr("No rule is acceptable."), f"{clash(valuation, relaxation[1])} {easing}")


def no_common_ground(common: Valuation) -> Verdict:
    """The thresholds of a group that conflict, and the least easing."""
    if (relaxation := smallest_relaxation(common)) is None:
        return no_winner(common)
    easing = tr(
        "The smallest change that gives common ground: ease {changes}.",
        changes=changes(common, *relaxation, on_sliders=False),
    )
    return Verdict(tr("No rule suits everyone."), f"{clash(common, relaxation[1])} {easing}")
