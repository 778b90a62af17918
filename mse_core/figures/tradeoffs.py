"""Rules as points: the scatter matrix, and one pair of objectives enlarged."""

import itertools

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.figures.scatter import NAMED_POINTS, Scatter
from mse_core.figures.style import Chart, Spec
from mse_core.ranking.individual import ranked_table
from mse_core.text.language import tr, trn
from mse_core.text.numbers import lowered

MOST_IN_MATRIX = 6
_POINTS_IN_MATRIX = 900
_POINTS_IN_PAIR = 1500
_GAP = 0.014
_LINE, _LETTER = 17, 7
"""The height of a line of an axis's title, and the width of a digit, in pixels."""
_PANEL = "rgba(11,92,138,0.045)"
"""Translucent, since WebGL draws the points beneath it."""
_LONGEST_LEGEND = 8
"""A longer one would cover or squeeze the points, so it goes beside them."""
_BESIDE = {
    "orientation": "v", "x": 1.01, "xanchor": "left", "y": 1, "yanchor": "top", "font": {"size": 11}
}  # fmt: skip


def matrix_objectives(valuation: Valuation) -> list[str]:
    """The objectives in their own order; only the heaviest if there are too many to read."""
    heaviest = np.sort(np.argsort(-valuation.weights, kind="stable")[:MOST_IN_MATRIX])
    return [list(valuation.objectives)[at] for at in heaviest]


def scatter_matrix(scatter: Scatter) -> Chart:
    valuation, names = scatter.valuation, matrix_objectives(scatter.valuation)
    count = len(names) - 1
    panels = list(itertools.combinations(range(len(names)), 2))
    visible = scatter.visible([(names[i], names[j]) for i, j in panels], _POINTS_IN_MATRIX)
    suffix = ["", *map(str, range(2, len(names) + 1))]
    # The first objective needs no row, so y axes are numbered from the second.
    x_ids, y_ids = (
        [f"x{each}" for each in suffix],
        [f"y{each}" for each in suffix[-1:] + suffix[:-1]],
    )
    traces: list[Spec] = [
        {
            "type": "splom",
            "dimensions": [{"values": valuation.column(name)[rows]} for name in names],
            "xaxes": x_ids,
            "yaxes": y_ids,
            "diagonal": {"visible": False},
            "showupperhalf": False,
            **look,
        }
        for rows, look in scatter.groups(visible, 5 if len(visible) > NAMED_POINTS else 9, False)
    ]
    for i, j in panels:
        axes = {"xaxis": x_ids[i], "yaxis": y_ids[j]}
        traces += [each | axes for each in scatter.limits(names[i], names[j])]
        traces += scatter.overlays(names[i], names[j], 18, **axes)
    layout = {}
    for at in range(count):
        low, high = at / count + _GAP * (at > 0), (at + 1) / count
        layout[f"xaxis{suffix[at]}"] = scatter.small_axis(
            names[at], 68 // count, domain=[low, high], anchor=y_ids[-1]
        )
        layout[f"yaxis{suffix[at]}"] = scatter.small_axis(
            names[at + 1], 64 // count, domain=[1 - high, 1 - low], anchor="x"
        )
    pairs = {x_ids[i] + y_ids[j]: [names[i], names[j]] for i, j in panels}
    margin = _margin(layout)
    figure = style.figure(traces, **layout, margin=margin, showlegend=False, **_pointing(pairs))
    notes = [scatter.note(visible)]
    if left_out := len(valuation.objectives) - len(names):
        notes.append(
            trn(
                "{count} lighter objective is left out.",
                "{count} lighter objectives are left out.",
                left_out,
            )
        )
    return Chart(
        "",
        figure,
        lambda: ranked_table(valuation),
        " ".join(notes).strip(),
        heading=tr("Trade-offs"),
        caption=scatter.caption(visible),
    )


def _margin(axes: dict[str, Spec]) -> dict[str, int]:
    """From the labels' lengths. To find it for itself, Plotly takes three times as long to draw."""
    across, up = ([v for k, v in axes.items() if k.startswith(side)] for side in "xy")

    def titles(side: list[Spec]) -> int:
        return _LINE * max(each["title"]["text"].count("<br>") + 1 for each in side)

    longest = max((len(tick) for each in up for tick in each["ticktext"]), default=0)
    return {"l": titles(up) + _LETTER * longest + 12, "b": titles(across) + 28, "t": 10, "r": 20}


def _pointing(pairs: dict[str, list[str]]) -> Spec:
    """assets/pointing.js needs the objectives of each panel."""
    return {"meta": {"pairs": pairs}, "plot_bgcolor": _PANEL, "hoverdistance": 8}


def scatter_pair(scatter: Scatter, x: str, y: str, title: str = "") -> Chart:
    valuation, visible = scatter.valuation, scatter.visible([(x, y)], _POINTS_IN_PAIR)
    traces = [
        {
            "x": valuation.column(x)[rows],
            "y": valuation.column(y)[rows],
            "mode": "markers",
            "cliponaxis": bool(len(scatter.close_up)),
            **look,
        }
        for rows, look in scatter.groups(visible, 8 if len(visible) > NAMED_POINTS else 12, True)
    ]
    limits = [each | {"showlegend": False} for each in scatter.limits(x, y)]
    figure = style.figure(
        traces + limits + scatter.overlays(x, y, 24) + scatter.legend,
        xaxis=scatter.axis(x),
        yaxis=scatter.axis(y),
        annotations=scatter.labels(x, y),
        legend={"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}}
        | (_BESIDE if len(scatter.legend) > _LONGEST_LEGEND else {}),
        **_pointing({"xy": [x, y]}),
    )
    up, across = valuation.objectives[y].label, lowered(valuation.objectives[x].label)
    return Chart(
        title,
        figure,
        lambda: ranked_table(valuation),
        scatter.note(visible),
        heading=tr("{up} against {across}", up=up, across=across),
        caption=scatter.caption(visible),
    )
