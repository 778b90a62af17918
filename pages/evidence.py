"""Can we trust it?"""

import itertools
import math
from functools import partial
from typing import Any

import dash
from dash import Output, html

from mse_core.decision.convergence import replicates_to_show
from mse_core.evidence.validation import Check, comparisons, quantity_of, tally
from mse_core.figures.convergence import convergence_chart
from mse_core.figures.style import Chart
from mse_core.simulation.experiment import Experiment
from mse_core.studies import Study
from mse_core.text.numbers import counted, quantity
from mse_core.web.components import answers, controls
from mse_core.web.components.figure_panel import figure_panel
from mse_core.web.components.frame import study_page, workbench
from mse_core.web.components.tables import figure_cell, table
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import PageContext

dash.register_page(__name__, path="/evidence", name="Evidence", title="Evidence", order=7)

_STATUS = {
    "reproduced": ("Reproduced", "from published parameters, with nothing fitted."),
    "reconstructed": ("Reconstructed", "from a publication that leaves some values out."),
    "own": ("Your own study", "rests on the values listed below."),
}
_RESULTS = {
    "met": ("✓ met", "good"),
    "miss": ("✗ miss", "bad"),
    "agrees": ("✓ agrees", "good"),
    "differs": ("✗ differs", "bad"),
    "reported": ("for comparison", "hint"),
}


def _found(context: PageContext) -> list[Check]:
    work = partial(comparisons, context.source.simulated())
    return context.obtain("evidence", work, "evidence", "Checking the published figures.")


@figure_panel("convergence")
def convergence(context: PageContext) -> list[Chart]:
    study = context.source.simulated()
    used = study.file.simulation.replicates
    longer = Experiment.of(study, [], [_example(context)], replicates_to_show(used))
    results = context.obtain("convergence", lambda run: run(longer), "convergence")
    return [
        convergence_chart(study.indicators[name], results.samples(name)[0], used)
        for name in study.preferences.objectives
    ]


def _example(context: PageContext) -> str:
    study = context.source.simulated()
    return study.shortlist[-1] if study.shortlist else study.rule(study.families[0], {}).spec


@study_page("/evidence", "Evidence")
def layout(context: PageContext) -> list[Any]:
    if context.source.study is None:
        notes = _listed("How the file was read", context.source.notes)
        return workbench("evidence", *notes, with_controls=False)
    study = context.source.simulated()
    evidence, used = study.file.evidence, counted(study.file.simulation.replicates, "future")
    return workbench(
        "evidence",
        html.Section(id="published"),
        *map(answers.warning, evidence.warnings),
        *_listed("What we assume", evidence.assumed),
        *_listed("Where we read the publication differently", evidence.readings),
        html.H2("Are there enough futures?"),
        html.P(
            f"Estimates with their 95% range, as futures are added. The dotted line is the {used} "
            f"that the pages use. The rule: {context.source.describe(_example(context))}"
        ),
        convergence("small"),
        html.H2("The model's values"),
        html.P(f"{study.model.label}."),
        _parameters(study),
        with_controls=False,
    )


def _listed(title: str, items: tuple[str, ...]) -> list[Any]:
    return [html.H2(title), html.Ul([html.Li(item) for item in items])] if items else []


def _parameters(study: Study) -> html.Div:
    labels = {setting.name: setting.label for setting in study.model.settings}
    given = [("", study.file.model.parameters)]
    given += [(f"{each.label}: ", each.parameters) for each in study.file.scenarios.values()]
    rows = [
        [scenario + labels[name], value.describe(), value.origin, value.note]
        for scenario, parameters in given
        for name, value in parameters.items()
    ]
    return table("The model's values", ["Quantity", "Value", "Origin", "Note"], rows)


@live(Output("evidence-answer", "children"), shows_errors=True)
def show_answer(context: PageContext) -> list[Any]:
    if context.source.study is None:
        why = "Their model is not here to check, so ask their author for the evidence."
        return [answers.lead(context.source.story, why)]
    file = context.source.simulated().file
    label, meaning = _STATUS[file.status]
    found = _found(context)
    source = f"Source: {file.source}. " if file.source else ""
    ours = "Our figures are simulated on this computer." if found else ""
    return [
        answers.lead(label, f"{meaning} {tally(found)}"),
        html.P(source + ours, className="hint"),
    ]


@live(Output("published", "children"))
def show_published(context: PageContext) -> list[Any]:
    found, parts = _found(context), list[Any]()
    findings = [each for each in found if each.is_finding]
    figures = [each for each in found if not each.is_finding]
    for title, members in itertools.groupby(figures, lambda each: each.table):
        group = list(members)
        misses = sum(each.result == "miss" for each in group)
        use = "Used in calibration" if group[0].calibrated else "Not used in calibration"
        summary = f"{title}. {use}: {len(group) - misses} of {len(group)} met"
        parts.append(controls.folded(summary, _figures(context, title, group), is_open=True))
    if findings:
        rows = [
            [each.table, each.indicator, *_numbers(each, "")[:2], _result(each)]
            for each in findings
        ]
        head = ["The publication finds", "What we measure", "Published", "Ours", "Result"]
        parts += [html.H2("Findings"), table("Findings", head, rows, "evidence")]
    return parts


def _figures(context: PageContext, title: str, group: list[Check]) -> html.Div:
    rows, scenarios = [], context.source.scenarios
    for (scenario, rule), members in itertools.groupby(
        group, lambda each: (each.scenario, each.rule)
    ):
        for at, each in enumerate(members):
            case = [html.Code(rule), html.Div(scenarios.get(scenario, "") * (len(scenarios) > 1))]
            label, unit = quantity_of(context.source.simulated(), each.indicator)
            rows.append([case if at == 0 else "", label, *_numbers(each, unit), _result(each)])
    return table(
        title, ["Case", "Quantity", "Published", "Ours", "Tolerance", "Result"], rows, "evidence"
    )


def _numbers(each: Check, unit: str) -> list[html.Td]:
    published = "" if math.isnan(each.published) else quantity(each.published, unit)
    texts = [
        published,
        quantity(round(each.ours, 6), unit),
        f"± {quantity(each.tolerance, unit, 2)}",
    ]
    return [figure_cell(text) for text in texts]


def _result(each: Check) -> html.Td:
    words, kind = _RESULTS[each.result]
    return figure_cell(html.Span(words, className=kind))
