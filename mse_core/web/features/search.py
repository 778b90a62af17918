"""'Find a better rule', on the pages that offer it."""

from typing import Any

from dash import Output, html

from mse_core.ranking.tuning import Searcher, SearchResult, Space
from mse_core.simulation.jobs import Runner
from mse_core.text import tuning
from mse_core.text.warnings import sentence
from mse_core.web.components import answers, controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.tables import rule_table
from mse_core.web.state.callbacks import live
from mse_core.web.state.page_context import PageContext


def search_button(context: PageContext, family: str, fixed: dict[str, float]) -> html.Button | None:
    """Searches the family, keeping these parameters as they are."""
    if context.source.study is None:
        return None
    spec = f"{family}:" + ",".join(f"{name}={value:.12g}" for name, value in fixed.items())
    return controls.button("Find a better rule", bind("search", show="search"), spec, "link")


def search_section() -> html.Section:
    return html.Section(id="search")


@live(Output("search", "children"), shows_errors=True)
def _show_search(context: PageContext) -> list[Any]:
    if not (spec := context.view.search):
        return []
    space, preferences = Space.of(context.experiment, spec), context.preferences

    def work(runner: Runner) -> SearchResult:
        return Searcher(space, preferences, runner).maximise()

    key = (spec, context.view.model_dump_json(include={"scenario", "assumptions", "preferences"}))
    found = context.obtain(key, work, "search", "Searching between and beyond the grid's points.")
    rows, title = range(len(found.fresh.utility)), "The search beyond the grid"
    roles = ("", ["Found", "Grid"][: len(rows)])
    opening = "Found:" if len(rows) > 1 or not space.on_grid else "Nothing beat the grid's best:"
    return [
        html.H2(title),
        answers.lead(opening, context.source.describe(found.rule.spec)),
        html.P(f"{tuning.verdict(found.fresh)} {tuning.on_bound(found.on_bound)}"),
        *(answers.warning(sentence(each)) for each in found.warnings),
        rule_table(context, found.fresh, title, rows, [""] * len(rows), roles),
    ]
