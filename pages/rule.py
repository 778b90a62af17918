"""What would this rule do?"""

from typing import Any

import dash
from dash import Output, html

from mse_core.figures.scatter import highlight
from mse_core.figures.style import Chart, captioned
from mse_core.figures.tradeoffs import scatter_pair
from mse_core.figures.trajectories import fan_chart, monitored_future, quota_in_words, rule_shape
from mse_core.rules.family import Parameter, Rule
from mse_core.simulation.parameter_ranges import parameter_range
from mse_core.simulation.response import response
from mse_core.simulation.trajectories import MOST_REPLICATES, trajectories
from mse_core.text import sentences
from mse_core.text.numbers import counted
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.frame import study_page, with_scenario, workbench
from mse_core.web.components.tables import rule_table, shortlist_button
from mse_core.web.features.rerun import rerun_section
from mse_core.web.features.search import search_button, search_section
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import PageContext

dash.register_page(__name__, path="/rule", name="One rule", title="One rule", order=2)

MOST_LISTED = 500


def _rule(context: PageContext) -> Rule:
    return context.source.simulated().find_rule(context.chosen)


@figure_panel("rule-overview")
def overview(context: PageContext) -> list[Chart]:
    charts = []
    if context.source.study:
        rule = _rule(context)
        shape = response(context.experiment, rule)
        drawn = rule_shape(rule.family, shape, context.position(rule.family.id))
        charts += captioned([drawn], context.source.describe(rule.spec), drawn.note)
    if pair := context.pair or context.first_pair:
        this = highlight("This rule", context.value_rules([context.chosen]), [""], "hexagram")
        charts.append(scatter_pair(context.scatter(this), *pair, title="Among the others"))
    return charts


@figure_panel("rule-futures")
def futures(context: PageContext) -> list[Chart]:
    study, rule = context.source.simulated(), _rule(context)
    paths, position = trajectories(context.experiment, rule), context.position(rule.family.id)
    charts = [fan_chart(paths, study.series[name], position) for name in study.file.trajectories]
    charts += [monitored_future(paths, rule.family, position)] if rule.family.plotted else []
    return captioned(charts, context.source.describe(rule.spec))


@study_page("/rule", "One rule")
def layout(context: PageContext) -> list[Any]:
    study, shortlist = context.source.study, html.Section(id="shortlist")
    if study is None:
        return workbench("rule", overview("large"), html.P(answers.NO_MODEL), shortlist)
    drawn = counted(min(study.file.simulation.replicates, MOST_REPLICATES), "future")
    return workbench(
        "rule",
        html.P(id="quota-course"),
        overview("pairs"),
        search_section(),
        rerun_section(),
        html.H2("Year by year"),
        html.P(
            f"Of {drawn}, half lie in the dark band and nine in ten in the pale one.",
            className="hint",
        ),
        futures("pairs"),
        shortlist,
    )


@live(
    Output("rule-controls", "children"), on="rebuild", stale=lambda context: not context.view.rule
)
def show_controls(context: PageContext) -> list[Any]:
    best = controls.button("Go to the best rule", bind("rule", rebuild=True), None)
    settings = _settings(context) if context.source.study else [_rule_menu(context)]
    buttons = html.Div([html.Span(id="rule-shortlist"), best], className="group chips")
    return with_scenario(context, [*settings, buttons])


def _rule_menu(context: PageContext) -> html.Label:
    ranked = [context.evaluation.specs[row] for row in context.valuation.order[:MOST_LISTED]]
    options = [(spec, spec) for spec in dict.fromkeys([*ranked, context.chosen])]
    return controls.menu("Rule, best first", bind("rule"), context.chosen, options, "stacked")


def _settings(context: PageContext) -> list[Any]:
    study, rule = context.source.simulated(), _rule(context)
    kinds = [
        (rule.spec if family is rule.family else family.id, family.label)
        for family in study.families
    ]
    usual = [each for each in rule.family.parameters if not each.optional]
    extra = [each for each in rule.family.parameters if each.optional]
    refinements = controls.folded(
        "Refinements",
        *[_slider(context, rule, each) for each in extra],
        is_open=any(rule.settings[each.name] != each.default for each in extra),
    )
    return [
        html.Div(
            [
                controls.menu("Kind of rule", bind("rule", rebuild=True), rule.spec, kinds),
                html.P(rule.family.help, className="hint"),
                *[_slider(context, rule, each) for each in usual],
            ],
            className="group",
        ),
        refinements if extra else None,
    ]


def _slider(context: PageContext, rule: Rule, parameter: Parameter) -> html.Div:
    return controls.slider(
        parameter.label,
        bind("rule", setting=parameter.name, base=rule.spec),
        rule.settings[parameter.name],
        parameter_range(context.experiment, rule, parameter),
        unit=context.source.parameter(rule.family.id, parameter.name).unit,
        explanation=parameter.help,
    )


@live(Output("rule-answer", "children"), on="draft", shows_errors=True)
def show_answer(context: PageContext) -> list[Any]:
    this, others = context.value_rules([context.chosen]), context.valuation
    return [
        *answers.described(
            context, "This rule:", this, 0, sentences.standing(this, others), _search(context)
        ),
        *answers.cautions(context.warnings(context.chosen)),
    ]


@live(Output("quota-course", "children"))
def show_quota_course(context: PageContext) -> str:
    return quota_in_words(trajectories(context.experiment, _rule(context)))


def _search(context: PageContext) -> html.Button | None:
    """The search keeps any refinements, and varies the family's main parameters."""
    if context.source.study is None:
        return None
    rule = _rule(context)
    kept = {k: x for k, x in rule.stated.items() if rule.family.parameter(k).optional}
    return search_button(context, rule.family.id, kept)


@live(Output("rule-shortlist", "children"))
def show_shortlist_button(context: PageContext) -> html.Button:
    return shortlist_button(context, context.chosen, long=True)


@live(Output("shortlist", "children"))
def show_shortlist(context: PageContext) -> list[Any]:
    if not context.shortlist:
        return []
    listed, rows = context.value_rules(list(context.shortlist)), range(len(context.shortlist))
    remarks = [sentences.why_not(listed, row) if not listed.acceptable[row] else "" for row in rows]
    letters = ("Tag", list(context.shortlist.values()))
    return [
        html.H2("Your shortlist"),
        rule_table(context, listed, "Shortlist", rows, remarks, letters),
    ]
