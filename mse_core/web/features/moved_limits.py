"""An m is a place on one scenario's scale, so in another it stands for another amount."""

from dash import html

from mse_core.decision.relaxation import Threshold, thresholds
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Condition, Preferences
from mse_core.text.language import tr
from mse_core.text.sentences import threshold_words
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.state.page_context import PageContext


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


def moved_limits_notice(context: PageContext) -> html.P | None:
    if context.view.set_in in (None, context.view.scenario):
        return None
    before = context.evaluate((context.view.set_in,), "before").value(context.preferences)
    if not (moved := moved_limits(before, context.valuation)):
        return None
    changes = [
        tr("{now}, not {before}", now=words, before=before.objectives[k.indicator].show(k.limit))
        for words, k in moved.items()
    ]
    kept = as_requirements(context.preferences, [*moved.values()]).model_dump()
    return answers.warning(
        tr(
            "The sliders follow this scenario's range, so you now ask for {changes}.",
            changes="; ".join(changes),
        ),
        " ",
        controls.button(tr("Keep my amounts"), bind("preferences", rebuild=True), kept, "link"),
    )
