"""Rules as points: the scatter matrix, and one pair of objectives enlarged."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mse_core.analysis.evaluation import Evaluation
from mse_core.analysis.ranking import ranked_table
from mse_core.decision.frontier import pair_frontier
from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.figures.labels import sides
from mse_core.figures.style import Chart, Spec
from mse_core.lazy import cached_property
from mse_core.results import Ints

MOST_IN_MATRIX = 6
_POINTS_IN_MATRIX = 900
_POINTS_IN_PAIR = 1500
_NAMED_POINTS = 15
_DESCRIBED_POINTS = 500
_PIXELS_A_LETTER = 16
"""A name may take up about two fifths of a panel's width."""
_PANEL = (680.0, 320.0)
"""About the pixels that a pair, or the whole matrix, has on a projector."""
_SIDES = ("top center", "bottom center", "middle left", "middle right")
_GAP = 0.025
_TITLE = "Each point is a rule. Better is up and to the right"


@dataclass(frozen=True)
class Highlight:
    """Rules drawn on top of the rest, each with a short tag."""

    name: str
    values: dict[str, Sequence[float]]
    tags: Sequence[str]
    hover: Sequence[str]
    symbol: str = "star"


def highlight(
    name: str, valuation: Valuation, tags: Sequence[str], symbol: str = "star"
) -> Highlight:
    values = {each: valuation.column(each).tolist() for each in valuation.results.indicators}
    return Highlight(name, dict(values), tags, valuation.results.rules["rule"].tolist(), symbol)


