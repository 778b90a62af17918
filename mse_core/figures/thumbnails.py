"""Small pictures in plain SVG: the rules along a slider, and a study's main trade-off."""

import numpy as np
from markupsafe import Markup

from mse_core.decision.frontier import pair_frontier
from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.results import Floats

BINS = 40


def histogram(places: Floats) -> Floats:
    """Bar heights, from places from 0 to 1. The square root keeps thinly filled bins visible."""
    bins = np.clip(places[np.isfinite(places)] * BINS, 0, BINS - 1).astype(int)
    counts = np.bincount(bins, None, BINS)
    return np.sqrt(counts / max(counts.max(), 1))


def histogram_path(places: Floats) -> Markup:
    """In a box of 100 by 100."""
    step = 100 / BINS
    outline = "".join(
        f"M{at * step:g} 100v-{height * 90:.0f}h{0.8 * step:g}V100z"
        for at, height in enumerate(histogram(places))
        if height
    )
    return Markup('<path class="rules" d="{}"/>').format(outline)


def trade_off(valuation: Valuation, x: str, y: str) -> Markup:
    """Rules as dots under their frontier, with better up and to the right."""
    points = np.c_[valuation.signed(x), valuation.signed(y)]
    points = points[np.isfinite(points).all(axis=1)]
    if len(points):
        points = (points - points.min(axis=0)) / np.where((span := np.ptp(points, axis=0)), span, 1)
    edge, drawn = pair_frontier(*points.T), (8, 92) + points * (224, -84)
    dots = "".join(f"M{a:.0f} {b:.0f}h.1" for a, b in np.unique(drawn.round(), axis=0))
    line = " ".join(f"{a:.0f},{b:.0f}" for a, b in drawn[edge])
    return Markup(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 240 100" fill="none">'
        '<path d="{}" stroke="{}" stroke-width="4.5" stroke-linecap="round" opacity=".7"/>'
        '<polyline points="{}" stroke="{}" stroke-width="1.2"/></svg>'
    ).format(dots, style.POINT, line, style.INK)
