"""Replicate k is the same, to the last bit, however it is asked for."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mse_core import load_study
from mse_core.models import models
from mse_core.simulation import experiment as experiments
from mse_core.simulation.draws import Draws
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.simulation.trajectories import trajectories
from mse_core.studies.values import Value
from tests.builders import simulated, study_with

RULES = {
    "tarakihi": ["constant", "survey", "adaptive-survey:rate=0.4", "adaptive-survey", "target"],
    "lobster-nsn": ["target:years=1", "target", "prerecruit:trigger=0.1", "prerecruit"],
}


@pytest.fixture(scope="module", params=RULES)
def name(request):
    return request.param


@pytest.fixture(scope="module")
def baseline(name):
    return simulated(name, RULES[name], 350, threads=1).values


@pytest.mark.parametrize("count", [1, 17, 65, 161])
def test_a_replicate_does_not_depend_on_how_many_there_are(name, baseline, count):
    assert_array_equal(simulated(name, RULES[name], count).values, baseline[..., :count])


def test_a_rule_does_not_depend_on_the_other_rules(name, baseline):
    for row, spec in enumerate(RULES[name]):
        assert_array_equal(simulated(name, [spec], 350).values[:, 0], baseline[:, row])


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("tile", [23, 64])
def test_results_do_not_depend_on_blocks_or_threads(name, baseline, tile, threads, monkeypatch):
    model = load_study(name).model
    monkeypatch.setitem(models(), model.id, replace(model, tile=tile))
    monkeypatch.setattr(experiments, "_TILES_IN_BLOCK", 2)
    monkeypatch.setattr(experiments, "_YEARS_IN_BLOCK", 1)
    experiment = Experiment.of(study_with(name, {}), (), RULES[name], 350)
    assert len(list(experiment.blocks())) >= 3 * len(RULES[name])
    assert_array_equal(run(experiment, threads=threads, cache=False).values, baseline)


def test_trajectories_are_the_futures_behind_the_indicators(name, baseline):
    experiment = Experiment.of(load_study(name), (), RULES[name], 350)
    catch = trajectories(experiment, experiment.rules[1]).series["catch"]
    np.testing.assert_allclose(catch.mean(axis=0), baseline[0, 1, 0], rtol=1e-12)


def test_trajectories_of_a_later_stretch_of_futures_are_those_futures(name, baseline):
    later = replace(Experiment.of(load_study(name), (), RULES[name], 5), first_replicate=70)
    catch = trajectories(later, later.rules[1]).series["catch"]
    np.testing.assert_allclose(catch.mean(axis=0), baseline[0, 1, 0, 70:75], rtol=1e-12)


def test_another_seed_and_fresh_replicates_give_other_futures():
    experiment = Experiment.of(load_study("tarakihi"), (), ["survey"], 100)
    variants = [experiment, replace(experiment, seed=2), experiment.afresh(experiment.rules, 100)]
    yields = [run(each, cache=False).samples("yield") for each in variants]
    assert len(np.unique(yields)) == 300


def test_scenarios_meet_the_same_futures():
    double = {"label": "Dear", "parameters": {"survey_tow_cost": 2 * 941}}
    study = study_with("tarakihi", {"scenarios": {"base": {"label": "Base"}, "dear": double}})
    results = run(Experiment.of(study, ["all"], ["survey"], 40), cache=False)
    base, dear = results.under("base"), results.under("dear")
    assert_array_equal(base.samples("yield"), dear.samples("yield"))
    np.testing.assert_allclose(dear.samples("cost"), 2 * base.samples("cost"))


def test_parameters_are_independent_and_have_their_stated_moments():
    study, count = load_study("tarakihi"), 20_000
    draws = Draws(study.model, study.parameters("base"), seed=1, years=2, first=0, replicates=count)
    moments = {
        "steepness": (0.75, 0.3 / 12**0.5),
        "rho": (0.849, 0.04),
        "omega": (0.59, 0.03),
        "start_biomass": (10_000, 2_000),
    }
    drawn = [draws.draw(each) for each in moments]
    for values, (mean, sd) in zip(drawn, moments.values(), strict=True):
        assert values.mean() == pytest.approx(mean, abs=4 * sd / count**0.5)
        assert values.std() == pytest.approx(sd, rel=0.025)
    np.testing.assert_allclose(np.corrcoef(drawn), np.eye(4), atol=4 / count**0.5)


def draws_with(count, **given):
    model, parameters = load_study("tarakihi").model, {k: Value(**v) for k, v in given.items()}
    return Draws(model, parameters, seed=1, years=2, first=0, replicates=count)


def test_a_replicate_takes_the_same_position_in_every_list_of_samples():
    rho, omega = [0.7, 0.8, 0.9], [0.6, 0.4, 0.5]
    draws = draws_with(100, rho={"samples": rho}, omega={"samples": omega})
    pairs = zip(draws.draw("rho"), draws.draw("omega"), strict=True)
    assert set(pairs) == set(zip(rho, omega, strict=True))


def test_a_draw_beyond_what_the_model_allows_is_held_at_the_limit():
    [setting] = [each for each in load_study("tarakihi").model.settings if each.name == "steepness"]
    drawn = draws_with(100, steepness={"normal": [0.6, 1]}).draw("steepness")
    assert (drawn.min(), drawn.max()) == (setting.low, setting.high)
