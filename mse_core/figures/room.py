"""A room's opinions: their spread, the sectors' favourites and the vote."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core.figures import style
from mse_core.figures.labels import callouts, merged
from mse_core.figures.scatter import Highlight, Scatter, highlight
from mse_core.figures.style import Chart, Spec
from mse_core.figures.tradeoffs import scatter_pair
from mse_core.workshop.room import RATINGS
from mse_core.workshop.tally import Rated, Round

_TOUCHING = (0.05, 0.1)
"""Stars closer than these shares of the panel cannot be told apart, and so share a label."""
SPREAD_KEY = (
    "Each mark is one person: ▶ their limit, if any; ○ enough; • weight. Further right is better. "
    "Bars are a sector's mean weight."
)
_RATING_COLOURS = (style.BAD, "#c9d2d8", "#7fb3d5", "#0b5c8a", "#fff4d9")
SKIPPED = "Did not rate it"


def spread(found: Round, at: int, name_of: Callable[[int], str] | None) -> Chart:
    """One objective: a mark for each person's m, l and weight, by sector."""
    name = found.candidates.objectives[at]
    indicator, axis = found.candidates.indicators[name], found.common.axis(name)
    rows, top = [], found.highest_step(at)
    for place, (sector, stances) in enumerate(found.stances.items()):
        offsets = np.linspace(-0.28, 0.28, len(stances) + 2)[1:-1]
        for number, (m, enough, weight), offset in zip(
            found.sectors[sector], stances[:, at], offsets, strict=True
        ):
            who = name_of(number) if name_of else ""
            least = axis.natural(m) if m else np.nan
            wanted = axis.natural(min(enough, top)) if weight else np.nan
            rows.append((sector, who, least, wanted, weight, place + offset))
    table = pd.DataFrame(rows, columns=["sector", "name", "least", "enough", "weight_share", "y"])
    labels = [style.text(who, 30, 1) for who in table["name"]]
    size = 12 if len(table) < 60 else 6

    def marks(column: str, label: str, look: Spec, **more: object) -> Spec:
        return {
            "x": table[column].to_numpy(), "y": table["y"].to_numpy(), "mode": "markers",
            "name": label, "marker": {"size": size, "opacity": 0.8, **look}, "text": labels,
            "hovertemplate": "%{text} %{x}<extra></extra>", "cliponaxis": False, **more,
        }  # fmt: skip

    shares = [float(stances[:, at, 2].mean()) for stances in found.stances.values()]
    heaviest = float(max(stances[..., 2].max() for stances in found.stances.values()))
    named: Spec = {"mode": "markers+text", "textposition": "top left", "textfont": {"size": 11}}
    traces = [
        marks("least", "Worst acceptable", {"color": style.INK, "symbol": "triangle-right"}),
        marks("enough", "Enough", {"color": style.ACCENT, "symbol": "circle-open"})
        | (named if name_of and len(table) <= 12 else {}),
        {
            "type": "bar", "orientation": "h", "x": shares, "y": list(range(len(shares))),
            "width": 0.5, "marker": {"color": style.translucent(style.COLOURS[1], 0.55)},
            "hoverinfo": "skip", "xaxis": "x2",
        },
        marks("weight_share", "Weight", {"color": style.INK, "size": 4}, xaxis="x2"),
        {
            "x": [1.1 * heaviest] * len(shares), "y": list(range(len(shares))), "mode": "text",
            "text": [f"{share:.0%}" for share in shares], "textposition": "middle right",
            "textfont": {"size": 15}, "cliponaxis": False, "hoverinfo": "skip", "xaxis": "x2",
        },
    ]  # fmt: skip
    stated = np.concatenate(list(found.stances.values()))[:, at, :2]
    worst = axis.natural(min(found.common.index[at].min(), stated[stated > 0].min(initial=1)))
    best = axis.natural(max(top, stated[:, 0].max()))
    margin = 0.04 * (best - worst) or 1.0
    sectors = [style.text(sector, 14, 2) for sector in found.stances]
    small: Spec = {"nticks": 4, "tickangle": 0, "tickfont": {"size": 12}}
    figure = style.figure(
        traces,
        xaxis=style.axis("", indicator.unit, domain=[0, 0.62], **small)
        | {"range": [worst - margin, best + margin], "title": {"text": ""}},
        xaxis2=style.axis("", domain=[0.68, 1], anchor="y", **small)
        | {"range": [0, 1.7 * heaviest], "tickvals": [0.7 * heaviest], "ticktext": ["Weight"]}
        | {"showgrid": False},
        yaxis={"tickvals": list(range(len(sectors))), "ticktext": sectors}
        | {"range": [len(sectors) - 0.5, -0.5], "showgrid": True, "tickfont": {"size": 13}},
        showlegend=False,
    )
    height = max(420 if len(found.candidates.objectives) <= 3 else 260, 110 + 30 * len(sectors))
    title = style.titled(indicator.label, indicator.unit)
    return Chart(
        title, figure, lambda: table.drop(columns="y"), height=height, caption=(SPREAD_KEY,)
    )


