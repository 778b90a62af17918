"""The first-visit guide on the trade-off page. assets/guide.js steps through it."""

from dash import html

from mse_core.web.components import controls
from mse_core.web.components.static_html import static_html

_STEPS = {
    "m": (
        "The least you accept (m).",
        "Each point is a rule, coloured by its kind. Drag the left handle, and those that fall "
        "short fade.",
    ),
    "l": ("What is enough (l).", "Drag the right handle. Beyond it, more earns a rule nothing."),
    "weight": (
        "What matters most.",
        "Drag a weight to the right, and that objective counts for more.",
    ),
    "frontier": (
        "The frontier.",
        "Along the solid line, a gain in one thing costs some of the other. The ring is the best "
        "rule for your settings.",
    ),
}


def guide() -> html.Div:
    steps = [
        html.P([html.B(title), f" {words}"], hidden=True, **controls.data(step=name))
        for name, (title, words) in _STEPS.items()
    ]
    buttons = [
        controls.action("Next", "guide-next", "primary"),
        controls.action("Skip", "guide-skip"),
    ]
    named = controls.aria(label="Guide", live="polite")
    return static_html(
        [*steps, html.Div(buttons, className="row")], id="guide", role="region", **named
    )
