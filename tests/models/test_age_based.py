"""The age-based model against a plain implementation and hand calculations."""

from functools import partial

import numpy as np
import pytest

from mse_core import InputError
from mse_core.simulation.draws import Draws
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.trajectories import trajectories
from tests.builders import simulated, study_with
from tests.reference import age_based as plain

UNTOUCHED = {"early_catch": 0, "late_catch": 0, "start_tac": 0, "mean_poaching": 0}


def abalone(**parameters):
    """One scenario, so that any parameter can be replaced."""
    parameters = {"unfished_biomass": 4500, "mean_poaching": 350} | parameters
    changes = {f"model.parameters.{name}": value for name, value in parameters.items()}
    return study_with("abalone", changes | {"scenarios": None, "simulation.scenario": None})


def paths(spec, **parameters):
    experiment = Experiment.of(abalone(**parameters), rules=[spec], replicates=16)
    return trajectories(experiment, experiment.rules[0])


@pytest.mark.parametrize("poaching", [75, 350])
@pytest.mark.parametrize("spec", ["trend", "index-target", "constant:tac=0", "constant:tac=400"])
def test_every_replicate_matches_the_plain_implementation(spec, poaching):
    study, count = abalone(mean_poaching=poaching, unfished_biomass={"uniform": [2e3, 5e3]}), 10
    parameters, rule = study.parameters("base"), study.find_rule(spec)
    draws = Draws(study.model, parameters, seed=1, years=20, first=0, replicates=count)
    given = {name: each.value for name, each in parameters.items()}
    deviates = np.array([draws.normal(stream) for stream in ("poaching", "cpue", "survey")])
    decide = partial(plain.RULES[rule.family.id], **rule.stated)
    expected = [
        plain.project(given | {"unfished_biomass": size}, deviates[..., k].tolist(), decide)
        for k, size in enumerate(draws.draw("unfished_biomass").tolist())
    ]
    results = simulated(study, [spec], count)
    for name in expected[0]:
        wanted = [float(each[name]) for each in expected]
        np.testing.assert_allclose(results.samples(name)[0], wanted, rtol=1e-9, err_msg=name)


def test_an_untouched_stock_stays_unfished():
    found = paths("constant:tac=0", **UNTOUCHED, mean_index=6).series
    for name, level in {"biomass": 4500, "depletion": 1, "legal_stock": 1, "cpue": 6}.items():
        np.testing.assert_allclose(found[name], level, rtol=1e-12)


def test_both_indices_are_on_one_scale_and_have_a_full_history():
    seen = paths(
        "constant:tac=0", **UNTOUCHED, mean_index=6, recent_index=3, cpue_sd=0, survey_sd=0
    ).seen
    for index in ("cpue", "survey"):
        np.testing.assert_allclose(seen[index][:-20], 3)
        np.testing.assert_allclose(seen[index][-20:], 6)


def test_poachers_take_the_recent_level_while_the_stock_allows():
    found = paths("constant:tac=0", mean_poaching=50, recent_poaching=1.2, poaching_sd=0).series
    np.testing.assert_allclose(found["poached"], 60)
    assert not found["catch"][1:].any()


def test_a_huge_quota_takes_nine_tenths_of_the_legal_stock():
    found = paths("constant:tac=1e8", **UNTOUCHED).series
    stock = plain.Stock({"unfished_biomass": 4500, "refuge_share": refuge_share()})
    np.testing.assert_allclose(found["catch"][1], 0.9 * stock.legal())


def refuge_share():
    return abalone().parameters("base")["refuge_share"].value


def test_a_stock_that_dies_out_stays_finite_under_every_family():
    study = abalone(
        mean_poaching=1e9, highest_poaching_rate=1, poaching_selectivity=[1], refuge_share=0,
        steepness=1,
    )  # fmt: skip
    results = simulated(study, [each.id for each in study.families], 16)
    assert np.isfinite(results.values).all()
    assert not results.column("depletion").any()


def test_a_replicate_is_the_same_whatever_their_number():
    study = abalone(unfished_biomass={"uniform": [2000, 5000]})
    few, many = (simulated(study, ["index-target"], count).values for count in (5, 150))
    np.testing.assert_array_equal(few, many[..., :5])


def test_the_reference_points_are_where_a_steady_catch_is_highest():
    study = abalone()
    _, start = next(Experiment.of(study).case("base").tiles(range(16)))
    biomass, rate = (each[0] for each in study.model.reference_points(start.world))

    def settled(share):
        stock = plain.Stock(
            {"unfished_biomass": 4500, "refuge_share": refuge_share(), "highest_poaching_rate": 0}
        )
        for _ in range(400):
            catch = stock.year(share * 4500 * stock.depletion(), 0)
        return catch, 4500 * stock.depletion()

    assert settled(rate) == pytest.approx((rate * biomass, biomass), rel=1e-6)
    assert max(settled(0.95 * rate)[0], settled(1.05 * rate)[0]) < rate * biomass


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("oldest_age", 14.5),
        ("early_years", 2.5),
        ("poaching_years", 7.5),
        ("survey_first_age", 16),
        ("recent_poaching", 1.9),
        ("maturity", [1, 0]),
        ("commercial_selectivity", [1] * 17),
    ],
)
def test_a_setting_that_cannot_be_used_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"{name}: "):
        simulated(abalone(**{name: value}), ["constant"], 4)