def _moves(earlier: Round, found: Round) -> list[tuple[int, int]]:
    """The old and the new rule, where the room's best or a sector's favourite has changed."""
    pairs = [(earlier.overall.best, found.overall.best)]
    pairs += [
        (was.best, found.within[k].best) for k, was in earlier.within.items() if k in found.within
    ]
    return [(a, b) for a, b in dict.fromkeys(pairs) if a is not None and b is not None and a != b]


def _compromise(found: Round, holders: dict[int, list[str]]) -> list[Highlight]:
    """Its own mark, unless a sector's star is there already."""
    if found.compromise is None or found.compromise in holders:
        return []
    one = replace(found.common, results=found.common.results.take([found.compromise]))
    return [replace(highlight("Nearest compromise", one, [""], "diamond"), acceptable=[True])]


def favourites(found: Round, pair: Sequence[str], earlier: Round | None = None) -> Chart:
    """All the rules, with each sector's favourite; and arrows from an earlier round's."""
    candidates, (x, y) = found.candidates, pair
    holders: dict[int, list[str]] = {}
    for sector, within in found.within.items():
        if within.best is not None:
            holders.setdefault(within.best, []).append(sector)
    scatter = Scatter(
        candidates.evaluation, found.common, candidates.families, found.overall.best,
        _compromise(found, holders), faded_name="Someone rules it out",
        best_name="Best fit for the room" if found.compromise is None else "Ranked first",
    )  # fmt: skip
    chart = scatter_pair(scatter, x, y)
    xs, ys = found.common.column(x), found.common.column(y)
    rows = sorted(holders, key=lambda row: found.common.signed(x)[row])
    star = {
        "symbol": "star",
        "size": 18,
        "color": "#ffd84d",
        "line": {"color": style.INK, "width": 1.5},
    }
    moves, points = _moves(earlier, found) if earlier else [], np.c_[xs, ys]
    ring = points[[row for row in (found.compromise, scatter.best) if row is not None]]
    arrows = [np.linspace(points[was], points[now], 5) for was, now in moves]
    marks, size = np.concatenate([points[rows], ring, *arrows]), 15 if len(found.within) < 7 else 12
    places = scatter.places(x, y, marks)
    words = [
        holders[row] + (["(nearest compromise)"] if row == found.compromise else []) for row in rows
    ]
    labels = merged(places, words, _TOUCHING)
    notes = callouts(marks, places, labels + [[each.name] for each in scatter.highlights], size)
    notes += [
        {
            "x": xs[now], "y": ys[now], "ax": xs[was], "ay": ys[was], "text": "", "axref": "x",
            "ayref": "y", "arrowhead": 2, "arrowwidth": 2.5, "standoff": 8, "arrowcolor": style.INK,
        }
        for was, now in moves
    ]  # fmt: skip
    if moves:
        before = [was for was, _ in moves]
        look = {"symbol": "star-open", "size": 16, "color": style.INK}
        chart.figure["data"].append(
            {"x": xs[before], "y": ys[before], "mode": "markers", "marker": look}
            | {"name": "Best or favourite before", "hoverinfo": "skip"}
        )
    stars = {"x": xs[rows], "y": ys[rows], "mode": "markers", "marker": star, "hoverinfo": "skip"}
    chart.figure["data"].append({**stars, "name": "A sector's favourite"})
    chart.figure["layout"] |= {
        "annotations": chart.figure["layout"]["annotations"] + notes,
        "font": {"size": 16},
    }
    chart.figure["layout"]["legend"]["font"] = {"size": 14}
    table = found.common.results.table().assign(
        acceptable_share=found.overall.share,
        favourite_of=["; ".join(holders.get(row, ())) for row in range(len(xs))],
    )
    title = "How the favourites moved" if earlier else "Each sector's favourite"
    return Chart(f"{title}. Better is up and to the right", chart.figure, lambda: table, chart.note)


def vote(rated: Sequence[Rated], tags: dict[str, str]) -> Chart:
    names = [tags[each.rule] for each in rated]
    shares, kinds = np.array([each.shares for each in rated]), list(RATINGS)
    if any(each.skipped for each in rated):
        shares, kinds = np.c_[shares, (1 - shares.sum(axis=1)).round(12)], [*kinds, SKIPPED]
    traces = [
        {
            "type": "bar", "orientation": "h", "y": names, "x": shares[:, at].copy(), "name": label,
            "marker": {"color": colour}, "textfont": {"size": 18},
            "text": [f"{share:.0%}" if share else "" for share in shares[:, at]],
            "textposition": "inside", "textangle": 0,
            "insidetextanchor": "middle", "hoverinfo": "name+text",
        }
        for at, (label, colour) in enumerate(zip(kinds, _RATING_COLOURS, strict=False))
    ]  # fmt: skip
    figure = style.figure(
        traces,
        barmode="stack",
        xaxis=style.axis("Share of the vote", "share", range=[0, 1]),
        yaxis={"type": "category", "autorange": "reversed", "tickfont": {"size": 18}},
        legend={"traceorder": "normal", "font": {"size": 16}},
    )
    table = pd.DataFrame(shares, columns=kinds).assign(rule=[each.rule for each in rated])
    return Chart("The vote", figure, lambda: table, height=min(220 + 60 * len(rated), 500))
