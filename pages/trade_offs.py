"""What can we have, and what must we give up?"""

import itertools
from typing import Any

import dash
from dash import Output, html

from mse_core.decision.relaxation import runners_up
from mse_core.figures.style import Chart
from mse_core.figures.tradeoffs import scatter_matrix, scatter_pair
from mse_core.text import sentences
from mse_core.text.methods import why_it_lost
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.frame import study_page, with_scenario, workbench
from mse_core.web.components.preference_controls import preference_controls
from mse_core.web.components.tables import rule_table
from mse_core.web.features.guide import guide
from mse_core.web.features.rerun import rerun_section
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import TOP, PageContext

dash.register_page(__name__, path="/trade-offs", name="Trade-offs", title="Trade-offs", order=1)


@figure_panel("trade-offs")
def matrix(context: PageContext) -> list[Chart]:
    if len(context.valuation.objectives) < 2:
        return []
    return [
        scatter_pair(context.scatter(), *context.pair)
        if context.pair
        else scatter_matrix(context.scatter())
    ]


@study_page("/trade-offs", "Trade-offs")
def layout(context: PageContext) -> list[Any]:
    return workbench(
        "trade-offs",
        guide(),
        html.Div(id="zoom-choice"),
        matrix("large"),
        html.Div(id="pair-choice", className="row"),
        rerun_section(),
        html.Section(id="top-ten"),
        html.Section(id="champions"),
    )


@live(Output("trade-offs-controls", "children"), on="rebuild")
def show_controls(context: PageContext) -> list[Any]:
    return with_scenario(context, preference_controls(context))


@live(Output("trade-offs-answer", "children"), on="draft", shows_errors=True)
def show_answer(context: PageContext) -> list[Any]:
    return answers.best_rule(context)


@live(Output("pair-choice", "children"))
def show_pair_choice(context: PageContext) -> list[Any]:
    labels = {
        name: context.source.indicators[name].label for name in context.view.preferences.objectives
    }
    if len(labels) == 1:
        return [
            html.P("With one objective there is nothing to trade. Add another to see a figure.")
        ]
    options: list[tuple[Any, str]] = (
        [] if context.narrow or len(labels) == 2 else [(None, "All pairs")]
    )
    back = (
        [controls.button("Back to all pairs", bind("pair"), None)]
        if options and context.pair
        else []
    )
    again = (
        [controls.action("Show the guide", "guide-start", "quiet")]
        if context.view.preferences.weighs
        else []
    )
    for x, y in itertools.combinations(labels, 2):
        options.append(([x, y], f"{labels[x]} and {labels[y]}"))
    return [controls.menu("Show", bind("pair"), context.pair, options), *back, *again]


@live(Output("zoom-choice", "children"))
def show_zoom_choice(context: PageContext) -> html.Button | None:
    if len(context.valuation.objectives) < 2 or not context.scatter().can_zoom:
        return None
    words = "Zoom out" if context.view.zoom else "Zoom in on the leaders"
    return controls.button(words, bind("zoom"), not context.view.zoom, "quiet")


@live(Output("top-ten", "children"))
def show_top_ten(context: PageContext) -> list[Any]:
    valuation = context.valuation
    rows = runners_up(valuation, TOP)
    if valuation.best is None:
        title, rows = "The nearest misses", context.nearest_misses()
        remarks = [sentences.why_not(valuation, row) for row in rows]
    else:
        title = "The top ten" if len(rows) == TOP else "The ranking"
        if len(valuation.merit) > TOP > valuation.eligible.sum():
            title = "The ranking, then the nearest misses"
        remarks = [why_it_lost(valuation, row, valuation.best) for row in rows]
    places = sentences.places(valuation, rows)
    return [html.H2(title), rule_table(context, valuation, title, rows, remarks, ("No.", places))]


@live(Output("champions", "children"))
def show_champions(context: PageContext) -> list[Any]:
    valuation, title = context.valuation, "The best on each objective alone"
    champions = valuation.champions()
    if len(set(champions.values())) < 2 or len(valuation.merit) <= TOP:
        return []
    labels, rows = [valuation.objectives[name].label for name in champions], [*champions.values()]
    remarks = [f"No. {valuation.ranks[row]:,} overall." for row in rows]
    return [
        html.H2(title),
        html.P("Among the rules that meet your limits and score above zero.", className="hint"),
        rule_table(context, valuation, title, rows, remarks, ("On", labels)),
    ]
