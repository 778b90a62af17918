"""Short statements on a page."""

from typing import Any

from dash import html


def lead(opening: str, *sentence: Any) -> html.P:
    return html.P([html.B(f"{opening} "), *sentence], className="lead")


def warning(*children: Any) -> html.P:
    return html.P(list(children), className="warning")


def hint(*children: Any) -> html.P:
    return html.P(list(children), className="hint")
