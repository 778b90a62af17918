"""Which of our shortlist holds up?"""

from typing import Any

import dash
from dash import Output, html

from mse_core.decision.resampling import too_close
from mse_core.decision.screening import most_often_passing
from mse_core.figures import compared
from mse_core.figures.dots import dot_panels, scenario_dots
from mse_core.figures.style import Chart, captioned
from mse_core.figures.weights_map import weights_map
from mse_core.simulation.trajectories import against_msy, trajectories
from mse_core.text import sentences
from mse_core.text.methods import show_utility
from mse_core.text.numbers import counted, listing, percent
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.controls import term
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.frame import study_page, with_scenario, workbench
from mse_core.web.components.preference_controls import pass_mark_controls, preference_controls
from mse_core.web.features import comparison_tables
from mse_core.web.features.comparison import Comparison
from mse_core.web.features.rerun import rerun_section
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import PageContext

dash.register_page(__name__, path="/compare", name="Compare", title="Compare", order=4)

MOST_SCENARIOS_DRAWN = 20
MOST_SCENARIOS_DOTTED = 60
_ABOUT_COURSES = "Each line is a rule's middle future, and nine futures in ten lie in its band."


@figure_panel("dots")
def dots(context: PageContext) -> list[Chart]:
    comparison, columns = Comparison(context), 1 if context.narrow else 3
    return comparison.keyed([dot_panels(comparison.valuation, comparison.rules, columns)])


@figure_panel("boxes")
def boxes(context: PageContext) -> list[Chart]:
    comparison = Comparison(context)
    valuation = comparison.valuation
    rules, objectives = comparison.rules, valuation.objectives.items()
    if not context.has_spread:
        return []
    samples = valuation.results.samples
    charts = [compared.box_plot(each, rules, {"": samples(k)}) for k, each in objectives]
    return comparison.keyed(charts, f"The spread is over {context.cases}.")


@figure_panel("shapes")
def shapes(context: PageContext) -> list[Chart]:
    comparison, study = Comparison(context), context.source.study
    valuation, rules = comparison.valuation, comparison.rules
    charts = [compared.radar(valuation, rules)] if len(valuation.objectives) > 2 else []
    if study and study.model.reference_points:
        ratios = [against_msy(context.experiment, study.find_rule(rule.spec)) for rule in rules]
        charts.append(compared.kobe(rules, ratios))
    return comparison.keyed(charts)


@figure_panel("courses")
def courses(context: PageContext) -> list[Chart]:
    comparison, study = Comparison(context), context.source.study
    rules = comparison.with_reference
    if study is None:
        return []
    paths = [trajectories(context.experiment, study.find_rule(rule.spec)) for rule in rules]
    charts = [compared.courses(study.series[k], rules, paths) for k in study.file.trajectories]
    return comparison.keyed(charts, _ABOUT_COURSES)


@figure_panel("focus")
def focus(context: PageContext) -> list[Chart]:
    comparison, source = Comparison(context), context.source
    name, rules = comparison.focus, comparison.rules
    indicator, samples = source.indicators[name], comparison.valuation.results.samples(name)
    charts, one_each = [], context.cases == "scenarios"
    if one_each and 1 < len(source.scenarios) <= MOST_SCENARIOS_DOTTED:
        charts.append(scenario_dots(comparison.valuation, comparison.by_scenario, name, rules))
    elif context.has_spread and not indicator.event:
        charts.append(compared.histogram(indicator, rules, samples, context.cases))
    if 1 < len(source.scenarios) <= MOST_SCENARIOS_DRAWN and not one_each:
        results = comparison.by_scenario
        groups = {
            source.scenarios[each]: results.under(each).samples(name) for each in results.scenarios
        }
        charts.append(compared.box_plot(indicator, rules, groups, f"{indicator.label} by scenario"))
    if areas := comparison.areas():
        first = source.indicators[next(iter(areas))]
        topic = first.model_copy(update={"label": first.topic})
        groups = {source.indicators[each].area: values for each, values in areas.items()}
        charts.append(compared.box_plot(topic, rules, groups, f"{first.topic} by area"))
    return comparison.keyed(charts)


