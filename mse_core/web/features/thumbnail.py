"""The small picture of a study's main trade-off, for the home page."""

from dataclasses import replace
from functools import lru_cache

import flask

from mse_core.figures.thumbnails import trade_off
from mse_core.simulation import jobs
from mse_core.simulation.experiment import Experiment
from mse_core.sources.evaluation import Evaluation
from mse_core.sources.source import Source
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import result_cache
from mse_core.web.state.view import View

_RULES, _REPLICATES = 80, 64
"""Few enough to simulate while someone waits."""


@lru_cache(maxsize=200)
def _picture(source: Source) -> str:
    if source.study:
        whole = Experiment.of(source.study)
        rules = whole.rules[:: len(whole.rules) // _RULES + 1]
        few = replace(whole, rules=rules, replicates=min(whole.replicates, _REPLICATES))
        evaluation = Evaluation(jobs.run(few))
    else:
        evaluation = source.evaluate((source.default_scenario,), {}, jobs.run)
    pair = PageContext(View.default(source)).first_pair or [*source.preferences.objectives] * 2
    return trade_off(evaluation.value(source.preferences), *pair)


def thumbnail(name: str) -> flask.Response:
    return flask.Response(str(_picture(result_cache().source(name))), mimetype="image/svg+xml")
