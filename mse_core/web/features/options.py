"""The best rule and the options that differ from it: one as a card, and the others as trades."""

from typing import Any

from dash import html

from mse_core.decision.options import near_copies, trade
from mse_core.figures.card import Card, badge, render, traded
from mse_core.text import sentences
from mse_core.text.glossary import GLOSSARY
from mse_core.text.language import tr, translated
from mse_core.text.numbers import lowered, number
from mse_core.web.components import cards, controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.static_html import markup
from mse_core.web.state.page_context import PageContext


def names(context: PageContext) -> dict[str, str]:
    """Each option is named for what it gains most. Of two that gain the same, one gains more."""
    valuation, rows = context.valuation, context.evaluation.rows
    best, *others = context.options
    gains = {k: trade(valuation, context.value_rules([k]), rows[best]).gain for k in others}
    found = {best: tr("Best on balance") if context.picked is None else tr("Best of these")}
    for spec, gain in gains.items():
        if gain is None:
            found[spec] = sentences.standing(context.value_rules([spec]), valuation)
            continue
        label, values = lowered(valuation.objectives[gain].label), valuation.signed(gain)
        is_top = all(values[rows[spec]] > values[rows[k]] for k in others if k != spec)
        found[spec] = (
            tr("Best on {label}", label=label) if is_top else tr("Better on {label}", label=label)
        )
    return found


def _trade(context: PageContext, spec: str, named: bool = False) -> Any:
    """Against the best rule."""
    rule, best = context.value_rules([spec]), context.evaluation.rows[next(iter(context.options))]
    return traded(rule, context.valuation, best, trade(context.valuation, rule, best), named)


def option_card(context: PageContext, spec: str, name: str) -> Card:
    row, facts = context.evaluation.rows.get(spec), list[Any]()
    if spec == next(iter(context.options), None):
        facts.append(cards.close_call(sentences.close_call(context.valuation, context.ranked)))
    elif context.options:
        facts.append(_trade(context, spec))
    if (
        row is not None
        and (count := len(near_copies(context.outcomes, context.ranked, row)) - 1) > 0
    ):
        alike = tr("+{number} alike", number=number(count))
        facts.insert(0, controls.explained(alike, translated(GLOSSARY["near-copies"])))
    letter = context.options.get(spec) or context.shortlist.get(spec, "")
    return cards.card_of(context, spec, letter, name, *facts)


def _row(context: PageContext, spec: str, name: str) -> html.Button:
    is_best = spec == next(iter(context.options))
    warned = None if context.dragging else cards.gravest(context.warnings(spec))
    words = html.Span([html.B([name, warned]), None if is_best else _trade(context, spec, True)])
    inside = markup([badge(context.options[spec]), words])
    marks = controls.data(option=spec)
    return controls.button(inside, bind("pointed"), None if is_best else spec, "option", **marks)


def options(context: PageContext) -> list[Any]:
    pointed = context.view.pointed and context.source.name_of(context.view.pointed)
    if not pointed and context.valuation.best is None:
        return cards.no_winner(context)
    named = names(context) if context.options else {}
    if not (pointed or named) and context.picked is not None:  # nothing in the box can win
        inside = context.valuation.order[context.picked[context.valuation.order]]
        if not len(inside):
            return [html.Section(html.H2(tr("No rule lies in the box.")), className="no-winner")]
        pointed = context.evaluation.specs[inside[0]]
    opened = pointed or next(iter(named))
    if opened not in named:
        standing = sentences.standing(context.value_rules([opened]), context.valuation)
        named = {opened: standing} | named
    return [
        render([option_card(context, spec, name)]) if spec == opened else _row(context, spec, name)
        for spec, name in named.items()
    ]
