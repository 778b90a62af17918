import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom

from mse_core.decision.risk import replicates_needed, risk_checks, upper_bound
from mse_core.results import Indicator
from tests.builders import results_of, valued


def test_no_failure_in_n_bounds_the_risk_at_about_3_over_n():
    assert upper_bound(np.zeros(1), 300) == approx([1 - 0.05 ** (1 / 300)])


@pytest.mark.parametrize("failures", [1, 7, 299])
def test_at_the_bound_so_few_failures_have_a_chance_of_5_percent(failures):
    [bound] = upper_bound(np.array([failures / 300]), 300)
    assert binom.cdf(failures, 300, bound) == approx(0.05)


def test_failure_in_every_replicate_has_a_bound_of_1():
    assert upper_bound(np.ones(1), 300).tolist() == [1]


@pytest.mark.parametrize(("limit", "needed"), [(0.001, 2995), (0.05, 59), (1, 1), (0, math.inf)])
def test_a_smaller_limit_needs_more_replicates(limit, needed):
    assert replicates_needed(limit) == needed


def test_safety_is_bounded_from_below_and_an_amount_not_at_all():
    valuation = valued({"safety": [[1] * 20], "yield": [5]}, require=["safety>=0.95", "yield>=1"])
    [check] = risk_checks(valuation.results, valuation.preferences)
    assert (check.bound[0], check.needed) == (approx(0.05 ** (1 / 20)), 59)


def test_a_risk_in_percent_has_its_bound_in_percent():
    kind = Indicator(label="Risk", better="less", unit="%", bounded=True, event=True)
    results = results_of({"risk": [[100] + [0] * 49]}, kinds={"risk": kind})
    [check] = risk_checks(results, valued(results, require=["risk<=5"]).preferences)
    assert (binom.cdf(1, 50, check.bound[0] / 100), check.needed) == (approx(0.05), 59)
