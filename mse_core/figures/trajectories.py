"""One rule through time: its shape, fan charts and a single future."""

import numpy as np
import pandas as pd

from mse_core.figures import style
from mse_core.figures.style import Chart, Spec
from mse_core.kernels.layout import HISTORY, Array
from mse_core.models.model import Series
from mse_core.rules.family import Family
from mse_core.simulation.response import Response
from mse_core.simulation.trajectories import Trajectories
from mse_core.text.numbers import listing, number, percent, quantity

SINGLE_FUTURES = 3
_LEVELS = {"p05": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95}


def rule_shape(family: Family, response: Response, position: int) -> Chart:
    traces = [
        {
            "x": response.x[[0, -1]],
            "y": [response.start_tac] * 2,
            "mode": "lines",
            "name": "Quota before",
            "line": {"color": style.MUTED, "dash": "dot", "width": 1.5},
        },
        {
            "x": response.x,
            "y": response.tac,
            "mode": "lines",
            "name": "Quota set",
            "line": {"color": style.colour(position), "width": 3},
        },
    ]
    figure = style.figure(
        traces,
        xaxis=style.axis(family.shape.label, response.unit),
        yaxis=style.axis("Quota", "t", rangemode="tozero"),
    )
    table = {"observed": response.x, "tac": response.tac}
    note = f"{_in_words(response)} {family.shape.note}".strip()
    return Chart("The rule's shape", figure, lambda: pd.DataFrame(table), note)


def _in_words(response: Response) -> str:
    """How to read the shape: where it leaves the quota alone, or else two points on it."""
    x, tac, last = response.x, response.tac, len(response.x) - 1

    def seen(at: int) -> str:
        return quantity(x[at], response.unit if response.unit in ("share", "t") else "", 2)

    held = np.flatnonzero(tac == response.start_tac)
    if len(held) > 2 and held[0] > 0 and held[-1] < last and np.ptp(held) < len(held):
        low, high = x[held[[0, -1]]]
        band = f"falls below {seen(held[0])} or rises above {seen(held[-1])}"
        if response.unit == "share" and low < 1 < high:
            band = f"falls by {percent(1 - low, 2)} or rises by {percent(high - 1, 2)}"
        stays = f"the quota stays at {number(response.start_tac)} t"
        return f"Its first decision: {stays} unless what it sees {band}."
    points = listing([f"{number(tac[at])} t at {seen(at)}" for at in (last // 6, 2 * last // 3)])
    return f"Its first decision: for example, {points}."


def quantiles(values: Array) -> dict[str, Array]:
    """The fan's lines, from values[year, replicate]."""
    ordered = np.sort(values, axis=1)
    places = np.array(list(_LEVELS.values())) * (values.shape[1] - 1)
    below, above = ordered[:, np.floor(places).astype(int)], ordered[:, np.ceil(places).astype(int)]
    return dict(zip(_LEVELS, (below + (above - below) * (places % 1)).T.copy(), strict=True))


def quota_in_words(paths: Trajectories) -> str:
    """Where the quota ends, since a typical figure can hide deep cuts in many futures."""
    tonnes = {name: line[-1] for name, line in quantiles(paths.series["tac"]).items()}
    start, middle = number(float(np.median(paths.series["tac"][0]))), number(tonnes["median"])
    words = f"In the middle future the quota starts at {start} t and ends at {middle} t."
    lows = {number(tonnes["p05"]): "1 future in 20", number(tonnes["p25"]): "1 future in 4"}
    worse = [f"{low} t or less in {odds}" for low, odds in reversed(lows.items()) if low != middle]
    return f"{words} It ends at {', and at '.join(worse)}." if worse else words


def band(years: list[int], low: Array, high: Array, fill: str, **more: object) -> Spec:
    return {
        "x": years + years[::-1],
        "y": np.r_[low, high[::-1]],
        "fill": "toself",
        "fillcolor": fill,
        "mode": "none",
        "hoverinfo": "skip",
        **more,
    }


def fan_chart(paths: Trajectories, series: Series, position: int) -> Chart:
    years, values, colour = list(paths.years), paths.series[series.id], style.colour(position)
    lines, singles = quantiles(values), values[:, :SINGLE_FUTURES].T.copy()
    thin = {"color": style.translucent(style.INK, 0.5), "width": 1}
    traces = [
        band(years, lines["p05"], lines["p95"], style.translucent(colour, 0.16), name="9 in 10"),
        band(years, lines["p25"], lines["p75"], style.translucent(colour, 0.32), name="Half"),
        *[
            {"x": years, "y": single, "mode": "lines", "line": thin, "hoverinfo": "skip"}
            | {"name": "One future", "showlegend": at == 0}
            for at, single in enumerate(singles)
        ],
        {"x": years, "y": lines["median"], "mode": "lines", "name": "Middle"}
        | {"line": {"color": colour, "width": 3}},
    ]
    figure = style.figure(
        traces,
        xaxis={"title": {"text": "Year"}},
        yaxis=style.axis(series.label, series.unit, 26, rangemode="tozero"),
        legend={"font": {"size": 12}, "itemwidth": 30},
    )
    futures = {f"future_{at + 1}": single for at, single in enumerate(singles)}
    return Chart(series.label, figure, lambda: pd.DataFrame({"year": years, **lines, **futures}))


def monitored_future(paths: Trajectories, family: Family, position: int, future: int = 0) -> Chart:
    """True biomass in one future, beside what the rule believed and when it surveyed."""
    years = list(paths.years)
    columns = {"True stock": paths.series["biomass"][:, future]}
    columns |= {label: paths.memory[row][:, future] for row, label in family.plotted.items()}
    looks = [
        {"color": style.INK, "width": 2.5},
        {"color": style.colour(position), "width": 1.5},
        {"color": style.MUTED, "width": 1.5, "dash": "dash"},
    ]
    traces: list[Spec] = [
        {"x": years, "y": values.copy(), "mode": "lines", "name": label, "line": look}
        for (label, values), look in zip(columns.items(), looks, strict=False)
    ]
    columns["Survey"] = paths.seen["survey"][HISTORY:, future].copy()
    look = style.marker(position, size=7)
    traces.append(
        {"x": years, "y": columns["Survey"], "mode": "markers", "name": "Survey", "marker": look}
    )
    figure = style.figure(
        traces,
        xaxis={"title": {"text": "Year"}},
        yaxis=style.axis("Biomass", "t", rangemode="tozero"),
        legend={"font": {"size": 12}},
    )
    title = "One future: the truth and the estimates"
    return Chart(title, figure, lambda: pd.DataFrame({"year": years, **columns}))
