"""The one look that all figures share."""

import html
import re
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from mse_core.results import Indicator
from mse_core.text.language import current, symbols, tr

Spec = dict[str, Any]

INK, MUTED, GRID, ACCENT = "#17262f", "#52626c", "rgba(23,38,47,0.1)", "#0b5c8a"
BAD = "#b3321f"
# No red or green: people read those as bad and good.
COLOURS = ("#0072b2", "#d98c00", "#7b52ab", "#3aa6d9", "#8c6239", "#c9679f", "#39424e", "#9a9a2e")
LETTER_COLOURS = (
    ACCENT, "#b45309", "#7b4fa3", "#0e7490", "#a8326e", "#52626c", "#806600", "#3b4fc4",
)  # fmt: skip
"""White letters can be read on each."""
POINT, RULED_OUT = "#4f83a5", "#c5cfd6"
MARKERS = ("circle", "diamond", "square", "triangle-up", "cross", "triangle-down", "x", "pentagon")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
HALO = "0 0 2px white, 0 0 2px white, 0 0 3px white"
"""A shadow that keeps text legible over points and lines."""
LIMIT = {"color": MUTED, "width": 1.5, "dash": "dash"}
MORE_IS_DARKER = [[0, "#f2f6fa"], [0.35, "#a9cbe4"], [0.7, "#3c87bb"], [1, "#0a2f57"]]
WORSE_IS_DARKER = [[0, "#fdf3e7"], [0.35, "#f5bd7e"], [0.7, "#d9692b"], [1, "#7a2408"]]

_OVERLONG = 5
"""A word may be this many letters wider than its line, rather than lose them to the next."""
_FONT = (
    "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"
)
_AXIS = {
    "automargin": True,
    "ticklabeloverflow": "allow",  # or each label is measured once more
    "gridcolor": GRID,
    "linecolor": "#b5c0c7",
    "showline": True,
    "zeroline": False,
    "fixedrange": True,
    "title": {"standoff": 8, "font": {"size": 14}},
}
_PLAIN = {"minexponent": 6, "separatethousands": True}
"""52,360 and not 52.36k."""
TEMPLATE = {
    "layout": {
        "font": {"family": _FONT, "size": 14, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": COLOURS,
        "margin": {"l": 10, "r": 14, "t": 10, "b": 10},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": {"size": 13},
        },
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "align": "left"},
        "hovermode": "closest",
        "dragmode": False,  # or a swipe that starts on a figure cannot scroll the page
    }
}


@dataclass(frozen=True)
class Chart:
    title: str
    figure: Spec
    table: Callable[[], pd.DataFrame]
    """The numbers behind the figure, made only when someone downloads them."""
    note: str = ""
    height: int | None = None
    """In pixels, where the usual height would not do."""
    heading: str = ""
    """The title of the downloaded image, where the page's would not do."""
    caption: tuple[str, ...] = ()
    """Lines under the downloaded image, for what the page says elsewhere."""
    without_webgl: Spec | None = None
    """What to draw instead, where the browser lacks it."""


def captioned(charts: Iterable[Chart], *lines: str) -> list[Chart]:
    return [replace(each, caption=(*each.caption, *filter(None, lines))) for each in charts]


def figure(traces: Iterable[Spec], **layout: Any) -> Spec:
    return {
        "data": list(traces),
        "layout": {
            "template": TEMPLATE,
            "separators": "".join(symbols(current.get())[:2]),
            **layout,
        },
    }


def text(words: str, width: int | None = None, lines: int = 3) -> str:
    """Plain text for Plotly, which would read tags and %{…} in it as its own."""
    parts = _wrapped(words, width) if width and len(words) > width else [words]
    if width and len(parts) > lines:  # long names often differ only at the end, so that is kept
        end = max(width // 2, 1) if lines == 1 else width - 1
        parts = [*parts[: lines - 1], f"{words[: width - end - 1]}…{words[-end:]}"]
    return "<br>".join(html.escape(part, quote=False).replace("%{", "%&#123;") for part in parts)


def _wrapped(words: str, width: int) -> list[str]:
    """Codes break after an underscore or a comma."""
    marked = re.sub(r"([_,])(?=[^\s\d])", "\\1\0 ", words)
    longest = max(map(len, marked.split()), default=0)
    parts = textwrap.wrap(marked, max(width + 1, longest if longest <= width + _OVERLONG else 0))
    return [part.replace("\0 ", "").replace("\0", "") for part in parts]


def titled(label: str, unit: str) -> str:
    """A label with its unit, which is kept on one line."""
    unit = tr("years") if unit == "years" else unit
    if unit in label.lower().split():
        return label
    unit = unit.replace(" ", "\u00a0")
    return f"{label} ({unit})" if unit not in ("", "share", "%") else label


def tick_format(unit: str) -> Spec:
    if unit == "share":
        return {"tickformat": ".2~%", "hoverformat": ".2~%"}
    if unit == "year":
        return {"tickformat": "d", "hoverformat": "d"}
    return {"ticksuffix": "%" if unit == "%" else "", "hoverformat": ",.4~r", **_PLAIN}


def axis(label: str, unit: str = "", width: int = 34, **more: Any) -> Spec:
    title = titled(label, unit)
    title = title if len(unit) + 2 <= width else title.replace("\u00a0", " ")
    return {"title": {"text": text(title, width)}, **tick_format(unit), **more}


def indicator_axis(indicator: Indicator, width: int = 34, **more: Any) -> Spec:
    """An axis on which better is up, or to the right."""
    direction = {"autorange": "reversed"} if indicator.better == "less" else {}
    return axis(indicator.label, indicator.unit, width, **direction, **more)


def colour(position: int) -> str:
    return COLOURS[position % len(COLOURS)]


def letter_colour(letter: str) -> str:
    return LETTER_COLOURS[(ord(letter) - ord("A")) % len(LETTER_COLOURS)] if letter else INK


def marker(position: int, **more: Any) -> Spec:
    turn = position + position // len(COLOURS)  # when the colours come round again, shapes shift
    return {"color": colour(position), "symbol": MARKERS[turn % len(MARKERS)], **more}


def translucent(hex_colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def shaded(hex_colour: str, lightness: float) -> str:
    """Darker below 1, and lighter above."""
    channels = bytes.fromhex(hex_colour[1:])
    if lightness <= 1:
        return "#" + bytes(round(each * lightness) for each in channels).hex()
    return "#" + bytes(round(255 - (255 - each) * (2 - lightness)) for each in channels).hex()


def directed(title: str, indicator: Indicator) -> str:
    """A title that says so when up is not better."""
    return title if indicator.better == "more" else tr("{title}: lower is better", title=title)


def ring(size: int = 20) -> Spec:
    """The marker of the best rule."""
    return {"symbol": "circle-open", "size": size, "color": INK, "line": {"width": 3}}


def year_axis() -> Spec:
    return {"tickformat": "d"}
