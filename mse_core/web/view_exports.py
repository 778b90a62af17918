"""The routes that turn a view into a file: a report, a comparison or preferences."""

import shlex

import flask
import tomlkit

from mse_core.figures.futures import fan_chart
from mse_core.figures.style import Chart
from mse_core.reports import appraisal
from mse_core.results import Results
from mse_core.simulation.trajectories import trajectories
from mse_core.web.comparison import Comparison
from mse_core.web.downloads import attachment, csv_attachment
from mse_core.web.live import linked_scene
from mse_core.web.scene import Scene
from mse_core.workshop.ballot import origin_of


def own_report() -> flask.Response:
    scene = linked_scene()
    view, tags = scene.view, scene.shortlist
    origin = origin_of(scene.source, view.scenario, view.assumptions)
    listed = (scene.value_rules(list(tags)), list(tags.values())) if tags else None
    text = appraisal.report(
        scene.source, origin, scene.cloud(), listed, _courses(scene), _elsewhere(scene), scene.pair
    )
    return attachment(text.encode(), f"{scene.source.id}-report.html")


def comparison_data() -> flask.Response:
    scene = linked_scene()
    return csv_attachment(Comparison(scene).table(), f"{scene.source.id}-comparison")


def preferences_file() -> flask.Response:
    """The sliders' settings as `rank` reads them, under the command that repeats the ranking."""
    scene = linked_scene()
    view, name = scene.view, f"{scene.source.id}-preferences.toml"
    content = scene.preferences.model_dump(mode="json", exclude_none=True)
    if scene.preferences not in scene.source.presets:
        content["name"] = ""
    for objective, each in content["objectives"].items():
        each.setdefault("better", scene.source.indicators[objective].better)
    words = ["mse-workshop", "rank", view.study, "--scenario", view.scenario, "--preferences", name]
    for assumption, factor in view.assumptions.items():
        words += ["--assume", f"{assumption}={factor:.12g}"]
    command = "".join(filter(str.isprintable, shlex.join(words)))
    return attachment(f"# {command}\n{tomlkit.dumps(content)}".encode(), name)


def _elsewhere(scene: Scene) -> Results | None:
    best = scene.valuation.best
    if best is None or len(scene.source.scenarios) == 1:
        return None
    return scene.in_every_scenario(scene.evaluation.specs[best])


def _courses(scene: Scene) -> list[Chart]:
    study, best = scene.source.study, scene.valuation.best
    if study is None or best is None:
        return []
    rule = study.find_rule(scene.evaluation.specs[best])
    paths, position = trajectories(scene.experiment, rule), scene.position(rule.family.id)
    return [fan_chart(paths, study.series[name], position) for name in study.file.trajectories]
