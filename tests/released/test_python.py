"""The released Python names and keywords give the numbers of the released commands."""

import tomllib
from pathlib import Path

import pytest

import mse_core
from tests.released.comparing import RECORDED, assert_holds, assert_same_table, printed, read_json

pytestmark = pytest.mark.usefixtures("desk")

SIMULATION = {
    "replicates": 25,
    "seed": 7,
    "assume": {"observation": 2},
    "threads": 1,
    "cache": False,
}
GROUP = ["fishers.toml", "processors.toml", "bay-preferences.toml"]


def test_a_study_has_its_public_attributes():
    study = mse_core.load_study("bay")
    assert (study.id, study.title) == ("bay", "Made-up Bay")
    assert list(study.scenarios) == ["base", "poor-recruitment"]
    assert list(study.indicators) == ["yield", "variability", "risk"]


def test_simulate_takes_every_keyword():
    found = mse_core.simulate(
        study=mse_core.load_study(Path("bay.toml")),
        scenarios=["poor-recruitment", "base"],
        rules=["constant:*", "target:years=2,cap=820"],
        **SIMULATION,
    )
    assert_same_table(found, printed("run-options"))


RANKINGS = {
    "rank-options": {
        "study": "bay",
        "scenarios": "poor-recruitment",
        "rules": "target:*",
        "maximise": "yield",
        "minimise": ["variability"],
        "require": ["risk<=0.2"],
        **SIMULATION,
    },
    "rank-rerun": {"study": "bay", "rules": ["constant:*"], "require": "risk<=0.1", "rerun": 2},
    "rank-screening": {"study": Path("bay.toml"), "preferences": Path("screening.toml")},
    "rank-group": {"study": "bay", "preferences": GROUP},
    "rank-group-per-person": {"study": "bay", "preferences": GROUP, "per_person": True},
    "rank-added-results-poor": {"study": "trials", "scenarios": ["poor"]},
    "rank-results-file": {
        "study": "results.csv",
        "maximise": ["catch"],
        "minimise": ["risk", "swing"],
        "rule_columns": ["mp"],
        "scenario_column": "om",
    },
}


@pytest.mark.parametrize("name", RANKINGS)
def test_rank_takes_every_keyword(name):
    assert_same_table(mse_core.rank(**RANKINGS[name]), printed(name))


def test_rank_filters_a_results_file():
    found = mse_core.rank(**RANKINGS["rank-results-file"], where=["om=poor"])
    assert_same_table(found, printed("rank-added-results-poor"))


def test_preferences_may_be_a_mapping():
    preferences = tomllib.loads(Path("bay-preferences.toml").read_text("utf-8"))
    found = mse_core.rank(
        "bay", preferences=preferences, scenarios="poor-recruitment", assume={"observation": 1.5}
    )
    assert_same_table(found, printed("rank-downloaded-preferences"))


def test_the_fitted_study_has_its_whole_grid():
    found = mse_core.simulate("fitted.toml", replicates=20)
    summary = {
        "rules": found["family"].value_counts().to_dict(),
        "sums": found.sum(numeric_only=True).to_dict(),
    }
    assert_holds(summary, read_json(RECORDED / "fitted-grid.json"))


def test_bad_input_raises_the_public_error():
    with pytest.raises(mse_core.InputError):
        mse_core.load_study("nowhere")


def test_the_released_names_are_still_public():
    from mse_core import extend

    assert {"InputError", "__version__", "load_study", "rank", "simulate"} <= set(mse_core.__all__)
    names = {"CPUE", "PREDICTED_CPUE", "PRERECRUIT", "SURVEY", "Decision", "Family"}
    names |= {"Observation", "Parameter", "Shape", "rule_kernel", "years_back"}
    assert names <= set(extend.__all__) & set(dir(extend))
    needs = {"CPUE", "SURVEY", "BIOMASS_SURVEY", "PRERECRUIT", "PREDICTED_CPUE"}
    assert needs <= set(dir(extend.Observation))
