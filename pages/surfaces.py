"""Which settings work best, safely?"""

from typing import Any

import dash
from dash import Output, html

from mse_core.decision.profiles import best_cells
from mse_core.errors import InputError
from mse_core.figures import measures, surfaces
from mse_core.figures.style import Chart, captioned
from mse_core.text import sentences
from mse_core.text.methods import utility_label, why_it_lost
from mse_core.text.numbers import listing
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.controls import term
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.frame import study_page, with_scenario, workbench
from mse_core.web.components.preference_controls import preference_controls
from mse_core.web.components.tables import rule_table
from mse_core.web.features.rerun import rerun_section
from mse_core.web.features.search import search_button, search_section
from mse_core.web.state.callbacks import live
from mse_core.web.state.grid_slice import Slice, SliceChoice
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import View

dash.register_page(__name__, path="/surfaces", name="Surfaces", title="Surfaces", order=3)

MOST_PARTS = 12


class NoSurface(InputError):
    """The source cannot support this page."""


def _slice(context: PageContext) -> Slice:
    cut = Slice(context.evaluation, context.view.surface, context.source.preferences)
    if not cut.grids:
        raise NoSurface(
            "There is no surface to draw: these rules have no numeric setting that varies."
        )
    return cut


def _plane(context: PageContext, cut: Slice, names: list[str]) -> surfaces.Plane:
    return surfaces.Plane(
        best_cells(context.valuation, cut.rows, names),
        [context.source.parameter(cut.family, name) for name in names],
        context.valuation.best_among(cut.rows),
        context.evaluation.specs,
        context.position(cut.family),
        context.valuation.acceptable,
    )


def _captioned(
    context: PageContext, cut: Slice, shown: list[str], charts: list[Chart]
) -> list[Chart]:
    others = [context.source.parameter(cut.family, name) for name in cut.axes if name not in shown]
    fixed = {
        each.name: each.show(cut.fixed[each.name]) for each in others if each.name in cut.fixed
    }
    held = [f"{each.label}: {fixed.get(each.name, 'the best at each point')}." for each in others]
    kind, best = (
        " ".join([f"Kind of rule: {context.source.families[cut.family]}.", *held]),
        context.valuation.best_among(cut.rows),
    )
    named = "" if best is None else context.source.describe(context.evaluation.specs[best])
    by = f"Best on balance: {named}" if named else ""
    return captioned(charts, kind, sentences.limits(context.valuation), by)


@figure_panel("surface")
def main_figure(context: PageContext) -> list[Chart]:
    cut, offered = _slice(context), measures.all_measures(context.valuation)
    plane = _plane(context, cut, cut.shown)
    measured = offered.get(cut.choice.measure, offered["conditional_utility"])
    return _captioned(context, cut, cut.shown, [surfaces.surface(plane, measured)])


@figure_panel("heatmaps")
def heatmaps(context: PageContext) -> list[Chart]:
    cut, risk = _slice(context), context.source.risk
    plane = _plane(context, cut, cut.shown)
    shown = measures.breakdown(context.valuation, risk.indicator if risk else None, MOST_PARTS)
    height = measures.natural(context.valuation).get(cut.choice.measure)
    if height and height.indicator not in [each.indicator for each in shown]:
        shown.insert(0, height)
    charts = surfaces.panels(plane, shown, cut.choice.fitted)
    return _captioned(context, cut, cut.shown, charts)


@figure_panel("profiles")
def profiles(context: PageContext) -> list[Chart]:
    cut, measured = _slice(context), measures.overall(context.valuation)["conditional_utility"]
    planes = [_plane(context, cut, [name]) for name in cut.axes if name not in cut.fixed]
    return _captioned(
        context, cut, [p.parameters[0].name for p in planes], surfaces.profiles(planes, measured)
    )


def _on_the_leader(context: PageContext) -> View:
    """Settled as the page opens, so that the surface does not change kind under a slider."""
    cut = Slice(context.evaluation, SliceChoice(), context.preferences)
    choice = context.view.surface.model_copy(update={"leading": cut.family if cut.grids else None})
    return context.view.model_copy(update={"surface": choice})


@study_page("/surfaces", "Surfaces", _on_the_leader)
def layout(context: PageContext) -> list[Any]:
    return workbench(
        "surfaces",
        main_figure("large"),
        search_section(),
        rerun_section(),
        html.H2(["What the score is made of: ", term("part-utility", "parts"), ", risk and total"]),
        html.P(
            "The ring is the best on balance. A grey cell has no rule, or none within the limits.",
            className="hint",
        ),
        html.Div(id="colour-choice", className="row"),
        heatmaps("small"),
        html.H2(term("profile", "Profiles")),
        profiles("small"),
        html.Section(id="family-bests"),
    )


