"""The figures and lessons of Brandão & Butterworth 2016."""

from functools import partial

import numpy as np
import pytest

from mse_core import load_study, rank
from mse_core.evidence.validation import comparisons
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.simulation.trajectories import trajectories
from tests.builders import study_with

STUDY = load_study("abalone")


def series(spec, scenario=STUDY.default_scenario, study=STUDY):
    experiment = Experiment.of(study, [scenario], [spec], 200)
    return trajectories(experiment, experiment.rules[0]).series


def with_poaching(factor):
    level = STUDY.parameters(STUDY.default_scenario, {"poaching": factor})["poaching_level"]
    return study_with("abalone", {"model.parameters.poaching_level": level.value})


def test_the_only_published_figure_missed_is_one_5_percent_point():
    found = comparisons(STUDY, partial(run, cache=False))
    missed = [(c.scenario, c.rule, c.indicator) for c in found if c.result in ("miss", "differs")]
    assert missed == [("k3000-p75", "index-target", "yield_p05")]


def test_a_collapsing_stock_under_index_target_gets_16_t_then_nineteen_cuts():
    catch = np.median(series("index-target", "k3000-p250")["catch"], axis=1)
    np.testing.assert_allclose(catch, 16 * 0.9 ** np.arange(20))
    results = run(Experiment.of(STUDY, ["k3000-p250"], ["index-target"]), cache=False)
    assert results.column("yield")[0] == pytest.approx(7.027, abs=5e-4)
    assert results.column("aav")[0] == pytest.approx(0.095)


@pytest.mark.parametrize("scenario", STUDY.scenarios)
def test_a_scenario_has_the_stock_size_and_poaching_in_its_name(scenario):
    size, poaching = (float(part[1:]) for part in scenario.split("-"))
    steady = {"model.parameters.poaching_sd": 0, "model.parameters.recent_poaching": 1}
    found = series("trend", scenario, study_with("abalone", steady))
    np.testing.assert_allclose(found["biomass"] / found["depletion"], size)
    np.testing.assert_allclose(found["poached"][0], poaching)


def test_stopping_the_poaching_leaves_the_past_as_it_was():
    stopped, usual = series("trend", study=with_poaching(0)), series("trend")
    assert not stopped["poached"].any()
    for name in ("biomass", "cpue"):
        np.testing.assert_array_equal(stopped[name][0], usual[name][0])


def test_halving_the_poaching_does_far_more_for_the_stock_than_closing_the_fishery():
    usual = np.median(series("trend")["depletion"][-1])
    closed = np.median(series("constant:tac=0")["depletion"][-1])
    halved = np.median(series("trend", study=with_poaching(0.5))["depletion"][-1])
    assert halved - usual > 5 * (closed - usual) > 0


def test_the_grids_hold_the_published_rules():
    published = STUDY.find_rules(["trend", "index-target"])
    assert STUDY.shortlist == tuple(rule.spec for rule in published)
    assert set(published) <= set(STUDY.grid())


def test_the_default_objectives_and_risk_tell_rules_apart_although_the_stock_collapses():
    table = rank("abalone")
    assert (table["p_cpue_down"] > 0.99).all()
    assert table["utility"][0] > table["utility"].median() > 0
    assert 0.2 < (table["p_fished_out"] <= STUDY.file.risk.limit).mean() < 0.8
