import pytest

from mse_core import load_study
from mse_core.rules import families
from tests.builders import study_with


def test_a_spec_has_one_spelling_whatever_its_order_and_spacing():
    rule = load_study("tarakihi").find_rule(" survey: rate = 0.10, cv=.28 ")
    assert rule.spec == "survey:cv=0.28,rate=0.1"


def test_omitted_parameters_come_from_the_study_and_then_the_family():
    study = study_with("tarakihi", {"rules.survey.defaults": {"rate": 0.05}})
    assert study.find_rule("survey").stated == {"cv": 0.28, "rate": 0.05}


def test_a_typed_rule_is_the_same_as_its_twin_in_a_stepped_grid():
    specs = ["survey:cv=0.28,rate=0.07", "survey:*"]
    assert len(load_study("tarakihi").find_rules(specs)) == 2500


@pytest.mark.parametrize("name", ["tarakihi", "lobster-nsn"])
def test_a_rules_name_leads_back_to_the_rule(name):
    study = load_study(name)
    rules = study.grid()[::17]
    assert study.find_rules([rule.spec for rule in rules]) == rules


@pytest.mark.parametrize("family", families().values(), ids=families())
def test_every_parameter_has_a_label_help_and_a_default_in_range(family):
    for each in family.parameters:
        assert each.label and each.help
        assert each.low <= each.default <= each.high
