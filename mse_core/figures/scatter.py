"""Rules as points: which are drawn and how, and what is laid over them in any one panel."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from mse_core.decision.frontier import pair_frontier
from mse_core.decision.relaxation import Threshold, thresholds
from mse_core.decision.valuation import Valuation
from mse_core.figures import style, zoom
from mse_core.figures.labels import callouts
from mse_core.figures.style import Spec
from mse_core.lazy import cached_property
from mse_core.results import Bools, Floats, Ints
from mse_core.sources.evaluation import Evaluation
from mse_core.text import sentences
from mse_core.text.language import tr
from mse_core.text.numbers import number

NAMED_POINTS = 15
_LONGEST_TICK = 9
_LONGEST_NAME = 16


@dataclass(frozen=True)
class Highlight:
    """One rule drawn on top of the rest: a badge with its letter, or else a ring."""

    rule: Valuation
    letter: str = ""
    solid: bool = True

    @property
    def spec(self) -> str:
        return self.rule.results.rules["rule"].iloc[0]

    @property
    def key(self) -> str:
        return (self.letter or "○") + ("" if self.rule.acceptable[0] else f" ({tr('Ruled out')})")

    def trace(self, x: str, y: str, size: int) -> Spec:
        colour = style.letter_colour(self.letter) if self.rule.acceptable[0] else style.MUTED
        fill, edge = (colour, "white") if self.solid else ("white", colour)
        badge = {"color": fill, "size": size, "line": {"color": edge, "width": 1.5}}
        badge["symbol"] = "circle" if self.rule.acceptable[0] else "square"
        return {
            "x": self.rule.column(x), "y": self.rule.column(y), "mode": "markers+text",
            "marker": badge if self.letter else style.ring(size), "text": [self.letter],
            "textfont": {"color": edge, "size": round(0.62 * size), "weight": "bold"},
            "customdata": [self.spec], "hoverinfo": "none",
        }  # fmt: skip


def about() -> str:
    return tr("Each point is a rule. Better is up and to the right.")


@dataclass(frozen=True, eq=False)
class Scatter:
    """All candidates under one valuation."""

    evaluation: Evaluation
    valuation: Valuation
    families: dict[str, str]
    highlights: Sequence[Highlight] = ()
    """The last is drawn on top."""
    describe: Callable[[str], str] = str
    """A rule's sentence, for the caption."""
    picked: Bools | None = None
    """The rules in a box that the user has drawn."""
    zoomed: bool = False
    """Whether the axes close in on the leading rules."""

    @cached_property
    def close_up(self) -> Ints:
        """The rules that the axes close in on, if any."""
        wanted = self.zoomed and self.can_zoom
        return zoom.leading(self.valuation) if wanted else np.empty(0, dtype=np.intp)

    @property
    def can_zoom(self) -> bool:
        return self.valuation.best is not None and len(self.evaluation.specs) > NAMED_POINTS

    def axis(self, name: str, width: int = 34, **more: Any) -> Spec:
        """Its range is given, since Plotly's own makes room for labels on the wrong side."""
        indicator = self.valuation.objectives[name]
        return style.indicator_axis(indicator, width, **more) | zoom.window(
            self._framed(name), indicator.sign
        )

    def small_axis(self, name: str, width: int, **more: Any) -> Spec:
        """With two round values and no grid, since a panel of the matrix has room for no more."""
        indicator, values = self.valuation.objectives[name], self._framed(name)
        ticks = zoom.two_ticks(values)
        words = [indicator.brief(x) for x in ticks]
        if any(len(each) > _LONGEST_TICK for each in words) and indicator.unit != "share":
            words = [number(x) for x in ticks]
        return zoom.window(values, indicator.sign) | {
            "title": {"text": style.text(indicator.label, width), "standoff": 4}
            | {"font": {"size": 13, "weight": 600}},
            "tickvals": ticks, "ticktext": [*map(style.text, words)],
            "tickangle": 0, "tickfont": {"size": 12, "color": style.MUTED},
            "showgrid": False, "showline": False, "automargin": False, **more,
        }  # fmt: skip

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
        return np.r_[values, [each.rule.column(name)[0] for each in self.highlights]]

    def limits(self, x: str, y: str) -> list[Spec]:
        """A dashed line for each threshold that runs through the points in view."""
        columns = {"x": self.valuation.column(x), "y": self.valuation.column(y)}
        spans = {k: [np.fmin.reduce(each), np.fmax.reduce(each)] for k, each in columns.items()}
        look = {"mode": "lines", "line": style.LIMIT, "name": tr("Limit"), "hoverinfo": "skip"}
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
        valuation = self.valuation
        frontier = tr("A line is the frontier of a pair. Grey rules are ruled out.")
        lines = [f"{about()} {frontier} {self.note(visible)}", sentences.limits(valuation)]
        lines += [sentences.unlike(valuation), sentences.weighing(valuation)]
        lines += [f"{k.key}: {self.describe(k.spec)}" for k in self.highlights[::-1]]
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
        return np.unique(np.concatenate([*samples, *frontiers, self.valuation.leaders(10)]))

    def groups(self, visible: Ints, size: int, by_family: bool) -> list[tuple[Ints, Spec]]:
        """The rows and look of each trace, with those that are ruled out or not picked first."""
        groups, families = [], self.evaluation.families if by_family else {"": visible}
        chosen = np.ones_like(self.valuation.acceptable) if self.picked is None else self.picked
        for picked, acceptable, family in itertools.product((False, True), (False, True), families):
            rows = np.intersect1d(families[family], visible, assume_unique=True)
            rows = rows[(self.valuation.acceptable[rows] == acceptable) & (chosen[rows] == picked)]
            position = list(self.families).index(family) if by_family else 0
            marker = style.marker(position, size=size, opacity=0.9 if picked else 0.18)
            look = {
                "marker": marker | {"color": style.POINT if acceptable else style.RULED_OUT},
                "customdata": [self.evaluation.specs[row] for row in rows],
                "hoverinfo": "none",
                "showlegend": False,
                # Or a redrawn matrix gives it the look of the trace that was in its place.
                "uid": f"rules{picked:d}{acceptable:d}{position}",
            }
            groups.append((rows, look))
        return [group for group in groups if len(group[0])]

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
        """The names of the rules, if there are only a handful and they are short."""
        specs, column = self.evaluation.specs, self.valuation.column
        if len(specs) > NAMED_POINTS or max(map(len, specs)) > _LONGEST_NAME:
            return []
        values = np.c_[column(x), column(y)]
        return callouts(values, self.places(x, y, values), [[spec] for spec in specs])

    @cached_property
    def legend(self) -> list[Spec]:
        """The kinds of rule, unless each rule is a kind of its own."""
        return [
            {"x": [None], "y": [None], "mode": "markers", "name": style.text(label, 36, 1)}
            | {"marker": style.marker(position, size=10) | {"color": style.POINT}}
            for position, (family, label) in enumerate(self.families.items())
            if family in self.evaluation.families
            and 1 < len(self.evaluation.families) < len(self.evaluation.specs)
        ]

    def overlays(self, x: str, y: str, size: int, **axes: str) -> list[Spec]:
        """One panel's frontier, dotted where it is ruled out, and the highlights."""
        xs, ys, edge = self.valuation.column(x), self.valuation.column(y), self.frontier(x, y)
        line = {"color": style.INK, "width": 1.2}
        frontier = {"x": xs[edge], "mode": "lines", "hoverinfo": "skip"}
        open_to = self.valuation.acceptable[edge]
        traces: list[Spec] = [frontier | {"y": np.where(open_to, ys[edge], np.nan), "line": line}]
        if not open_to.all():
            faint = {"color": style.MUTED, "width": 1, "dash": "dot"}
            traces.insert(0, frontier | {"y": ys[edge], "line": faint})
        traces = [trace | {"cliponaxis": True} for trace in traces]
        traces += [each.trace(x, y, size) | {"cliponaxis": False} for each in self.highlights]
        return [{**trace, **axes, "showlegend": False} for trace in traces]

    def note(self, visible: Ints) -> str:
        total = len(self.evaluation.specs)
        if len(self.close_up):
            return tr("Zoomed in: some rules lie outside.")
        if len(visible) == total:
            return ""
        return tr("{drawn} of {total} drawn.", drawn=number(len(visible)), total=number(total))
