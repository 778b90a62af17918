"""The further runs that ranking a study may need: its scale, and a rerun of its leaders."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mse_core.decision.risk import risk_checks
from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Preferences
from mse_core.results import Results
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import Runner

_SCALE_BUDGET = 10_000_000
"""Rules × replicates. A larger grid sets the scale at the study's own number of replicates."""
_FAILURES_EXPECTED = 20
"""A rerun is long enough to see this many failures in a rule that is right on the limit."""
_RULE_OF_THREE = 3
"""With no failure in n replicates, the 95% bound on the risk is about 3 / n."""
_MOST_FRESH = 100_000


def scale_for(experiment: Experiment, results: Results, runner: Runner) -> Scale:
    """The scale of the study's whole grid in one scenario, whichever rules were asked for."""
    study, grid = experiment.study, experiment.study.grid()
    replicates = experiment.replicates
    if len(grid) * replicates > _SCALE_BUDGET:
        replicates = min(replicates, study.file.simulation.replicates)
    if (experiment.rules, experiment.replicates, experiment.first_replicate) != (
        grid,
        replicates,
        0,
    ):
        whole = replace(
            experiment,
            scenarios=results.scenarios,
            rules=grid,
            replicates=replicates,
            first_replicate=0,
        )
        results = runner(whole)
    return Scale.of(results)


def fresh_replicates(valuation: Valuation) -> int:
    """How many replicates a rerun takes: enough to test each limit on a probability."""
    needed = [check.needed for check in risk_checks(valuation.results, valuation.preferences)]
    enough = [n / _RULE_OF_THREE * _FAILURES_EXPECTED for n in needed]
    enough.append(4 * valuation.results.replicates)
    return math.ceil(min(max(enough), _MOST_FRESH) / 1000) * 1000


def rerun_of_leaders(experiment: Experiment, valuation: Valuation, count: int) -> Experiment | None:
    """The best rules overall and the best three of each family, on fresh replicates.

    The leaders of a large grid are often there by luck, so the families' best are a fallback.
    """
    ranked = valuation.leaders(len(experiment.rules))
    family = valuation.results.rules["family"].to_numpy()[ranked]
    chosen = np.arange(len(ranked)) < count
    for name in set(family):
        chosen[np.flatnonzero(family == name)[:3]] = True
    rules = [experiment.rules[row] for row in ranked[chosen]]
    fresh = replace(experiment, scenarios=valuation.results.scenarios)
    return fresh.afresh(rules, fresh_replicates(valuation)) if rules else None


def valuations(
    experiment: Experiment, preferences: Preferences, runner: Runner, rerun: int = 0
) -> Iterator[Valuation]:
    """One valuation for each scenario; of `rerun` leaders on fresh replicates, if asked."""
    preferences.check(experiment.study.indicators)
    results = runner(experiment)
    for scenario in results.scenarios:
        part = results.under(scenario)
        scale = scale_for(experiment, part, runner) if preferences.weighs else Scale.of(part)
        valuation = Valuation(part, preferences, scale)
        fresh = rerun_of_leaders(experiment, valuation, rerun) if rerun else None
        yield Valuation(runner(fresh), preferences, scale) if fresh else valuation
