"""The range that a slider or a search gives a parameter."""

import pytest

from mse_core.simulation.experiment import Experiment
from mse_core.simulation.parameter_ranges import parameter_range
from tests.builders import study_with


def test_a_cap_has_a_range_in_a_fishery_that_starts_closed():
    study = study_with("tarakihi", {"model.parameters.start_tac": 0})
    rule = study.find_rule("hockey-stick")
    low, high, step = parameter_range(Experiment.of(study), rule, rule.family.parameter("cap"))
    assert 0 == low < step < high


@pytest.mark.parametrize(
    ("grid", "tac", "expected"),
    [
        pytest.param([200, 600], 400, (100, 700), id="a quarter of its span each way"),
        pytest.param([40, 440], 400, (0, 540), id="but not below zero"),
        pytest.param([200, 600], 905, (100, 910), id="and as far as the rule itself"),
    ],
)
def test_a_range_reaches_beyond_the_grid(grid, tac, expected):
    study = study_with("tarakihi", {"rules.constant.grid.tac": grid})
    experiment = Experiment.of(study, rules=[f"constant:tac={tac}"])
    [rule] = experiment.rules
    assert parameter_range(experiment, rule, rule.family.parameter("tac")) == (*expected, 10)
