"""The Python API: load a study, simulate it and rank its rules."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from mse_core.ranking.rank import Simulating, rank_source
from mse_core.ranking.request import PreferencesLike, RankRequest
from mse_core.ranking.results_file import Selection
from mse_core.readers.sheet import Reading
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.sources.catalogue import load_study
from mse_core.studies import Study

StudyLike = Study | str | os.PathLike[str]
Names = str | Sequence[str]


def simulate(
    study: StudyLike,
    *,
    scenarios: Names = (),
    rules: Names = (),
    replicates: int | None = None,
    seed: int | None = None,
    assume: Mapping[str, float] | None = None,
    threads: int | None = None,
    cache: bool = True,
) -> pd.DataFrame:
    """A row per scenario and rule, as `mse-workshop run` gives.

    `study` is a built-in id, a path or a loaded study. `rules` are SPECs such as
    'survey:cv=0.28,rate=0.1' or 'survey:*'. Whatever is left out takes the study's default.
    """
    loaded = study if isinstance(study, Study) else load_study(study)
    experiment = Experiment.of(loaded, _names(scenarios), _names(rules), replicates, seed, assume)
    return run(experiment, threads=threads, cache=cache).table()


def rank(
    study: StudyLike,
    *,
    preferences: PreferencesLike | Sequence[PreferencesLike] | None = None,
    per_person: bool = False,
    require: Names = (),
    maximise: Names = (),
    minimise: Names = (),
    rerun: int = 0,
    rule_columns: Names = (),
    scenario_column: str | None = None,
    where: Names = (),
    scenarios: Names = (),
    rules: Names = (),
    replicates: int | None = None,
    seed: int | None = None,
    assume: Mapping[str, float] | None = None,
    threads: int | None = None,
    cache: bool = True,
) -> pd.DataFrame:
    """The rows of `simulate`, best first, as `mse-workshop rank` gives.

    `study` may also be the path of a results file.
    `preferences` is the path of a preferences file, or a mapping with the same keys. A list
    of them gives a group's consensus.
    """
    given: Any = (
        preferences if isinstance(preferences, list | tuple) else [*filter(None, [preferences])]
    )
    runner = partial(run, threads=threads, cache=cache)
    return rank_source(
        study,
        RankRequest(given, _names(require), _names(maximise), _names(minimise)),
        Selection(_names(rule_columns), scenario_column, _names(where), _names(scenarios)),
        Simulating(runner, _names(rules), replicates, seed, assume, rerun),
        Reading(),
        by_sector=not per_person,
    )[0]


def _names(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
