"""What would this rule do?"""

from typing import Any

import dash
from dash import Output, html

from mse_core.analysis import sentences
from mse_core.analysis.ranges import parameter_range
from mse_core.figures.cloud import highlight
from mse_core.figures.futures import fan_chart, monitored_future, quota_in_words, rule_shape
from mse_core.figures.style import Chart, captioned
from mse_core.figures.tradeoffs import scatter_pair
from mse_core.rules.family import Parameter, Rule
from mse_core.simulation.response import response
from mse_core.simulation.trajectories import MOST_REPLICATES, trajectories
from mse_core.web import answers, controls
from mse_core.web.controls import bind
from mse_core.web.frame import study_page, with_scenario, workbench
from mse_core.web.galleries import gallery
from mse_core.web.live import live
from mse_core.web.scene import Scene
from mse_core.web.search import search_button, search_section
from mse_core.web.tables import rule_table, shortlist_button
from mse_core.words import counted, listing

dash.register_page(__name__, path="/rule", name="One rule", title="One rule", order=2)

MOST_LISTED = 500


def _rule(scene: Scene) -> Rule:
    return scene.source.simulated().find_rule(scene.chosen)


@gallery("rule-overview")
def overview(scene: Scene) -> list[Chart]:
    charts = []
    if scene.source.study:
        rule = _rule(scene)
        shape = response(scene.experiment, rule)
        drawn = rule_shape(rule.family, shape, scene.position(rule.family.id))
        charts += captioned([drawn], scene.source.describe(rule.spec), drawn.note)
    if pair := scene.pair or scene.first_pair:
        this = highlight("This rule", scene.value_rules([scene.chosen]), [""], "hexagram")
        charts.append(scatter_pair(scene.cloud(this), *pair, title="Among the others"))
    return charts


@gallery("rule-futures")
def futures(scene: Scene) -> list[Chart]:
    study, rule = scene.source.simulated(), _rule(scene)
    paths, position = trajectories(scene.experiment, rule), scene.position(rule.family.id)
    charts = [fan_chart(paths, study.series[name], position) for name in study.file.trajectories]
    charts += [monitored_future(paths, rule.family, position)] if rule.family.plotted else []
    return captioned(charts, scene.source.describe(rule.spec))


@study_page("/rule", "One rule")
def layout(scene: Scene) -> list[Any]:
    study, shortlist = scene.source.study, html.Section(id="shortlist")
    if study is None:
        return workbench("rule", overview("large"), html.P(answers.NO_MODEL), shortlist)
    drawn = counted(min(study.file.simulation.replicates, MOST_REPLICATES), "future")
    return workbench(
        "rule",
        html.P(id="quota-course"),
        overview("pairs"),
        search_section(),
        html.H2("Year by year"),
        html.P(
            f"Of {drawn}, half lie in the dark band and nine in ten in the pale one.",
            className="hint",
        ),
        futures("pairs"),
        shortlist,
    )


@live(Output("rule-controls", "children"), on="rebuild", stale=lambda scene: not scene.view.rule)
def show_controls(scene: Scene) -> list[Any]:
    best = controls.button("Go to the best rule", bind("rule", rebuild=True), None)
    settings = _settings(scene) if scene.source.study else [_rule_menu(scene)]
    buttons = html.Div([html.Span(id="rule-shortlist"), best], className="group chips")
    return with_scenario(scene, [*settings, buttons])


def _rule_menu(scene: Scene) -> html.Label:
    ranked = [scene.evaluation.specs[row] for row in scene.valuation.order[:MOST_LISTED]]
    options = [(spec, spec) for spec in dict.fromkeys([*ranked, scene.chosen])]
    return controls.menu("Rule, best first", bind("rule"), scene.chosen, options, "stacked")


def _settings(scene: Scene) -> list[Any]:
    study, rule = scene.source.simulated(), _rule(scene)
    kinds = [
        (rule.spec if family is rule.family else family.id, family.label)
        for family in study.families
    ]
    usual = [each for each in rule.family.parameters if not each.optional]
    extra = [each for each in rule.family.parameters if each.optional]
    refinements = controls.folded(
        "Refinements",
        *[_slider(scene, rule, each) for each in extra],
        is_open=any(rule.settings[each.name] != each.default for each in extra),
    )
    return [
        html.Div(
            [
                controls.menu("Kind of rule", bind("rule", rebuild=True), rule.spec, kinds),
                html.P(rule.family.help, className="hint"),
                *[_slider(scene, rule, each) for each in usual],
            ],
            className="group",
        ),
        refinements if extra else None,
    ]


def _slider(scene: Scene, rule: Rule, parameter: Parameter) -> html.Div:
    return controls.slider(
        parameter.label,
        bind("rule", setting=parameter.name, base=rule.spec),
        rule.settings[parameter.name],
        parameter_range(scene.experiment, rule, parameter),
        unit=scene.source.parameter(rule.family.id, parameter.name).unit,
        explanation=parameter.help,
    )


@live(Output("rule-answer", "children"), on="draft", speaks=True)
def show_answer(scene: Scene) -> list[Any]:
    this, others = scene.value_rules([scene.chosen]), scene.valuation
    missed, risks = sentences.failures(this, 0), sentences.risk_warnings(this, 0)
    return [
        *answers.described(
            scene, "This rule:", this, 0, sentences.standing(this, others), _search(scene)
        ),
        answers.warning(f"Not acceptable: it misses {listing(missed)}.") if missed else None,
        answers.warning(" ".join(risks)) if risks and not missed else None,
        *([] if missed else answers.too_risky(scene, this, 0)),
    ]


@live(Output("quota-course", "children"))
def show_quota_course(scene: Scene) -> str:
    return quota_in_words(trajectories(scene.experiment, _rule(scene)))


def _search(scene: Scene) -> html.Button | None:
    """The search keeps any refinements, and varies the family's main parameters."""
    if scene.source.study is None:
        return None
    rule = _rule(scene)
    kept = {k: x for k, x in rule.stated.items() if rule.family.parameter(k).optional}
    return search_button(scene, rule.family.id, kept)


@live(Output("rule-shortlist", "children"))
def show_shortlist_button(scene: Scene) -> html.Button:
    return shortlist_button(scene, scene.chosen, long=True)


@live(Output("shortlist", "children"))
def show_shortlist(scene: Scene) -> list[Any]:
    if not scene.shortlist:
        return []
    listed, rows = scene.value_rules(list(scene.shortlist)), range(len(scene.shortlist))
    remarks = [sentences.why_not(listed, row) if not listed.acceptable[row] else "" for row in rows]
    letters = ("Tag", list(scene.shortlist.values()))
    return [
        html.H2("Your shortlist"),
        rule_table(scene, listed, "Shortlist", rows, remarks, letters),
    ]
