"""Sliders, menus and buttons. Each carries a binding, which assets/view.js applies to the view."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from mse_core.text.glossary import GLOSSARY
from mse_core.web.components.bindings import Binding


def data(**values: Any) -> dict[str, Any]:
    """HTML data attributes holding JSON."""
    return {
        f"data-{name}": json.dumps(value, default=Binding.json) for name, value in values.items()
    }


def aria(**values: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in values.items()}


def explained(text: str, explanation: str) -> Component:
    """Text that explains itself on hover, focus or tap."""
    if not explanation:
        return html.Span(text)
    described = aria(description=explanation) | data(tip=explanation)
    return html.Span(text, className="term", tabIndex=0, **described)


def term(name: str, text: str | None = None) -> Component:
    return explained(text or name, GLOSSARY[name])


def _slider_id(binding: Binding, value: Any) -> dict[str, str]:
    return {"slider": json.dumps({**binding.json(), "from": value})}


def _slider(label: str, explanation: str, readout: dict[str, Any], control: Component) -> html.Div:
    heading = html.Div([explained(label, explanation), html.Span(className="readout")])
    return html.Div([heading, control], className="slider", **data(slider=readout))


def slider(
    label: str,
    binding: Binding,
    value: float,
    span: tuple[float, float, float],
    *,
    unit: str = "",
    explanation: str = "",
    name: str | None = None,
) -> html.Div:
    """A slider over (lowest, highest, step), with its value written beside the label."""
    control = dcc.Slider(
        min=min(span[0], value),
        max=max(span[1], value),
        step=span[2],
        value=value,
        id=_slider_id(binding, value),
        marks=None,
        allow_direct_input=False,
    )
    return _slider(label, explanation, {"names": [name or label], "unit": unit}, control)


def stepped(
    label: str,
    binding: Binding,
    value: Any,
    steps: Mapping[Any, str],
    explanation: str = "",
    name: str | None = None,
) -> html.Div:
    """A slider over a few values, each with its own words."""
    control = dcc.Slider(
        min=0,
        max=len(steps) - 1,
        step=1,
        value=list(steps).index(value),
        id=_slider_id(binding.also(steps=list(steps)), list(steps).index(value)),
        marks=None,
        allow_direct_input=False,
    )
    return _slider(
        label, explanation, {"names": [name or label], "words": list(steps.values())}, control
    )


def thresholds(label: str, binding: Binding, m: float, l: float) -> html.Div:  # noqa: E741
    control = dcc.RangeSlider(
        min=0,
        max=1,
        step=0.01,
        value=[m, l],
        id=_slider_id(binding.also(keys=["m", "l"]), [m, l]),
        marks=None,
        allow_direct_input=False,
    )
    names = [f"{label}: least acceptable (m)", f"{label}: enough (l)"]
    return html.Div(control, className="slider", **data(slider={"names": names}))


def menu(
    label: str, binding: Binding, value: Any, options: Sequence[tuple[Any, str]], kind: str = ""
) -> html.Label:
    """A native menu of (value, words), which phones and screen readers handle best."""
    choices = [html.Option(words, value=json.dumps(each)) for each, words in options]
    chosen = data(bind=binding, value=json.dumps(value))
    select = html.Select(choices, **chosen, **aria(label=label))
    return html.Label([html.Span(label), select], className=f"menu {kind}")


def button(text: str, binding: Binding, value: Any, kind: str = "", **more: Any) -> html.Button:
    return html.Button(text, className=kind, **data(bind=binding, set=value), **more)


def action(text: str, name: str, kind: str = "", **more: Any) -> html.Button:
    """A button for one of the actions in assets/actions.js."""
    return html.Button(text, type="button", className=kind, **data(action=name), **more)


def group(title: Any, *children: Any) -> html.Section:
    return html.Section([html.H2(title), *children], className="group")


def folded(title: str, *children: Any, is_open: bool = False) -> html.Details:
    return html.Details([html.Summary(title), *children], className="group", open=is_open)
