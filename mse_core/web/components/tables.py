"""Rules in tables and sentences."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from mse_core.decision.valuation import Valuation
from mse_core.figures import style
from mse_core.results import Floats, Indicator
from mse_core.text.methods import show_utility, utility_label
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.static_html import static_html
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import MAX_SHORTLIST

_GLYPHS = "●◆■▲✚▼✖⬟"


def table(
    label: str, head: Sequence[Any], rows: Iterable[Sequence[Any]], kind: str = ""
) -> html.Div:
    """A table that scrolls by itself on a narrow screen. Cells may be html.Td already."""
    body = [
        html.Tr([cell if isinstance(cell, html.Td) else html.Td(cell) for cell in row])
        for row in rows
    ]
    return scrolling(label, head, [html.Tbody(body)], kind)


def scrolling(label: str, head: Sequence[Any], bodies: list[html.Tbody], kind: str) -> html.Div:
    grid = html.Table([html.Thead(html.Tr([html.Th(each) for each in head])), *bodies])
    named = controls.aria(label=label)
    return static_html(grid, className=f"table {kind}", tabIndex=0, role="region", **named)


def figure_cell(text: Any, **more: Any) -> html.Td:
    return html.Td(text, className="number", **more)


def family_mark(context: PageContext, family: str, shade: str = "") -> html.Span:
    position = context.position(family)
    return html.Span(
        _GLYPHS[style.MARKERS.index(style.marker(position)["symbol"])] + " ",
        style={"color": shade or style.colour(position)},
        title=context.source.families[family],
        **controls.aria(hidden="true"),
    )


def _to_rule(inside: Any, spec: str, kind: str) -> html.A:
    return html.A(
        inside, href="/rule", className=kind, **controls.data(bind=bind("rule"), set=spec)
    )


def rule_code(spec: str) -> html.A:
    """A rule's code, or on a phone a few words, leading to its page."""
    pieces = [part for piece in re.split("(?<=[:,])", spec) for part in (piece, html.Wbr())]
    return _to_rule([html.Code(pieces), html.Span("See this rule")], spec, "code")


def emphasised(sentence: str) -> list[Any]:
    """With its numbers in bold, since rules of one kind differ in nothing else."""
    parts = re.split(r"((?<![\w.])\d(?:[\d,.]*\d)?\b%?)", sentence)
    return [html.B(part) if at % 2 else part for at, part in enumerate(parts)]


def rule_words(context: PageContext, spec: str) -> list[Any]:
    """A rule's sentence, leading to its page, and its code unless the sentence is made from it."""
    sentence = _to_rule(emphasised(context.source.describe(spec)), spec, "sentence")
    return (
        [sentence, " ", html.Code(spec, className="spec")] if context.source.study else [sentence]
    )


def shortlist_button(context: PageContext, spec: str, long: bool = False) -> html.Button:
    listed = {context.source.name_of(each): each for each in context.view.shortlist}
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


def _title(indicator: Indicator) -> str:
    """A file's column name may wrap after an underscore."""
    return style.titled(indicator.label, indicator.unit).replace("_", "_\u200b")


def _objective_cell(indicator: Indicator, value: float) -> html.Td:
    return _labelled(indicator.figure(value), _title(indicator))


def _labelled(figure: Any, label: str) -> html.Td:
    """A phone has no room for columns, so there the style sheet puts the label in the cell."""
    return figure_cell(figure, **{"data-label": label})


@dataclass(frozen=True)
class Entry:
    """Two lines of a table: words above, and a remark and the valuation's `row` below."""

    row: int
    tag: str
    words: Any
    remark: str
    button: html.Button | None = None


def entry_table(
    label: str,
    heads: tuple[str, str],
    valuation: Valuation,
    entries: Sequence[Entry],
    scores: Floats,
) -> html.Div:
    score, objectives = utility_label(valuation.preferences), valuation.objectives
    titles = [controls.explained(_title(each), each.help) for each in objectives.values()]
    head = [*heads, *titles, controls.term("utility", score)]
    bodies = []
    for each in entries:
        upper = [html.Td(html.B(each.tag), rowSpan=2), html.Td(each.words, colSpan=len(head) - 1)]
        upper += [html.Td(each.button, rowSpan=2)] if each.button is not None else []
        lower = [
            html.Td(each.remark, className="rule remark"),
            *(_objective_cell(one, valuation.column(k)[each.row]) for k, one in objectives.items()),
            _labelled(html.B(show_utility(valuation, scores[each.row])), score),
        ]
        bodies.append(html.Tbody([html.Tr(upper), html.Tr(lower)]))
    buttons = (
        [controls.term("shortlist", "Shortlist")]
        if any(each.button is not None for each in entries)
        else []
    )
    return scrolling(label, head + buttons, bodies, "rules")


def rule_table(
    context: PageContext,
    valuation: Valuation,
    label: str,
    rows: Sequence[int],
    remarks: Sequence[str],
    first: tuple[str, Sequence[str]],
) -> html.Div:
    """Rules with their objectives, utility and a remark. `first` is the first column."""
    rules, entries = valuation.results.rules, []
    for row, tag, remark in zip(rows, first[1], remarks, strict=True):
        spec = rules["rule"].iloc[row]
        words = [family_mark(context, rules["family"].iloc[row]), *rule_words(context, spec)]
        tag += (
            f"\u00a0({context.shortlist[spec]})" if context.shortlist.get(spec, tag) != tag else ""
        )
        entries.append(Entry(row, tag, words, remark, shortlist_button(context, spec)))
    return entry_table(label, (first[0], "Rule"), valuation, entries, valuation.utility)
