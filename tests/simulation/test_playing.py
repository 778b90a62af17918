import numpy as np
import pytest

from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.simulation.playing import one_future, play
from mse_core.simulation.trajectories import trajectories
from mse_core.studies import built_in, load_study
from tests.builders import study_with


@pytest.mark.parametrize("study", built_in().values(), ids=lambda study: study.id)
def test_a_player_who_copies_a_rule_meets_the_same_future_and_gets_its_result(study):
    experiment, future = Experiment.of(study, rules=["target"], replicates=8), 5
    theirs = trajectories(experiment, experiment.rules[0]).series
    fixed = play(experiment, future, []).played
    played = play(experiment, future, theirs["tac"][fixed:, future].tolist())
    assert played.finished
    np.testing.assert_array_equal(played.series["biomass"], theirs["biomass"][:, future])
    np.testing.assert_array_equal(played.results.values, run(experiment).values[..., [future]])
    np.testing.assert_array_equal(played.results.values, run(one_future(experiment, future)).values)


def test_a_player_sees_only_noisy_data_from_years_that_are_over():
    known = play(Experiment.of(built_in()["tarakihi"]), 0, [500, 700]).known()
    assert (list(known.columns), known.index[-1]) == (["cpue", "tac", "catch"], 2)
    assert known["tac"].dropna().tolist() == [500, 700]


def test_a_player_sees_each_catch_rate_under_its_own_year():
    """Without error, and in proportion to the stock, a catch rate gives that year's stock away."""
    exact = {"model.parameters.cpue_sd": 0, "model.parameters.cpue_exponent": 1}
    played = play(Experiment.of(study_with("tarakihi", exact), rules=["constant"]), 0, [900] * 3)
    stock = played.series["biomass"]
    assert played.known()["cpue"].loc[1:].tolist() == pytest.approx(stock[:3] / stock[0])


def test_the_year_in_which_the_danger_level_was_passed_agrees_with_the_indicator():
    study = load_study("lobster-nsn")
    safety = study.file.indicators["safety"]
    for quota, safe in [(100, 1), (1500, 0)]:
        played = play(Experiment.of(study), 0, [quota] * len(study.years))
        at, depletion = played.first_below(safety), played.series["depletion"]
        assert (played.results.column("safety")[0], at is None) == (safe, bool(safe))
    assert depletion[at] < 0.1 <= depletion[:at].min()
    stock, danger = played.series["biomass"], played.stock_at(safety)
    assert stock[at] < danger <= stock[:at].min()
    assert danger == pytest.approx(0.1 * stock[-1] / depletion[-1])
    assert played.stock_at(safety.model_copy(update={"series": "catch"})) is None
