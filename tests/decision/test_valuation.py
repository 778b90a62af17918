import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mse_core.decision.part_utility import additive, multiplicative, part_utility
from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.results import Indicator
from tests.builders import LESS, MORE, RISK, SAFETY, results_of, valued

PERCENT = Indicator(label="Years with a change", better="less", unit="%", bounded=True)
shares = st.floats(0, 1)


@pytest.mark.parametrize(
    ("indicator", "values", "expected"),
    [
        pytest.param(MORE, [100, 200, 400], [0.25, 0.5, 1], id="more is better"),
        pytest.param(LESS, [100, 200, 400], [0.75, 0.5, 0], id="less is better"),
        pytest.param(SAFETY, [0.2, 0.8], [0.2, 0.8], id="good probability"),
        pytest.param(RISK, [0.2, 0.8], [0.8, 0.2], id="bad probability"),
        pytest.param(PERCENT, [20, 80], [0.8, 0.2], id="percentage"),
        pytest.param(MORE, [-10, 0, 30], [0, 0.25, 1], id="negative, more is better"),
        pytest.param(LESS, [-10, 0, 30], [1, 0.75, 0], id="negative, less is better"),
        pytest.param(LESS, [7, 7], [1, 1], id="same for all"),
        pytest.param(MORE, [0, 0], [1, 1], id="zero for all"),
        pytest.param(SAFETY, [0.4, 0.4], [0.4, 0.4], id="same probability for all"),
    ],
)
def test_the_index_follows_the_kind_of_indicator(indicator, values, expected):
    assert valued(results_of({"x": values}, kinds={"x": indicator})).index[0] == approx(expected)


def test_a_rule_beyond_the_grid_is_clipped_and_moves_no_other():
    grid = valued({"yield": [100, 200]})
    wider = grid.results.extend(results_of({"yield": [400]}))
    assert Valuation(wider, grid.preferences, grid.scale).utility == approx([0.5, 1, 1])


def test_utility_rises_in_a_line_from_m_to_l():
    index = np.array([0.1, 0.2, 0.5, 0.8, 0.9])
    assert part_utility(index, 0.2, 0.8) == approx([0, 0, 0.5, 1, 1])


def test_m_equal_to_l_is_a_threshold_that_is_met_exactly_on_it():
    valuation = valued({"risk": [0.91, 0.9, 0.2]}, objectives={"risk": {"m": 0.1, "l": 0.1}})
    assert valuation.utility.tolist() == [0, 1, 1]
    assert valuation.acceptable.tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("method", "weight", "expected"),
    [
        ("multiplicative", 1, 0.4),
        ("multiplicative", 2, (0.25**2 * 0.64) ** (1 / 3)),
        ("additive", 1, 0.445),
        ("additive", 2, 0.38),
    ],
)
def test_objectives_combine_by_their_share_of_the_weight(method, weight, expected):
    objectives = {"yield": {"weight": weight}, "safety": {}}
    valuation = valued({"yield": [1, 4], "safety": [0.64, 0]}, method=method, objectives=objectives)
    assert valuation.utility[0] == approx(expected)


def test_weight_zero_adds_no_preference_but_m_still_rules_out():
    objectives = {"yield": {}, "safety": {"m": 0.8, "weight": 0}}
    valuation = valued({"yield": [4, 2, 2], "safety": [0.79, 0.8, 1]}, objectives=objectives)
    assert valuation.utility.tolist() == [0, 0.5, 0.5]
    assert valuation.acceptable.tolist() == [False, True, True]


def test_only_the_additive_method_lets_a_good_score_hide_an_unacceptable_one():
    columns = {"yield": [10, 1], "safety": [0.5, 0.85]}
    objectives = {"yield": {}, "safety": {"m": 0.8}}
    added = valued(columns, method="additive", objectives=objectives)
    assert (added.best, added.acceptable[0]) == (0, False)
    assert valued(columns, objectives=objectives).best == 1


def test_an_excluded_rule_never_outranks_one_that_meets_the_requirement():
    columns = {"yield": [10, 0, 5], "risk": [0.31, 0, 0.1 + 0.2]}
    valuation = valued(columns, objectives={"yield": {}}, require=["risk<=0.3"])
    assert valuation.utility.tolist() == [1, 0, 0.5]
    assert valuation.conditional.tolist() == [0, 0, 0.5]
    assert valuation.ranks.tolist() == [3, 2, 1]


@pytest.mark.parametrize(("sign", "met"), [("<=", True), (">=", True), ("<", False), (">", False)])
def test_a_value_on_the_limit_meets_only_an_inclusive_requirement(sign, met):
    valuation = valued({"risk": [0.3, 0.1 + 0.2, 0.7 - 0.4]}, require=[f"risk{sign}0.3"])
    assert valuation.allowed.tolist() == [met] * 3


def test_a_rule_with_a_missing_value_is_listed_apart_and_not_scored_zero():
    valuation = valued({"yield": [math.nan, 0, 4]})
    assert math.isnan(valuation.utility[0])
    assert valuation.order.tolist() == [2, 1, 0]
    assert valuation.on_frontier.tolist() == [False, False, True]


def test_nothing_is_best_when_nothing_is_acceptable():
    valuation = valued({"safety": [0.1, 0.2]}, objectives={"safety": {"m": 0.8}})
    assert (valuation.best, len(valuation.leaders(3))) == (None, 0)


def test_tied_leaders_keep_the_order_of_the_grid():
    assert valued({"yield": [1, 3, 2, 3, 2]}).leaders(3).tolist() == [1, 3, 2]


def test_a_median_indicator_leaves_out_missing_replicates():
    median = Indicator(label="Catch", better="more", summary="median")
    results = results_of({"x": [[1, 2, 90, math.nan], [1, 2, 4, 90]]}, kinds={"x": median})
    assert Scale.of(results).ranges == {"x": (2, 3)}


@given(shares, shares, shares, shares)
def test_part_utility_is_within_0_and_1_and_never_falls(a, b, c, d):
    worse, better = part_utility(np.sort([a, b]), min(c, d), max(c, d))
    assert 0 <= worse <= better <= 1


@given(st.lists(st.tuples(shares, shares, st.floats(0.01, 100)), min_size=1, max_size=6))
def test_combined_utility_is_bounded_and_never_falls_as_parts_improve(objectives):
    table = np.array(objectives)
    parts, weights = np.sort(table[:, :2]), table[:, 2]
    product, total = multiplicative(parts, weights), additive(parts, weights)
    assert product[0] <= product[1] + 1e-12
    assert total[0] <= total[1] + 1e-12
    ascending = [parts.min(axis=0), product, total, parts.max(axis=0)]
    assert (np.diff(ascending, axis=0) >= -1e-12).all()


def test_the_best_on_each_objective_is_acceptable_and_of_equals_the_best_overall():
    columns = {"catch": [100, 80, 80, 40], "cost": [9, 5, 4, 1], "risk": [0.5, 0, 0, 0]}
    assert valued(columns, require=["risk<=0.1"]).champions() == {"catch": 2, "cost": 3, "risk": 2}
    assert valued(columns, require=["catch>=200"]).champions() == {}
