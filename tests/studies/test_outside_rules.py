"""Rules that another package could declare, and that no built-in family resembles."""

from dataclasses import replace

import pytest

from mse_core import InputError
from mse_core.extend import Observation
from mse_core.rules import families
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.response import response
from tests.builders import simulated, study_with


@pytest.fixture
def install(monkeypatch):
    """Adds 'outside': the rule TAC = rate × survey, with its `cv` under another name."""

    def add(name="spare", **changes):
        survey = families()["survey"]
        cv, *others = survey.parameters
        parameters = (replace(cv, name=name), *others)
        family = replace(survey, id="outside", parameters=parameters, **changes)
        monkeypatch.setitem(families(), "outside", family)

    return add


def test_a_parameter_named_like_an_indicator_shuts_out_the_rule_and_not_the_study(install):
    install("risk")
    study = study_with("tarakihi", {})
    assert "outside" not in [family.id for family in study.families]
    assert simulated(study, ["constant:tac=2"], 4).column("yield") == [2]
    with pytest.raises(InputError, match=r"'outside'.*'risk' is also an indicator"):
        study.find_rule("outside")
    with pytest.raises(InputError, match=r"indicators\.risk: that name is already a column"):
        study_with("tarakihi", {"rules.outside": {}})


@pytest.mark.parametrize("need", [Observation.SURVEY, Observation.BIOMASS_SURVEY])
def test_a_survey_of_unstated_precision_is_charged_at_the_usual_one(install, need):
    install(needs=(need,))
    # (6150 / (2589 × 0.3))² = 62.697 tows, at $941 each
    assert simulated("tarakihi", ["outside"], 4).column("cost") == pytest.approx([58_997.5], abs=1)


def test_the_shape_of_a_rule_that_reads_only_a_survey_index_is_drawn_against_that_index(install):
    install(needs=(Observation.SURVEY,))
    study = study_with("tarakihi", {"model.parameters.start_biomass": 8000})
    experiment = Experiment.of(study, rules=["outside:rate=0.1"])
    shape = response(experiment, experiment.rules[0])
    assert shape.x[[0, -1]] == pytest.approx([0, 20_000])  # up to 2.5 times the starting level
    assert shape.tac == pytest.approx(0.1 * shape.x)
    assert shape.unit == ""
