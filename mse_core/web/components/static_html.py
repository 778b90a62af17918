"""Many static components as one.

Dash consults every component on the page many times in each callback, so a few large tables make
every slider lag. assets/regions.js puts the markup in place.
"""

from typing import Any

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup, escape

_VOID = {"br", "wbr", "input", "img"}


def static_html(inside: Any, **attributes: Any) -> html.Div:
    """A div of plain html components, none of which a callback uses."""
    return html.Div(**attributes, **{"data-html": str(markup(inside))})  # type: ignore[arg-type]


def element(tag: str, *children: Any, **attributes: Any) -> Markup:
    """For the tags that Dash has no component for."""
    pairs = "".join(
        _attribute(k, v) for k, v in attributes.items() if v is not None and v is not False
    )
    return Markup(f"<{tag}{pairs}>" + ("" if tag in _VOID else f"{markup(children)}</{tag}>"))


def markup(node: Any) -> Markup:
    """All text is escaped, unless it is Markup already."""
    if isinstance(node, list | tuple):
        return Markup("".join(map(markup, node)))
    if not isinstance(node, Component):
        return Markup() if node is None else escape(node)
    props = node.to_plotly_json()["props"]
    return element(type(node).__name__.lower(), props.pop("children", None), **props)


def _attribute(name: str, value: Any) -> str:
    if isinstance(value, dict):
        value = ";".join(f"{key}:{each}" for key, each in value.items())
    return f' {"class" if name == "className" else name.lower()}="{escape(value)}"'
