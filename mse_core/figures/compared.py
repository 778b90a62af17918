"""A few rules side by side: spread, shape and course."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np
import pandas as pd

from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.figures.style import Chart, Spec
from mse_core.figures.trajectories import band, quantiles
from mse_core.models.model import Series
from mse_core.results import Floats, Indicator
from mse_core.simulation.trajectories import Trajectories
from mse_core.text.language import tr
from mse_core.text.numbers import percent

_ALIKE = 0.06
"""Shapes that differ by less than this on every spoke cannot be told apart."""


@dataclass(frozen=True)
class ComparedRule:
    """A rule in its letter's colour, with a marker and dashes of its own."""

    tag: str
    spec: str
    colour: str
    symbol: str
    dash: str

    @property
    def line(self) -> Spec:
        return {"color": self.colour, "dash": self.dash, "width": 2.5}


def compared_rules(tags: dict[str, str]) -> list[ComparedRule]:
    """From each rule's letter."""
    return [
        ComparedRule(tag, spec, style.letter_colour(tag), symbol, dash)
        for (spec, tag), symbol, dash in zip(
            tags.items(), cycle(style.MARKERS), cycle(style.DASHES), strict=False
        )
    ]


def reference(spec: str) -> ComparedRule:
    return ComparedRule(tr("No fishing"), spec, "#7d8b94", "x", "dot")


def box_plot(
    indicator: Indicator,
    rules: Sequence[ComparedRule],
    samples: dict[str, Floats],
    title: str | None = None,
) -> Chart:
    """Boxes (25-75%) and whiskers (5-95%) of samples[group][rule, replicate]; bars for events.

    Several groups lie sideways, so that their names can be read.
    """
    grouped = len(samples) > 1
    samples = {k: each for k, each in samples.items() if np.isfinite(each).any()} or samples
    along, across = ("x", "y") if grouped else ("y", "x")
    groups, rows, traces = [style.text(name, 24, 2) for name in samples], [], []
    for at, rule in enumerate(rules):
        values = [group[at][np.isfinite(group[at])] for group in samples.values()]
        lines = [quantiles(each[None] if each.size else np.full((1, 1), np.nan)) for each in values]
        spread = {level: [float(each[level][0]) for each in lines] for level in lines[0]}
        spread["mean"] = [float(each.mean()) if each.size else np.nan for each in values]
        rows.append(pd.DataFrame({"rule": rule.spec, "group": list(samples), **spread}))
        run = [place for place, each in enumerate(values) if each.size]  # or it is drawn at zero
        spread = {level: [line[place] for place in run] for level, line in spread.items()}
        trace: Spec = {across: [groups[place] if grouped else rule.tag for place in run]}
        trace["name"] = rule.tag
        trace["orientation"] = "h" if grouped else "v"
        if indicator.event:
            trace |= {
                "type": "bar", along: spread["mean"], "marker": {"color": rule.colour},
                "text": list(map(indicator.show, spread["mean"])), "textposition": "outside",
            }  # fmt: skip
        else:
            trace |= {
                "type": "box", "lowerfence": spread["p05"], "q1": spread["p25"],
                "median": spread["median"], "q3": spread["p75"], "upperfence": spread["p95"],
                "mean": spread["mean"], "boxmean": True,
                "line": {"color": rule.colour}, "fillcolor": style.translucent(rule.colour, 0.3),
            }  # fmt: skip
        traces.append(trace)
    measure = style.axis(indicator.label, indicator.unit, 34 if grouped else 22)
    if indicator.event:
        measure["range"] = [0, 1.15 * (indicator.ceiling or 1)]
    order = groups if grouped else [rule.tag for rule in rules]
    names = {
        "type": "category",
        "categoryarray": order,
        "autorange": "reversed" if grouped else True,
    }
    mode = "group" if grouped else "overlay"
    figure = style.figure(
        traces, **{f"{along}axis": measure, f"{across}axis": names},
        boxmode=mode, barmode=mode, showlegend=grouped,
    )  # fmt: skip
    height = 110 + len(groups) * max(44, 16 * len(rules)) if grouped else None
    title = style.directed(title or indicator.label, indicator)
    boxes = tr(
        "Box: 25% to 75%. Whiskers: 5% to 95%. Solid line: the median. Dashed line: the mean."
    )
    caption = () if indicator.event else (boxes,)
    return Chart(title, figure, lambda: pd.concat(rows), height=height, caption=caption)


def histogram(indicator: Indicator, rules: Sequence[ComparedRule], samples: Floats) -> Chart:
    finite = samples[np.isfinite(samples)]
    edges = np.histogram_bin_edges(finite, 24)
    if finite.size and (finite == finite.round()).all() and np.ptp(finite) <= 60:
        edges = np.arange(finite.min() - 0.5, finite.max() + 1)
    shares = {
        r.tag: np.histogram(s, edges)[0] / len(s) for r, s in zip(rules, samples, strict=True)
    }
    traces = [
        {"x": np.repeat(edges, 2), "y": np.r_[0, np.repeat(shares[rule.tag], 2), 0]}
        | {"mode": "lines", "name": rule.tag, "line": rule.line}
        for rule in rules
    ]
    figure = style.figure(
        traces,
        xaxis=style.axis(indicator.label, indicator.unit),
        yaxis=style.axis(tr("Share of cases"), "share", rangemode="tozero"),
    )
    table = {"from": edges[:-1], "to": edges[1:], **shares}
    title = style.directed(tr("{label}, case by case", label=indicator.label), indicator)
    return Chart(title, figure, lambda: pd.DataFrame(table))


