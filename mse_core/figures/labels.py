"""Where to write the names of a few points, so that none covers another."""

from collections.abc import Sequence

import numpy as np

from mse_core.results import Floats

_LETTER, _LINE, _POINT = 7.0, 14.0, 14.0
"""In pixels."""
_SIDES = {
    "bottom center": (0, -1), "top center": (0, 1), "middle right": (1, 0), "middle left": (-1, 0),
    "bottom right": (1, -1), "top left": (-1, 1), "top right": (1, 1), "bottom left": (-1, -1),
}  # fmt: skip


def sides(places: Floats, labels: Sequence[str], size: tuple[float, float]) -> list[str | None]:
    """Plotly's text position for each of places[point, 2], or None where there is no room.

    The places run up and to the right, on a panel of `size` pixels. Earlier points choose first.
    """
    low, high = np.fmin.reduce(places), np.fmax.reduce(places)
    pixels = (places - low) / np.where(high > low, high - low, 1) * size
    taken = [(point, np.array([_POINT, _POINT]) / 2) for point in pixels]
    chosen: list[str | None] = []
    for point, label in zip(pixels, labels, strict=True):
        extent = np.array([_LETTER * len(label), _LINE])
        centres = {name: point + (extent + _POINT) / 2 * way for name, way in _SIDES.items()}
        free = [
            name
            for name, centre in centres.items()
            if not any((abs(centre - at) < (extent + other) / 2).all() for at, other in taken)
        ]
        chosen.append(free[0] if free else None)
        taken += [(centres[name], extent) for name in free[:1]]
    return chosen
