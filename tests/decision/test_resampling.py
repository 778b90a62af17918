from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from mse_core.decision import resampling
from mse_core.results import Indicator
from tests.builders import results_of, valued

LUCK = np.random.default_rng(1).normal(100, 20, 201)
BOTH = np.arange(2)


def resampled_means(values):
    return np.array([np.average(values, weights=n) for n in resampling._counts(len(values)).T])


def test_shared_luck_does_not_hide_a_small_steady_lead():
    valuation = valued({"yield": [LUCK, LUCK - 0.1]})
    assert resampling.chance_best(valuation, BOTH).tolist() == [1, 0]
    assert resampling.too_close(valuation, BOTH) == []


def test_equal_rules_share_the_chance_of_being_best():
    assert resampling.chance_best(valued({"yield": [LUCK, LUCK]}), BOTH).tolist() == [0.5, 0.5]


def test_a_lead_within_simulation_error_is_too_close_to_call():
    valuation = valued({"yield": [LUCK, LUCK[::-1] - 0.1, LUCK / 2]})
    assert resampling.too_close(valuation, np.arange(3)) == [1]


@pytest.mark.parametrize(("matches", "close"), [(5, []), (6, [1])])
def test_a_rival_is_too_close_once_it_matches_the_best_in_over_5_of_200_resamples(matches, close):
    leads = np.sort(resampled_means(LUCK[::-1] - LUCK))[::-1]
    handicap = (leads[matches - 1] + leads[matches]) / 2
    assert resampling.too_close(valued({"yield": [LUCK, LUCK[::-1] - handicap]}), BOTH) == close


def test_the_interval_of_a_utility_leaves_out_5_of_200_resamples_at_each_end():
    valuation = valued({"yield": [LUCK, [200] * len(LUCK)]})
    low, high = resampling.utility_interval(valuation, BOTH)[:, 0]
    utilities = resampled_means(LUCK) / 200
    assert ((utilities < low).sum(), (utilities > high).sum()) == (5, 5)


@pytest.mark.parametrize(("summary", "reduce"), [("mean", np.mean), ("median", np.median)])
def test_a_resampled_summary_is_that_of_the_replicates_drawn(summary, reduce):
    kind = Indicator(label="Catch", better="more", summary=summary)
    found = resampling.resampled_summary(results_of({"x": [LUCK]}, kinds={"x": kind}), 0)
    counts = resampling._counts(len(LUCK)).astype(int).T
    assert found[0] == approx([reduce(np.repeat(LUCK, each)) for each in counts])


def test_the_interval_of_a_pass_rate_spans_about_two_standard_errors_each_way():
    valuation = valued({"yield": [[0, 1] * 200]}, method="screening", pass_marks=["yield>=1"])
    interval = resampling.utility_interval(valuation, np.arange(1))
    assert interval[:, 0] == approx([0.5 - 1.96 * 0.025, 0.5 + 1.96 * 0.025], abs=0.015)


def test_a_rule_on_the_risk_limit_wins_only_the_resamples_that_meet_it():
    """One collapse in 201 is left out of a resample with a chance of about 1 / e."""
    columns = {"yield": [2 * LUCK, LUCK], "abundance": [1, 1], "cost": [0, 0]}
    columns |= {"variability": [0, 0], "risk": [[1] + [0] * 200, [0] * 201]}
    money = {"price": 1, "fishing_cost": 0, "variability_limit": 1}
    valuation = valued(columns, method="monetary", money=money, require=["risk<=0.001"])
    assert resampling.chance_best(valuation, BOTH) == approx([0.37, 0.63], abs=0.1)


def test_resamples_in_which_both_rules_miss_a_limit_do_not_make_them_close():
    columns = {"yield": [2 * LUCK, LUCK], "safety": [[0] * 40 + [1] * 161] * 2}
    valuation = valued(columns, objectives={"yield": {}, "safety": {"m": 0.8}})
    first, second = resampling.chance_best(valuation, BOTH)
    assert (first, second) == (approx(0.5, abs=0.15), 0)
    assert resampling.too_close(valuation, BOTH) == []


def test_the_worst_rules_value_is_no_limit_when_all_rules_share_bad_luck():
    """Costs are 98% of the worst rule's in every replicate, so the index is always 0.02."""
    grid = valued({"cost": [0.98 * LUCK, LUCK]})
    alone = replace(grid, results=grid.results.take([0]))
    assert resampling.utility_interval(alone, np.arange(1))[:, 0] == approx([0.02, 0.02])
    assert resampling.chance_best(grid, BOTH).tolist() == [1, 0]
    limited = valued(grid.results, objectives={"cost": {"m": 0.01}})
    assert 0.6 < resampling.chance_best(limited, BOTH)[0] < 0.9


def test_resampling_leaves_out_a_missing_replicate_as_the_estimate_does():
    half_missing = [9.0, np.nan] * 100
    valuation = valued(
        {"yield": [half_missing, [9.0, 9.0, 9.0, 1.0] * 50]},
        method="screening",
        pass_marks=["yield>=5"],
    )
    assert valuation.utility.tolist() == [1, 0.75]
    assert resampling.utility_interval(valuation, BOTH)[:, 0].tolist() == [1, 1]
    assert resampling.chance_best(valuation, BOTH).tolist() == [1, 0]


@pytest.mark.parametrize("gap", ["yield", "variability"])
def test_profit_leaves_out_a_replicate_that_lacks_a_term(gap):
    columns = {"yield": [[10.0] * 40], "abundance": [1], "cost": [5], "variability": [[0.0] * 40]}
    columns[gap][0][:10] = [np.nan] * 10
    money = {"price": 3, "fishing_cost": 1, "variability_limit": 20}
    valuation = valued(columns, method="monetary", money=money)
    assert valuation.utility.tolist() == [3 * 10 - 1 * 10 - 5]
    assert resampling.utility_interval(valuation, BOTH[:1]) == approx(15)
