"""The sentence that opens a page."""

from typing import Any

from dash import html

from mse_core.analysis import sentences
from mse_core.decision.resampling import nearly_level, too_close
from mse_core.decision.valuation import Valuation
from mse_core.results import Ints
from mse_core.web import controls
from mse_core.web.controls import term
from mse_core.web.scene import Scene
from mse_core.web.tables import rule_code, rule_words, shortlist_button
from mse_core.words import counted, listing

NO_MODEL = (
    "Imported results are kept as means over years, without a model. So there is no course through "
    "time or rule's shape to draw, and no setting between those in the file."
)
_RIVALS = 4


def lead(opening: str, sentence: str) -> html.P:
    return html.P([html.B(f"{opening} "), sentence], className="lead")


def warning(*children: Any) -> html.P:
    return html.P(list(children), className="warning")


def facts(*items: Any) -> html.P:
    return html.P(
        [html.Span(item) for item in items if item not in (None, "", [])], className="facts"
    )


def aside(scene: Scene, opening: str, spec: str) -> html.Div:
    """A rule worth a look, with the button that shortlists it."""
    words = html.P([html.B(f"{opening} "), *rule_words(scene, spec)])
    return html.Div([words, shortlist_button(scene, spec)], className="aside")


def no_winner(scene: Scene) -> list[Any]:
    opening, _, rest = sentences.no_winner(scene.valuation).partition(". ")
    return [lead(opening.rstrip(".") + ".", rest)]


def described(scene: Scene, opening: str, valuation: Valuation, row: int, *more: Any) -> list[Any]:
    """A rule, what it gives, what it gives up and its utility, then any `more` short facts."""
    spec = valuation.results.rules["rule"].iloc[row]
    gives_up = sentences.gives_up(valuation, row, among=scene.valuation)
    utility = html.B(sentences.show_utility(valuation, valuation.utility[row]))
    label = term("utility", sentences.utility_label(valuation.preferences))
    return [
        lead(opening, scene.source.describe(spec)),
        html.P(f"It gives {sentences.gives(valuation, row)}. {gives_up}"),
        facts(rule_code(spec), [label, " ", utility], *more),
    ]


def close_call(valuation: Valuation, rows: Ints | None = None) -> list[Any]:
    """Which of the next few rules are within simulation error of the best of `rows`."""
    leaders = valuation.leaders(_RIVALS + 1, rows)
    untested = valuation.results.replicates == 1
    rivals = (nearly_level if untested else too_close)(valuation, leaders)
    if not (places := [f"{valuation.ranks[row]:,}" for row in rivals]):
        return []
    if untested:
        return [f"Within 1% of no. {listing(places)}, with no replicates to say if that is chance"]
    return [term("simulation error", "Too close to call"), f" with no. {listing(places)}"]


def best_rule(scene: Scene) -> list[Any]:
    valuation, best = scene.valuation, scene.valuation.best
    if best is None:
        return no_winner(scene)
    share = f"{valuation.acceptable.sum():,} of {counted(len(valuation.acceptable), 'rule')}"
    more = (f"{share} acceptable", close_call(valuation), _outscored(scene, best))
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
    return f"Shortlisted {tag}, which is not among them, scores higher: {score}"


def cautions(scene: Scene, row: int) -> list[html.P]:
    valuation, notes = scene.valuation, []
    if missed := sentences.failures(valuation, row):
        notes.append(warning(f"Adding up hides a failure: it misses {listing(missed)}."))
    if risks := sentences.risk_warnings(valuation, row):
        again = controls.button(
            "Rerun the leaders", controls.bind("rerun", show="rerun"), True, "link"
        )
        notes.append(warning(" ".join(risks), " ", again))
    return notes + list(map(warning, sentences.coverage(valuation, row)))
