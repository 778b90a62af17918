"""Rules as points: which are drawn and how, and what is laid over them in any one panel."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from mse_core.decision.frontier import pair_frontier
from mse_core.decision.relaxation import Threshold, thresholds
from mse_core.decision.valuation import Valuation
from mse_core.figures import style, zoom
from mse_core.figures.labels import callouts
from mse_core.figures.style import Spec
from mse_core.lazy import cached_property
from mse_core.results import Floats, Ints
from mse_core.sources.evaluation import Evaluation
from mse_core.text import sentences

NAMED_POINTS = 15
_DESCRIBED_POINTS = 500
_LONGEST_NAME = 16
_CROWDED = (0.1, 0.35)
"""Tags closer than these shares of a small panel's width and height would overlap."""
_TAG_FONT = {"weight": "bold", "shadow": style.HALO}
TITLE = "Each point is a rule. Better is up and to the right"
FRONTIER = "A frontier is of all rules on that pair, and dotted where ruled out."


@dataclass(frozen=True)
class Highlight:
    """Rules drawn on top of the rest, each with a short tag."""

    name: str
    values: dict[str, Sequence[float]]
    tags: Sequence[str]
    specs: Sequence[str]
    acceptable: Sequence[bool]
    symbol: str = "star"


def highlight(
    name: str, valuation: Valuation, tags: Sequence[str], symbol: str = "star"
) -> Highlight:
    values = {each: valuation.column(each).tolist() for each in valuation.results.indicators}
    specs = valuation.results.rules["rule"].tolist()
    return Highlight(name, dict(values), tags, specs, valuation.acceptable.tolist(), symbol)


