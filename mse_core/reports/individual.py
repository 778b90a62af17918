"""The report of one person's choice, made without a room."""

from collections.abc import Sequence

from mse_core.decision.diagnostics import Background, Diagnostic, diagnose
from mse_core.decision.relaxation import runners_up
from mse_core.decision.valuation import Valuation
from mse_core.figures.compared import compared_rules
from mse_core.figures.dots import dot_panels
from mse_core.figures.scatter import FRONTIER, TITLE, Scatter
from mse_core.figures.style import Chart
from mse_core.figures.tradeoffs import matrix_objectives, scatter_pair
from mse_core.reports.document import document
from mse_core.reports.sections import Section, Table
from mse_core.results import Results
from mse_core.sources.source import Origin, Source
from mse_core.text import sentences
from mse_core.text.methods import show_utility, utility_label, wording
from mse_core.text.numbers import counted
from mse_core.text.warnings import signed

_LISTED = 10


def report(
    source: Source,
    origin: Origin,
    scatter: Scatter,
    shortlist: tuple[Valuation, Sequence[str]] | None,
    courses: Sequence[Chart],
    background: Background,
    pair: tuple[str, str] | None,
) -> str:
    """`shortlist` has its rules' tags.

    `courses` are the best rule's fan charts.
    `pair` are the objectives that the user has enlarged.
    """
    valuation = scatter.valuation
    first, *others = matrix_objectives(valuation)
    labels = {name: each.label for name, each in valuation.objectives.items()}
    pairs = dict.fromkeys(filter(None, [pair, *((first, other) for other in others)]))
    plots = [scatter_pair(scatter, x, y, f"{labels[x]} and {labels[y]}") for x, y in pairs]
    top = runners_up(valuation, _LISTED)
    places = sentences.places(valuation, top)
    listed_are = "The top ten" if valuation.eligible.sum() > _LISTED else ""
    sections = [
        _choice(source, valuation, diagnose(valuation, background)),
        Section("Preferences", tables=_preferences(valuation)),
        Section("The ranking", tables=[_rules(source, valuation, top, places, listed_are)]),
    ]
    if len(set((champions := valuation.champions()).values())) > 1:
        names = [labels[name] for name in champions]
        table = _rules(
            source, valuation, [*champions.values()], names, "Of those that score above zero"
        )
        sections.append(Section("The best on each objective alone", tables=[table]))
    if shortlist:
        listed, tags = shortlist
        table = _rules(source, listed, range(len(tags)), tags, "Tagged as in the figures")
        positions = [list(source.families).index(each) for each in listed.results.rules["family"]]
        rules = compared_rules(
            dict(zip(listed.results.rules["rule"], tags, strict=True)), positions
        )
        sections.append(
            Section("The shortlist", charts=[dot_panels(listed, rules, 2)], tables=[table])
        )
    best = valuation.best
    if (
        best is not None
        and len(source.scenarios) > 1
        and (elsewhere := background.in_every_scenario(scatter.evaluation.specs[best]))
    ):
        sections.append(_across_scenarios(source, valuation, elsewhere))
    sections += (
        [
            Section(
                "Trade-offs",
                notes=[f"{TITLE}. {FRONTIER}"],
                charts=plots,
            )
        ]
        if plots
        else []
    )
    sections += [Section("The best rule, year by year", charts=courses)] if courses else []
    subtitle = f"{counted(len(valuation.utility), 'rule')}. Scenario: {origin.facts['Scenario']}."
    subtitle += f" {source.basis}"
    return document(source.title, subtitle, sections, origin, valuation.objectives.values())


def _choice(source: Source, valuation: Valuation, warnings: list[Diagnostic]) -> Section:
    best, remarks = valuation.best, [signed([each]) for each in warnings]
    if best is None:
        return Section("The best rule", remarks[0], remarks[1:])
    spec = valuation.results.rules["rule"].iloc[best]
    gives = f"It gives {sentences.gives(valuation, best, most=12)}. "
    gives += sentences.gives_up(valuation, best)
    remarks += [
        f"{each}."
        for each in (sentences.acceptable(valuation), sentences.close_call(valuation))
        if each
    ]
    return Section(
        "The best rule", source.describe(spec), [spec if source.study else "", gives, *remarks]
    )


def _across_scenarios(source: Source, valuation: Valuation, results: Results) -> Section:
    shown = {name: results.indicators[name] for name in matrix_objectives(valuation)}
    rows = [
        [
            source.scenarios[scenario],
            *(each.show(summary[0, results.position(name)]) for name, each in shown.items()),
        ]
        for scenario, summary in zip(results.scenarios, results.summary, strict=True)
        if results.under(scenario).present.any()
    ]
    absent = len(results.scenarios) - len(rows)
    notes = [f"The best rule was not run in {counted(absent, 'other scenario')}."] if absent else []
    head = ["Scenario", *(each.label for each in shown.values())]
    return Section(
        "Across scenarios", notes=notes, tables=[Table("What the best rule gives", head, rows)]
    )


def _preferences(valuation: Valuation) -> list[Table]:
    preferences, indicators = valuation.preferences, valuation.results.indicators
    stated = [("Method", wording(preferences).name())]
    stated += [
        ("Required", sentences.bound(indicators[each.indicator], each.is_upper, each.limit))
        for each in preferences.requirements
    ]
    stated += wording(preferences).settings(valuation)
    stated += [
        (f"“{each.label}” is", name)
        for name, each in valuation.objectives.items()
        if each.label != name
    ]
    return [Table("How rules are judged", ["", ""], stated, 2)]


def _rules(
    source: Source, valuation: Valuation, rows: Sequence[int], tags: Sequence[str], title: str
) -> Table:
    specs, shown = valuation.results.rules["rule"], matrix_objectives(valuation)
    body = [
        [
            tag,
            source.describe(specs.iloc[row])
            + ("" if valuation.acceptable[row] else f" {sentences.why_not(valuation, row)}"),
            *(valuation.objectives[name].show(valuation.column(name)[row]) for name in shown),
            show_utility(valuation, valuation.utility[row]),
        ]
        for row, tag in zip(rows, tags, strict=True)
    ]
    labels = [valuation.objectives[name].label for name in shown]
    return Table(title, ["", "Rule", *labels, utility_label(valuation.preferences)], body, 2)
