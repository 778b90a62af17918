"""The small picture on an objective's card: its utility curve over a histogram of the rules."""

from urllib.parse import quote

import numpy as np

from mse_core.figures.style import ACCENT
from mse_core.results import Floats

BINS = 40
_WIDTH, _HEIGHT = 200, 30


def histogram(index: Floats) -> Floats:
    """Bar heights from 0 to 1. The square root keeps thinly filled bins visible."""
    counts = np.bincount(
        np.minimum(index[np.isfinite(index)] * BINS, BINS - 1).astype(int), None, BINS
    )
    return np.sqrt(counts / max(counts.max(), 1))


def utility_curve(bars: Floats, m: float, l: float) -> str:  # noqa: E741
    """An SVG image as a data address. It is redrawn during a drag, which Plotly is too slow for."""
    step = _WIDTH / BINS
    outline = "".join(
        f"M{at * step:g} {_HEIGHT}v-{height * (_HEIGHT - 2):.1f}h{step - 0.7:g}V{_HEIGHT}z"
        for at, height in enumerate(bars)
        if height
    )
    curve = f"M0 {_HEIGHT - 1}H{m * _WIDTH:g}L{l * _WIDTH:g} 1H{_WIDTH}"
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {_WIDTH} {_HEIGHT}' "
        f"preserveAspectRatio='none'><path d='{outline}' fill='#b4c3cd'/>"
        f"<rect width='{m * _WIDTH:g}' height='{_HEIGHT}' fill='#fff' opacity='.6'/>"
        f"<path d='{curve}' fill='none' stroke='{ACCENT}' stroke-width='2' "
        "vector-effect='non-scaling-stroke'/></svg>"
    )
    return "data:image/svg+xml," + quote(svg, safe=" '/=:")
