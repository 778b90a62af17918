"""'Find a better rule', on the pages that offer it."""

from typing import Any

from dash import Output, html

from mse_core.analysis.search import Found, Searcher, Space
from mse_core.simulation.jobs import Runner
from mse_core.web import answers, controls
from mse_core.web.live import live
from mse_core.web.scene import Scene
from mse_core.web.tables import rule_table


def search_button(scene: Scene, family: str, fixed: dict[str, float]) -> html.Button | None:
    """Searches the family, keeping these parameters as they are."""
    if scene.source.study is None:
        return None
    spec = f"{family}:" + ",".join(f"{name}={value:.12g}" for name, value in fixed.items())
    return controls.button(
        "Find a better rule", controls.bind("search", show="search"), spec, "link"
    )


def search_section() -> html.Section:
    return html.Section(id="search")


@live(Output("search", "children"), speaks=True)
def _show_search(scene: Scene) -> list[Any]:
    if not (spec := scene.view.search):
        return []
    space, preferences = Space.of(scene.experiment, spec), scene.preferences

    def work(runner: Runner) -> Found:
        return Searcher(space, preferences, runner).maximise()

    key = (spec, scene.view.model_dump_json(include={"scenario", "assumptions", "preferences"}))
    found = scene.obtain(key, work, "search", "Searching between and beyond the grid's points.")
    rows, title = range(len(found.fresh.utility)), "The search beyond the grid"
    roles = ("", ["Found", "Grid"][: len(rows)])
    opening = "Found:" if len(rows) > 1 or not space.on_grid else "Nothing beat the grid's best:"
    return [
        html.H2(title),
        answers.lead(opening, scene.source.describe(found.rule.spec)),
        html.P(found.verdict),
        *map(answers.warning, found.warnings),
        rule_table(scene, found.fresh, title, rows, [""] * len(rows), roles),
    ]
