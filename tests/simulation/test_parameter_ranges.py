"""The range that a slider or a search gives a parameter."""

from mse_core.simulation.experiment import Experiment
from mse_core.simulation.parameter_ranges import parameter_range
from tests.builders import study_with


def test_a_cap_has_a_range_in_a_fishery_that_starts_closed():
    study = study_with("tarakihi", {"model.parameters.start_tac": 0})
    rule = study.find_rule("hockey-stick")
    low, high, step = parameter_range(Experiment.of(study), rule, rule.family.parameter("cap"))
    assert 0 == low < step < high
