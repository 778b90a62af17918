"""What can we have, and what must we give up?"""

import itertools
from typing import Any

import dash
from dash import Output, html

from mse_core.analysis import sentences
from mse_core.decision.relaxation import runners_up
from mse_core.figures.style import Chart
from mse_core.figures.tradeoffs import scatter_matrix, scatter_pair
from mse_core.web import answers, controls
from mse_core.web.controls import bind
from mse_core.web.frame import study_page, with_scenario, workbench
from mse_core.web.galleries import gallery
from mse_core.web.guide import guide
from mse_core.web.live import live
from mse_core.web.preference_controls import preference_controls
from mse_core.web.rerun import rerun_section
from mse_core.web.scene import TOP, Scene
from mse_core.web.tables import rule_table
from mse_core.words import counted, listing

dash.register_page(__name__, path="/trade-offs", name="Trade-offs", title="Trade-offs", order=1)


@gallery("trade-offs")
def matrix(scene: Scene) -> list[Chart]:
    if len(scene.valuation.objectives) < 2:
        return []
    return [
        scatter_pair(scene.cloud(), *scene.pair) if scene.pair else scatter_matrix(scene.cloud())
    ]


@study_page("/trade-offs", "Trade-offs")
def layout(scene: Scene) -> list[Any]:
    return workbench(
        "trade-offs",
        html.Div(id="elsewhere"),
        guide(),
        html.Div(id="zoom-choice"),
        matrix("large"),
        html.Div(id="pair-choice", className="row"),
        rerun_section(),
        html.Section(id="top-ten"),
        html.Section(id="champions"),
    )


@live(Output("trade-offs-controls", "children"), on="rebuild")
def show_controls(scene: Scene) -> list[Any]:
    return with_scenario(scene, preference_controls(scene))


@live(Output("trade-offs-answer", "children"), on="draft", speaks=True)
def show_answer(scene: Scene) -> list[Any]:
    return answers.best_rule(scene)


@live(Output("pair-choice", "children"))
def show_pair_choice(scene: Scene) -> list[Any]:
    labels = {
        name: scene.source.indicators[name].label for name in scene.view.preferences.objectives
    }
    if len(labels) == 1:
        return [
            html.P("With one objective there is nothing to trade. Add another to see a figure.")
        ]
    options: list[tuple[Any, str]] = (
        [] if scene.narrow or len(labels) == 2 else [(None, "All pairs")]
    )
    back = (
        [controls.button("Back to all pairs", bind("pair"), None)] if options and scene.pair else []
    )
    again = [
        controls.action("Show the guide", "guide-start", "quiet")
    ] * scene.view.preferences.weighs
    for x, y in itertools.combinations(labels, 2):
        options.append(([x, y], f"{labels[x]} and {labels[y]}"))
    return [controls.menu("Show", bind("pair"), scene.pair, options), *back, *again]


@live(Output("zoom-choice", "children"))
def show_zoom_choice(scene: Scene) -> html.Button | None:
    if len(scene.valuation.objectives) < 2 or not scene.cloud().can_zoom:
        return None
    words = "Zoom out" if scene.view.zoom else "Zoom in on the leaders"
    return controls.button(words, bind("zoom"), not scene.view.zoom, "quiet")


@live(Output("elsewhere", "children"))
def show_elsewhere(scene: Scene) -> html.P | None:
    best, source = scene.valuation.best, scene.source
    if best is None or len(source.scenarios) == 1:
        return None
    results = scene.in_every_scenario(scene.evaluation.specs[best])
    words = sentences.elsewhere(scene.valuation, results, source.scenarios, scene.view.scenario)
    return answers.warning(words, " ", html.A("Compare", href="/compare")) if words else None


@live(Output("top-ten", "children"))
def show_top_ten(scene: Scene) -> list[Any]:
    valuation = scene.valuation
    rows = runners_up(valuation, TOP)
    if valuation.best is None:
        title, rows = "The nearest misses", scene.nearest_misses()
        remarks = [sentences.why_not(valuation, row) for row in rows]
    else:
        title = "The top ten" if len(rows) == TOP else "The ranking"
        if len(valuation.merit) > TOP > valuation.eligible.sum():
            title = "The ranking, then the nearest misses"
        remarks = [sentences.why_it_lost(valuation, row, valuation.best) for row in rows]
    places = sentences.places(valuation, rows)
    parts = [html.H2(title), rule_table(scene, valuation, title, rows, remarks, ("No.", places))]
    if missing := [scene.evaluation.specs[row] for row in valuation.missing.nonzero()[0]]:
        names = listing(missing[:TOP] + ["more"] * (len(missing) > TOP))
        count = counted(len(missing), "rule")
        parts.append(
            answers.warning(f"Not ranked, for a missing or infinite value: {count} ({names}).")
        )
    return parts


@live(Output("champions", "children"))
def show_champions(scene: Scene) -> list[Any]:
    valuation, title = scene.valuation, "The best on each objective alone"
    champions = valuation.champions()
    if len(set(champions.values())) < 2 or len(valuation.merit) <= TOP:
        return []
    labels, rows = [valuation.objectives[name].label for name in champions], [*champions.values()]
    remarks = [f"No. {valuation.ranks[row]:,} overall." for row in rows]
    return [
        html.H2(title),
        html.P("Among the rules that meet your limits and score above zero.", className="hint"),
        rule_table(scene, valuation, title, rows, remarks, ("On", labels)),
    ]
