"""The whole ranking: a compact table that sorts, with near-copies folded under their leader."""

import math
from typing import Any

import numpy as np
from dash import html

from mse_core.decision.options import fold
from mse_core.decision.relaxation import nearest
from mse_core.decision.risk import beyond
from mse_core.figures.card import badge
from mse_core.results import Floats, Ints
from mse_core.text import sentences
from mse_core.text.language import tr
from mse_core.text.methods import utility_label
from mse_core.text.numbers import number, quantity
from mse_core.text.warnings import SIGN
from mse_core.web.components import controls, rule_lists
from mse_core.web.components.bindings import bind
from mse_core.web.components.tables import figure_cell, table
from mse_core.web.state.page_context import PageContext

_ON_A_PAGE = 15


def _sort_key(context: PageContext, column: str | None) -> Floats | None:
    """Lowest first; so for an objective, best first."""
    rules, valuation = context.evaluation.results.rules, context.valuation
    if column in valuation.objectives:
        return -valuation.signed(column)
    return np.asarray(rules[column].rank(), dtype=np.float64) if column in rules else None


def _rows(context: PageContext) -> tuple[list[int], dict[int, Ints]]:
    """In the order shown, with each leader's near-copies. Those ruled out come last."""
    valuation, choice, picked = context.valuation, context.view.ranking, context.picked
    order = valuation.order if picked is None else valuation.order[picked[valuation.order]]
    able, out = order[valuation.eligible[order]], order[~valuation.eligible[order]]
    if (key := _sort_key(context, choice.sort)) is not None:
        key = -key if choice.reverse else key
        return [*able[np.argsort(key[able], kind="stable")], *out[np.argsort(key[out])]], {}
    folded = valuation.results.remember(
        ("folded", context.preferences.model_dump_json(), context.view.box),
        lambda: fold(context.outcomes, able, [context.evaluation.rows[k] for k in context.options]),
    )
    opened, rows = context.evaluation.rows.get(choice.unfolded or ""), list[int]()
    for leader, copies in folded.items():
        rows += [leader, *copies] if leader == opened else [leader]
    return rows + nearest(valuation, out, len(out)), folded


def _sorter(context: PageContext, column: str | None, title: str) -> html.Th:
    choice = context.view.ranking
    active = choice.sort == column
    wanted = {"sort": column, "reverse": bool(active and column and not choice.reverse)}
    way = "descending" if choice.reverse else "ascending"
    marks = controls.aria(sort=way) if active else {}
    return html.Th(controls.button(title, bind("ranking"), wanted), **marks)


def _place(context: PageContext, row: int, place: str, copies: Ints | None) -> html.Td:
    spec, choice = context.evaluation.specs[row], context.view.ranking
    letter = context.options.get(spec) or context.shortlist.get(spec)
    parts: list[Any] = [controls.button(badge(letter) if letter else place, bind("pointed"), spec)]
    if copies is not None and len(copies):
        is_open = choice.unfolded == spec
        about = controls.aria(expanded=str(is_open).lower()) | {"title": tr("Near-copies")}
        words, binding = (
            f"{'−' if is_open else '+'}{number(len(copies))}",
            bind("ranking", "unfolded"),
        )
        parts.append(controls.button(words, binding, None if is_open else spec, "copies", **about))
    kind = "place" if copies is not None or choice.sort or place == "–" else "place copy"
    return html.Td(parts, className=kind, **controls.data(point=spec))


def ranking_table(context: PageContext) -> list[Any]:
    valuation, source, rules = context.valuation, context.source, context.evaluation.results.rules
    everyone, folded = _rows(context)
    pages = max(math.ceil(len(everyone) / _ON_A_PAGE), 1)
    page = min(context.view.ranking.page, pages - 1)
    rows = everyone[page * _ON_A_PAGE :][:_ON_A_PAGE]
    shown = rules.iloc[rows]
    settings = {
        name: source.parameter(shown["family"][shown[name].notna()].iloc[0], name)
        for name in rules.columns[2:]
        if shown[name].notna().any() and rules[name].nunique() > 1
    }
    named = "family" if settings else "rule"
    risky = beyond(source.risk, valuation.results) if source.risk and source.study else None

    def setting(row: int, name: str) -> html.Td:
        value = rules[name].iloc[row]
        if isinstance(value, str) or np.isnan(value):
            return figure_cell(value if isinstance(value, str) else "")
        unit = source.parameter(rules["family"].iloc[row], name).unit
        return figure_cell(quantity(value, unit if unit in ("share", "year") else "", 4))

    body = [
        [
            _place(context, row, place, folded.get(row)),
            [
                source.families[rules["family"].iloc[row]] if settings else rules["rule"].iloc[row],
                f" {SIGN}" if risky is not None and risky[row] else "",
            ],
            *rule_lists.figures(valuation, row),
            *(setting(row, name) for name in settings),
        ]
        for row, place in zip(rows, sentences.places(valuation, rows), strict=True)
    ]
    head = [
        _sorter(context, None, tr("No.")),
        _sorter(context, named, tr("Rule")),
        *(_sorter(context, k, rule_lists.heading(v)) for k, v in valuation.objectives.items()),
        utility_label(valuation.preferences),
        *(_sorter(context, name, each.label) for name, each in settings.items()),
    ]
    turns = [
        controls.button(
            sign,
            bind("ranking", "page"),
            to,
            disabled=not 0 <= to < pages,
            **controls.aria(label=words),
        )
        for sign, to, words in (("‹", page - 1, tr("Previous")), ("›", page + 1, tr("Next")))
    ]
    pager = html.Div(
        [turns[0], f"{number(page + 1)} / {number(pages)}", turns[1]], className="row pager"
    )
    return [
        table(tr("Ranking"), head, body, "ranking", "/ranking.csv"),
        pager if pages > 1 else None,
    ]