def radar(valuation: Valuation, rules: Sequence[ComparedRule]) -> Chart:
    labels = [each.label for each in valuation.objectives.values()]
    angles = np.arange(len(labels) + 1) * 360 / len(labels)
    traces = [
        {
            "type": "scatterpolar", "r": np.r_[index, index[0]], "theta": angles, "name": rule.tag,
            "mode": "lines+markers", "line": rule.line, "marker": {"symbol": rule.symbol},
            "hovertemplate": "%{r:.2f}",
        }
        for rule, index in zip(rules, valuation.index.T, strict=True)
    ]  # fmt: skip
    spokes = {"tickvals": angles[:-1], "ticktext": [style.text(each, 12) for each in labels]}
    polar = {
        "bgcolor": "white",
        "radialaxis": {"range": [0, 1.02], "showticklabels": False, "showline": False}
        | {"gridcolor": style.GRID, "ticks": ""},
        "angularaxis": {**spokes, "rotation": 90, "direction": "clockwise", "ticks": ""}
        | {"gridcolor": style.GRID, "linecolor": style.GRID, "tickfont": {"size": 12}},
    }
    figure = style.figure(
        traces, polar=polar, margin={"l": 80, "r": 80, "t": 45, "b": 45},
        legend={"x": -0.3, "y": 1.12},
    )  # fmt: skip
    table = pd.DataFrame(
        valuation.index.T, columns=[f"{name}_index" for name in valuation.objectives]
    )
    scale = tr("Each spoke is an objective's index, from 0 at the centre to 1 at the rim.")
    table.insert(0, "rule", [rule.spec for rule in rules], allow_duplicates=True)
    alike = len(rules) > 1 and np.ptp(valuation.index, axis=1).max() < _ALIKE
    note = (
        tr("These rules are so alike on these scales that their shapes overlap.") if alike else ""
    )
    title = tr("All objectives at once. Further out is better")
    return Chart(title, figure, lambda: table, note, caption=(f"{scale} {note}".strip(),))


def courses(series: Series, rules: Sequence[ComparedRule], paths: Sequence[Trajectories]) -> Chart:
    """Each rule's median through time, over its 90% band."""
    years, bands, medians, rows = list(paths[0].years), [], [], []
    for rule, path in zip(rules, paths, strict=True):
        lines = quantiles(path.series[series.id])
        fill = style.translucent(rule.colour, 0.09)
        bands.append(band(years, lines["p05"], lines["p95"], fill, showlegend=False))
        medians.append(
            {"x": years, "y": lines["median"], "mode": "lines", "name": rule.tag, "line": rule.line}
        )
        rows.append(pd.DataFrame({"rule": rule.spec, "year": years, **lines}))
    figure = style.figure(
        bands + medians,
        xaxis=style.year_axis(),
        yaxis=style.axis(series.label, series.unit, 26, rangemode="tozero"),
    )
    return Chart(series.label, figure, lambda: pd.concat(rows))


def kobe(rules: Sequence[ComparedRule], ratios: Sequence[tuple[Floats, Floats]]) -> Chart:
    """The last year's stock and fishing pressure against their levels at MSY, per replicate."""
    traces, rows = [], []
    for rule, pair in zip(rules, ratios, strict=True):
        (x0, x, x1), (y0, y, y1) = (np.quantile(each, [0.05, 0.5, 0.95]) for each in pair)
        good = float(np.mean((pair[0] >= 1) & (pair[1] <= 1)))
        bar = {"symmetric": False, "color": rule.colour, "thickness": 1.5, "width": 0}
        traces.append({
            "x": [x], "y": [y], "mode": "markers",
            "name": tr("{rule}: {share} healthy", rule=rule.tag, share=percent(good, 2)),
            "marker": {"color": rule.colour, "symbol": rule.symbol, "size": 12},
            "error_x": {**bar, "array": [x1 - x], "arrayminus": [x - x0]},
            "error_y": {**bar, "array": [y1 - y], "arrayminus": [y - y0]},
        })  # fmt: skip
        rows.append((rule.spec, x0, x, x1, y0, y, y1, good))
    names = [f"{what}_{level}" for what in ("stock", "pressure") for level in ("p05", "p50", "p95")]
    table = pd.DataFrame(rows, columns=["rule", *names, "healthy"])
    right, top = (1.08 * max(2, table[name].max()) for name in ("stock_p95", "pressure_p95"))
    quarters = [(0, 1, 1, top, "#f9dcd8"), (1, right, 0, 1, "#dcf0e1")]
    shapes = [
        {"x0": x0, "x1": x1, "y0": y0, "y1": y1, "fillcolor": fill}
        | {"type": "rect", "layer": "below", "line": {"width": 0}}
        for x0, x1, y0, y1, fill in quarters
    ]
    notes = [
        {"x": 0, "y": top, "text": tr("Depleted"), "xanchor": "left", "yanchor": "top"},
        {"x": right, "y": 1, "text": tr("Healthy"), "xanchor": "right", "yanchor": "top"},
    ]
    figure = style.figure(
        traces,
        xaxis=style.axis(tr("Stock, against its level at MSY"), range=[0, right]),
        yaxis=style.axis(tr("Fishing pressure, against MSY"), range=[0, top], width=22),
        shapes=shapes,
        annotations=[{**note, "showarrow": False} for note in notes],
        showlegend=True,
    )
    note = tr("MSY is the largest catch that can last. Bars hold nine futures in ten.")
    return Chart(
        tr("The last year (Kobe plot). Lower right is better"),
        figure,
        lambda: table,
        note,
        caption=(note,),
    )
