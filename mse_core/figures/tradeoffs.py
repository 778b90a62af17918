"""Rules as points: the scatter matrix, and one pair of objectives enlarged."""

import itertools

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.figures.scatter import NAMED_POINTS, TITLE, Scatter
from mse_core.figures.style import Chart, Spec
from mse_core.ranking.individual import ranked_table
from mse_core.text.numbers import lowered

MOST_IN_MATRIX = 6
_POINTS_IN_MATRIX = 900
_POINTS_IN_PAIR = 1500
_LONGEST_LEGEND = 8
"""A longer one would cover or squeeze the points, so it goes beside them."""
_BESIDE = {
    "orientation": "v", "x": 1.01, "xanchor": "left", "y": 1, "yanchor": "top", "font": {"size": 11}
}  # fmt: skip
_GAP = 0.025
_UNTAGGED = (
    "Shortlisted rules that crowd together have letters only in the figure of a single pair."
)


def matrix_objectives(valuation: Valuation) -> list[str]:
    """The objectives in their own order; only the heaviest if there are too many to read."""
    heaviest = np.sort(np.argsort(-valuation.weights, kind="stable")[:MOST_IN_MATRIX])
    return [list(valuation.objectives)[at] for at in heaviest]


def _keyed_once(traces: list[Spec]) -> list[Spec]:
    return [each | {"showlegend": at == 0} for at, each in enumerate(traces)]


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
        for rows, look in scatter.groups(visible, size=6 if len(visible) > NAMED_POINTS else 9)
    ]
    limits: list[Spec] = []
    for i, j in panels:
        axes = {"xaxis": x_ids[i], "yaxis": y_ids[j]}
        limits += [each | axes for each in scatter.limits(names[i], names[j])]
        traces += scatter.overlays(names[i], names[j], 12, **axes)

    layout, gap = {}, 2 * _GAP if len(scatter.close_up) else _GAP  # zoomed points fill their panels
    small = {"nticks": 4, "minexponent": 3, "tickangle": 0, "tickfont": {"size": 12}}
    for at in range(count):
        low, high = at / count + gap * (at > 0), (at + 1) / count - _GAP / 4
        layout[f"xaxis{suffix[at]}"] = scatter.axis(
            names[at], 84 // count, domain=[low, high], anchor=y_ids[-1], **small
        )
        layout[f"yaxis{suffix[at]}"] = scatter.axis(
            names[at + 1], 52 // count, domain=[1 - high, 1 - low], anchor="x", **small
        )
        layout[f"yaxis{suffix[at]}"]["title"]["font"] = {"size": 13}
    legend = {"orientation": "v", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top"}
    if len(scatter.legend) + bool(limits) > _LONGEST_LEGEND:
        legend |= _BESIDE
    pairs = {x_ids[i] + y_ids[j]: [names[i], names[j]] for i, j in panels}
    figure = style.figure(
        traces + scatter.legend + _keyed_once(limits),
        **layout,
        legend={**legend, "itemclick": False, "itemdoubleclick": False},
        plot_bgcolor="rgba(0,0,0,0)",  # the style sheet lays the lines and rings over the points
        meta={"pairs": pairs},
    )
    left_out = len(valuation.objectives) - len(names)
    note = f"The {left_out} lightest objectives are left out. " if left_out else ""
    return Chart(
        TITLE,
        figure,
        lambda: ranked_table(valuation),
        f"Click a panel to enlarge it. {note}{scatter.note(visible)}",
        heading="Trade-offs",
        caption=(*scatter.caption(visible), *([_UNTAGGED] if scatter.highlights else [])),
    )


def scatter_pair(scatter: Scatter, x: str, y: str, title: str = TITLE) -> Chart:
    valuation, visible = scatter.valuation, scatter.visible([(x, y)], _POINTS_IN_PAIR)
    traces = [
        {
            "x": valuation.column(x)[rows],
            "y": valuation.column(y)[rows],
            "mode": "markers",
            "cliponaxis": bool(len(scatter.close_up)),
            **look,
        }
        for rows, look in scatter.groups(visible, size=8 if len(visible) > NAMED_POINTS else 12)
    ]
    figure = style.figure(
        traces + scatter.overlays(x, y, 17) + scatter.legend + _keyed_once(scatter.limits(x, y)),
        xaxis=scatter.axis(x),
        yaxis=scatter.axis(y),
        annotations=scatter.labels(x, y),
        legend={"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}}
        | (_BESIDE if len(scatter.legend) > _LONGEST_LEGEND else {}),
    )
    heading = f"{valuation.objectives[y].label} against {lowered(valuation.objectives[x].label)}"
    return Chart(
        title,
        figure,
        lambda: ranked_table(valuation),
        scatter.note(visible),
        heading=heading,
        caption=scatter.caption(visible),
    )
