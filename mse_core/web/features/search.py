"""'Find a better rule', on the pages that offer it."""

from typing import Any

from dash import html

from mse_core.ranking.tuning import Searcher, SearchResult, Space
from mse_core.simulation.jobs import Runner
from mse_core.text import tuning
from mse_core.text.language import mark, tr
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind
from mse_core.web.components.rule_lists import rule_table
from mse_core.web.components.workbench import Tab
from mse_core.web.state.page_context import PageContext


def search_button(context: PageContext, family: str, fixed: dict[str, float]) -> html.Button | None:
    """Searches the family, keeping these parameters as they are."""
    if context.source.study is None:
        return None
    spec = f"{family}:" + ",".join(f"{name}={value:.12g}" for name, value in fixed.items())
    binding = bind("search", sets=[(("tabs", context.page), "search")])
    return controls.button(tr("Find a better rule"), binding, spec, "search")


def _draw(context: PageContext) -> list[Any]:
    spec = context.view.search or ""
    space, preferences = Space.of(context.experiment, spec), context.preferences

    def work(runner: Runner) -> SearchResult:
        return Searcher(space, preferences, runner).maximise()

    key = (spec, context.view.model_dump_json(include={"scenario", "assumptions", "preferences"}))
    found = context.obtain(key, work, "search", tr("Searching beyond the grid."))
    rows, title = range(len(found.fresh.utility)), tr("The search beyond the grid")
    first = (
        tr("Found") if len(rows) > 1 or not space.on_grid else tr("Nothing beat the grid's best")
    )
    return [
        html.H2(title),
        html.P(f"{tuning.verdict(found.fresh)} {tuning.on_bound(found.on_bound)}"),
        rule_table(context, found.fresh, title, rows, [first, tr("The grid's best")][: len(rows)]),
    ]


def _asked(context: PageContext) -> bool:
    return bool(context.view.search)


SEARCH = Tab("search", mark("Search"), _draw, _asked, _asked)
