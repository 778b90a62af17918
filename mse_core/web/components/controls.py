"""Sliders, menus and buttons. Each carries a binding, which assets/view.js applies to the view."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from mse_core.text.glossary import GLOSSARY
from mse_core.text.language import tr, translated
from mse_core.web.components.bindings import Binding
from mse_core.web.components.static_html import element

SLOT = "\0"
"""Stands in a sentence for something that `filled` puts there."""


def data(**values: Any) -> dict[str, Any]:
    """HTML data attributes holding JSON."""
    return {f"data-{name}": json.dumps(each, default=Binding.json) for name, each in values.items()}


def aria(**values: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in values.items()}


def filled(sentence: str, part: Any) -> list[Any]:
    before, _, after = sentence.partition(SLOT)
    return [before, part, after]


def tip(explanation: str) -> dict[str, Any]:
    """Attributes with which an element explains itself on hover, focus or tap."""
    marks = {"data-tip": explanation, "aria-description": explanation, "tabIndex": 0}
    return marks if explanation else {}


def explained(text: Any, explanation: str) -> Component:
    return html.Span(text, className="term" if explanation else None, **tip(explanation))


def term(name: str, text: str | None = None) -> Component:
    return explained(text or translated(name), translated(GLOSSARY[name]))


def range_input(
    name: str, binding: Binding, steps: Mapping[Any, str], at: int, words: str, **more: Any
) -> Markup:
    """A native slider over some values, each with its own words. It stands at the place `at`."""
    return element(
        "input", type="range", min=0, max=len(steps) - 1, value=at,
        style={"--at": round(at / max(len(steps) - 1, 1), 4)},
        **data(bind=binding.also(steps=list(steps)), words=list(steps.values())),
        **aria(label=name, valuetext=words), **more,
    )  # fmt: skip


def stepped(
    label: str,
    binding: Binding,
    value: Any,
    steps: Mapping[Any, str],
    explanation: str = "",
    name: str | None = None,
    **marks: Any,
) -> html.Div:
    """A slider with its value written beside the label."""
    control = range_input(
        name or label, binding, steps, list(steps).index(value), steps[value], **marks
    )
    readout = html.B(steps[value], className="readout")
    return html.Div([explained(label, explanation), readout, control], className="slider")


def evenly(
    span: tuple[float, float, float], value: float, show: Callable[[float], str]
) -> dict[float, str]:
    """The steps over (lowest, highest, step), and a value that may lie between or beyond them."""
    low, high, step = span
    count = int((high - low) / step + 1e-9)
    values = {float(f"{low + k * step:.12g}") for k in range(count + 1)}
    return {each: show(each) for each in sorted({*values, value})}


def select(label: str, value: Any, options: Sequence[tuple[Any, str]], **marks: Any) -> html.Span:
    """A native menu of (value, words). It lies unseen over its words, which can therefore wrap."""
    wanted = json.dumps(value)
    encoded = [(json.dumps(each), words) for each, words in options]
    chosen = next((words for each, words in encoded if each == wanted), None)
    choices = [html.Option(words, value=k, selected=k == wanted) for k, words in encoded]
    if chosen is None:
        choices.insert(0, html.Option(label, selected=True, disabled=True))
    control = html.Select(choices, **aria(label=label), **marks)
    return html.Span(
        [html.Span(chosen or label, **aria(hidden="true")), control], className="select"
    )


def menu(label: str, binding: Binding, value: Any, options: Sequence[tuple[Any, str]]) -> html.Div:
    control = select(label, value, options, **data(bind=binding))
    return html.Div([html.Span(label), control], className="menu")


def button(text: Any, binding: Binding, value: Any, kind: str = "", **more: Any) -> html.Button:
    return html.Button(text, type="button", className=kind, **data(bind=binding, set=value), **more)


def action(text: str, name: str, kind: str = "", **more: Any) -> html.Button:
    """A button for one of the actions in assets/actions.js."""
    return html.Button(text, type="button", className=kind, **data(action=name), **more)


def dropdown(title: str, *items: Any, kind: str = "", **more: Any) -> html.Details:
    return html.Details([html.Summary(title, **more), html.Div(items)], className=f"more {kind}")


def downloads(*items: Any) -> html.Details:
    return dropdown("⤓", *items, kind="downloads", **aria(label=tr("Download")))


def group(title: Any, *children: Any) -> html.Section:
    return html.Section([html.H2(title), *children], className="group")


def folded(title: str, *children: Any, is_open: bool = False) -> html.Details:
    marks: dict[str, Any] = {"data-fold": title}
    return html.Details([html.Summary(title), *children], className="group", open=is_open, **marks)
