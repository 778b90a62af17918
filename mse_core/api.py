"""The Python API: load a study, simulate it and rank its rules."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from mse_core.analysis.ranking import adjusted, rank_study
from mse_core.preferences import Preferences, complete, read_preferences
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.studies import Study, load_study

StudyLike = Study | str | os.PathLike[str]
PreferencesLike = Mapping[str, Any] | str | os.PathLike[str]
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
    experiment = _experiment(study, scenarios, rules, replicates, seed, assume)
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
    scenarios: Names = (),
    rules: Names = (),
    replicates: int | None = None,
    seed: int | None = None,
    assume: Mapping[str, float] | None = None,
    threads: int | None = None,
    cache: bool = True,
) -> pd.DataFrame:
    """The rows of `simulate`, best first, as `mse-workshop rank` gives.

    `preferences` is the path of a preferences file, or a mapping with the same keys. A list
    of them gives a group's consensus.
    """
    experiment = _experiment(study, scenarios, rules, replicates, seed, assume)
    given = preferences if isinstance(preferences, list | tuple) else [preferences]
    everyone = [
        adjusted(
            _read(each, experiment.study.preferences),
            _names(require),
            _names(maximise),
            _names(minimise),
        )
        for each in given or [None]
    ]
    runner = partial(run, threads=threads, cache=cache)
    return rank_study(experiment, everyone, runner, rerun=rerun, by_sector=not per_person)[0]


def _read(given: Any, defaults: Preferences) -> Preferences:
    if isinstance(given, Mapping):
        return complete(dict(given), defaults, "preferences")
    return defaults if given is None else read_preferences(Path(given), defaults)


def _names(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _experiment(
    study: StudyLike,
    scenarios: Names,
    rules: Names,
    replicates: int | None,
    seed: int | None,
    assume: Mapping[str, float] | None,
) -> Experiment:
    loaded = study if isinstance(study, Study) else load_study(study)
    return Experiment.of(loaded, _names(scenarios), _names(rules), replicates, seed, assume)
