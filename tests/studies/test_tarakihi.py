"""Bentley & Stokes 2009, and an independent run of its equations with 100,000 replicates."""

import math
from collections import Counter

import pytest
from pytest import approx

from mse_core import load_study, rank
from mse_core.decision.monetary import replicate_utility
from tests.builders import simulated

CONSTANT = "constant:tac=250"
SURVEY = "survey:cv=0.28,rate=0.1"
ADAPTIVE = "adaptive-survey:cv=0.46,rate=0.11,threshold=0.556"

FIGURES = ("yield", "abundance", "variability", "cost", "steady", "utility", "risk")
INDEPENDENT = {
    CONSTANT: (250, 1.539, 0.0, 0, 1.000, 192_000, 0.0002),
    SURVEY: (956, 0.951, 39.6, 67_700, 0.988, 537_000, 0.0000),
    ADAPTIVE: (942, 0.950, 31.5, 18_300, 0.997, 577_000, 0.0001),
}
PUBLISHED = {
    CONSTANT: (250, 1.48, 0, 0, 1.00, 190_000, 0),
    SURVEY: (890, 0.90, 40, 70_000, 0.98, 470_000, 0),
    ADAPTIVE: (880, 0.90, 32, 20_000, 1.00, 520_000, 0),
}
PUBLISHED_ROUNDING = (5, 0.005, 0.5, 5_000, 0.005, 5_000, 0.005)
REPLICATES = 20_000


@pytest.fixture(scope="module", params=INDEPENDENT)
def spec(request):
    return request.param


@pytest.fixture(scope="module")
def samples(spec):
    results = simulated("tarakihi", [spec], REPLICATES)
    found = {name: results.samples(name)[0] for name in results.indicators}
    found["steady"] = found["variability"] <= 50
    found["utility"] = replicate_utility(results, load_study("tarakihi").preferences.money)[0]
    return found


def test_the_grid_has_18176_rules():
    counts = Counter(rule.family.id for rule in load_study("tarakihi").grid())
    assert counts == {"constant": 51, "survey": 2500, "adaptive-survey": 15_625}


def test_the_independent_figures_are_met_within_2_percent(spec, samples):
    for name, expected in zip(FIGURES[:-1], INDEPENDENT[spec], strict=False):
        rounding = 0.05 if expected == 0 else 0
        assert samples[name].mean() == approx(expected, rel=0.02, abs=rounding), name


def test_the_independent_risk_is_met_within_three_binomial_errors(spec, samples):
    expected, rounding = INDEPENDENT[spec][-1], 0.00005
    error = math.sqrt(expected * (1 - expected) / REPLICATES)
    assert samples["risk"].mean() == approx(expected, abs=3 * error + rounding)


def test_the_published_figures_are_met_within_the_error_of_their_300_replicates(spec, samples):
    for name, expected, rounding in zip(FIGURES, PUBLISHED[spec], PUBLISHED_ROUNDING, strict=True):
        error = samples[name].std() / math.sqrt(300)
        assert samples[name].mean() == approx(expected, abs=3.5 * error + rounding), name


def test_the_best_constant_quota_is_the_published_one():
    assert rank("tarakihi", rules="constant:*", replicates=REPLICATES)["rule"][0] == CONSTANT


def test_the_best_survey_rule_after_a_rerun_of_the_leaders_is_the_published_one():
    assert rank("tarakihi", rules="survey:*", rerun=30)["rule"][0] == SURVEY


def test_under_a_quarter_of_survey_rules_are_safe_and_costly_timid_ones_lose_money():
    table = rank("tarakihi", rules="survey:*").set_index("rule")
    assert 0 < table["acceptable"].mean() < 0.25
    assert table["utility"]["survey:cv=0.1,rate=0.01"] < 0


def test_adaptive_monitoring_cuts_the_cost_by_over_70_percent():
    survey, adaptive = simulated("tarakihi", [SURVEY, ADAPTIVE], 300).column("cost")
    assert adaptive < 0.3 * survey
