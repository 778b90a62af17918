import math

from pytest import approx

from mse_core.decision.relaxation import smallest_relaxation, total_shortfall
from tests.builders import valued

COLUMNS = {"yield": [400, 180, 40], "risk": [0.6, 0.12, 0]}
WANTS = {"objectives": {"yield": {"m": 0.5}}, "require": ["risk<=0.1"]}


def test_shortfalls_add_up_on_the_index():
    assert total_shortfall(valued(COLUMNS, **WANTS)) == approx([0.5, 0.05 + 0.02, 0.4])


def test_the_nearest_rule_comes_with_the_thresholds_it_misses_in_natural_units():
    row, missed = smallest_relaxation(valued(COLUMNS, **WANTS))
    found = [(each.indicator, each.is_upper, each.limit, each.is_requirement) for each in missed]
    assert (row, found) == (1, [("yield", False, 200, False), ("risk", True, 0.1, True)])


def test_an_acceptable_rule_needs_no_relaxation():
    assert smallest_relaxation(valued(COLUMNS, require=["risk<=0.1"])) == (2, [])


def test_no_relaxation_helps_when_every_value_is_missing():
    assert smallest_relaxation(valued({"yield": [math.nan]})) is None