@figure_panel("weights-map")
def triangle(context: PageContext) -> list[Chart]:
    comparison = Comparison(context)
    three = comparison.three
    if len(three) < 3:
        return []
    chart = weights_map(comparison.pool, three, comparison.rules, context.source.describe)
    limits = sentences.limits(context.valuation)
    return captioned([chart], limits and f"{limits} Rules that miss one cannot win.")


@study_page("/compare", "Compare")
def layout(context: PageContext) -> list[Any]:
    study = context.source.study
    return workbench(
        "compare",
        rerun_section(),
        html.Section(id="performance"),
        html.H2("Side by side"),
        dots(),
        html.Section(id="spread"),
        boxes("small"),
        shapes("pairs"),
        html.H2("Year by year"),
        html.P(_ABOUT_COURSES if study else answers.NO_MODEL, className="hint"),
        courses("pairs"),
        html.Section(id="robustness"),
        html.Section(id="focus-choice"),
        focus(),
        html.Section(id="screening"),
        html.Section(id="weightless"),
        triangle("tall"),
        html.Section(id="chances"),
    )


@live(Output("compare-controls", "children"), on="rebuild")
def show_controls(context: PageContext) -> list[Any]:
    parts = preference_controls(context)
    if context.view.preferences.method != "screening":
        parts.append(controls.folded("Pass marks", *pass_mark_controls(context), is_open=True))
    return with_scenario(context, parts)


@live(Output("compare-answer", "children"), on="draft", shows_errors=True)
def show_answer(context: PageContext) -> list[Any]:
    comparison = Comparison(context)
    valuation, tags = comparison.valuation, list(comparison.tags.values())
    if valuation.best is None:
        opening = "None of these rules is acceptable and scores above zero."
        nearest = int(valuation.order[0])
        warnings = context.warnings(list(comparison.tags)[nearest])
        return [
            answers.lead(opening, f"The nearest is {tags[nearest]}."),
            *answers.cautions(warnings),
        ]
    close = [tags[row] for row in too_close(valuation, valuation.leaders(len(tags)))]
    more: list[Any] = [
        close and [term("too close to call", sentences.TOO_CLOSE), f" with {listing(close)}"]
    ]
    alike = len(context.source.scenarios) > 1 and comparison.by_scenario.present.all()
    if alike and (row := comparison.robustness[0].steadiest) is not None:
        regrets = comparison.robustness[0].regret
        level = [tag for tag, each in zip(tags, regrets, strict=True) if each == regrets[row]]
        who = f"{listing(level)} {'has' if len(level) == 1 else 'share'}"
        more.append([f"Across scenarios, {who} the least ", term("regret")])
    opening = f"{tags[valuation.best]} is the best of these:"
    cautions = answers.cautions(context.warnings(list(comparison.tags)[valuation.best]))
    return [*answers.described(context, opening, valuation, valuation.best, *more), *cautions]


@live(Output("performance", "children"))
def show_performance(context: PageContext) -> list[Any]:
    comparison = Comparison(context)
    objectives = list(comparison.valuation.objectives)
    others = [name for name in context.source.indicators if name not in objectives]
    note = "Your shortlist is empty, so these are the leaders and the best of other kinds."
    title = "Download these rules' numbers in every scenario"
    numbers = controls.action("CSV", "comparison", "quiet", title=title)
    key = f"In each row, darker is better. {comparison_tables.about_chances(comparison)}"
    rest = comparison_tables.performance(comparison, others, overall=False)
    return [
        None if context.shortlist else html.P(note, className="hint"),
        comparison_tables.key(comparison),
        comparison_tables.performance(comparison, objectives, overall=True),
        html.Div(
            [html.P(key, className="hint"), numbers],
            className="row apart",
        ),
        controls.folded("Other indicators", rest) if others else None,
    ]


@live(Output("spread", "children"))
def show_spread(context: PageContext) -> list[Any]:
    if not context.has_spread:
        return []
    case = context.cases.removesuffix("s")
    hint = (
        f"A box holds half of the {context.cases}, its whiskers nine in ten. Dashes mark the mean."
    )
    return [html.H2(f"From {case} to {case}"), html.P(hint, className="hint")]


