"""Controls that send the facilitator's commands, through assets/room.js."""

from collections.abc import Sequence
from typing import Any

from dash import html

from mse_core.web.components import controls


def command(text: Any, name: str, value: Any = None, kind: str = "", **more: Any) -> html.Button:
    marks = controls.data(command=name, argument=value)
    return html.Button(text, type="button", className=kind, **marks, **more)


def choice(label: str, name: str, value: Any, options: Sequence[tuple[Any, str]]) -> html.Span:
    return controls.select(label, value, options, **controls.data(command=name))


def setting(label: str, name: str, value: Any, options: Sequence[tuple[Any, str]]) -> html.Div:
    return html.Div([html.Span(label), choice(label, name, value, options)], className="menu")
