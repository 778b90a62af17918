"""The controls for preferences: objectives, prices or pass marks; limits; and the method."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dash import html

from mse_core.decision.slider_steps import round_marks
from mse_core.errors import InputError
from mse_core.preferences import Condition, Objective
from mse_core.results import Indicator
from mse_core.simulation.parameter_ranges import from_zero
from mse_core.text.glossary import GLOSSARY
from mse_core.text.language import tr, translated
from mse_core.text.methods import WORDINGS
from mse_core.text.numbers import quantity
from mse_core.text.sentences import bound, mark_words
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.controls import term
from mse_core.web.components.objective_controls import objective_controls
from mse_core.web.state.page_context import PageContext

_RISKS = (0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0)


def preference_controls(context: PageContext, limits_first: bool = False) -> list[Any]:
    preferences = context.view.preferences
    presets = [(k.model_dump(), k.name or tr("The study's own")) for k in context.source.presets]
    marks = controls.data(bind=bind("preferences", rebuild=True))
    heading = [html.H2(tr("What matters")), controls.select(tr("Presets"), None, presets, **marks)]
    own, limits = _CONTROLS[preferences.method](context), _limits(context)
    method = _method_menu(context)  # in view, where it is the way to m, l and weights
    return [
        html.Header(heading),
        None if preferences.weighs else method,
        *(limits + own if limits_first else own + limits),
        controls.folded(
            tr("Objectives"), _toggles(context), method if preferences.weighs else None
        ),
    ]


def _method_menu(context: PageContext) -> html.Div:
    preferences = context.view.preferences
    usable = {
        "monetary": preferences.money,
        "screening": preferences.pass_marks or preferences.method == "screening",
    }
    methods = [(name, each.name()) for name, each in WORDINGS.items() if usable.get(name, True)]
    binding = bind("preferences", "method", rebuild=True)
    return controls.menu(tr("Judge by"), binding, preferences.method, methods)


def _toggles(context: PageContext) -> html.Div:
    objectives = context.view.preferences.objectives
    toggles = [
        controls.button(
            indicator.label,
            bind("preferences", "objectives", name, rebuild=True, remove=name in objectives),
            Objective().model_dump(),
            disabled=list(objectives) == [name],
            **controls.aria(pressed=str(name in objectives).lower()),
        )
        for name, indicator in context.source.indicators.items()
    ]
    return html.Div(toggles, className="chips")


def _limits(context: PageContext) -> list[Any]:
    """Sliders for limits on probabilities, and a way to drop any other requirement.

    A study names its risk. In imported results any probability may be the one that matters.
    """
    source, others = context.source, context.view.preferences.requirements
    limited = {source.risk.indicator: source.risk.limit} if source.risk else {}
    for name, indicator in source.indicators.items() if source.study is None else ():
        if indicator.bounded:
            limited.setdefault(name, 0.5)
    sliders, in_use = list[html.Div](), []
    for name, usual in limited.items():
        indicator = source.indicators[name]
        prefix = name + ("<=" if indicator.better == "less" else ">=")
        current = next((each for each in others if each.prefix == prefix), None)
        others = [each for each in others if each != current]
        title = tr("Limit on {label}", label=indicator.label) if sliders else tr("Risk limit")
        sliders.append(_risk_slider(indicator, prefix, current, usual, title))
        in_use.append(current is not None)
    parts: list[Any] = sliders[:1]
    if more := sliders[1:]:
        parts.append(controls.folded(tr("Other limits"), *more, is_open=any(in_use[1:])))
    for each in others:
        words = bound(context.source.indicators[each.indicator], each.is_upper, each.limit)
        dropping = bind("preferences", "require", toggle=True, rebuild=True)
        remove = controls.button(tr("Drop"), dropping, str(each), "quiet")
        parts.append(html.Div([tr("Required: {limit}", limit=words), remove], className="row"))
    return parts


def _risk_slider(
    indicator: Indicator, prefix: str, now: Condition | None, usual: float, title: str
) -> html.Div:
    is_upper, always = indicator.better == "less", indicator.ceiling or 1.0
    limits = {round(always * (risk if is_upper else 1 - risk), 12) for risk in _RISKS}
    steps: dict[float | None, str] = {None: tr("none")}
    for limit in sorted(limits | {usual, now.limit if now else usual}, reverse=is_upper):
        shown = indicator.show(limit)
        steps[limit] = f"≤ {shown}" if is_upper else f"{indicator.label} ≥ {shown}"
    about = f"{indicator.label}. {indicator.help} {translated(GLOSSARY['risk limit'])}"
    binding = bind("preferences", "require", prefix=prefix)
    return controls.stepped(title, binding, now.limit if now else None, steps, about)


def _objectives(context: PageContext) -> list[Any]:
    valuation = context.evaluation.value(context.view.preferences.usable())
    key = [
        html.Span([html.I(letter), term(letter, words)])
        for letter, words in (("m", tr("least")), ("l", tr("enough")))
    ]
    return [
        html.P([*key, term("weight")], className="slider-key"),
        *(
            objective_controls(valuation, name, each)
            for name, each in context.view.preferences.objectives.items()
        ),
    ]


def _money(context: PageContext) -> list[Any]:
    if (money := context.view.preferences.money) is None:
        raise InputError(tr("This study has no prices, so it cannot be judged by profit."))
    usual = context.source.preferences.money or money

    def amount(label: str, key: str, unit: str, explanation: str) -> html.Div:
        value = getattr(money, key)
        steps = controls.evenly(from_zero(getattr(usual, key)), value, partial(quantity, unit=unit))
        return controls.stepped(label, bind("preferences", "money", key), value, steps, explanation)

    return [
        amount(tr("Price"), "price", money.currency, tr("What a tonne of catch sells for.")),
        amount(
            tr("Fishing cost"), "fishing_cost", money.currency,
            tr("The cost of catching a tonne at first. It rises as the stock falls."),
        ),
        amount(
            tr("Swing limit"), "variability_limit", "%",
            tr("A future in which the catch swings by more than this a year earns nothing."),
        ),
    ]  # fmt: skip


def pass_mark_controls(context: PageContext) -> list[html.Div]:
    """A slider for each pass mark, the study's own and each objective."""
    preferences, indicators = context.view.preferences, context.source.indicators
    current = {mark.prefix: mark.limit for mark in map(Condition.parse, preferences.pass_marks)}
    marks = [*map(Condition.parse, context.source.preferences.pass_marks + preferences.pass_marks)]
    marks += [
        Condition(name, "<=" if indicators[name].better == "less" else ">=", math.nan)
        for name in preferences.objectives
        if name not in {mark.indicator for mark in marks}
    ]
    sliders = []
    for prefix, mark in {mark.prefix: mark for mark in marks}.items():
        indicator = indicators[mark.indicator]
        limits = {*round_marks(context.evaluation.results, mark.indicator)}
        if indicator.event:
            limits = {0.0 if mark.is_upper else indicator.ceiling or 1.0}
        limits |= {current[prefix]} if prefix in current else set()
        steps: dict[float | None, str] = {None: "–"}
        for limit in sorted(limits, reverse=mark.is_upper):
            steps[limit] = mark_words(indicator, replace(mark, limit=limit))
        binding = bind("preferences", "pass_marks", prefix=prefix)
        name = tr("{label}: pass mark", label=indicator.label)
        sliders.append(
            controls.stepped(
                indicator.label, binding, current.get(prefix), steps, indicator.help, name
            )
        )
    return sliders


_CONTROLS: dict[str, Callable[[PageContext], list[Any]]] = {
    "multiplicative": _objectives,
    "additive": _objectives,
    "monetary": _money,
    "screening": pass_mark_controls,
}
