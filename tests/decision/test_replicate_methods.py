"""The methods that are worked out in each replicate: money and pass marks."""

import numpy as np
from pytest import approx

from mse_core.decision.monetary import replicate_utility
from mse_core.decision.screening import pass_rates
from tests.builders import results_of, valued

MONEY = {"price": 10, "fishing_cost": 4, "exponent": 0.5, "variability_limit": 50}
ONE_RULE = {
    "yield": [[100, 200, 300]],
    "abundance": [[0.25, 4, 1]],
    "cost": [[30, 60, 90]],
    "variability": [[10, 50, 50.1]],
}


def in_money(results, require=(), **changes):
    return valued(results, method="monetary", money=MONEY | changes, require=require)


def test_monetary_utility_is_worked_out_in_each_replicate_and_then_averaged():
    valuation = in_money(ONE_RULE)
    each = replicate_utility(valuation.results, valuation.preferences.money)
    assert each[0] == approx([1000 - 800 - 30, 2000 - 400 - 60, 0])
    assert valuation.utility == approx([570])


def test_the_parts_of_monetary_utility_are_means_before_the_variability_limit():
    parts = in_money(ONE_RULE).accounts
    found = np.ravel([parts.revenue, parts.fishing_cost, parts.monitoring_cost, parts.steady_share])
    assert found == approx([2000, 800, 60, 2 / 3])


def test_each_change_of_terms_takes_effect_on_the_same_results():
    random = np.random.default_rng(1)
    columns = {name: random.uniform(0.1, 100, (300, 7)) for name in ONE_RULE}
    catch, abundance, cost, variability = columns.values()
    results = results_of(columns)
    for change in [{}, {"price": 3}, {"exponent": 1}, {"variability_limit": 20}, {}]:
        price, fishing_cost, exponent, limit = (MONEY | change).values()
        profit = price * catch - fishing_cost * catch / abundance**exponent - cost
        expected = (profit * (variability <= limit)).mean(axis=1)
        assert in_money(results, **change).utility == approx(expected)


def test_a_loss_within_the_risk_limit_outranks_a_profit_beyond_it():
    columns = {"yield": [100, 0], "abundance": [1, 1], "cost": [0, 5], "variability": [0, 0]}
    valuation = in_money(columns | {"risk": [1, 0]}, require=["risk<=0.001"])
    assert valuation.conditional.tolist() == [0, -5]
    assert valuation.order.tolist() == [1, 0]


def test_screening_ranks_by_the_joint_rate_and_not_the_product():
    results = results_of(
        {"yield": [[5, 5, 0, 0], [5, 5, 0, 0]], "cost": [[9, 9, 1, 1], [1, 1, 9, 9]]}
    )
    marks = ["yield>=5", "cost<=1"]
    each, joint = pass_rates(results, marks)
    assert (each == 0.5).all()
    assert joint.tolist() == [0, 0.5]
    assert valued(results, method="screening", pass_marks=marks).order.tolist() == [1, 0]
