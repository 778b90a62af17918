"""Which settings work best, safely?"""

from typing import Any

from dash import html

from mse_core.decision.profiles import best_cells
from mse_core.errors import InputError
from mse_core.figures import measures, style, surfaces
from mse_core.figures.card import render
from mse_core.figures.style import Chart, captioned
from mse_core.text import sentences
from mse_core.text.language import mark, tr
from mse_core.text.methods import why_it_lost
from mse_core.text.numbers import listing
from mse_core.web.components import answers, cards, controls, frame
from mse_core.web.components.bindings import bind
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.preference_controls import preference_controls
from mse_core.web.components.rule_lists import rule_table
from mse_core.web.components.scenario_controls import with_scenario
from mse_core.web.components.workbench import Tab, Workbench
from mse_core.web.features.moved_limits import moved_limits_notice
from mse_core.web.features.rerun import RERUN
from mse_core.web.features.search import SEARCH, search_button
from mse_core.web.state.grid_slice import Slice, SliceChoice
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import View

frame.register_page(__name__, "/surfaces", mark("Surfaces"), order=3)

MOST_PARTS = 12


def _has_grid(context: PageContext) -> bool:
    return bool(Slice(context.evaluation, SliceChoice(), context.source.preferences).grids)


def _slice(context: PageContext) -> Slice:
    if not _has_grid(context):
        raise InputError("There is no surface: these rules have no numeric setting that varies.")
    return Slice(context.evaluation, context.view.surface, context.source.preferences)


def _plane(context: PageContext, cut: Slice, names: list[str]) -> surfaces.Plane:
    return surfaces.Plane(
        best_cells(context.valuation, cut.rows, names),
        [context.source.parameter(cut.family, name) for name in names],
        context.valuation.best_among(cut.rows),
        context.evaluation.specs,
        context.valuation.acceptable,
    )


def _captioned(
    context: PageContext, cut: Slice, shown: list[str], charts: list[Chart]
) -> list[Chart]:
    others = [context.source.parameter(cut.family, name) for name in cut.axes if name not in shown]
    fixed = {
        each.name: each.show(cut.fixed[each.name]) for each in others if each.name in cut.fixed
    }
    held = [f"{each.label}: {fixed.get(each.name) or tr('best')}." for each in others]
    kind, best = (
        " ".join([f"{context.source.families[cut.family]}.", *held]),
        context.valuation.best_among(cut.rows),
    )
    named = "" if best is None else context.source.describe(context.evaluation.specs[best])
    by = f"○: {named}" if named else ""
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


def _choices(context: PageContext, *more: Any) -> html.Div:
    """Which family is drawn, over which of its parameters."""
    cut, source = _slice(context), context.source
    families = [(name, source.families[name]) for name in cut.grids]
    parameters = {name: source.parameter(cut.family, name) for name in cut.axes}
    named = [(name, each.label) for name, each in parameters.items()]
    axes = [
        controls.menu(label, bind("surface", key), name, named)
        for label, key, name in zip((tr("X axis"), tr("Y axis")), "xy", cut.shown, strict=False)
    ]
    for name, each in parameters.items():
        if name not in cut.shown:
            values = [(None, tr("best")), *((x, each.show(x)) for x in cut.axes[name].tolist())]
            binding = bind("surface", "fixed", name)
            axes.append(controls.menu(each.label, binding, cut.fixed.get(name), values))
    marks = controls.data(bind=bind("surface", "family"))
    parts = [
        controls.select(tr("Kind"), cut.family, families, **marks),
        *more,
        controls.dropdown(tr("Axes"), *axes, kind="stays") if len(parameters) > 2 else None,
    ]
    return html.Div(parts, className="row tools")


def _surface(context: PageContext) -> list[Any]:
    cut, offered = _slice(context), measures.all_measures(context.valuation)
    if not context.preferences.require:
        del offered["utility"]
    heights = [
        (name, style.titled(k.indicator.label, k.indicator.unit)) for name, k in offered.items()
    ]
    shown = cut.choice.measure if cut.choice.measure in offered else heights[0][0]
    marks = controls.data(bind=bind("surface", "measure"))
    return [
        _choices(context, controls.select(tr("Height"), shown, heights, **marks)),
        main_figure(context, "large untitled"),
        search_button(context, cut.family, cut.fixed),
    ]


def _parts(context: PageContext) -> list[Any]:
    fitted = context.view.surface.fitted
    pressed = controls.aria(pressed=str(fitted).lower())
    zoom = controls.button(tr("Zoom"), bind("surface", "fitted"), not fitted, "quiet", **pressed)
    return [_choices(context, zoom), heatmaps(context, "small")]


def _family_bests(context: PageContext) -> html.Div:
    valuation, rows, remarks = context.valuation, [], []
    for members in context.evaluation.families.values():
        row = valuation.best_among(members)
        rows.append(context.nearest_misses(members)[0] if row is None else row)
        if row is None or valuation.best is None:
            remarks.append(tr("None of this kind can win."))
        else:
            remarks.append(why_it_lost(valuation, row, valuation.best))
    return rule_table(context, valuation, tr("The best of each kind"), rows, remarks)


def _answer(context: PageContext) -> list[Any]:
    valuation, notice = context.valuation, moved_limits_notice(context)
    if valuation.best is None:
        return [notice, *cards.no_winner(context)]
    cut = _slice(context) if _has_grid(context) else None
    rows = cut.rows if cut else valuation.order
    best, facts = valuation.best_among(rows), list[Any]()
    spec = context.evaluation.specs[context.nearest_misses(rows)[0] if best is None else best]
    if best is not None:
        facts.append(cards.close_call(sentences.close_call(valuation, rows)))
    if cut and best is not None and (edges := cut.on_edge(best)):
        labels = listing([context.source.parameter(cut.family, name).label for name in edges])
        about = tr(
            "At the edge of the grid for: {labels}. A better rule may lie beyond.", labels=labels
        )
        facts.append(controls.explained(tr("On the edge"), about))
    name = sentences.standing(context.value_rules([spec]), valuation)
    letter = context.options.get(spec) or context.shortlist.get(spec, "")
    return [notice, render([cards.card_of(context, spec, letter, name, *facts)])]


def _without_grid(context: PageContext) -> list[Any]:
    words = tr("There is no surface to draw: these rules have no numeric setting that varies.")
    return [None if _has_grid(context) else answers.hint(words), _family_bests(context)]


layout = Workbench(
    "surfaces",
    mark("Surfaces"),
    _answer,
    [
        Tab("surface", mark("Surface"), _surface, _has_grid),
        Tab("parts", mark("Parts"), _parts, _has_grid),
        Tab("profiles", mark("Profiles"), lambda k: [_choices(k), profiles(k, "small")], _has_grid),
        Tab("kinds", mark("Each kind"), _without_grid),
        SEARCH,
        RERUN,
    ],
    lambda context: with_scenario(context, preference_controls(context, limits_first=True)),
    opening=_on_the_leader,
).layout
