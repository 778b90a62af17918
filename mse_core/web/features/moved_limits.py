"""An m is a place on one scenario's scale, so in another it stands for another amount."""

from mse_core.decision.relaxation import Threshold, thresholds
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Condition, Preferences
from mse_core.text.sentences import threshold_words


def moved_limits(before: Valuation, now: Valuation) -> dict[str, Threshold]:
    """The earlier thresholds that now read differently, by what they now read as."""
    return {
        words: old
        for old, new in zip(thresholds(before), thresholds(now), strict=True)
        if (words := threshold_words(now, new)) != threshold_words(before, old)
    }


def as_requirements(preferences: Preferences, limits: list[Threshold]) -> Preferences:
    """With these values of m turned into requirements, whose amounts hold in any scenario."""
    objectives, require = preferences.model_dump()["objectives"], list(preferences.require)
    for each in limits:
        objectives[each.indicator]["m"] = 0.0
        require.append(str(Condition(each.indicator, "<=" if each.is_upper else ">=", each.limit)))
    return preferences.changed(objectives=objectives, require=require)
