"""Many static components as one.

Dash consults every component on the page many times in each callback, so a few large tables make
every slider lag. assets/controls.js puts the markup in place.
"""

from typing import Any

from dash import html
from dash.development.base_component import Component
from markupsafe import escape

_VOID = {"br", "wbr", "input"}


def static_html(inside: Any, **attributes: Any) -> html.Div:
    """A div of plain html components, none of which a callback uses."""
    return html.Div(**attributes, **{"data-flat": _markup(inside)})  # type: ignore[arg-type]


def _markup(node: Any) -> str:
    if isinstance(node, list | tuple):
        return "".join(map(_markup, node))
    if not isinstance(node, Component):
        return "" if node is None else str(escape(node))
    props = node.to_plotly_json()["props"]
    tag, inner = type(node).__name__.lower(), _markup(props.pop("children", None))
    attributes = "".join(
        _attribute(k, v) for k, v in props.items() if v is not None and v is not False
    )
    return f"<{tag}{attributes}>" + ("" if tag in _VOID else f"{inner}</{tag}>")


def _attribute(name: str, value: Any) -> str:
    if name == "style":
        value = ";".join(f"{key}:{each}" for key, each in value.items())
    return f' {"class" if name == "className" else name.lower()}="{escape(value)}"'
