"""A measure over one or two of a family's parameters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mse_core.decision.profiles import Cells
from mse_core.figures import style
from mse_core.figures.measures import Measured
from mse_core.figures.style import Chart, Spec
from mse_core.figures.zoom import without_stragglers
from mse_core.results import Bools, Floats
from mse_core.rules.family import Parameter
from mse_core.text.language import tr
from mse_core.text.numbers import quantity

_SPARSE = 0.8
_MOST_CROSSES = 40
_BLANK = "#dcdcdc"
"""Grey, since white could pass for the pale end of a scale."""
_SHORT = {"minexponent": 3}
"""600k, where there is no room for 600,000."""


@dataclass(frozen=True)
class Plane:
    """The cells to draw, with their parameters and the best rule among them."""

    cells: Cells
    parameters: Sequence[Parameter]
    best: int | None
    specs: Sequence[str]
    acceptable: Bools
    """[rule]: whether it meets every m and requirement."""

    @property
    def is_sparse(self) -> bool:
        return bool(np.mean(self.cells.rows >= 0) < _SPARSE)

    def axis(self, at: int, width: int = 30) -> Spec:
        parameter, values = self.parameters[at], self.cells.axes[at]
        apart = len(values) <= 6 and (np.diff(values) >= np.ptp(values) / 8).all()
        ticks = {"tickvals": values} if apart else {"nticks": 6 if at else 4}
        unit = "" if parameter.unit == "years" else parameter.unit
        return style.axis(parameter.label, unit, width, tickangle=0, **ticks) | _SHORT

    def optimum(self, measured: Measured, **look: object) -> list[Spec]:
        """The ring round the best rule, as a list of no or one trace."""
        if self.best is None or self.best not in self.cells.rows:
            return []
        cell = np.argwhere(self.cells.rows == self.best)[0]
        place = [axis[at] for axis, at in zip(self.cells.axes, cell, strict=True)]
        place.append(measured.values[self.best])
        if len(cell) == 2 and look.get("type") != "scatter3d":
            place.pop()
        point = {name: [value] for name, value in zip("xyz", place, strict=False)}
        return [{**point, "mode": "markers", "showlegend": False, "hoverinfo": "skip", **look}]

    def table(self, measured: Measured) -> pd.DataFrame:
        filled = self.cells.rows >= 0
        grids = np.meshgrid(*self.cells.axes, indexing="ij")
        columns = {
            each.name: grid[filled] for each, grid in zip(self.parameters, grids, strict=True)
        }
        rows = self.cells.rows[filled]
        table = pd.DataFrame({"rule": [self.specs[row] for row in rows], **columns})
        table.insert(len(table.columns), measured.indicator.label, measured.values[rows], True)
        table.insert(len(table.columns), "acceptable", self.acceptable[rows], True)
        return table


def _range(drawn: Iterable[tuple[Plane, Measured]]) -> tuple[float, float]:
    return _ends(np.concatenate([plane.cells.gather(each.values).ravel() for plane, each in drawn]))


def _ends(values: Floats) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    return (low, high) if high > low else (min(low, 0.0), max(high, 0.0) or 1.0)


def _title(measured: Measured) -> str:
    indicator = measured.indicator
    return style.directed(style.titled(indicator.label, indicator.unit), indicator)


def _field(plane: Plane, measured: Measured) -> Spec:
    indicator = measured.indicator
    return {
        "x": plane.cells.axes[0],
        "y": plane.cells.axes[1],
        "z": plane.cells.gather(measured.values).T.copy(),
        "colorscale": style.MORE_IS_DARKER if indicator.better == "more" else style.WORSE_IS_DARKER,
        "zhoverformat": style.tick_format(indicator.unit)["hoverformat"],
        "hovertemplate": "%{x}, %{y}<br><b>%{z}</b><extra></extra>",
    }


def _open_ends(plane: Plane, measured: Measured, limits: tuple[float, float]) -> Spec:
    """Ticks for a colour bar that some cells lie beyond, which say so."""
    (low, high), values = limits, plane.cells.gather(measured.values)
    signs = ["≤ " if (values < low).any() else "", "", "≥ " if (values > high).any() else ""]
    ticks, unit = (
        [low, (low + high) / 2, high],
        "share" if measured.indicator.unit == "share" else "",
    )
    words = [sign + quantity(tick, unit) for sign, tick in zip(signs, ticks, strict=True)]
    return {"tickvals": ticks, "ticktext": words} if any(signs) else {}


def _cell_axis(plane: Plane, at: int) -> Spec:
    """A sparse grid is uneven too, and cells drawn to scale would be slabs and slivers."""
    axis, values = plane.axis(at, 24) | {"showgrid": False}, plane.cells.axes[at]
    if not plane.is_sparse:
        return axis | {"range": _cell_range(values)}
    words = {f"{x:.12g}": plane.parameters[at].show(x) for x in values}
    even = {"type": "category", "categoryarray": values, "labelalias": words, "tickmode": "auto"}
    return axis | even | {"range": [-0.5, len(values) - 0.5], "tickangle": 0 if at else -90}


def _heatmap(plane: Plane, measured: Measured, limits: tuple[float, float]) -> Chart:
    ticks = style.tick_format(measured.indicator.unit) | _SHORT
    del ticks["hoverformat"]
    bar = {"thickness": 10, "outlinewidth": 0, "xpad": 4, "tickfont": {"size": 12}, **ticks}
    bar |= _open_ends(plane, measured, limits)
    field = {"type": "heatmap", "zmin": limits[0], "zmax": limits[1], "hoverongaps": False}
    halo = {**style.ring(16), "color": "white", "line": {"width": 6}}
    rings = [
        trace
        for look in (halo, style.ring(16))
        for trace in plane.optimum(measured, marker=look, cliponaxis=False)
    ]
    x, y = (_cell_axis(plane, at) for at in (0, 1))
    marks, note = ([], "") if measured.shared else _beyond_limits(plane)
    traces = [{**_field(plane, measured), **field, "colorbar": bar}, *marks, *rings]
    ring = tr("The ring is the best on balance, over all objectives.")
    caption: tuple[str, ...] = (f"{ring} {tr('A grey cell has no rule to show.')} {note}",)
    caption += (
        (tr("Each setting has a cell of one size, so the axes are not to scale."),)
        if plane.is_sparse
        else ()
    )
    figure = style.figure(traces, xaxis=x, yaxis=y, plot_bgcolor=_BLANK)
    return Chart(_title(measured), figure, lambda: plane.table(measured), note, caption=caption)


def _beyond_limits(plane: Plane) -> tuple[list[Spec], str]:
    """Marks for the cells that miss a limit, and their key: crosses if few, or else a border."""
    (xs, ys), filled = plane.cells.axes, plane.cells.rows >= 0
    across, along = np.nonzero(filled & ~plane.acceptable[plane.cells.rows])
    if not len(across):
        return [], ""
    quiet = {"showlegend": False, "hoverinfo": "skip"}
    if len(across) <= _MOST_CROSSES or not filled.all():
        cross = {
            "symbol": "x",
            "size": 7,
            "color": "white",
            "line": {"color": style.INK, "width": 1},
        }
        crosses = {"x": xs[across], "y": ys[along], "mode": "markers", "marker": cross}
        return [crosses | quiet], tr("A cross marks a rule that misses a limit.")
    within = plane.cells.gather(plane.acceptable.astype(np.float64))
    border = {
        "type": "contour", "x": xs, "y": ys, "z": within.T.copy(),
        "contours": {"start": 0.5, "end": 0.5, "size": 1, "coloring": "none"}, "showscale": False,
        "line": {"color": style.INK, "width": 1.5, "dash": "dash"},
    }  # fmt: skip
    return [border | quiet], tr("The dashed line is the edge of the limits.")


def _cell_range(axis: np.ndarray) -> list[float]:
    steps = np.diff(axis) if len(axis) > 1 else [1.0]
    return [axis[0] - steps[0] / 2, axis[-1] + steps[-1] / 2]


def surface(plane: Plane, measured: Measured) -> Chart:
    """A 3-D surface, or a line if the family has one parameter."""
    if len(plane.parameters) == 1:
        return _line(plane, measured, _range([(plane, measured)]))
    indicator, field = measured.indicator, _field(plane, measured)
    lines = {"show": True, "color": "rgba(255,255,255,0.35)", "width": 1}
    field |= {"type": "surface", "showscale": False, "contours": {"x": lines, "y": lines}}
    # A surface leaves out cells that have no neighbours, so each cell is also a dot.
    x, y = np.meshgrid(field["x"], field["y"])
    dots = {
        "type": "scatter3d", "x": x.ravel(), "y": y.ravel(), "z": field["z"].ravel(),
        "mode": "markers", "marker": {"size": 1.5 if x.size > 200 else 3, "color": style.ACCENT},
        "hoverinfo": "skip", "showlegend": False,
    }  # fmt: skip
    missing = np.isfinite(field["z"]) & ~plane.acceptable[plane.cells.rows.T]
    orange = {"size": 4, "color": style.COLOURS[1]}  # in 3-D, other shapes depend on the fonts
    lifted = field["z"][missing] + 0.02 * np.ptp(_range([(plane, measured)]))  # or it hides them
    misses = dots | {"x": x[missing], "y": y[missing], "z": lifted, "marker": orange}
    note = tr("Orange dots miss a limit.") if missing.any() else ""
    if plane.is_sparse:
        field = _mesh(plane, field) or field
    peak = plane.optimum(
        measured, type="scatter3d",
        marker={"size": 8, "color": "#ffd84d", "line": {"color": style.INK, "width": 2}},
    )  # fmt: skip
    plain = {"tickfont": {"size": 12}, "gridcolor": "#cfd8dd", "zeroline": False}
    untitled = {"title": {"text": ""}}  # it would be cut off, and the chart's title has the unit
    scene = {
        "xaxis": plane.axis(0) | plain,
        "yaxis": plane.axis(1) | plain,
        "zaxis": style.axis("", indicator.unit) | plain | {"nticks": 6, **_SHORT} | untitled,
        "annotations": [
            {key: each[key][0] for key in "xyz"}
            | {
                "text": tr("Best"),
                "bgcolor": "rgba(255,255,255,0.7)",
                "ax": 0,
                "ay": -75,
                "arrowwidth": 1,
            }
            for each in peak
        ],
        "dragmode": "turntable",
        "aspectratio": {"x": 1.25, "y": 1.25, "z": 0.75},
        "camera": {"eye": {"x": -1.5, "y": -1.7, "z": 0.8}, "center": {"z": -0.2}},
    }
    figure = style.figure(
        [field, dots, misses, *peak],
        scene=scene,
        uirevision="camera",
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )
    return Chart(
        _title(measured),
        figure,
        lambda: plane.table(measured),
        note,
        caption=(note,) if note else (),
        without_webgl=_contours(plane, measured),
    )


def _contours(plane: Plane, measured: Measured) -> Spec:
    """The surface as a map. Contours cannot be traced through a sparse grid, so it keeps cells."""
    figure = _heatmap(plane, measured, _range([(plane, measured)])).figure
    if not plane.is_sparse:
        figure["data"][0] |= {"type": "contour", "line": {"color": "white", "width": 0.5}}
        for side, values in zip("xy", plane.cells.axes, strict=True):
            figure["layout"][f"{side}axis"]["range"] = [values[0], values[-1]]
    return figure


def _mesh(plane: Plane, field: Spec) -> Spec | None:
    """Triangles between the rules of a sparse grid. None reaches a rule that misses a limit."""
    from scipy.spatial import Delaunay, QhullError  # slow to load, and seldom needed

    across, along = np.nonzero(plane.cells.rows >= 0)
    x, y, z = field["x"][across], field["y"][along], field["z"][along, across]
    try:
        corners = Delaunay(np.c_[across / len(field["x"]), along / len(field["y"])]).simplices
    except (QhullError, ValueError):  # they lie on one line
        return None
    i, j, k = corners[np.isfinite(z[corners]).all(axis=1)].T.tolist()
    if not i:
        return None
    z = np.where(np.isfinite(z), z, z[i[0]])
    kept = {key: field[key] for key in ("colorscale", "zhoverformat", "hovertemplate", "showscale")}
    return {
        "type": "mesh3d",
        "x": x,
        "y": y,
        "z": z,
        "intensity": z,
        "i": i,
        "j": j,
        "k": k,
        **kept,
    }


def _line(plane: Plane, measured: Measured, limits: tuple[float, float], title: str = "") -> Chart:
    """A measure against one parameter."""
    trace = {
        "x": plane.cells.axes[0],
        "y": plane.cells.gather(measured.values),
        "mode": "lines+markers",
        "marker": {"color": style.ACCENT, "size": 6},
        "line": {"color": style.ACCENT, "width": 2.5},
        "showlegend": False,
        "hovertemplate": "%{x}<br><b>%{y}</b><extra></extra>",
    }
    x = plane.cells.axes[0]
    ticks = {"tickvals": x[[0, len(x) // 2, -1]]} if title and len(x) > 6 else {}
    margin = 0.08 * (limits[1] - limits[0])
    y = style.axis(measured.indicator.label, measured.indicator.unit, 22)
    figure = style.figure(
        [trace, *plane.optimum(measured, marker=style.ring(16))],
        xaxis=plane.axis(0) | {"range": _cell_range(x)} | ticks,
        yaxis=y | {"range": [limits[0] - margin, limits[1] + margin]},
    )
    return Chart(title or _title(measured), figure, lambda: plane.table(measured))


def panels(plane: Plane, shown: Sequence[Measured], fitted: bool) -> list[Chart]:
    """A heatmap or line for each measure. Those that are compared share a scale.

    A `fitted` scale covers only the better of the acceptable rules.
    """
    draw, rows = _line if len(plane.parameters) == 1 else _heatmap, plane.cells.rows
    good = rows[(rows >= 0) & plane.acceptable[rows]]

    def limits(one: Measured) -> tuple[float, float]:
        alike = [each for each in shown if each is one or each.shared == one.shared != ""]
        is_risk = one.indicator.ceiling and not one.shared  # which must show the unsafe rules too
        if not fitted or is_risk or plane.best is None:
            return _range((plane, each) for each in alike)
        kept = [
            without_stragglers(each.values[good], each.indicator.sign, each.values[plane.best])
            for each in alike
        ]
        return _ends(np.concatenate(kept))

    return [draw(plane, each, limits(each)) for each in shown]


def profiles(planes: Sequence[Plane], measured: Measured) -> list[Chart]:
    limits = _range((plane, measured) for plane in planes)
    return [_line(plane, measured, limits, tr("The best at each value")) for plane in planes]
