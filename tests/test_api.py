import pytest
from pandas.testing import assert_frame_equal

import mse_core
from tests.builders import study_with, table_of

RULES = ["constant:tac=250", "survey:cv=0.28,rate=0.1"]
ARGUMENTS = ["--rule", RULES[0], "--rule", RULES[1], "--replicates", 40]


@pytest.mark.parametrize(("command", "function"), [("run", "simulate"), ("rank", "rank")])
def test_the_api_gives_exactly_the_numbers_of_the_command_line(cli, command, function):
    printed = table_of(cli(command, "tarakihi", *ARGUMENTS)[1])
    table = getattr(mse_core, function)("tarakihi", rules=RULES, replicates=40)
    assert_frame_equal(printed, table, check_dtype=False, check_exact=True)


def test_a_loaded_study_and_a_single_spec_are_accepted():
    table = mse_core.simulate(mse_core.load_study("tarakihi"), rules="constant:tac=10")
    assert table[["rule", "yield"]].to_numpy().tolist() == [["constant:tac=10", 10]]


def test_preferences_are_the_same_as_a_mapping_and_as_a_file(tmp_path):
    path = tmp_path / "dear.toml"
    path.write_text("[money]\nprice = 2000\n", encoding="utf-8")
    default, mapped, read = (
        mse_core.rank("tarakihi", rules="constant:tac=10", preferences=each)["utility"][0]
        for each in (None, {"money": {"price": 2000}}, path)
    )
    assert mapped == read == pytest.approx(default + 10 * (2000 - 1430))


def test_rules_are_ranked_within_each_scenario():
    scenarios = {name: {"label": name} for name in ("one", "two")}
    study = study_with("tarakihi", {"scenarios": scenarios})
    table = mse_core.rank(study, scenarios="all", rules=RULES, replicates=20)
    assert table["scenario"].tolist() == ["one", "one", "two", "two"]
    assert table["rank"].tolist() == [1, 2, 1, 2]


@pytest.mark.parametrize("replicates", [0, 2.5, True, "10"])
def test_a_count_that_is_not_a_positive_whole_number_is_an_input_error(replicates):
    with pytest.raises(mse_core.InputError, match="replicates must be a whole number"):
        mse_core.simulate("tarakihi", rules="constant", replicates=replicates)
