"""The study that a fit writes, its model and the command."""

import io
import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from mse_core.conditioning.production import FitOptions, fit, study_text
from mse_core.errors import InputError
from mse_core.kernels.layout import HISTORY
from mse_core.simulation.draws import Draws
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.trajectories import trajectories
from mse_core.studies import parse_study
from tests.reference.surplus_production import made_up, production


def study_of(series, **options):
    return parse_study(tomllib.loads(study_text(fit(series, FitOptions(**options)))), "test")


@pytest.mark.parametrize(("shape", "tac"), [(2, 90), (1, 300), (3.5, 60)])
def test_the_model_follows_its_equations(shape, tac):
    study = study_of(made_up(), shape=shape)
    experiment = Experiment.of(study, rules=[f"constant:tac={tac}"], replicates=3)
    series = trajectories(experiment, experiment.rules[0]).series
    draws = Draws(study.model, study.parameters("base"), seed=1, years=30, first=0, replicates=3)
    names = ("r", "k", "start_biomass", "catchability", "cpue_sd")
    r, k, biomass, q, sd = (draws.draw(name)[2] for name in names)
    peak = max(np.linspace(1, k, 5000), key=lambda b: production(b, r, k, shape))
    assert series["status"][0, 2] == approx(biomass / peak, 1e-3)
    for year in range(30):
        available = biomass + production(biomass, r, k, shape)
        catch, cpue = (
            min(tac, 0.9 * available),
            q * biomass * np.exp(sd * draws.normal("cpue")[year, 2]),
        )
        found = [series[name][year, 2] for name in ("biomass", "depletion", "catch", "cpue")]
        assert found == approx([biomass, biomass / k, catch, cpue], 1e-4)
        biomass = (available - catch) * np.exp(
            0.05 * draws.normal("process")[year, 2] - 0.05**2 / 2
        )
    start = next(experiment.case("base").tiles(range(3)))[1]
    stock, rate = (each[2] for each in study.model.reference_points(start.world))
    assert (stock, stock * rate) == approx((peak, production(peak, r, k, shape)), 1e-3)


def test_rules_start_from_the_real_catch_rates_with_gaps_filled():
    series = made_up(sd=0)
    expected = series["cpue"].to_numpy()[-HISTORY:].copy()
    series.loc[2018, "cpue"] = np.nan
    experiment = Experiment.of(study_of(series), rules=["plateau"], replicates=2)
    paths = trajectories(experiment, experiment.rules[0])
    assert paths.years[0] == 2020
    assert paths.seen["cpue"][:HISTORY, 0] == approx(expected, 1e-4)


def test_the_study_is_in_tonnes_whatever_the_unit_and_title():
    title = 'Kōura "A"\n[x] \\ {{ 1 }}\x7f'
    plain, large = study_of(made_up()), study_of(made_up(), catch_unit="kt", title=title)
    assert (large.id, large.title) == ("koura-a-x-1-fit", 'Kōura "A" [x] \\ {{ 1 }} ')
    for name, factor in (("k", 1000), ("start_biomass", 1000), ("catchability", 0.001), ("r", 1)):
        small = np.array(plain.parameters("base")[name].samples)
        assert large.parameters("base")[name].samples == approx(factor * small, 1e-5)
    with pytest.raises(InputError, match="really in kt"):
        study_of(made_up() * [1e5, 1], catch_unit="kt")


@pytest.mark.parametrize("series", [made_up(), made_up([100] * 20, r=0.05, k=1900, sd=0.15)])
def test_the_command_writes_a_study_in_which_a_fishing_rule_wins(cli, tmp_path, series):
    catch, cpue, out = tmp_path / "a.csv", tmp_path / "b.csv", tmp_path / "study.toml"
    series["catch"].to_csv(catch)
    series["cpue"].iloc[2:].to_csv(cpue)
    status, printed, notes = cli("fit", catch, cpue, "--out", out)
    assert status == 0
    assert pd.read_csv(io.StringIO(printed)).columns.tolist() == ["r", "k", "msy", "depletion"]
    assert "no CPUE for 1990–1991" in notes
    warnings = [line[9:] for line in notes.splitlines() if line.startswith("Warning: ")]
    written = tomllib.loads(out.read_text(encoding="utf-8"))
    assert all(w in written["lesson"] and w in written["evidence"]["assumed"] for w in warnings)
    best = pd.read_csv(io.StringIO(cli("rank", out, "--replicates", 100)[1])).iloc[0]
    assert best["acceptable"]
    assert best["utility"] > 0


def test_the_command_refuses_bad_options_and_keeps_the_data(cli, tmp_path):
    made_up().to_csv(data := tmp_path / "data.csv")
    for option, value, cause in [
        ("--shape", 0, "shape"),
        ("--catch-unit", "lb", "catch_unit"),
        ("--out", data, "would overwrite"),
    ]:
        status, printed, message = cli("fit", data, option, value)
        assert (status, printed) == (2, "")
        assert cause in message
