import numpy as np
import pytest

from mse_core import InputError, load_study, rank
from mse_core.models import delay_difference
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.trajectories import trajectories
from tests.builders import simulated, study_with


def with_parameters(name, **parameters):
    return study_with(name, {f"model.parameters.{key}": x for key, x in parameters.items()})


def series(study, spec):
    experiment = Experiment.of(study, rules=[spec], replicates=32)
    return trajectories(experiment, experiment.rules[0]).series


def test_an_unfished_stock_with_steady_recruitment_stays_unfished():
    study = with_parameters("tarakihi", recruitment_sd=0, start_depletion=1)
    np.testing.assert_allclose(series(study, "constant:tac=0")["depletion"], 1, rtol=1e-12)


def test_lobsters_start_in_equilibrium_with_the_quota_and_the_illegal_catch():
    study = with_parameters("lobster-nsn", recruitment_cv=0, start_depletion=0.3)
    found = series(study, "constant:tac=534")
    np.testing.assert_allclose(found["depletion"], 0.3, rtol=1e-9)
    np.testing.assert_allclose(found["cpue"], 1, rtol=1e-9)
    np.testing.assert_allclose(found["exploitation"] * found["biomass"], 694, rtol=1e-9)


def test_the_lobster_catch_falls_short_when_the_cap_on_exploitation_binds():
    found = series(load_study("lobster-nsn"), "constant:tac=99840")
    assert (found["exploitation"][1:] == 0.9).all()
    np.testing.assert_allclose(found["catch"][1:], 0.9 * found["biomass"][1:] * 0.9984)


def test_catching_the_whole_biomass_ends_the_stock_for_good():
    found = series(with_parameters("tarakihi", start_biomass=1000), "constant:tac=1000")
    assert (found["catch"][0] == 1000).all()
    assert not np.any([found[name][1:] for name in ("biomass", "catch", "cpue")])


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("tarakihi", {"start_tac": 1e6}),
        ("tarakihi", {"recruitment_level": 0, "natural_mortality": 3, "steepness": 1}),
        ("lobster-nsn", {"recruitment_level": 0, "illegal_level": 100, "natural_mortality": 3}),
    ],
)
def test_a_stock_that_dies_out_gives_finite_indicators_under_every_family(name, parameters):
    study = with_parameters(name, **parameters)
    harsh = {"constant": ":tac=1e8", "survey": ":rate=1", "adaptive-survey": ":rate=1"}
    results = simulated(study, [each.id + harsh.get(each.id, "") for each in study.families], 48)
    assert np.isfinite(results.values).all()
    collapsed = results.column("risk") if name == "tarakihi" else 1 - results.column("safety")
    assert (
        collapsed[: len({rule.family for rule in study.grid()})] == 1
    ).all()  # some other families cut in time


def test_a_stock_that_dies_out_has_a_finite_monetary_utility():
    table = rank("tarakihi", rules="constant:tac=1e8", replicates=20)
    assert np.isfinite(table["utility"]).all()
    assert table["conditional_utility"].tolist() == [0]


def test_growth_without_limit_is_drawn_again():
    study = with_parameters("tarakihi", rho={"uniform": [0.9, 1.3]})
    _, start = next(Experiment.of(study).case("base").tiles(range(160)))
    traits = start.world.traits
    assert (traits[delay_difference.SURVIVAL] * traits[delay_difference.RHO] < 1).all()


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("tarakihi", {"rho": 1.5}, "must be below 1"),
        ("lobster-nsn", {"legal_size": [200, 200]}, "No animal can be landed"),
        ("lobster-nsn", {"maturity": [60, 50]}, "maturity: the second size"),
        ("lobster-nsn", {"moults": [1.5, 1]}, "moults: only whole numbers"),
        ("lobster-nsn", {"bins": 30.5}, "bins: only whole numbers"),
    ],
)
def test_impossible_biology_is_refused(name, parameters, message):
    with pytest.raises(InputError, match=message):
        simulated(with_parameters(name, **parameters), ["constant"], 4)
