"""Rules in tables and sentences."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from dash import html

from mse_core.analysis import sentences
from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.web import controls
from mse_core.web.controls import bind
from mse_core.web.flat import flat
from mse_core.web.scene import Scene
from mse_core.web.view import MAX_SHORTLIST

_GLYPHS = "●◆■▲✚▼✖⬟"


def table(
    label: str, head: Sequence[Any], rows: Iterable[Sequence[Any]], kind: str = ""
) -> html.Div:
    """A table that scrolls by itself on a narrow screen. Cells may be html.Td already."""
    body = [
        html.Tr([cell if isinstance(cell, html.Td) else html.Td(cell) for cell in row])
        for row in rows
    ]
    return _scrolling(label, head, [html.Tbody(body)], kind)


def _scrolling(label: str, head: Sequence[Any], bodies: list[html.Tbody], kind: str) -> html.Div:
    grid = html.Table([html.Thead(html.Tr([html.Th(each) for each in head])), *bodies])
    named = controls.aria(label=label)
    return flat(grid, className=f"table {kind}", tabIndex=0, role="region", **named)


def figure_cell(text: Any, **more: Any) -> html.Td:
    return html.Td(text, className="number", **more)


def family_mark(scene: Scene, family: str) -> html.Span:
    position = scene.position(family)
    return html.Span(
        _GLYPHS[style.MARKERS.index(style.marker(position)["symbol"])] + " ",
        style={"color": style.colour(position)},
        title=scene.source.families[family],
        **controls.aria(hidden="true"),
    )


def rule_link(scene: Scene, spec: str) -> html.A:
    """A rule's code, leading to its page."""
    pieces = [part for piece in re.split("(?<=[:,])", spec) for part in (piece, html.Wbr())]
    return html.A(html.Code(pieces), href="/rule", **controls.data(bind=bind("rule"), set=spec))


def rule_words(scene: Scene, spec: str) -> list[Any]:
    """A rule's sentence and code; an imported rule's sentence may only repeat its code."""
    sentence, link = scene.source.describe(spec), rule_link(scene, spec)
    repeats = re.findall(r"\w+", sentence) == re.findall(r"\w+", spec)
    return [link] if repeats else [sentence, " ", link]


def shortlist_button(scene: Scene, spec: str, long: bool = False) -> html.Button:
    listed = {scene.source.name_of(each): each for each in scene.view.shortlist}
    full = len(listed) >= MAX_SHORTLIST and spec not in listed
    words = ("Remove", "Add", "Full")
    if long:
        words = ("Remove from shortlist", "Add to shortlist", "The shortlist is full")
    return controls.button(
        words[2] if full else words[spec not in listed],
        bind("shortlist", toggle=True),
        listed.get(spec, spec),
        "primary" if long and spec not in listed else "",
        disabled=full,
    )


def objective_heads(valuation: Valuation) -> list[Any]:
    return [
        controls.explained(style.titled(each.label, each.unit).replace("_", "_\u200b"), each.help)
        for each in valuation.objectives.values()
    ]


def objective_cells(valuation: Valuation, row: int) -> list[html.Td]:
    return [
        figure_cell(
            each.model_copy(update={"unit": _kept(each.unit)}).show(valuation.column(k)[row])
        )
        for k, each in valuation.objectives.items()
    ]


def _kept(unit: str) -> str:
    """The part of a unit that stays with the number; the rest is in the column's heading."""
    return unit if unit in ("share", "%") else ""


def rule_table(
    scene: Scene,
    valuation: Valuation,
    label: str,
    rows: Sequence[int],
    remarks: Sequence[str],
    first: tuple[str, Sequence[Any]],
) -> html.Div:
    """Rules with their objectives, utility and a remark. `first` is the first column."""
    rules = valuation.results.rules
    head = [
        first[0],
        "Rule",
        *objective_heads(valuation),
        controls.term("utility", sentences.utility_label(valuation.preferences)),
        controls.term("shortlist", "Shortlist"),
    ]
    bodies = []
    for row, lead, remark in zip(rows, first[1], remarks, strict=True):
        spec = rules["rule"].iloc[row]
        sentence: list[Any] = [
            family_mark(scene, rules["family"].iloc[row]),
            scene.source.describe(spec),
        ]
        upper = [
            html.Td(html.B(lead), rowSpan=2),
            html.Td(sentence, colSpan=len(head) - 2),
            html.Td(shortlist_button(scene, spec), rowSpan=2),
        ]
        lower = [
            html.Td(
                [rule_link(scene, spec), html.Div(remark, className="remark")], className="rule"
            ),
            *objective_cells(valuation, row),
            figure_cell(html.B(sentences.show_utility(valuation, valuation.utility[row]))),
        ]
        bodies.append(html.Tbody([html.Tr(upper), html.Tr(lower)]))
    return _scrolling(label, head, bodies, "rules")
