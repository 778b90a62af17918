import numpy as np

from mse_core.decision.consensus import Opinion, consensus, divide
from tests.builders import valued

COLUMNS = {"catch": [10, 20, 30, 40, 50], "cost": [1, 2, 3, 9, 10]}


def group(*people):
    """Each person is the rules that they accept."""
    accepts = [np.isin(range(5), rows) for rows in people]
    opinions = [Opinion(each.astype(float), each) for each in accepts]
    return consensus(opinions, np.full(len(people), 1 / len(people)))


APART = {"Low": group([0, 1, 2]), "Either": group(range(5)), "High": group([3, 4])}


def test_the_divide_is_the_widest_gap_for_its_range_and_runs_from_worse_to_better():
    found = divide(valued(COLUMNS), APART)  # 6 of 9 on cost, and 10 of 40 on catch
    assert (found.objective, found.gap, found.sides) == ("cost", (9, 3), ["Low", "High"])
    assert found.ranges == {"Low": (3, 1), "Either": (10, 1), "High": (10, 9)}


def test_a_gap_on_which_someone_set_a_limit_comes_first():
    found = divide(valued(COLUMNS, objectives={"catch": {"m": 0.7}, "cost": {}}), APART)
    assert (found.objective, found.gap) == ("catch", (30, 40))


def test_a_group_is_suited_by_the_rules_that_most_of_it_accept():
    groups = {"Split": group([0, 1], [1, 2], [4]), "None": group([]), "All": group(range(5))}
    found = divide(valued({"catch": COLUMNS["catch"]}), groups)
    assert found.ranges == {"Split": (20, 20), "All": (10, 50)}
    assert (found.gap, found.sides) == (None, [])


def test_groups_that_accept_nothing_have_no_divide():
    found = divide(valued(COLUMNS), {"None": group([])})
    assert (found.ranges, found.gap) == ({}, None)
