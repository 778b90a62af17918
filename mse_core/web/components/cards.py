"""Rule cards on the desk, with the buttons and facts that only the desk has."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from dash import html
from markupsafe import Markup

from mse_core.decision.consensus import conflict
from mse_core.decision.diagnostics import Diagnostic, NoWinner, StillFalling, UnprovenLimit
from mse_core.decision.easing import eased_preferences
from mse_core.figures.card import Card, badge, bars, render
from mse_core.preferences import Objective
from mse_core.text import conflicts
from mse_core.text.language import tr
from mse_core.text.methods import show_utility, utility_label
from mse_core.text.warnings import SIGN, brief
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.rule_lists import shortlist_button, to_rule
from mse_core.web.components.static_html import markup
from mse_core.web.state.page_context import PageContext


def card_of(context: PageContext, spec: str, letter: str, name: str, *facts: Any) -> Card:
    rule, background = context.value_rules([spec]), context.background
    warnings = context.warnings(spec)
    score = show_utility(rule, rule.utility[0])
    utility: list[Any] = [
        controls.term("utility", utility_label(rule.preferences)),
        " ",
        html.B(score),
    ]
    offered = {_remedy(context, each): each for each in warnings}  # each remedy only once
    how = None if context.page == "rule" else to_rule(tr("How it works"), spec, "how")
    return Card(
        spec, letter, name, *context.source.settings(spec), bars(rule, background),
        background.paths(spec), warnings,
        tools=markup(shortlist_button(context, spec, letter)),
        remedies={each: words for words, each in offered.items()},
        footer=markup([html.Span(each) for each in (utility, *facts, how) if each]),
    )  # fmt: skip


def _remedy(context: PageContext, warning: Diagnostic) -> Markup:
    study, preferences = context.source.study, context.preferences
    if study and isinstance(warning, UnprovenLimit):
        binding = bind("rerun", sets=[(("tabs", context.page), "rerun")])
        return markup(controls.button(tr("Rerun the leaders"), binding, True, "link"))
    late = study.late_catch if study and preferences.weighs else None
    if late and late not in preferences.objectives and isinstance(warning, StillFalling):
        binding = bind("preferences", "objectives", late, rebuild=True)
        words = tr("Add the late catch as an objective")
        return markup(controls.button(words, binding, Objective().model_dump(), "link"))
    return Markup()


def close_call(explanation: str) -> Any:
    return controls.explained(tr("Too close to call"), explanation) if explanation else None


def gravest(warnings: Iterable[Diagnostic]) -> html.Span | None:
    """For where a rule is only named."""
    words = " · ".join(brief(each) for each in warnings if each.about_rule)
    marks: dict[str, Any] = {"data-tip": words} | controls.aria(label=words)
    return html.Span(SIGN, className="warning-mark", role="img", **marks) if words else None


def key(context: PageContext, names: dict[str, tuple[str, str]]) -> html.Div:
    """Which rule each letter stands for, from (letter, name) by rule."""
    items = [
        html.Span(
            [
                badge(letter),
                controls.explained(name, context.source.describe(spec)),
                gravest(context.warnings(spec)),
            ]
        )
        for spec, (letter, name) in names.items()
    ]
    return html.Div(items, className="key")


def no_winner(context: PageContext) -> list[Any]:
    """What shuts every rule out, the way back in, and the rule that comes nearest."""
    verdict, easing = conflicts.no_winner(context.valuation, on_sliders=True), None
    if eased := eased_preferences(context.valuation):
        binding = bind("preferences", rebuild=True)
        easing = controls.button(tr("Make this change"), binding, eased.model_dump(), "primary")
    clash = controls.data(conflict=[each.indicator for each in conflict(context.valuation)])
    parts = [html.H2(verdict.headline), html.P(verdict.detail), easing]
    spec = context.evaluation.specs[context.nearest_misses()[0]]
    nearest = card_of(context, spec, "", tr("The nearest"))
    warnings = [each for each in nearest.warnings if not isinstance(each, NoWinner)]
    return [
        html.Section(parts, className="no-winner", **clash),
        render([replace(nearest, warnings=warnings)]),
    ]
