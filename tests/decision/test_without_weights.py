import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mse_core.decision.part_utility import additive, multiplicative
from mse_core.decision.weight_pool import pool_of
from mse_core.decision.weightless import acceptability, triangle, winners
from tests.builders import valued

PARTS = arrays(float, (3, 7), elements=st.sampled_from([0, 0.1, 0.4, 0.5, 0.9, 1]))


@given(PARTS, st.booleans())
def test_the_map_names_a_rule_of_highest_utility_at_every_weighting(parts, adding):
    weights = triangle(6)
    for weighting, winner in zip(weights, winners(parts, weights, adding), strict=True):
        utility = (additive if adding else multiplicative)(parts, weighting)
        assert (utility[winner] if winner >= 0 else 0) == pytest.approx(utility.max())
        assert (winner >= 0) == (utility.max() > 0)


def test_two_specialists_win_by_their_share_of_the_weights():
    # The first wins where w > 0.75 (1 − w), so for w above 3/7, whose mean is 5/7.
    found = acceptability(np.array([[1, 0, 0.1], [0, 0.75, 0.1]]), additive=True)
    assert found.first == pytest.approx([4 / 7, 3 / 7, 0], abs=0.035)
    assert found.central[0] == pytest.approx([5 / 7, 2 / 7], abs=0.02)
    assert np.isnan(found.central[2]).all()


def test_only_five_rules_are_in_the_top_five_and_twins_share_first_place():
    levels = np.array([0.9, 0.9, 0.8, 0.7, 0.6, 0.5, 0])
    found = acceptability(np.stack([levels, levels]), additive=False)
    assert found.first.tolist() == [0.5, 0.5, 0, 0, 0, 0, 0]
    assert found.top_five.tolist() == [1, 1, 1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("method", "winning"), [("additive", {0, 1, 2}), ("multiplicative", {0, 1, 2, 3})]
)
def test_the_map_and_acceptability_follow_the_chosen_method(method, winning):
    """In a sum, some specialist always has a third. In a product it needs all the weight."""
    columns = {"a": [1, 0, 0, 0.3], "b": [0, 1, 0, 0.3], "c": [0, 0, 1, 0.3]}
    pool = pool_of([valued(columns, method=method)])
    assert set(pool.weights_map(list(columns))[1].tolist()) == winning
    assert pool.acceptability().first[3] == (method == "multiplicative")
