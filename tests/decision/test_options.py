import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mse_core.decision.options import Trade, different, fold, outcomes, strengths, trade
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import View
from tests.builders import valued
from tests.callbacks import default_view

PLACES = st.lists(st.tuples(*[st.integers(0, 32).map(lambda k: k / 32)] * 2), max_size=25)


def ranking(places):
    """The points, ranked last to first so that a rank is not mistaken for a row."""
    return np.reshape(places, (-1, 2)).T, np.arange(len(places))[::-1]


def apart(points, a, b):
    return max(abs(points[:, a] - points[:, b]))


@given(PLACES)
def test_each_rule_folds_under_the_best_leader_that_it_resembles(places):
    (points, ranked), expected = ranking(places), {}
    for row in ranked.tolist():
        if near := [leader for leader in expected if apart(points, leader, row) <= 0.1]:
            expected[near[0]].append(row)
        else:
            expected[row] = []
    assert [(k, v.tolist()) for k, v in fold(points, ranked).items()] == list(expected.items())


def test_an_option_leads_its_fold_whatever_its_rank():
    folded = fold(np.array([[0, 0.08, 0.16, 0.5]]), np.arange(4), first=[2, 9])
    assert [(k, v.tolist()) for k, v in folded.items()] == [(0, []), (2, [1]), (3, [])]


@given(PLACES, st.integers(1, 5))
def test_options_start_with_the_best_and_run_out_only_when_all_the_rest_are_copies(places, count):
    points, ranked = ranking(places)
    chosen = different(points, ranked, count)
    assert chosen[:1] == ranked[:1].tolist()
    assert len(chosen) <= count
    assert all(apart(points, *pair) > 0.1 for pair in itertools.combinations(chosen, 2))
    if len(chosen) < count:
        assert all(min(apart(points, row, k) for k in chosen) <= 0.1 for row in ranked)


def test_a_large_difference_with_a_gain_comes_before_a_small_one_and_that_before_a_mere_loss():
    points = np.array([(1, 0.5), (0.98, 0.52), (0.6, 0.1), (0.85, 0.65), (0.5, 1)]).T
    assert different(points, np.arange(5), 5) == [0, 4, 3, 2]


def test_a_trifle_among_the_acceptable_rules_is_not_stretched_into_a_difference():
    points = outcomes(valued({"catch": [0, 99, 100]}, require=["catch>=50"]))
    assert points[0, 2] - points[0, 1] == approx(0.01 / 0.25)


def test_a_trade_names_the_largest_gain_and_loss_that_count():
    columns = {"catch": [100, 60, 0], "size": [100, 90, 0], "cost": [8, 2, 10]}

    def against_first(row, **changes):
        among = valued(columns, objectives={name: {} for name in columns} | changes)
        return trade(among, among.of(among.results.take([row])), 0)

    assert against_first(1) == Trade(gain="cost", loss="catch")
    assert against_first(1, catch={"l": 0.5}) == Trade(gain="cost", loss="size")
    assert against_first(1, catch={"weight": 0}) == Trade(gain="cost", loss="size")
    assert against_first(2).gain is None
    assert against_first(0) == Trade(None, None)


def test_a_strength_needs_a_clear_lead():
    found = strengths(valued({"catch": [100, 99.5, 50], "cost": [5, 5, 1], "size": [9, 1, 1]}))
    assert found == ["size", None, "cost"]


def test_the_default_studys_options_differ_in_tonnes_and_each_gains_something():
    context = PageContext(View(**default_view("lobster-nsn")), blocking=True)
    valuation, rows = context.valuation, [context.evaluation.rows[k] for k in context.options]
    assert (len(rows), rows[0]) == (3, valuation.best)
    assert valuation.acceptable[rows].all()
    assert np.diff(np.sort(valuation.column("yield")[rows])).min() > 50
    for spec in list(context.options)[1:]:
        found = trade(valuation, context.value_rules([spec]), valuation.best)
        assert {found.gain, found.loss} == {"yield", "abundance"}