@dataclass(frozen=True, eq=False)
class Scatter:
    """All candidates under one valuation."""

    evaluation: Evaluation
    valuation: Valuation
    families: dict[str, str]
    best: int | None
    highlights: Sequence[Highlight] = ()
    best_name: str = "Best rule"
    faded_name: str = "Faded: ruled out"
    describe: Callable[[str], str] | None = None
    """A rule's sentence, for the hover text and the caption."""
    zoomed: bool = False
    """Whether the axes close in on the leading rules."""

    @cached_property
    def close_up(self) -> Ints:
        """The rules that the axes close in on, if any."""
        wanted = self.zoomed and self.can_zoom
        return zoom.leading(self.valuation) if wanted else np.empty(0, dtype=np.intp)

    @property
    def can_zoom(self) -> bool:
        return self.best is not None and len(self.evaluation.specs) > NAMED_POINTS

    def axis(self, name: str, width: int = 34, **more: Any) -> Spec:
        """Its range is given, since Plotly's own makes room for labels on the wrong side."""
        indicator = self.valuation.objectives[name]
        return style.indicator_axis(indicator, width, **more) | zoom.window(
            self._framed(name), indicator.sign
        )

    @cached_property
    def _framed(self) -> Callable[[str], Floats]:
        return cache(self._values_in_frame)

    def _values_in_frame(self, name: str) -> Floats:
        """The values that an axis must hold."""
        values, sign = self.valuation.column(name), self.valuation.objectives[name].sign
        if len(self.close_up):
            values = zoom.without_stragglers(values[self.close_up], sign, values[self.close_up[0]])
            top = sign * np.fmax.reduce(self.valuation.signed(name)[self.valuation.acceptable])
            values = zoom.reaching(values, np.r_[top, self._limits_on(name)])
        return np.r_[values, [value for each in self.highlights for value in each.values[name]]]

    def limits(self, x: str, y: str) -> list[Spec]:
        """A dashed line for each threshold that runs through the points in view."""
        columns = {"x": self.valuation.column(x), "y": self.valuation.column(y)}
        spans = {k: [np.fmin.reduce(each), np.fmax.reduce(each)] for k, each in columns.items()}
        look = {"mode": "lines", "line": style.LIMIT, "name": "Limit", "hoverinfo": "skip"}
        return [
            spans | {side: [limit] * 2} | look
            for side, name in (("x", x), ("y", y))
            for limit in self._limits_on(name)
            if spans[side][0] < limit < spans[side][1] and self._in_view(name, limit)
        ]

    def _limits_on(self, name: str) -> list[float]:
        return [each.limit for each in self._thresholds if each.indicator == name]

    def _in_view(self, name: str, value: float) -> bool:
        ends = zoom.window(self._framed(name), 1).get("range", (-np.inf, np.inf))
        return bool(ends[0] <= value <= ends[1])

    @cached_property
    def _thresholds(self) -> list[Threshold]:
        return list(thresholds(self.valuation))

    def caption(self, visible: Ints) -> tuple[str, ...]:
        lines = [f"{TITLE}. {self.note(visible)}", sentences.limits(self.valuation)]
        lines.append(sentences.unlike(self.valuation))
        if not self.valuation.acceptable.all():
            lines.append(FRONTIER)
        if self.describe:
            lines.append(sentences.weighing(self.valuation))
            named = (
                [] if self.best is None else [(self.best_name, self.evaluation.specs[self.best])]
            )
            for each in self.highlights:
                tags = [
                    (tag or each.name) + ("" if acceptable else " (ruled out)")
                    for tag, acceptable in zip(each.tags, each.acceptable, strict=True)
                ]
                named += zip(tags, each.specs, strict=True)
            by_rule: dict[str, list[str]] = {}
            for tag, spec in named:
                by_rule.setdefault(spec, []).append(tag)
            lines += [f"{', '.join(tags)}: {self.describe(spec)}" for spec, tags in by_rule.items()]
        return tuple(filter(None, lines))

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
        samples.append(shuffle(self.close_up)[:most])
        frontiers = [self.frontier(*pair) for pair in pairs]
        leaders = [*self.valuation.leaders(10), *([] if self.best is None else [self.best])]
        return np.unique(np.concatenate([*samples, *frontiers, leaders])).astype(np.intp)

    def groups(self, visible: Ints, size: int) -> list[tuple[Ints, Spec]]:
        """The rows and look of each trace: faded rules first, and large families below small."""
        groups, faded = [], 0.2 if len(visible) > NAMED_POINTS else 0.35
        by_size = sorted(self.evaluation.families.items(), key=lambda item: -len(item[1]))
        for acceptable, (family, members) in itertools.product((False, True), by_size):
            rows = np.intersect1d(members, visible, assume_unique=True)
            rows = rows[self.valuation.acceptable[rows] == acceptable]
            position = list(self.families).index(family)
            look = {
                "marker": style.marker(position, size=size, opacity=0.85 if acceptable else faded),
                "hovertext": [self._hover(row, len(visible)) for row in rows],
                "hovertemplate": "%{hovertext}<br>%{x}, %{y}<extra></extra>",
                "showlegend": False,
                # Or a redrawn matrix gives it the symbol of the trace that was in its place.
                "uid": f"{'open' if acceptable else 'faded'}{position}",
            }
            groups.append((rows, look))
        return [group for group in groups if len(group[0])]

    def _hover(self, row: int, points: int) -> str:
        """Sentences for thousands of points would slow every redraw, so those get only codes."""
        spec = self.evaluation.specs[row]
        if self.describe is None or points > _DESCRIBED_POINTS:
            return style.text(spec)
        return _hover_text(self.describe, spec)

    def places(self, x: str, y: str, values: Floats) -> Floats:
        """Where values[point, 2] lie in the panel, from 0 (worst) to 1 (best)."""
        places = []
        for name, along in zip((x, y), values.T, strict=True):
            sign = self.valuation.objectives[name].sign
            framed = sign * self._framed(name)
            low, span = np.fmin.reduce(framed), np.fmax.reduce(framed) - np.fmin.reduce(framed)
            places.append((sign * along - low) / span if 0 < span < np.inf else 0.5 + 0 * along)
        return np.column_stack(places)

    def labels(self, x: str, y: str) -> list[Spec]:
        """The highlights' tags, and the names of the rules if there are only a handful."""
        specs, valuation = self.evaluation.specs, self.valuation
        words: dict[str, list[str]] = {}
        points: dict[str, list[float]] = {}
        for each in self.highlights:
            for tag, spec, *at in zip(
                each.tags, each.specs, each.values[x], each.values[y], strict=True
            ):
                if tag:
                    words[spec], points[spec] = [tag], at
        for row in valuation.order if len(specs) <= NAMED_POINTS else ():
            short = max(map(len, specs)) <= _LONGEST_NAME
            place = f"no. {valuation.ranks[row]}" if valuation.acceptable[row] else "ruled out"
            words.setdefault(specs[row], []).append(specs[row] if short else place)
            points[specs[row]] = [valuation.column(x)[row], valuation.column(y)[row]]
        values = np.reshape(list(points.values()), (-1, 2))
        texts = [[": ".join(each)] for each in words.values()]
        return callouts(values, self.places(x, y, values), texts)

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
            entry(style.text(each.name), marker=_emblem(each, 12))
            for each in self.highlights
            if any(self._opacities(each))
        ]

    def _opacities(self, marked: Highlight) -> list[float]:
        """Among a handful of rules a tag is enough, and a star would hide the rule's own mark."""
        few = self.evaluation.rows if len(self.evaluation.specs) <= NAMED_POINTS else {}
        unrun = np.isnan(list(marked.values.values())).all(axis=0)
        tagged = np.array([spec in few and marked.symbol == "star" for spec in marked.specs])
        return np.where(unrun | tagged, 0.0, np.where(marked.acceptable, 1.0, 0.4)).tolist()

    def overlays(self, x: str, y: str, size: int, **axes: str) -> list[Spec]:
        """One panel's frontier, best rule and highlights; in a matrix, with their tags."""
        xs, ys, edge = self.valuation.column(x), self.valuation.column(y), self.frontier(x, y)
        line = {"color": style.INK, "width": 1.5}
        frontier = {"x": xs[edge], "mode": "lines", "hoverinfo": "skip"}
        open_to = self.valuation.acceptable[edge]
        traces: list[Spec] = [frontier | {"y": np.where(open_to, ys[edge], np.nan), "line": line}]
        if not open_to.all():
            faint = {"color": style.MUTED, "width": 1, "dash": "dot"}
            traces.insert(0, frontier | {"y": ys[edge], "line": faint})
        if (best := self.best) is not None:
            look = {"mode": "markers", "marker": style.ring(size + 6), "hoverinfo": "skip"}
            traces.append({"x": [xs[best]], "y": [ys[best]], **look})
        for each in self.highlights:
            emblem = _emblem(each, size) | {"opacity": self._opacities(each)}
            marks: Spec = {"x": each.values[x], "y": each.values[y], "marker": emblem}
            marks |= {"hoverinfo": "text", "hovertext": [style.text(spec) for spec in each.specs]}
            traces.append(marks | (self._lone_tags(x, y, each) if axes else {"mode": "markers"}))
        return [{**trace, **axes, "showlegend": False, "cliponaxis": False} for trace in traces]

    def _lone_tags(self, x: str, y: str, marked: Highlight) -> Spec:
        """In a small panel, the tag of a crowded point could be taken for its neighbour's."""
        places = self.places(x, y, np.c_[marked.values[x], marked.values[y]])
        neighbours = (abs(places[:, None] - places) < _CROWDED).all(axis=2).sum(axis=1)
        text = [tag * (n == 1) for tag, n in zip(marked.tags, neighbours.tolist(), strict=True)]
        sides = ["top center" if up < _CROWDED[1] else "bottom center" for up in places[:, 1]]
        return {"mode": "markers+text", "text": text, "textposition": sides, "textfont": _TAG_FONT}

    def note(self, visible: Ints) -> str:
        total = len(self.evaluation.specs)
        if len(self.close_up):
            return f"Zoomed in on the leaders; some of the {total:,} rules lie outside."
        if len(visible) == total:
            return ""
        return f"Showing {len(visible):,} of {total:,} rules, with all those on a frontier."


@lru_cache(maxsize=4 * _DESCRIBED_POINTS)
def _hover_text(describe: Callable[[str], str], spec: str) -> str:
    return style.text(describe(spec), 44, 8)


def _emblem(highlight: Highlight, size: int) -> Spec:
    outline = {"color": style.INK, "width": 1.5}
    return {"symbol": highlight.symbol, "size": size, "color": "#ffd84d", "line": outline}
