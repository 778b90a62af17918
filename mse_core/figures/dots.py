"""A few rules as dots: on every objective, or in every scenario."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mse_core.decision.relaxation import thresholds
from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.figures.compared import ComparedRule
from mse_core.figures.style import Chart, Spec
from mse_core.results import Results, known_mean
from mse_core.text.language import tr

_LEAST_SPAN = 0.05
"""Either side of the mean and limits. With less, a trifling difference would fill the panel."""
_PIXELS_A_RULE, _PIXELS_AN_AXIS = 36, 80


def _away_from(limits: list[float], value: float, sign: int) -> str:
    """Where a value's label goes, so that no limit's line runs through it."""
    if not limits:
        return "top center"
    return "top right" if all(sign * (value - limit) >= 0 for limit in limits) else "top left"


def dot_panels(valuation: Valuation, rules: Sequence[ComparedRule], most_columns: int) -> Chart:
    columns = min(len(valuation.objectives), most_columns)
    rows, tall = math.ceil(len(valuation.objectives) / columns), _PIXELS_A_RULE * len(rules)
    height = rows * (tall + _PIXELS_AN_AXIS)
    traces, layout, tags = list[Spec](), {}, [rule.tag for rule in rules]
    for at, (name, indicator) in enumerate(valuation.objectives.items()):
        (row, column), suffix = divmod(at, columns), str(at + 1) if at else ""
        axes, values = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}, valuation.column(name)
        looks = {
            "color": [r.colour for r in rules],
            "symbol": [r.symbol for r in rules],
            "size": 12,
        }
        limits = [each.limit for each in thresholds(valuation) if each.indicator == name]
        sides = [_away_from(limits, value, indicator.sign) for value in values]
        traces.append({
            "x": values, "y": list(range(len(rules))), "mode": "markers+text", "marker": looks,
            "text": list(map(indicator.figure, values)), "textposition": sides,
            "textfont": {"size": 12, "shadow": style.HALO}, "cliponaxis": False,
            "hoverinfo": "skip", **axes,
        })  # fmt: skip
        traces += [
            {"x": [limit] * 2, "y": [-1, len(rules)], "mode": "lines", "line": style.LIMIT}
            | {"hoverinfo": "skip", **axes}
            for limit in limits
        ]
        marks, above = [float(known_mean(values)), *limits], row * (tall + _PIXELS_AN_AXIS)
        around = [mark * (1 + side) for mark in marks for side in (-_LEAST_SPAN, _LEAST_SPAN)]
        layout[f"xaxis{suffix}"] = style.indicator_axis(
            indicator, 26, anchor=axes["yaxis"], nticks=4, tickangle=0, minexponent=3,
            domain=[(column + 0.14 * (column > 0)) / columns, (column + 0.96) / columns],
            autorangeoptions={"include": around},
        )  # fmt: skip
        domain = [1 - down / (height - _PIXELS_AN_AXIS) for down in (above + tall, above)]
        layout[f"yaxis{suffix}"] = {
            "anchor": axes["xaxis"], "domain": domain, "tickvals": list(range(len(rules))),
            "ticktext": tags, "range": [len(rules) - 0.6, -0.7],
        }  # fmt: skip
    table = valuation.results.overall_table()
    table.insert(0, "tag", tags, allow_duplicates=True)
    figure = style.figure(traces, **layout, showlegend=False)
    note = tr("A dashed line is a limit.") if len(traces) > len(valuation.objectives) else ""
    title = tr("Every objective. Further right is better")
    return Chart(
        title,
        figure,
        lambda: table,
        note,
        height,
        heading=tr("The rules compared"),
        caption=(f"{title}. {note}".strip(),),
    )


def scenario_dots(
    valuation: Valuation, results: Results, name: str, rules: Sequence[ComparedRule]
) -> Chart:
    """One indicator of the rules' `results` in each scenario, against the valuation's limits."""
    indicator = valuation.objectives.get(name) or results.indicators[name]
    run = np.flatnonzero(results.present.any(axis=1)).tolist()
    values = results.summary[run, :, results.position(name)]
    scenarios = [results.scenarios[at] for at in run]
    places, apart = np.arange(len(scenarios)), np.linspace(-0.4, 0.4, len(rules) + 2)[1:-1]
    traces: list[Spec] = [
        {"x": column.copy(), "y": places + offset, "mode": "markers", "name": rule.tag}
        | {"marker": {"color": rule.colour, "symbol": rule.symbol, "size": 10}}
        | {"hovertemplate": "%{x}"}
        for rule, column, offset in zip(rules, values.T, apart, strict=True)
    ]
    traces += [
        {
            "x": [each.limit] * 2,
            "y": [-0.5, len(places) - 0.5],
            "mode": "lines",
            "name": tr("Limit"),
        }
        | {"line": style.LIMIT, "hoverinfo": "skip"}
        for each in thresholds(valuation)
        if each.indicator == name
    ]
    rows: Spec = {"tickvals": places, "ticktext": [style.text(each, 24, 1) for each in scenarios]}
    rows |= {"range": [len(places) - 0.5, -0.5], "showgrid": False}
    stripes = [
        {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": at - 0.5, "y1": at + 0.5}
        | {"layer": "below", "fillcolor": style.translucent(style.INK, 0.05), "line": {"width": 0}}
        for at in range(0, len(places), 2)
    ]
    figure = style.figure(
        traces, xaxis=style.indicator_axis(indicator), yaxis=rows, shapes=stripes, showlegend=True
    )
    table = {
        "scenario": np.repeat(scenarios, len(rules)),
        "tag": [rule.tag for rule in rules] * len(places),
        "rule": [rule.spec for rule in rules] * len(places),
        "value": values.ravel(),
    }
    return Chart(
        tr("{label} by scenario. Further right is better", label=indicator.label),
        figure,
        lambda: pd.DataFrame(table),
        height=110 + len(places) * max(26, 8 * len(rules)),
    )
