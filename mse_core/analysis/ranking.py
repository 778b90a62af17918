"""The table that `rank` gives."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mse_core.analysis.evaluation import rerun_of_leaders, scale_for
from mse_core.decision.index import Scale
from mse_core.decision.risk import risk_checks
from mse_core.decision.screening import pass_rates
from mse_core.decision.valuation import Valuation
from mse_core.errors import InputError
from mse_core.preferences import Preferences
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import Runner


def adjusted(
    preferences: Preferences,
    require: Sequence[str] = (),
    maximise: Sequence[str] = (),
    minimise: Sequence[str] = (),
) -> Preferences:
    """Preferences with the command line's changes.

    A requirement replaces any that bounds the same indicator from the same side.
    """
    if both := set(maximise) & set(minimise):
        raise InputError(f"'{min(both)}' cannot be both maximised and minimised.")
    if maximise or minimise:
        objectives = {name: {"better": "more"} for name in maximise}
        objectives |= {name: {"better": "less"} for name in minimise}
        preferences = preferences.changed(method="multiplicative", objectives=objectives)
    added = preferences.changed(require=require).requirements
    sides = {(each.indicator, each.is_upper) for each in added}
    kept = [
        each for each in preferences.requirements if (each.indicator, each.is_upper) not in sides
    ]
    return preferences.changed(require=[str(each) for each in kept + added])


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


def ranked_table(valuation: Valuation) -> pd.DataFrame:
    """The results' table, best first. Rules with a missing value come last, without a rank."""
    results, preferences = valuation.results, valuation.preferences
    added: dict[str, Any] = {
        "rank": pd.array(np.where(valuation.missing, np.nan, valuation.ranks), dtype="Int64"),
        "utility": valuation.utility,
        "conditional_utility": valuation.conditional,
        "acceptable": valuation.acceptable,
        "on_frontier": valuation.on_frontier,
    }
    for check in risk_checks(results, preferences):
        side = "upper" if check.condition.is_upper else "lower"
        added[f"{check.condition.indicator}_{side}95"] = check.bound
    if preferences.method == "screening":
        rates = pass_rates(results, preferences.pass_marks)[0]
        added |= {f"pass({m})": rate for m, rate in zip(preferences.pass_marks, rates, strict=True)}
    table = results.table().assign(**added)
    return table.iloc[valuation.order].reset_index(drop=True)
