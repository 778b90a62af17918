"""Each family's kernel on observations chosen so that the quota can be worked out by hand."""

import math

import pytest

from mse_core.kernels.layout import CPUE, HISTORY, PRERECRUIT, SURVEY
from mse_core.rules import split_spec
from mse_core.simulation.loop import new_record


def play(spec, cpue, young=None, survey=None):
    """From a quota of 100 and indices of 1: each year's quota, and whether it had a survey."""
    family, values = split_spec(spec)
    lag = 0 if survey else 1
    rows = HISTORY + len(cpue) + lag
    record = new_record(
        family, rows, 1, tac=100, year_zero=0, start=HISTORY - 1, first=HISTORY + lag
    )
    record.seen[:, :HISTORY] = 1.0
    quotas, surveyed = [], []
    for year, now in enumerate(range(HISTORY, HISTORY + len(cpue))):
        surveyed.append(bool(survey and record.survey_wanted[0]))
        record.seen[CPUE, now] = cpue[year]
        record.seen[PRERECRUIT, now] = young[year] if young else math.nan
        record.seen[SURVEY, now] = survey[year] if surveyed[-1] else math.nan
        family.decide(now + lag, family.rule(values).as_array(), record)
        quotas.append(record.tac[now + lag, 0])
    return quotas, surveyed


def test_a_constant_quota_ignores_the_catch_rate():
    assert play("constant:tac=250", [1, 0, 9])[0] == [250, 250, 250]


def test_the_survey_rule_takes_its_share_of_the_same_years_estimate():
    assert play("survey:rate=0.1", [1, 1, 1], survey=[1000, 500, 0])[0] == [100, 50, 0]


@pytest.mark.parametrize(("cpue", "quota"), [(0.69, 80), (1.31, 120), (1, 100)])
def test_the_target_rule_steps_only_outside_its_band(cpue, quota):
    assert play("target:years=1,trigger=0.3,response=0.2", [cpue])[0] == pytest.approx([quota])


@pytest.mark.parametrize(("trigger", "cpue"), [(0.3, 0.7), (0.3, 1.3), (0.7, 0.3), (0.36, 1.36)])
def test_a_catch_rate_exactly_on_the_trigger_changes_nothing(trigger, cpue):
    assert play(f"target:years=1,trigger={trigger}", [cpue])[0] == [100]


def test_the_year_after_a_change_is_latent():
    quotas, _ = play("target:years=1,trigger=0.1,response=0.5", [0.5, 0.5, 0.5, 2, 2])
    assert quotas == [50, 50, 25, 25, 37.5]


def test_years_before_the_start_count_as_the_starting_level():
    quotas, _ = play("target:years=3,trigger=0.3,response=0.2", [0.4, 0.4])  # means 0.8, 0.6
    assert quotas == pytest.approx([100, 80])


def test_a_stated_target_replaces_the_starting_level():
    assert play("target:years=1,response=0.5,target=2", [1])[0] == [50]


@pytest.mark.parametrize(
    ("cpue", "young", "quota"),
    [
        pytest.param(1, 1, 100, id="unchanged stock"),
        pytest.param(4, 4, 200, id="both up"),
        pytest.param(0.25, 1, 50, id="catch rate down"),
        pytest.param(1.21, 1.21, 100, id="on the upper trigger"),
        pytest.param(0.81, 0.81, 100, id="on the lower trigger"),
        pytest.param(0.5, 2.5, 50, id="floor on the catch-rate ratio"),
        pytest.param(0.6, 0, 40, id="floor on the pre-recruit ratio"),
    ],
)
def test_the_prerecruit_rule_follows_the_geometric_mean_of_its_ratios(cpue, young, quota):
    spec = "prerecruit:cpue_years=1,prerecruit_years=1,trigger=0.1"
    assert play(spec, [cpue], [young])[0] == pytest.approx([quota])


def test_the_prerecruit_rule_measures_from_the_last_change():
    levels = [1.44, 4, 4, 1]
    quotas, _ = play("prerecruit:cpue_years=1,prerecruit_years=1,trigger=0.3", levels, levels)
    assert quotas == pytest.approx([100, 200, 200, 100])


def test_the_prerecruit_rule_averages_each_index_over_its_own_window():
    quotas, _ = play("prerecruit:cpue_years=2,prerecruit_years=1,trigger=0.1", [7], [1])
    assert quotas == pytest.approx([200])


def test_after_ten_surveys_catch_rates_are_scaled_by_the_geometric_mean_ratio():
    spec = "adaptive-survey:rate=0.1,threshold=0.1"
    quotas, surveyed = play(spec, [1] * 10 + [2], survey=[500, 2000] * 5 + [1])
    assert surveyed == [True] * 10 + [False]
    assert quotas == pytest.approx([50, 200] * 5 + [200])


def test_a_low_estimate_brings_one_survey_the_next_year():
    spec = "adaptive-survey:rate=0.1,threshold=0.5"
    quotas, surveyed = play(spec, [1] * 10 + [0.4, 0.9, 1], survey=[1000] * 11 + [900, 1])
    assert surveyed[10:] == [False, True, False]
    assert quotas[10:] == pytest.approx([40, 90, 100])


def test_an_estimate_exactly_on_the_threshold_brings_no_survey():
    _, surveyed = play("adaptive-survey:threshold=1", [1] * 14, survey=[1000] * 14)
    assert sum(surveyed) == 10


def test_the_mean_behind_the_threshold_includes_this_years_estimate():
    """490 is below half of the earlier mean, 1000, but not below half of 10,490 / 11."""
    _, surveyed = play("adaptive-survey:threshold=0.5", [1] * 10 + [0.49, 1], survey=[1000] * 12)
    assert not surveyed[11]
