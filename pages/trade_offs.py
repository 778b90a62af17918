"""What can we have, and what must we give up?"""

import itertools
from typing import Any

from dash import html

from mse_core.figures.scatter import about
from mse_core.figures.style import Chart
from mse_core.figures.tradeoffs import scatter_matrix, scatter_pair
from mse_core.text.language import mark, tr, trn
from mse_core.text.numbers import number
from mse_core.web.components import controls, frame
from mse_core.web.components.bindings import bind
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.preference_controls import preference_controls
from mse_core.web.components.scenario_controls import with_scenario
from mse_core.web.components.workbench import Tab, Workbench
from mse_core.web.features.moved_limits import moved_limits_notice
from mse_core.web.features.options import options
from mse_core.web.features.ranking_table import ranking_table
from mse_core.web.features.rerun import RERUN
from mse_core.web.state.page_context import PageContext

frame.register_page(__name__, "/trade-offs", mark("Trade-offs"), order=1)


@figure_panel("trade-offs")
def figure(context: PageContext) -> list[Chart]:
    if len(context.valuation.objectives) < 2:
        return []
    scatter = context.scatter(context.view.pointed)
    return [scatter_pair(scatter, *context.pair) if context.pair else scatter_matrix(scatter)]


def _tools(context: PageContext) -> list[Any]:
    zoomed, tools = context.view.zoom, list[Any]()
    if context.picked is not None:
        picked = trn("{count} picked", "{count} picked", context.picked.sum())
        tools.append(controls.button(f"{picked} ✕", bind("box"), None, "picked"))
    if context.scatter().can_zoom:
        pressed = controls.aria(pressed=str(zoomed).lower())
        tools.append(controls.button(tr("Zoom"), bind("zoom"), not zoomed, "quiet", **pressed))
    return tools


def _matrix(context: PageContext) -> list[Any]:
    key = [
        html.P(controls.explained(tr("Better") + " ↗", about())),
        html.P([html.I(className="frontier"), controls.term("frontier")]),
        html.Div(_tools(context)),
    ]
    return [html.Div(key, className="corner"), figure(context, "large")]


def _pair(context: PageContext) -> list[Any]:
    labels = {name: each.label for name, each in context.valuation.objectives.items()}
    pairs = [([x, y], f"{labels[x]} × {labels[y]}") for x, y in itertools.permutations(labels, 2)]
    menu = controls.select(tr("Pair"), context.pair, pairs, **controls.data(bind=bind("pair")))
    return [html.Div([menu, *_tools(context)], className="row tools"), figure(context, "large")]


def _ranking(context: PageContext) -> list[Any]:
    return [*(_tools(context)[:1] if context.view.box else []), *ranking_table(context)]


def _answer(context: PageContext) -> list[Any]:
    acceptable = context.valuation.acceptable
    words = trn(
        "{acceptable} of {count} rule acceptable",
        "{acceptable} of {count} rules acceptable",
        len(acceptable),
        acceptable=controls.SLOT,
    )
    count = controls.filled(words, html.B(number(acceptable.sum())))
    return [
        html.P(count, className="count", role="status"),
        moved_limits_notice(context),
        *options(context),
    ]


def _objectives(context: PageContext) -> int:
    return len(context.view.preferences.objectives)


layout = Workbench(
    "trade-offs",
    mark("Trade-offs"),
    _answer,
    [
        Tab("matrix", mark("All pairs"), _matrix, lambda k: _objectives(k) > 2 and not k.narrow),
        Tab(
            "pair",
            mark("One pair"),
            _pair,
            lambda k: _objectives(k) > 1,
            lambda k: k.view.pair and k.pair,
        ),
        Tab("ranking", mark("Ranking"), _ranking),
        RERUN,
    ],
    lambda context: with_scenario(context, preference_controls(context)),
).layout
