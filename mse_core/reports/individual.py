"""The report of one person's choice, made without a room."""

from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from mse_core.decision.diagnostics import Background, diagnose
from mse_core.decision.options import fold, outcomes
from mse_core.decision.relaxation import runners_up
from mse_core.decision.valuation import Valuation
from mse_core.figures.card import Card
from mse_core.figures.scatter import Scatter, about
from mse_core.figures.style import Chart
from mse_core.figures.tradeoffs import matrix_objectives, scatter_pair
from mse_core.reports.document import document
from mse_core.reports.sections import Section, Table
from mse_core.results import Results
from mse_core.sources.source import Origin, Source
from mse_core.text import sentences
from mse_core.text.language import tr
from mse_core.text.methods import show_utility, utility_label, wording
from mse_core.text.numbers import number
from mse_core.text.warnings import signed

_LISTED = 10


def report(
    source: Source,
    origin: Origin,
    scatter: Scatter,
    options: Sequence[Card],
    shortlist: Sequence[Card],
    courses: Sequence[Chart],
    background: Background,
    pair: tuple[str, str] | None,
) -> str:
    """`courses` are the best rule's fan charts, and `pair` the objectives that were enlarged."""
    valuation, specs = scatter.valuation, scatter.evaluation.specs
    first, *others = matrix_objectives(valuation)
    labels = {name: each.label for name, each in valuation.objectives.items()}
    pairs = dict.fromkeys(filter(None, [pair, *((first, other) for other in others)]))
    plots = [scatter_pair(scatter, x, y) for x, y in pairs]
    count = tr(
        "{acceptable} of {total} rules are acceptable.",
        acceptable=number(valuation.acceptable.sum()), total=number(len(specs)),
    )  # fmt: skip
    general = [signed([each]) for each in diagnose(valuation, background) if not each.about_rule]
    notes = [count, sentences.close_call(valuation), *general]
    sections = [_cards(tr("The options"), source, options, notes)]
    if shortlist:
        sections.append(_cards(tr("The shortlist"), source, shortlist, []))
    leaders = list(fold(outcomes(valuation), valuation.leaders(len(specs))))[:_LISTED]
    top, champions = leaders or runners_up(valuation, _LISTED), valuation.champions()
    tables = [
        _rules(valuation, top, sentences.places(valuation, top), tr("Near-copies are left out"))
    ]
    if len(set(champions.values())) > 1:
        names, title = [labels[k] for k in champions], tr("The best on each objective alone")
        tables.append(_rules(valuation, [*champions.values()], names, title))
    sections += [
        Section(tr("Preferences"), tables=[_preferences(valuation)]),
        Section(tr("Ranking"), tables=tables),
    ]
    everywhere = options and len(source.scenarios) > 1
    if everywhere and (results := background.in_every_scenario(options[0].spec)):
        sections.append(_across_scenarios(source, valuation, results))
    if plots:
        titled = [replace(each, title=each.heading) for each in plots]
        sections.append(Section(tr("Trade-offs"), notes=[about()], charts=titled))
    if courses:
        sections.append(Section(tr("The best rule, year by year"), charts=courses))
    subtitle = f"{origin.facts['Scenario']}. {source.basis}"
    return document(source.title, subtitle, sections, origin, valuation.objectives.values())


def _cards(title: str, source: Source, cards: Sequence[Card], notes: list[str]) -> Section:
    """Paper has no buttons, so each rule's sentence and warnings are spelled out beneath."""
    rows = [
        [
            each.letter,
            f"{source.describe(each.spec)} {signed(k for k in each.warnings if k.about_rule)}",
            each.spec,
        ]
        for each in cards
    ]
    plain = [replace(each, tools=Markup(), remedies={}) for each in cards]
    return Section(title, notes=notes, cards=plain, tables=[Table("", ["", "", ""], rows, 3)])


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
    head = [tr("Scenario"), *(each.label for each in shown.values())]
    return Section(
        tr("The best rule in each scenario where it was run"), tables=[Table("", head, rows)]
    )


def _preferences(valuation: Valuation) -> Table:
    preferences, indicators = valuation.preferences, valuation.results.indicators
    stated = [(tr("Judge by"), wording(preferences).name())]
    stated += [
        (tr("Required"), sentences.bound(indicators[each.indicator], each.is_upper, each.limit))
        for each in preferences.requirements
    ]
    return Table("", ["", ""], stated + wording(preferences).settings(valuation), 2)


def _rules(valuation: Valuation, rows: Sequence[int], tags: Sequence[str], title: str) -> Table:
    specs, shown = valuation.results.rules["rule"], matrix_objectives(valuation)
    body = [
        [
            tag,
            specs.iloc[row]
            + ("" if valuation.acceptable[row] else f" ✗ {sentences.why_not(valuation, row)}"),
            *(valuation.objectives[name].brief(valuation.column(name)[row]) for name in shown),
            show_utility(valuation, valuation.utility[row]),
        ]
        for row, tag in zip(rows, tags, strict=True)
    ]
    labels = [valuation.objectives[name].label for name in shown]
    return Table(title, ["", tr("Rule"), *labels, utility_label(valuation.preferences)], body, 2)
