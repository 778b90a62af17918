"""One objective's sliders: m and l over a picture of where the rules lie, and its weight."""

from collections.abc import Callable

import numpy as np
from dash import html
from markupsafe import Markup

from mse_core.decision.slider_steps import threshold_steps
from mse_core.decision.valuation import Valuation
from mse_core.figures.thumbnails import histogram_path
from mse_core.preferences import Objective
from mse_core.text.glossary import GLOSSARY
from mse_core.text.language import tr, translated
from mse_core.text.numbers import number
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.static_html import element


def objective_controls(valuation: Valuation, name: str, objective: Objective) -> html.Section:
    """The track spans the rules. Its very ends mean m = 0 and l = 1, wherever those lie."""
    indicator, axis = valuation.objectives[name], valuation.axis(name)
    path, steps = ("preferences", "objectives", name), threshold_steps(valuation, name)

    def amount(index: float) -> str:
        return indicator.brief(axis.natural(index))

    def least(m: float) -> str:
        return (
            f"{'≥' if indicator.better == 'more' else '≤'} {amount(m)}" if m else amount(steps[0])
        )

    def enough(index: float) -> str:
        return tr("enough {amount}", amount=amount(index)) if index < 1 else amount(steps[-1])

    def handle(
        key: str, title: str, values: list[float], words: Callable[[float], str]
    ) -> list[Markup]:
        value = getattr(objective, key)
        binding = bind(*path, "m", at_most="l") if key == "m" else bind(*path, "l", at_least="m")
        at = int(np.abs(np.subtract(values, value)).argmin())
        shown = {each: words(each) for each in values}
        return [
            controls.range_input(
                title, binding, shown, at, words(value), className=key, **controls.data(index=value)
            ),
            element("span", key, className=f"thumb {key}", **controls.aria(hidden="true")),
        ]

    index = valuation.index[list(valuation.objectives).index(name)]
    places = np.interp(index, steps, np.linspace(0, 1, len(steps)))
    picture = element(
        "svg", histogram_path(places), element("rect", height=100), element("polyline"),
        viewBox="0 0 100 100", preserveAspectRatio="none", **controls.aria(hidden="true"),
    )  # fmt: skip
    label = indicator.label
    track = [
        picture,
        *handle("m", tr("{label}: least acceptable (m)", label=label), [0.0, *steps[1:]], least),
        *handle("l", tr("{label}: enough (l)", label=label), [*steps[:-1], 1.0], enough),
    ]
    weights = controls.evenly((0, 5, 0.5), objective.weight, number)
    weight = controls.range_input(
        tr("{label}: weight", label=label), bind(*path, "weight"), weights,
        list(weights).index(objective.weight), number(objective.weight),
    )  # fmt: skip
    times = controls.explained(
        ["×", html.B(number(objective.weight), className="readout")], translated(GLOSSARY["weight"])
    )
    return html.Section(
        [
            html.H3(controls.explained(label, indicator.help)),
            html.Div([weight, times], className="slider weight"),
            html.Div(track, className="thresholds", **controls.data(span=[steps[0], steps[-1]])),
            html.Span(least(objective.m), className="m"),
            html.Span(enough(objective.l), className="l"),
        ],
        className="objective",
        **controls.data(objective=name),
    )
