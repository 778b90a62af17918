"""The controls for preferences: method, risk limit, objectives and prices."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import ALL, Output, ctx, html

from mse_core.decision.pass_marks import round_marks
from mse_core.errors import InputError
from mse_core.figures.utility_curve import histogram, utility_curve
from mse_core.preferences import Condition, Objective
from mse_core.results import Indicator
from mse_core.simulation.parameter_ranges import from_zero
from mse_core.text.glossary import GLOSSARY
from mse_core.text.methods import WORDINGS
from mse_core.text.numbers import lowered
from mse_core.text.sentences import bound, pass_mark
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.controls import explained, term
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import PageContext

_RISKS = (0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0)


def preference_controls(context: PageContext) -> list[Any]:
    parts = _CONTROLS[context.view.preferences.method](context)
    method = html.Div([_method_menu(context), *_limits(context)], className="group")
    return [*parts, method, _more(context)] if context.narrow else [method, *parts, _more(context)]


def _method_menu(context: PageContext) -> html.Label:
    preferences = context.view.preferences
    usable = {
        "monetary": preferences.money,
        "screening": preferences.pass_marks or preferences.method == "screening",
    }
    methods = [(name, each.name()) for name, each in WORDINGS.items() if usable.get(name, True)]
    binding = bind("preferences", "method", rebuild=True)
    return controls.menu("Judge rules by", binding, preferences.method, methods)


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
        title = f"Limit on {lowered(indicator.label)}" if sliders else ""
        sliders.append(_risk_slider(indicator, prefix, current, usual, title))
        in_use.append(current is not None)
    parts: list[Any] = sliders[:1]
    if more := sliders[1:]:
        parts.append(controls.folded("Other limits", *more, is_open=any(in_use[1:])))
    for each in others:
        words = bound(context.source.indicators[each.indicator], each.is_upper, each.limit)
        dropping = bind("preferences", "require", toggle=True, rebuild=True)
        remove = controls.button("Drop", dropping, str(each), "quiet")
        parts.append(html.Div([f"Required: {words}", remove], className="row"))
    return parts


def _risk_slider(
    indicator: Indicator, prefix: str, now: Condition | None, usual: float, title: str
) -> html.Div:
    """Without a title it is the risk limit, and its readout names the indicator."""
    is_upper, always = indicator.better == "less", indicator.ceiling or 1.0
    limits = {round(always * (risk if is_upper else 1 - risk), 12) for risk in _RISKS}
    steps: dict[float | None, str] = {
        None: "none" if title else f"none ({lowered(indicator.label)})"
    }
    for limit in sorted(limits | {usual, now.limit if now else usual}, reverse=is_upper):
        steps[limit] = f"at {'most' if is_upper else 'least'} {indicator.show(limit)}"
        steps[limit] += indicator.odds(limit)
    return controls.stepped(
        title or "Risk limit",
        bind("preferences", "require", prefix=prefix),
        now.limit if now else None,
        {
            k: v if k is None or is_upper or title else f"{lowered(indicator.label)} {v}"
            for k, v in steps.items()
        },
        f"{GLOSSARY['risk limit']} {indicator.label}: {lowered(indicator.help or 'as measured')}",
    )


def _objective_cards(context: PageContext) -> list[Any]:
    objectives = context.view.preferences.objectives
    key = html.P(
        [
            "Drag to set ",
            term("m", "the least you accept (m)"),
            " and ",
            term("l", "enough (l)"),
            ".",
        ],
        className="hint",
    )
    indicators = context.source.indicators
    return [key, *[_card(name, indicators[name], each) for name, each in objectives.items()]]


def _card(name: str, indicator: Indicator, objective: Objective) -> html.Section:
    path = ("preferences", "objectives", name)
    thresholds = [
        html.Img(id={"curve": name}, alt="", className="curve"),
        controls.thresholds(indicator.label, bind(*path), objective.m, objective.l),
    ]
    weight = controls.slider(
        "Weight",
        bind(*path, "weight"),
        objective.weight,
        (0, 5, 0.5),
        explanation=GLOSSARY["weight"],
        name=f"{indicator.label}: weight",
    )
    heading = html.H2(explained(indicator.label, indicator.help))
    return html.Section(
        [html.Div([heading, html.P(id={"reading": name})]), html.Div(thresholds), weight],
        className="objective",
    )


@live(Output({"reading": ALL}, "children"), Output({"curve": ALL}, "src"), on="draft")
def _describe_cards(context: PageContext) -> tuple[list[str], list[str]]:
    valuation, readings, curves = context.valuation, [], []
    for output in ctx.outputs_list[0]:
        name = output["id"]["reading"]
        objective = valuation.preferences.objectives.get(name)
        if objective is None:
            readings.append("")
            curves.append("")
            continue
        indicator, axis = valuation.objectives[name], valuation.axis(name)
        least, enough = (indicator.show(axis.natural(at)) for at in (objective.m, objective.l))
        if indicator.unit not in ("", "share", "%") and least.endswith(indicator.unit):
            least = least.removesuffix(indicator.unit).rstrip(" ×")
        side = "at least" if indicator.better == "more" else "at most"
        same = axis.zero == axis.one
        limit = f"{side} {least}" if objective.m else "no limit"
        readings.append(f"{enough} for every rule" if same else f"{limit}, enough at {enough}")
        bars = histogram(valuation.index[list(valuation.objectives).index(name)])
        curves.append(utility_curve(bars, objective.m, objective.l))
    return readings, curves


def _money(context: PageContext) -> html.Section:
    if (money := context.view.preferences.money) is None:
        raise InputError("This study has no prices, so it cannot be judged by profit.")
    usual = context.source.preferences.money or money

    def amount(label: str, key: str, unit: str, explanation: str) -> html.Div:
        span = from_zero(getattr(usual, key))
        binding, value = bind("preferences", "money", key), getattr(money, key)
        return controls.slider(label, binding, value, span, unit=unit, explanation=explanation)

    per_tonne = f"{money.currency} per t"
    return controls.group(
        "Profit",
        amount("Price", "price", per_tonne, "What a tonne of catch sells for."),
        amount(
            "Cost of fishing", "fishing_cost", per_tonne,
            "The cost of catching a tonne at the starting catch rate. It rises as the stock falls.",
        ),
        amount(
            "Limit on catch swings", "variability_limit", "%",
            "A future in which the catch swings by more than this a year earns nothing.",
        ),
        html.P("To set m, l and weights, judge rules by thresholds and weights.", className="hint"),
    )  # fmt: skip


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
        steps: dict[float | None, str] = {None: "no mark"}
        for limit in sorted(limits, reverse=mark.is_upper):
            words = pass_mark(indicators, replace(mark, limit=limit))
            steps[limit] = words.removeprefix(indicator.label).lstrip(": ")
        binding = bind("preferences", "pass_marks", prefix=prefix)
        name = f"{indicator.label}: pass mark"
        sliders.append(
            controls.stepped(
                indicator.label, binding, current.get(prefix), steps, indicator.help, name
            )
        )
    return sliders


def _more(context: PageContext) -> html.Details:
    objectives = context.view.preferences.objectives
    presets = [
        controls.button(
            preset.name or "The study's own", bind("preferences", rebuild=True), preset.model_dump()
        )
        for preset in context.source.presets
    ]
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
    return controls.folded(
        "Objectives and presets",
        html.H3("Objectives that count"),
        html.Div(toggles, className="chips"),
        html.H3("Start from"),
        html.Div(presets, className="chips"),
    )


_CONTROLS: dict[str, Callable[[PageContext], list[Any]]] = {
    "multiplicative": _objective_cards,
    "additive": _objective_cards,
    "monetary": lambda context: [_money(context)],
    "screening": lambda context: [
        controls.group(term("screening", "Pass marks"), *pass_mark_controls(context))
    ],
}
