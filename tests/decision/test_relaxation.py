import math
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mse_core.decision.easing import eased_preferences
from mse_core.decision.relaxation import (
    least_conceded,
    runners_up,
    smallest_relaxation,
    total_shortfall,
)
from tests.builders import valued

COLUMNS = {"yield": [400, 180, 40], "risk": [0.6, 0.12, 0]}
WANTS = {"objectives": {"yield": {"m": 0.5}}, "require": ["risk<=0.1"]}


def test_shortfalls_add_up_on_the_index():
    assert total_shortfall(valued(COLUMNS, **WANTS)) == approx([0.5, 0.05 + 0.02, 0.4])


def test_a_requirement_in_tonnes_is_missed_by_a_share_of_the_scale_and_not_by_tonnes():
    valuation = valued(COLUMNS, require=["yield>=200", "risk<=0.1"])
    assert total_shortfall(valuation) == approx([0.5, 20 / 400 + 0.02, 160 / 400])


def test_the_nearest_rule_comes_with_the_thresholds_it_misses_in_natural_units():
    row, missed = smallest_relaxation(valued(COLUMNS, **WANTS))
    found = [(each.indicator, each.is_upper, each.limit, each.is_requirement) for each in missed]
    assert (row, found) == (1, [("yield", False, 200, False), ("risk", True, 0.1, True)])


def test_an_acceptable_rule_needs_no_relaxation():
    assert smallest_relaxation(valued(COLUMNS, require=["risk<=0.1"])) == (2, [])


def test_no_relaxation_helps_when_every_value_is_missing():
    assert smallest_relaxation(valued({"yield": [math.nan]})) is None


def test_the_proposed_change_eases_only_what_the_nearest_rule_misses():
    eased = eased_preferences(valued(COLUMNS, **WANTS))
    assert (eased.objectives["yield"].m, list(eased.require)) == (0.44, ["risk<=0.12"])
    assert eased_preferences(valued(COLUMNS, require=["risk<=0.1"])) is None


@given(
    st.lists(st.tuples(st.floats(1, 1e6), st.floats(0.001, 1)), min_size=1, max_size=6),
    st.floats(0, 1),
    st.sampled_from(["<", "<="]),
    st.floats(0, 1),
)
def test_after_the_proposed_change_some_rule_is_acceptable(rules, m, comparison, limit):
    columns = dict(zip(["yield", "risk"], zip(*rules, strict=True), strict=True))
    before = valued(columns, objectives={"yield": {"m": m}}, require=[f"risk{comparison}{limit}"])
    after = replace(before, preferences=eased_preferences(before) or before.preferences)
    assert after.acceptable.any()


def test_on_sliders_the_nearest_rule_is_the_one_that_needs_fewest_steps():
    """Row 1 lacks 0.0005 + 0.191, or 1 + 20 steps; row 2 lacks 0 + 0.199, or 20 steps."""
    columns = {"yield": [100, 85.95, 86.1, 0], "size": [0, 60.9, 60.1, 100]}
    valuation = valued(columns, objectives={"yield": {"m": 0.86}, "size": {"m": 0.8}})
    assert [smallest_relaxation(valuation, each)[0] for each in (False, True)] == [1, 2]
    assert [each.m for each in eased_preferences(valuation).objectives.values()] == [0.86, 0.6]


def test_when_few_rules_can_win_the_nearest_misses_follow_them():
    valuation = valued({"yield": [10, 49, 60, 30, 100, math.nan]}, objectives={"yield": {"m": 0.5}})
    assert [runners_up(valuation, count) for count in (1, 4, 9)] == [
        [4],
        [4, 2, 1, 3],
        [4, 2, 1, 3, 0],
    ]


def test_a_risky_rule_gives_way_only_to_one_that_is_almost_as_near():
    index, least = np.array([[0.88, 0.85, 0.7]]), np.array([[0.9]])
    marked = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0]], dtype=bool)
    assert [least_conceded(index, least, np.ones(1), each) for each in marked] == [0, 1, 0]


def test_a_compromise_counts_everyone_who_must_give_way():
    """Three people move 5 steps each for the first rule, and one moves 10 for the second."""
    index, least = np.array([[0.755, 0.9], [0.9, 0.705]]), np.array([[0.8, 0]] * 3 + [[0, 0.8]])
    safe = np.zeros(2, dtype=bool)
    assert least_conceded(index, least, np.full(4, 1 / 4), safe) == 1
    assert least_conceded(index, least, np.array([1, 1, 1, 3]) / 6, safe) == 0


@given(st.integers(0, 2**32 - 1))
def test_the_compromise_is_the_one_that_a_plain_count_of_steps_finds(seed):
    random = np.random.default_rng(seed)
    index, steps = random.random((3, 8)), random.integers(0, 101, (5, 3))
    moved = [
        sum(
            max(int(m) - math.floor(100 * x), 0)
            for own in steps
            for m, x in zip(own, rule, strict=True)
        )
        for rule in index.T
    ]
    found = least_conceded(index, steps / 100, np.full(5, 0.2), np.zeros(8, dtype=bool))
    assert moved[found] == min(moved)