@dataclass(frozen=True, eq=False)
class Cloud:
    """All candidates under one valuation."""

    evaluation: Evaluation
    valuation: Valuation
    families: dict[str, str]
    best: int | None
    highlights: Sequence[Highlight] = ()
    best_name: str = "Best rule"
    faded_name: str = "Not acceptable"
    describe: Callable[[str], str] | None = None
    """A rule's sentence, for the hover text."""

    def frontier(self, x: str, y: str) -> Ints:
        objectives, signed = self.valuation.objectives, self.valuation.signed
        key = ("pair", x, objectives[x].better, y, objectives[y].better)
        return self.valuation.results.remember(key, lambda: pair_frontier(signed(x), signed(y)))

    def visible(self, pairs: Sequence[tuple[str, str]], most: int) -> Ints:
        """Every frontier and leading rule, and an even sample of each family."""
        families = self.evaluation.families.values()
        if len(self.evaluation.specs) <= most:
            return np.arange(len(self.evaluation.specs))
        shuffle = np.random.default_rng(0).permutation
        samples = [shuffle(rows)[: max(most // len(families), 1)] for rows in families]
        frontiers = [self.frontier(*pair) for pair in pairs]
        leaders = [*self.valuation.leaders(10), *([] if self.best is None else [self.best])]
        return np.unique(np.concatenate([*samples, *frontiers, leaders])).astype(np.intp)

    def groups(self, visible: Ints, size: int) -> list[tuple[Ints, Spec]]:
        """The rows and look of each trace: faded rules first, and large families below small."""
        groups = []
        by_size = sorted(self.evaluation.families.items(), key=lambda item: -len(item[1]))
        for acceptable, (family, members) in itertools.product((False, True), by_size):
            rows = np.intersect1d(members, visible, assume_unique=True)
            rows = rows[self.valuation.acceptable[rows] == acceptable]
            position = list(self.families).index(family)
            look = {
                "marker": style.marker(position, size=size, opacity=0.85 if acceptable else 0.16),
                "hovertext": [self._hover(row, len(visible)) for row in rows],
                "hovertemplate": "%{hovertext}<br>%{x}, %{y}<extra></extra>",
                "showlegend": False,
            }
            groups.append((rows, look))
        return [group for group in groups if len(group[0])]

    def _hover(self, row: int, points: int) -> str:
        """Sentences for thousands of points would slow every redraw, so those get only codes."""
        spec = self.evaluation.specs[row]
        if self.describe is None or points > _DESCRIBED_POINTS:
            return style.text(spec)
        return _hover_text(self.describe, spec)

    def names(self, x: str, y: str, size: tuple[float, float], **axes: str) -> list[Spec]:
        """Labels for a handful of rules: their names if short, or else their places."""
        valuation, rows = self.valuation, self.valuation.order
        if len(rows) > _NAMED_POINTS:
            return []
        labels = [self.evaluation.specs[row] for row in rows]
        if max(map(len, labels)) > size[0] / _PIXELS_A_LETTER:
            labels = [f"no. {rank}" for rank in valuation.ranks[rows]]
        places = sides(np.c_[valuation.signed(x), valuation.signed(y)][rows], labels, size)
        return [{
            "x": valuation.column(x)[rows], "y": valuation.column(y)[rows], "mode": "markers+text",
            "marker": {"size": np.where(rows == self.best, 24, 14), "opacity": 0},  # spacers
            "text": [style.text(s) if at else "" for s, at in zip(labels, places, strict=True)],
            "textposition": [at or "top center" for at in places],
            "textfont": {"size": 12}, "hoverinfo": "skip", "showlegend": False, "cliponaxis": False,
            **axes,
        }]  # fmt: skip

    @cached_property
    def legend(self) -> list[Spec]:
        def entry(name: str, **look: object) -> Spec:
            return {"x": [None], "y": [None], "mode": "markers", "name": name, **look}

        entries = [
            entry(style.text(label, 36, 1), marker=style.marker(position, size=10))
            for position, (family, label) in enumerate(self.families.items())
            if family in self.evaluation.families
        ]
        if not self.valuation.acceptable.all():
            faded = {"color": style.MUTED, "size": 10, "opacity": 0.25}
            entries.append(entry(self.faded_name, marker=faded))
        entries.append(entry("Frontier", mode="lines", line={"color": style.INK, "width": 1.5}))
        if self.best is not None:
            entries.append(entry(self.best_name, marker=style.ring(12)))
        return entries + [
            entry(style.text(each.name), marker=_emblem(each, 12)) for each in self.highlights
        ]

    def overlays(self, x: str, y: str, size: int, **axes: str) -> list[Spec]:
        """One panel's frontier, best rule and highlights."""
        xs, ys, edge = self.valuation.column(x), self.valuation.column(y), self.frontier(x, y)
        line = {"color": style.INK, "width": 1.5}
        traces: list[Spec] = [
            {"x": xs[edge], "y": ys[edge], "mode": "lines", "line": line, "hoverinfo": "skip"}
        ]
        if (best := self.best) is not None:
            look = {"mode": "markers", "marker": style.ring(size + 6), "hoverinfo": "skip"}
            traces.append({"x": [xs[best]], "y": [ys[best]], **look})
        for each in self.highlights:
            traces.append({
                "x": each.values[x], "y": each.values[y], "mode": "markers+text",
                "marker": _emblem(each, size),
                "text": [style.text(tag, 18, 1) for tag in each.tags],
                "textposition": [_SIDES[at % len(_SIDES)] for at in range(len(each.tags))],
                "hoverinfo": "text",
                "hovertext": [style.text(line) for line in each.hover],
            })  # fmt: skip
        return [{**trace, **axes, "showlegend": False, "cliponaxis": False} for trace in traces]

    def note(self, visible: Ints) -> str:
        total = len(self.evaluation.specs)
        if len(visible) == total:
            return ""
        return f"Showing {len(visible):,} of {total:,} rules, with all those on a frontier."


@lru_cache(maxsize=4 * _DESCRIBED_POINTS)
def _hover_text(describe: Callable[[str], str], spec: str) -> str:
    return style.text(describe(spec), 44, 8)


def _emblem(highlight: Highlight, size: int) -> Spec:
    outline = {"color": style.INK, "width": 1.5}
    return {"symbol": highlight.symbol, "size": size, "color": "#ffd84d", "line": outline}


def matrix_objectives(valuation: Valuation) -> list[str]:
    """The objectives in their own order; only the heaviest if there are too many to read."""
    heaviest = np.sort(np.argsort(-valuation.weights, kind="stable")[:MOST_IN_MATRIX])
    return [list(valuation.objectives)[at] for at in heaviest]


def scatter_matrix(cloud: Cloud) -> Chart:
    valuation, names = cloud.valuation, matrix_objectives(cloud.valuation)
    count = len(names) - 1
    panels = list(itertools.combinations(range(len(names)), 2))
    visible = cloud.visible([(names[i], names[j]) for i, j in panels], _POINTS_IN_MATRIX)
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
        for rows, look in cloud.groups(visible, size=6 if len(visible) > _NAMED_POINTS else 9)
    ]
    for i, j in panels:
        axes = {"xaxis": x_ids[i], "yaxis": y_ids[j]}
        traces += cloud.overlays(names[i], names[j], 12, **axes)
        traces += cloud.names(names[i], names[j], (_PANEL[0] / count, _PANEL[1] / count), **axes)

    layout = {}
    small = {"nticks": 4, "tickangle": 0, "tickfont": {"size": 12}}
    for at in range(count):
        low, high = at / count + _GAP * (at > 0), (at + 1) / count - _GAP / 4
        across, up = valuation.objectives[names[at]], valuation.objectives[names[at + 1]]
        layout[f"xaxis{suffix[at]}"] = style.indicator_axis(
            across, 84 // count, domain=[low, high], anchor=y_ids[-1], **small
        )
        layout[f"yaxis{suffix[at]}"] = style.indicator_axis(
            up, 52 // count, domain=[1 - high, 1 - low], anchor="x", **small
        )
        layout[f"yaxis{suffix[at]}"]["title"]["font"] = {"size": 13}
    legend = {"orientation": "v", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top"}
    legend["font"] = {"size": 13 if len(cloud.legend) < 10 else 10}
    pairs = {x_ids[i] + y_ids[j]: [names[i], names[j]] for i, j in panels}
    figure = style.figure(
        traces + cloud.legend,
        **layout,
        legend={**legend, "itemclick": False, "itemdoubleclick": False},
        dragmode=False,
        plot_bgcolor="rgba(0,0,0,0)",  # the style sheet lays the lines and rings over the points
        meta={"pairs": pairs},
    )
    left_out = len(valuation.objectives) - len(names)
    note = f"The {left_out} lightest objectives are left out. " if left_out else ""
    return Chart(
        _TITLE,
        figure,
        lambda: ranked_table(valuation),
        f"Click a panel to enlarge it. {note}{cloud.note(visible)}",
    )


def scatter_pair(cloud: Cloud, x: str, y: str, title: str = _TITLE) -> Chart:
    valuation, visible = cloud.valuation, cloud.visible([(x, y)], _POINTS_IN_PAIR)
    traces = [
        {
            "x": valuation.column(x)[rows],
            "y": valuation.column(y)[rows],
            "mode": "markers",
            "cliponaxis": False,
            **look,
        }
        for rows, look in cloud.groups(visible, size=8)
    ]
    figure = style.figure(
        traces
        + cloud.overlays(x, y, 17)
        + cloud.names(x, y, (0.6 * _PANEL[0], 0.8 * _PANEL[1]))
        + cloud.legend,
        xaxis=style.indicator_axis(valuation.objectives[x]),
        yaxis=style.indicator_axis(valuation.objectives[y]),
        legend={"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}},
        dragmode=False,
    )
    return Chart(title, figure, lambda: ranked_table(valuation), cloud.note(visible))
