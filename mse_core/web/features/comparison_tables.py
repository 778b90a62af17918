"""The tables of the comparison page."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from dash import html

from mse_core.decision import resampling
from mse_core.decision.screening import pass_rates
from mse_core.figures import style
from mse_core.preferences import Condition
from mse_core.results import Bools, Floats
from mse_core.text import sentences
from mse_core.text.methods import show_utility, utility_label
from mse_core.text.numbers import lowered, percent
from mse_core.web.components import tables
from mse_core.web.components.controls import explained, term
from mse_core.web.components.tables import figure_cell, table
from mse_core.web.features.comparison import NO_FISHING, Comparison

_LISTED = 6


def _shaded(values: Floats, show: Callable[[float], str], sign: int = 1) -> list[html.Td]:
    """Cells that are darker the better they are, with the best in bold."""
    merit = np.where(np.isfinite(values), sign * values, np.nan)
    low, high = np.fmin.reduce(merit), np.fmax.reduce(merit)
    depths = np.nan_to_num((merit - low) / (high - low)) if high > low else np.zeros(len(values))
    return [
        figure_cell(
            html.B(show(value)) if depth == 1 else show(value),
            style={"background": style.translucent(style.ACCENT, round(0.28 * depth, 3))},
        )
        for value, depth in zip(values.tolist(), depths.tolist(), strict=True)
    ]


def _scores(utility: Floats, counts: Bools, show: Callable[[float], str]) -> list[html.Td]:
    """Shaded utilities. A rule that cannot win must not look like the best."""
    cells = _shaded(np.where(counts, utility, np.nan), show)
    return [
        cell if ok else figure_cell("not run" if np.isnan(value) else "ruled out")
        for cell, ok, value in zip(cells, counts, utility, strict=True)
    ]


def _columns(comparison: Comparison) -> list[Any]:
    describe = comparison.context.source.describe
    return [explained(tag, describe(spec)) for spec, tag in comparison.tags.items()]


def key(comparison: Comparison) -> html.Div:
    """Which rule each letter stands for."""
    context, valuation = comparison.context, comparison.valuation
    rows = []
    for row, (spec, tag) in enumerate(comparison.tags.items()):
        family = valuation.results.rules["family"].iloc[row]
        mark = tables.family_mark(context, family, comparison.rules[row].colour)
        words = [mark, *tables.rule_words(context, spec)]
        if not valuation.acceptable[row]:
            words.append(html.Div(sentences.why_not(valuation, row), className="remark"))
        rows.append([html.B(tag), words, tables.shortlist_button(context, spec)])
    return table("The rules compared", ["Tag", "Rule", "Shortlist"], rows, "key")


def performance(comparison: Comparison, names: Sequence[str], overall: bool) -> html.Div:
    context, valuation = comparison.context, comparison.valuation
    unfished = context.value_rules([NO_FISHING]) if context.source.study else None
    indicators, rows = context.source.indicators | valuation.objectives, list[list[Any]]()
    for name in names:
        each = indicators[name]
        cells = _shaded(valuation.column(name), each.show, each.sign)
        extra = [figure_cell(each.show(unfished.column(name)[0]))] if unfished else []
        rows.append([explained(each.label, each.help), *cells, *extra])
    if overall:
        rows += [[*row, *([""] if unfished else [])] for row in _overall(comparison)]
    head = ["", *_columns(comparison), *([term("no fishing", "No fishing")] if unfished else [])]
    return table("Performance" if overall else "Other indicators", head, rows, "figures")


def _overall(comparison: Comparison) -> list[list[Any]]:
    valuation = comparison.valuation

    def show(utility: float) -> str:
        return show_utility(valuation, utility)

    label = term("utility", utility_label(valuation.preferences))
    rows: list[list[Any]] = [[label, *_scores(valuation.utility, valuation.eligible, show)]]
    if valuation.results.replicates > 1:
        everyone = np.arange(len(valuation.utility))
        low, high = resampling.utility_interval(valuation, everyone)
        ranges = [
            html.Td(f"{show(a)} to {show(b)}" if eligible else "", className="interval")
            for a, b, eligible in zip(low, high, valuation.eligible.tolist(), strict=True)
        ]
        chances = _shaded(comparison.chances, percent)
        rows.append([term("simulation error", "Its 95% range"), *ranges])
        rows.append([term("chance of being best", "Chance it is the best of these"), *chances])
    return rows


def about_chances(comparison: Comparison) -> str:
    """Why a ruled-out rule has a chance of being best, or the chances fall short of 100%."""
    if (valuation := comparison.valuation).results.replicates < 2:
        return ""
    chances = comparison.chances
    notes = []
    if chances[~valuation.eligible].any():
        notes.append("A rule that is narrowly ruled out may meet the limits on other futures.")
    if (rest := 1 - chances.sum()) > 1e-9:
        notes.append(f"There is a {percent(rest)} chance that all miss a limit or score nothing.")
    return " ".join(notes)


def leaders(comparison: Comparison) -> html.Div:
    context, valuation = comparison.context, comparison.context.valuation
    rows = valuation.leaders(2 * _LISTED)
    chances = resampling.chance_best(valuation, rows)
    body = [
        [
            f"{valuation.ranks[row]:,}",
            tables.rule_words(context, context.evaluation.specs[row]),
            figure_cell(show_utility(valuation, valuation.utility[row])),
            figure_cell(percent(chance, 2)),
        ]
        for at, (row, chance) in enumerate(zip(rows, chances, strict=True))
        if at < 3 or chance >= 0.02
    ]
    head = ["No.", "Rule", utility_label(valuation.preferences), "Chance it is best"]
    return table("Leaders", head, body, "words-2")


def by_scenario(comparison: Comparison) -> html.Div:
    """The focus indicator in each scenario."""
    results, labels = comparison.by_scenario, comparison.context.source.scenarios
    each, column = results.indicators[comparison.focus], results.position(comparison.focus)
    rows = []
    for name, summary, run in zip(results.scenarios, results.summary, results.present, strict=True):
        cells = zip(_shaded(summary[:, column], each.show, each.sign), run, strict=True)
        if run.any():
            rows.append([labels[name], *(x if ok else figure_cell("not run") for x, ok in cells)])
    return table(f"{each.label} by scenario", [each.label, *_columns(comparison)], rows, "figures")


def robustness(comparison: Comparison) -> html.Div:
    few, labels = comparison.robustness[0], comparison.context.source.scenarios

    def show(utility: float) -> str:
        return show_utility(comparison.valuation, utility)

    results = comparison.by_scenario
    rows = [
        [
            labels[name],
            *_scores(few.utility[at], few.acceptable[at], show),
            figure_cell(show(few.attainable[at])),
        ]
        for at, name in enumerate(results.scenarios)
        if results.present[at].any()
    ]
    if results.present.all(axis=0).any():
        rows += [
            [html.B("Weighted mean"), *_shaded(few.mean, show), ""],
            [html.B("Worst case"), *_shaded(few.worst, show), ""],
            [html.B(term("regret", "Largest regret")), *_shaded(few.regret, show, -1), ""],
        ]
    preferences = comparison.context.preferences
    head = [
        utility_label(preferences) + (" on a scale that all share" if preferences.weighs else ""),
        *_columns(comparison),
        "Best of all",
    ]
    return table("Robustness", head, rows, "figures")


def screening(comparison: Comparison) -> html.Div:
    results, marks = comparison.valuation.results, comparison.context.preferences.pass_marks
    rates, joint = pass_rates(results, marks)
    rows = [
        [sentences.pass_mark(results.indicators, Condition.parse(mark)), *_shaded(rate, percent)]
        for mark, rate in zip(marks, rates, strict=True)
    ]
    cases = comparison.context.cases
    rows.append([html.B(f"All in the same {cases.removesuffix('s')}"), *_shaded(joint, percent)])
    rows.append(["Rank", *[figure_cell(str(1 + (joint > each).sum())) for each in joint]])
    return table(
        "Screening", [f"{cases.capitalize()} that pass", *_columns(comparison)], rows, "figures"
    )


def acceptability(comparison: Comparison) -> html.Div:
    pool, found = comparison.pool, comparison.pool.acceptability()
    order = np.lexsort((-found.top_five, -found.first)).tolist()
    rows = []
    for at, row in enumerate(order):
        spec = pool.specs[row]
        if (at < _LISTED and found.top_five[row]) or spec in comparison.tags:
            shares = zip(pool.objectives.values(), found.central[row], strict=True)
            typical = ", ".join(f"{lowered(label)} {share:.0%}" for label, share in shares)
            remark = (
                f"It wins with weights near {typical}." if found.first[row] else "It never wins."
            )
            words = tables.rule_words(comparison.context, spec)
            rows.append([
                html.B(comparison.tags.get(spec, "")),
                [*words, html.Div(remark, className="remark")],
                figure_cell(percent(found.first[row], 2)),
                figure_cell(percent(found.top_five[row], 2)),
            ])  # fmt: skip
    head = ["Tag", "Rule", "Comes first", "In the top five"]
    return table("Acceptability", head, rows, "words-2")
