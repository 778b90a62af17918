"""`tune`, on problems whose answers are known by other means."""

import pytest
from pytest import approx

import mse_core
from tests.builders import table_of


@pytest.fixture
def tune(cli):
    def run(*arguments):
        status, out, notes = cli("tune", *arguments)
        return (table_of(out) if status == 0 else status), notes

    return run


def test_it_finds_the_peak_that_a_fine_grid_shows(tune):
    table, _ = tune("tarakihi", "survey:cv=0.28", "--require", "risk<=1")
    fine = [f"survey:cv=0.28,rate={rate / 1000}" for rate in range(80, 140)]
    peak = mse_core.rank("tarakihi", rules=fine, require="risk<=1").iloc[0]
    assert table["role"].tolist() == ["found", "best on grid"]
    assert table["rate"][0] == approx(peak["rate"], abs=0.002)
    assert table["search_utility"][0] >= peak["utility"] * (1 - 1e-4)


def test_the_figures_reported_come_from_fresh_futures(tune):
    table, notes = tune("tarakihi", "constant")
    found = table.iloc[0]
    same = mse_core.rank("tarakihi", rules=found["rule"], replicates=20_000).iloc[0]
    assert (found["fresh_replicates"], "20,000 fresh futures" in notes) == (20_000, True)
    assert found["utility"] not in (found["search_utility"], same["utility"])
    assert found["utility"] == approx(same["utility"], rel=0.01)
    assert 250 <= found["tac"] < 350  # the grid's 250 t is within the limit, and 350 t is not


def test_an_optimum_on_a_bound_is_flagged(tune):
    table, notes = tune("tarakihi", "constant", "--vary", "tac=0:120", "--require", "risk<=1")
    assert (table["tac"][0], table["on_bound"][0]) == (approx(120, abs=0.6), "tac")
    assert "lies on a bound" in notes


def test_one_parameter_is_tuned_to_a_target_probability(tune):
    table, notes = tune("tarakihi", "constant", "--target", "risk=0.2", "--require", "risk<=1")
    assert mse_core.simulate("tarakihi", rules=table["rule"][0])["risk"][0] == approx(
        0.2, abs=1 / 300
    )
    assert "in the search it gave 20%" in notes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["survey", "--target", "risk=0.1"], "--vary cv or rate"),
        (["constant", "--target", "risk=2"], "No tac from"),
        (["constant", "--target", "risc=0.1"], "Did you mean 'risk'?"),
        (["constant", "--target", "risk"], "ID=VALUE"),
        (["constant:tac=5"], "fixes every parameter"),
        (["constant", "--vary", "tac=9:1"], "must rise"),
        (["constant", "--vary", "tac=nan:1"], "finite number"),
        (["constant", "--vary", "tak"], "Did you mean 'tac'?"),
    ],
)
def test_bad_input_names_its_cause(tune, arguments, message):
    status, error = tune("tarakihi", *arguments)
    assert status == 2
    assert message in error
