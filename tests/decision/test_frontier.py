import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mse_core.decision.frontier import frontier, pair_frontier
from tests.builders import valued


def points(columns):
    """Few distinct values, so that ties are common."""
    values = st.sampled_from([-1.0, -0.0, 0.0, 1.0, 2.5, 3.0, math.nan])
    return arrays(float, st.tuples(st.integers(0, 25), columns), elements=values, fill=st.nothing())


def brute_force(rows):
    return [
        not np.isnan(row).any() and not any(all(x >= row) and any(x > row) for x in rows)
        for row in rows
    ]


@given(points(st.integers(1, 5)))
def test_the_frontier_matches_brute_force(rows):
    assert frontier(rows).tolist() == brute_force(rows)


@given(points(st.just(2)))
def test_the_frontier_of_a_pair_matches_brute_force(rows):
    assert sorted(pair_frontier(*rows.T)) == np.flatnonzero(brute_force(rows)).tolist()


def test_equal_rules_are_all_on_the_frontier_and_a_tie_on_one_count_is_not_enough():
    rows = np.array([[1, 3], [2, 2], [2, 2], [2, 1], [0, 3], [3, 0]], dtype=float)
    assert frontier(rows).tolist() == [True, True, True, False, False, True]
    assert pair_frontier(*rows.T).tolist() == [5, 1, 2, 0]


def test_the_frontier_follows_each_objectives_direction():
    cheap = valued({"yield": [1, 2, 2], "cost": [1, 2, 3]})
    dear = valued(cheap.results, objectives={"yield": {}, "cost": {"better": "more"}})
    assert cheap.on_frontier.tolist() == [True, True, False]
    assert dear.on_frontier.tolist() == [False, False, True]
