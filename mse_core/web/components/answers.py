"""The sentence that opens a page."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from dash import html

from mse_core.decision.diagnostics import Diagnostic, NoWinner, UnprovenLimit
from mse_core.decision.easing import eased_preferences
from mse_core.decision.valuation import Valuation
from mse_core.results import Indicator, Ints
from mse_core.text import conflicts, sentences
from mse_core.text.glossary import GLOSSARY
from mse_core.text.methods import show_utility, utility_label
from mse_core.text.numbers import lowered
from mse_core.text.warnings import sentence
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.controls import term
from mse_core.web.components.tables import emphasised, rule_code, rule_words, shortlist_button
from mse_core.web.state.page_context import PageContext

NO_MODEL = (
    "Imported results are kept as means over years, without a model. So there is no course through "
    "time or rule's shape to draw, and no setting between those in the file."
)


def lead(opening: str, *sentence: Any) -> html.P:
    return html.P([html.B(f"{opening} "), *sentence], className="lead")


def warning(*children: Any) -> html.P:
    return html.P(list(children), className="warning")


def facts(*items: Any) -> html.P:
    return html.P(
        [html.Span(item) for item in items if item not in (None, "", [])], className="facts"
    )


def with_terms(text: str, meanings: Mapping[str, str]) -> list[Any]:
    """The text, in which each of these terms explains itself where it first appears."""
    unexplained = dict(meanings)
    terms = "|".join(map(re.escape, sorted(meanings, key=len, reverse=True)))
    return [
        controls.explained(part, unexplained.pop(part)) if unexplained.get(part) else part
        for part in re.split(rf"(?<!\w)({terms})(?!\w)", text)
        if part
    ]


def with_objectives(text: str, objectives: Iterable[Indicator]) -> list[Any]:
    return with_terms(text, {lowered(each.label): each.help for each in objectives})


def aside(context: PageContext, opening: str, spec: str) -> html.Div:
    """A rule worth a look, with the button that shortlists it."""
    words = html.P([html.B(f"{opening} "), *rule_words(context, spec)])
    return html.Div([words, shortlist_button(context, spec)], className="aside")


def no_winner(context: PageContext) -> list[Any]:
    parts: list[Any] = [lead(*conflicts.no_winner(context.valuation, on_sliders=True))]
    if eased := eased_preferences(context.valuation):
        binding = bind("preferences", rebuild=True)
        parts.append(controls.button("Make this change", binding, eased.model_dump()))
    return parts + cautions(k for k in context.warnings() if not isinstance(k, NoWinner))


def described(
    context: PageContext, opening: str, valuation: Valuation, row: int, *more: Any
) -> list[Any]:
    """A rule, what it gives, what it gives up and its utility, then any `more` short facts."""
    spec = valuation.results.rules["rule"].iloc[row]
    gives_up = sentences.gives_up(valuation, row, among=context.valuation)
    gives = f"It gives {sentences.gives(valuation, row)}. {gives_up}"
    utility = html.B(show_utility(valuation, valuation.utility[row]))
    label = term("utility", utility_label(valuation.preferences))
    return [
        lead(opening, *emphasised(context.source.describe(spec))),
        html.P(with_objectives(gives, valuation.objectives.values())),
        facts(rule_code(spec), [label, " ", utility], *more),
    ]


def close_call(valuation: Valuation, rows: Ints | None = None) -> list[Any]:
    return with_terms(
        sentences.close_call(valuation, rows), {sentences.TOO_CLOSE: GLOSSARY["too close to call"]}
    )


def best_rule(context: PageContext) -> list[Any]:
    valuation, best = context.valuation, context.valuation.best
    if best is None:
        return no_winner(context)
    more = (
        sentences.acceptable(valuation),
        sentences.priority(valuation),
        close_call(valuation),
        _outscored(context, best),
    )
    return [
        *described(context, "Best rule:", valuation, best, *more),
        *cautions(context.warnings()),
    ]


def _outscored(context: PageContext, best: int) -> str:
    """The shortlist may hold rules from outside the candidates, and one of them may be better."""
    if not context.shortlist:
        return ""
    listed = context.value_rules(list(context.shortlist))
    if listed.best is None or listed.merit[listed.best] <= context.valuation.merit[best]:
        return ""
    spec, tag = list(context.shortlist.items())[listed.best]
    if spec in context.evaluation.rows:
        return ""
    score = show_utility(listed, listed.utility[listed.best])
    return f"Shortlisted rule {tag} is not one of these candidates, and scores higher: {score}"


def cautions(warnings: Iterable[Diagnostic]) -> list[html.P]:
    again = controls.button("Rerun the leaders", bind("rerun", show="rerun"), True, "link")
    return [
        warning(sentence(each), " ", again if isinstance(each, UnprovenLimit) else None)
        for each in warnings
    ]
