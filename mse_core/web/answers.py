"""The sentence that opens a page."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from dash import html

from mse_core.analysis import deadlock, sentences
from mse_core.analysis.caution import caution
from mse_core.decision.valuation import Valuation
from mse_core.glossary import GLOSSARY
from mse_core.results import Indicator, Ints
from mse_core.web import controls
from mse_core.web.controls import term
from mse_core.web.scene import Scene
from mse_core.web.tables import emphasised, rule_code, rule_words, shortlist_button
from mse_core.words import listing, lowered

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


def aside(scene: Scene, opening: str, spec: str) -> html.Div:
    """A rule worth a look, with the button that shortlists it."""
    words = html.P([html.B(f"{opening} "), *rule_words(scene, spec)])
    return html.Div([words, shortlist_button(scene, spec)], className="aside")


def no_winner(scene: Scene) -> list[Any]:
    opening, _, rest = deadlock.no_winner(scene.valuation, on_sliders=True).partition(". ")
    parts: list[Any] = [lead(opening.rstrip(".") + ".", rest)]
    if eased := deadlock.eased_preferences(scene.valuation):
        binding = controls.bind("preferences", rebuild=True)
        parts.append(controls.button("Make this change", binding, eased.model_dump()))
    return parts


def described(scene: Scene, opening: str, valuation: Valuation, row: int, *more: Any) -> list[Any]:
    """A rule, what it gives, what it gives up and its utility, then any `more` short facts."""
    spec = valuation.results.rules["rule"].iloc[row]
    gives_up = sentences.gives_up(valuation, row, among=scene.valuation)
    gives = f"It gives {sentences.gives(valuation, row)}. {gives_up}"
    utility = html.B(sentences.show_utility(valuation, valuation.utility[row]))
    label = term("utility", sentences.utility_label(valuation.preferences))
    return [
        lead(opening, *emphasised(scene.source.describe(spec))),
        html.P(with_objectives(gives, valuation.objectives.values())),
        facts(rule_code(spec), [label, " ", utility], *more),
    ]


def close_call(valuation: Valuation, rows: Ints | None = None) -> list[Any]:
    return with_terms(
        sentences.close_call(valuation, rows), {sentences.TOO_CLOSE: GLOSSARY["too close to call"]}
    )


def best_rule(scene: Scene) -> list[Any]:
    valuation, best = scene.valuation, scene.valuation.best
    if best is None:
        return no_winner(scene)
    more = (
        sentences.acceptable(valuation),
        sentences.priority(valuation),
        close_call(valuation),
        _outscored(scene, best),
    )
    return [*described(scene, "Best rule:", valuation, best, *more), *cautions(scene, best)]


def _outscored(scene: Scene, best: int) -> str:
    """The shortlist may hold rules from outside the candidates, and one of them may be better."""
    if not scene.shortlist:
        return ""
    listed = scene.value_rules(list(scene.shortlist))
    if listed.best is None or listed.merit[listed.best] <= scene.valuation.merit[best]:
        return ""
    spec, tag = list(scene.shortlist.items())[listed.best]
    if spec in scene.evaluation.rows:
        return ""
    score = sentences.show_utility(listed, listed.utility[listed.best])
    return f"Shortlisted rule {tag} is not one of these candidates, and scores higher: {score}"


def too_risky(scene: Scene, valuation: Valuation, row: int) -> list[html.P]:
    """Someone who has set a risk limit of their own needs no word of the study's."""
    risk, required = scene.source.risk, [each.indicator for each in scene.preferences.requirements]
    if scene.source.study is None or risk is None or risk.indicator in required:
        return []
    words = caution(risk, valuation.results, row)
    return [warning(words, " Set a ", term("risk limit"), " to exclude it.")] if words else []


def cautions(scene: Scene, row: int) -> list[html.P]:
    valuation, notes = scene.valuation, list[html.P]()
    if missed := sentences.failures(valuation, row):
        notes.append(warning(f"Adding up hides a failure: it misses {listing(missed)}."))
    notes += too_risky(scene, valuation, row)
    if risks := sentences.risk_warnings(valuation, row):
        again = controls.button(
            "Rerun the leaders", controls.bind("rerun", show="rerun"), True, "link"
        )
        notes.append(warning(" ".join(risks), " ", again))
    return notes + list(map(warning, sentences.coverage(valuation, row)))
