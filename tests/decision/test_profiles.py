import numpy as np
from numpy.testing import assert_array_equal

from mse_core.decision.profiles import best_cells, profile
from tests.builders import results_of, valued

RESULTS = results_of(
    {"yield": [2, 4, 6, 8, 10, 1], "risk": [0, 0, 0, 1, 1, 0]},
    {"rate": [0.1, 0.1, 0.2, 0.2, 0.3, np.nan], "cv": [1, 2, 1, 2, 1, np.nan]},
)
VALUATION = valued(RESULTS, objectives={"yield": {}}, require=["risk<=0.5"])


def test_a_profile_is_the_best_conditional_utility_at_each_value():
    rates, utilities = profile(VALUATION, np.arange(6), "rate")
    assert (rates.tolist(), utilities.tolist()) == ([0.1, 0.2, 0.3], [0.4, 0.6, 0])


def test_a_profile_uses_only_the_rules_it_is_given():
    assert profile(VALUATION, np.array([0, 3]), "rate")[1].tolist() == [0.2, 0]


def test_a_cell_without_a_rule_is_blank():
    cells = best_cells(VALUATION, np.arange(6), ["rate", "cv"])
    assert_array_equal(cells.gather(RESULTS.column("yield")), [[2, 4], [6, 8], [10, np.nan]])


def test_rules_that_lack_the_parameter_have_no_profile():
    assert [len(each) for each in profile(VALUATION, np.array([5]), "rate")] == [0, 0]