@live(Output("surfaces-controls", "children"), on="rebuild")
def show_controls(context: PageContext) -> list[Any]:
    cut = Slice(context.evaluation, context.view.surface, context.source.preferences)
    if not cut.grids:
        return with_scenario(context, [])
    families = [(name, context.source.families[name]) for name in cut.grids]
    parameters = {name: context.source.parameter(cut.family, name) for name in cut.axes}
    parts: list[Any] = [
        controls.menu(
            "Kind of rule",
            bind("surface", "family", rebuild=True),
            cut.family,
            families,
            "" if context.source.study else "stacked",
        )
    ]
    for label, key, name in zip(("Across", "Along"), "xy", cut.shown, strict=False):
        options = [(each, parameter.label) for each, parameter in parameters.items()]
        if len(options) > 2:
            parts.append(controls.menu(label, bind("surface", key, rebuild=True), name, options))
    offered = measures.all_measures(context.evaluation.value(context.view.preferences.usable()))
    if not context.view.preferences.require and not context.source.risk:
        del offered["utility"]
    heights = [(name, each.indicator.label) for name, each in offered.items()]
    heights[0] = (
        heights[0][0],
        f"{utility_label(context.view.preferences)} within limits",
    )
    parts.append(controls.menu("Height", bind("surface", "measure"), cut.choice.measure, heights))
    for name, parameter in parameters.items():
        if name not in cut.shown:
            steps = {None: "best in each cell"} | {
                x: parameter.show(x) for x in cut.axes[name].tolist()
            }
            binding, value = bind("surface", "fixed", name), cut.fixed.get(name)
            parts.append(controls.stepped(parameter.label, binding, value, steps, parameter.help))
    return with_scenario(
        context, [html.Div(parts, className="group"), *preference_controls(context)]
    )


@live(Output("surfaces-answer", "children"), on="draft", shows_errors=True)
def show_answer(context: PageContext) -> list[Any]:
    try:
        cut, valuation = _slice(context), context.valuation
    except NoSurface as reason:
        return [
            html.Div(answers.lead(str(reason), "Try Trade-offs or Compare."), className="nothing")
        ]
    best, family = valuation.best_among(cut.rows), context.source.families[cut.family]
    if valuation.best is None:
        return answers.no_winner(context)
    if best is None:
        nearest = context.nearest_misses(cut.rows)[0]
        return [
            answers.lead(f"No “{family}” rule shown here is acceptable.", "Another rule is."),
            html.P(f"The nearest: {context.source.describe(context.evaluation.specs[nearest])}"),
            *answers.cautions(context.warnings(context.evaluation.specs[nearest])),
        ]
    edges = [context.source.parameter(cut.family, name).in_sentence for name in cut.on_edge(best)]
    more: tuple[Any, ...] = (
        f"No. {valuation.ranks[best]:,} of all rules",
        answers.close_call(valuation, cut.rows),
        ["At the edge of the ", term("grid"), f" for {listing(edges)}"] if edges else None,
        search_button(context, cut.family, cut.fixed),
    )
    opening = "Best settings:" if best == valuation.best else "Best of those shown here:"
    described = answers.described(context, opening, valuation, best, *more)
    return [*described, *answers.cautions(context.warnings(context.evaluation.specs[best]))]


@live(Output("colour-choice", "children"))
def show_colour_choice(context: PageContext) -> list[Any]:
    words = (
        "Fit the scales to all rules"
        if context.view.surface.fitted
        else "Fit the scales to the leaders"
    )
    beyond = "Other rules lie beyond the ends marked ≤ or ≥." if context.view.surface.fitted else ""
    return [
        controls.button(words, bind("surface", "fitted"), not context.view.surface.fitted),
        html.Span(beyond, className="hint"),
    ]


@live(Output("family-bests", "children"))
def show_family_bests(context: PageContext) -> list[Any]:
    valuation, families = context.valuation, context.evaluation.families
    found = {name: valuation.best_among(rows) for name, rows in families.items()}
    rows = [
        context.nearest_misses(families[name])[0] if row is None else row
        for name, row in found.items()
    ]
    remarks = [
        f"None of this kind can win. {sentences.why_not(valuation, row)}"
        if best is None or valuation.best is None
        else why_it_lost(valuation, row, valuation.best)
        for row, best in zip(rows, found.values(), strict=True)
    ]
    title, kinds = "The best of each kind", [context.source.families[name] for name in found]
    return [html.H2(title), rule_table(context, valuation, title, rows, remarks, ("Kind", kinds))]