def _among(context: PageContext) -> str:
    apart = [tag for spec, tag in context.shortlist.items() if spec not in context.evaluation.rows]
    return "Of all candidates" + (f" (which leave out {listing(apart)})" if apart else "")


@live(Output("robustness", "children"), shows_errors=True)
def show_robustness(context: PageContext) -> list[Any]:
    if len(context.source.scenarios) == 1:
        return []
    comparison = Comparison(context)
    whole = comparison.robustness[1]
    note = (
        "Your limits are the same here. But each objective is scored against its best value in any "
        "scenario, so utility can be lower than above."
    )
    parts = [
        html.H2("Across scenarios"),
        html.P(note * context.preferences.weighs, className="hint"),
    ]
    parts.append(comparison_tables.robustness(comparison))
    if absent := int((~comparison.by_scenario.present.any(axis=1)).sum()):
        parts.append(html.P(f"None of these rules was run in {counted(absent, 'other scenario')}."))
    if whole.steadiest is not None:
        regret = show_utility(comparison.valuation, whole.regret[whole.steadiest])
        spec = comparison.everywhere.specs[whole.steadiest]
        everywhere, among = comparison.everywhere.results.present.all(axis=0), _among(context)
        if not everywhere.all():
            among = f"Of the {counted(int(everywhere.sum()), 'rule')} run in every scenario"
        parts.append(
            answers.aside(context, f"{among}, this has the least regret ({regret}):", spec)
        )
    return parts


@live(Output("focus-choice", "children"))
def show_focus(context: PageContext) -> list[Any]:
    comparison = Comparison(context)
    options = [(name, each.label) for name, each in context.source.indicators.items()]
    return [
        html.H2("One indicator in detail"),
        controls.menu("Indicator", bind("compare", "indicator"), comparison.focus, options),
        comparison_tables.by_scenario(comparison) if len(context.source.scenarios) > 1 else None,
    ]


@live(Output("screening", "children"))
def show_screening(context: PageContext) -> list[Any]:
    heading = html.H2(term("screening", "Screening by pass marks"))
    if not context.preferences.pass_marks:
        return [
            heading,
            html.P(f"Set a pass mark among the controls, to see how many {context.cases} meet it."),
        ]
    row, joint = most_often_passing(context.evaluation.results, context.preferences.pass_marks)
    best = f"{_among(context)}, this passes every mark most often ({percent(joint)}):"
    return [
        heading,
        comparison_tables.screening(Comparison(context)),
        answers.aside(context, best, context.evaluation.specs[row]) if joint > 0 else None,
    ]


@live(Output("weightless", "children"))
def show_weightless(context: PageContext) -> list[Any]:
    comparison, among = Comparison(context), context.view.compare.among
    pools = [("all", "All candidates"), ("shortlist", "Only the rules compared")]
    three, labels = comparison.three, comparison.pool.objectives
    corners = [
        controls.menu(
            corner,
            bind("compare", "corners"),
            three,
            [
                ([name if at == place else each for at, each in enumerate(three)], label)
                for name, label in labels.items()
                if name == three[place] or name not in three
            ],
        )
        for place, corner in enumerate(("Top", "Left", "Right") if len(labels) > 3 else ())
    ]
    note = "Who wins if the weights could be anything? Your thresholds and limits still apply."
    return [
        html.H2("Without weights"),
        html.P(note, className="hint"),
        controls.menu("Among", bind("compare", "among"), among, pools),
        comparison_tables.acceptability(comparison)
        if comparison.pool.specs
        else html.P("No rule here is acceptable, so none can win."),
        html.Div(corners, className="row"),
    ]


@live(Output("chances", "children"))
def show_chances(context: PageContext) -> list[Any]:
    if context.valuation.best is None or context.evaluation.results.replicates < 2:
        return []
    heading = html.H2(term("chance of being best", "Is the leader really best?"))
    note = html.P("Among the leading acceptable candidates, shortlisted or not.", className="hint")
    return [heading, note, comparison_tables.leaders(Comparison(context))]
