"""The table that `rank` gives."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mse_core.decision.index import Scale
from mse_core.decision.risk import risk_checks
from mse_core.decision.valuation import Valuation
from mse_core.errors import InputError
from mse_core.preferences import Preferences
from mse_core.ranking.group import group_remarks, group_table, make_way
from mse_core.results import Results
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import Runner
from mse_core.sources.evaluation import rerun_of_leaders, scale_for
from mse_core.text.conflicts import no_winner
from mse_core.text.numbers import counted, listing
from mse_core.text.sentences import coverage, failures, risk_warnings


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


def rank_study(
    experiment: Experiment,
    everyone: Sequence[Preferences],
    runner: Runner,
    *,
    rerun: int = 0,
    by_sector: bool = True,
) -> tuple[pd.DataFrame, list[str]]:
    """The rows of each scenario, best first, and what their reader should be told."""
    if rerun and len(everyone) > 1:
        raise InputError("A rerun of the leaders takes one set of preferences, not several.")
    for preferences in everyone:
        preferences.check(experiment.study.indicators)
    kept: dict[object, Results] = {}

    def once(wanted: Experiment) -> Results:
        key = (wanted.scenarios, wanted.rules, wanted.replicates, wanted.first_replicate)
        return kept.get(key) or kept.setdefault(key, runner(wanted))

    found = zip(*(valuations(experiment, each, once, rerun) for each in everyone), strict=True)
    return rank_valuations(list(found), by_sector)


def rank_valuations(
    scenarios: Sequence[Sequence[Valuation]], by_sector: bool
) -> tuple[pd.DataFrame, list[str]]:
    """From everyone's valuation in each scenario."""
    tables, notes = [], []
    for group in scenarios:
        alone = len(group) == 1
        tables.append(ranked_table(group[0]) if alone else group_table(group, by_sector))
        prefix = f"{group[0].results.scenarios[0]}: " if len(scenarios) > 1 else ""
        notes += [prefix + each for each in (remarks(group[0]) if alone else group_remarks(group))]
    table = pd.concat(tables, ignore_index=True)
    table.attrs["named"] = [name for each in scenarios[0] for name in each.preferences.named]
    return table, notes


def remarks(valuation: Valuation) -> list[str]:
    """What someone reading the ranking should be told."""
    best, notes = valuation.best, []
    if best is None:
        notes.append(no_winner(valuation))
    else:
        if missed := failures(valuation, best):
            notes.append(f"Adding up hides a failure: the best rule misses {listing(missed)}.")
        notes += risk_warnings(valuation, best) + coverage(valuation, best)
    if count := int(valuation.missing.sum()):
        notes.append(f"Not ranked, for a missing or infinite value: {counted(count, 'rule')}.")
    return notes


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
    if not results.present.all():
        added["scenarios_run"] = results.present.sum(axis=0)
    for check in risk_checks(results, preferences):
        side = "upper" if check.condition.is_upper else "lower"
        added[f"{check.condition.indicator}_{side}95"] = check.bound
    added |= valuation.method.columns(valuation)
    table = results.overall_table().pipe(make_way, added).assign(**added)
    return table.iloc[valuation.order].reset_index(drop=True)
