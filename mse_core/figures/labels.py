"""Labels for a few points of a scatter plot, placed so that none covers another."""

import itertools
from collections.abc import Sequence

import numpy as np

from mse_core.figures import style
from mse_core.figures.style import Spec
from mse_core.results import Bools, Floats

_PANEL = np.array([440.0, 220.0])
"""The pixels between the worst and the best points in a small panel. A larger has room to spare."""
_OVERHANG = np.array([20.0, 10.0])
_POINT = np.array([24.0, 24.0])
_WAYS = np.array([(0, -1), (-1, 0), (-1, -1), (1, -1), (1, 0), (0, 1), (-1, 1), (1, 1)])
"""Down and left first, since the leaders crowd the upper right."""
_REACHES = (0, 18, 40, 70, 110, 160)


def _cuts(start: Floats, ends: Floats, a: Floats, b: Floats) -> Bools:
    """[end]: whether the line from `start` to it crosses the line from a to b."""

    def side(origin: Floats, towards: Floats, point: Floats) -> Floats:
        along, out = towards - origin, point - origin
        return along[..., 0] * out[..., 1] - along[..., 1] * out[..., 0]

    parts_them = side(start, ends, a) * side(start, ends, b) < 0
    return parts_them & (side(a, b, start) * side(a, b, ends) < 0)


def offsets(places: Floats, extents: Floats) -> Floats:
    """[label, 2]: pixels right and up from each point to the centre of its label.

    `places` run from 0 to 1 across the panel, and `extents` are the labels' sizes in pixels.
    Places beyond the last label are only kept clear.
    """
    points = places * _PANEL
    centres, sizes, placed = [*points], [_POINT] * len(points), list[Floats]()
    for point, extent in zip(points, extents, strict=False):
        tries = np.array(
            [((extent + _POINT) / 2 + r) * w for r, w in itertools.product(_REACHES, _WAYS)]
        )
        slack = np.maximum(_PANEL / 2 + _OVERHANG - extent / 2, 0)
        boxes = np.clip(point + tries, _PANEL / 2 - slack, _PANEL / 2 + slack)
        lines = point + (boxes - point)[:, None] * np.linspace(0.1, 0.9, 16)[:, None]
        taken, room = np.array(centres), np.array(sizes)
        covered = (abs(boxes[:, None] - taken) < (extent + room) / 2 - 0.01).all(axis=2).sum(axis=1)
        crossed = (abs(lines[:, :, None] - taken) < room / 2).all(axis=3).any(axis=1)
        touching = (abs(taken - point) < _POINT).all(axis=1)  # which no line can avoid
        crossings = crossed[:, ~touching].sum(axis=1)
        crossings += sum(_cuts(point, boxes, *each) for each in zip(points, placed, strict=False))
        best = int(np.argmin(6 * np.minimum(covered, 2) + 3 * crossings))
        placed.append(boxes[best])
        centres += [boxes[best], *lines[best]]
        sizes += [extent, *[np.array([2.0, 2.0])] * len(lines[best])]
    return np.reshape(placed, (-1, 2)) - points[: len(placed)]


def callouts(
    values: Floats, places: Floats, labels: Sequence[Sequence[str]], font: int = 13
) -> list[Spec]:
    """A box and a line to its point, for each of values[point, 2] that has lines of text."""
    words = {at: each for at, each in enumerate(labels) if each}
    known = sorted(
        np.flatnonzero(np.isfinite(places).all(axis=1)).tolist(), key=lambda at: at not in words
    )
    lines = [[style.text(line, 30, 1) for line in words[at]] for at in known if at in words]
    extents = np.array(
        [(0.6 * font * max(map(len, s)) + 8, 1.3 * font * len(s) + 6) for s in lines]
    )
    placed = offsets(places[known], extents).tolist()
    ends = [
        {"x": x, "y": y, "ax": right, "ay": -up, "arrowhead": 0, "arrowwidth": 1}
        for (x, y), (right, up) in zip(values[known].tolist(), placed, strict=False)
    ]
    box = {"font": {"size": font}, "bgcolor": "white", "bordercolor": style.MUTED}
    box["arrowcolor"] = "rgba(0,0,0,0)"  # all lines go first, so that none runs over a label
    return [
        *(each | {"text": "", "arrowcolor": style.MUTED, "standoff": 5} for each in ends),
        *(each | box | {"text": "<br>".join(text)} for each, text in zip(ends, lines, strict=True)),
    ]
