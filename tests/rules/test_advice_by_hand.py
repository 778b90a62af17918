"""Every family on its boundaries, through `advise`, against hand calculations."""

import math

import pandas as pd
import pytest
from pytest import approx

from mse_core.errors import InputError
from mse_core.rules import read_rule
from mse_core.simulation.advice import advise

GAP = math.nan


def advice(spec, tac=100, start=2001, **columns):
    data = pd.DataFrame(columns, dtype=float)
    data.index += start
    return advise(read_rule(spec), data, tac).set_index("year")


def tacs(spec, **given):
    return advice(spec, **given)["tac"].tolist()


def test_target_moves_only_beyond_the_trigger_and_then_rests_a_year():
    found = advice("target:years=1,trigger=0.3,response=0.2", cpue=[1, 0.7, 1.3, 0.69, 0, 0, 9, 9])
    assert found["tac"].tolist() == approx([100, 100, 100, 80, 80, 64, 64, 76.8])
    assert found["change"][2005] == approx(-20)
    assert "rests this year" in found["reason"][2006]
    assert found["reason"][2005] == (
        "The catch rate averaged 69% of its target, which is more than 30% off. "
        "The quota falls by 20% to 80 t."
    )


def test_too_little_history_and_a_missing_year_leave_the_quota_and_say_so():
    found = advice("target:years=2,target=1", cpue=[0.1, 1.9, GAP, 0.1, 0.1])
    assert found["tac"].tolist() == approx([100, 100, 100, 100, 80])
    assert found["reason"][2002].startswith("Too little history")
    assert "no cpue for 2003" in found["reason"][2004]
    assert "no cpue for 2003" in found["reason"][2005]


def test_a_year_absent_from_the_table_is_a_missing_year():
    data = pd.DataFrame({"cpue": [1.0, 0.5]}, index=[2001, 2003])
    found = advise(read_rule("steps"), data, 1250)
    assert found[["year", "tac"]].to_numpy().tolist() == [[2002, 1400], [2003, 1400], [2004, 960]]


def test_prerecruit_follows_both_indices_and_measures_from_its_last_change():
    spec = "prerecruit:cpue_years=1,prerecruit_years=1,trigger=0.21"
    # r = sqrt(1.4641 × 1) is on the trigger; then sqrt(4 × 1) = 2; then 1; then sqrt(0.1 × 1)
    same = [1, 1.4641, 4, 4, 0]
    assert tacs(spec, cpue=same, prerecruit=same) == approx([100, 100, 200, 200, 200 * 0.1**0.5])


def test_a_starting_level_of_zero_is_refused():
    with pytest.raises(InputError, match="above zero in 2001"):
        tacs("target", cpue=[0, 1, 1])


def test_a_survey_sets_the_quota_of_its_own_year():
    found = advice("survey:rate=0.1", tac=None, survey=[1000, 0, GAP, 500])
    assert found["tac"].to_dict() == approx({2001: 100, 2002: 0, 2003: 0, 2004: 50})


def test_adaptive_survey_scales_cpue_by_the_geometric_mean_of_past_surveys():
    found = advice(
        "adaptive-survey:rate=0.1", cpue=[1, 1, 2, 3, 0], survey=[GAP, 100, 800, GAP, GAP]
    )
    assert found["tac"].tolist() == approx([100, 10, 80, 60, 0])  # λ = sqrt(100 × 400)
    assert "no survey yet" in found["reason"][2001]


@pytest.mark.parametrize(("last", "asks"), [(45, False), (44.9, True)])
def test_adaptive_survey_asks_for_a_survey_only_below_the_trigger(last, asks):
    surveys = [95] * 9 + [last]  # with 45 the mean is 90, and half of that is 45
    found = advice("adaptive-survey:threshold=0.5", cpue=[1] * 10, survey=surveys)
    assert ("below the trigger" in found["reason"][2010]) == asks


def test_steps_take_the_higher_step_on_a_threshold():
    cpue = [0, 0.7999, 0.8, 0.9999, 1.0, 0.4 * 3, 1.1999, 50]
    assert tacs("steps", cpue=cpue) == [960, 960, 1280, 1280, 1400, 1600, 1400, 1600]


def test_an_average_that_lands_on_a_step_takes_it_despite_rounding():
    assert (0.7 + 0.1) / 2 < 0.4
    assert tacs("steps:cpue2=0.4,average=2", cpue=[0.7, 0.1])[-1] == 1280


def test_linear_holds_between_its_triggers_and_moves_them_at_a_reset():
    found = advice("linear", tac=1250, cpue=[0.605, 1.125, 1.2, 1.0, 0.8, 0.6052, 1.124, 0])
    first, second = 0.4 * (408.06 + 2340.6 * 1.2), 0.4 * (408.06 + 2340.6 * 0.8)
    assert second == approx(912.2, abs=0.05)
    expected = [1250, 1250, first, first, second, second, second, 163.224]
    assert found["tac"].tolist() == approx(expected)
    assert "triggers of 0.6051 and 1.125" in found["reason"][2007]


def test_refinements_limit_the_change_cap_the_quota_and_close_and_reopen_the_fishery():
    found = advice("steps:max_change=0.1,cap=1200,closure=0.5", 1000, cpue=[2, 2, 0.5, 0.49, 0.6])
    assert found["tac"].tolist() == approx([1100, 1200, 1080, 0, 960])
    for year, words in {
        2002: "yearly change applies",
        2003: "cap applies",
        2005: "closure",
    }.items():
        assert words in found["reason"][year]


@pytest.mark.parametrize(("lag", "year"), [(0, 2000), (1, 2001)])
def test_rebuild_weighs_status_and_gradient_and_acts_after_its_lag(lag, year):
    t98, t99 = 0.94 + 0.96 / 14, 0.94 + 2 * 0.96 / 14
    r = 0.5 * (0.6 * (1.3 / t99 - 1) + 0.4 * (0.3 / 1.0 - (t99 - t98) / t98))
    found = advice(f"rebuild:n=1,w=0.6,s=0.5,lag={lag}", start=1998, cpue=[1.0, 1.3])
    assert found["tac"].to_dict() == approx({year - 1: 100, year: 100 * (1 + r)})


def test_rebuild_ignores_five_percent_holds_to_a_quarter_and_never_changes_twice_running():
    cpue = [1.9, 1.9 * 1.05, 1.9 * 0.95, 1.9 * 1.06, 9, 9, 0, 0]
    found = tacs("rebuild:n=1,w=1,s=1,lag=0", start=2015, cpue=cpue)
    assert found == approx([100, 100, 100, 106, 106, 132.5, 132.5, 99.375])


def test_trajectory_steps_a_fifth_beyond_a_quarter_off_its_path():
    cpue = [3.67 * x for x in (1.25, 0.75, 1.26, 0, 0)]
    found = advice("trajectory:years=1", start=2014, cpue=cpue)["tac"]
    assert found.to_dict() == approx({2016: 100, 2017: 100, 2018: 120, 2019: 120, 2020: 96})


def test_constant_rate_follows_the_same_years_forecast():
    found = advice("constant-rate", predicted_cpue=[0.5, 0, GAP])["tac"]
    assert found.to_dict() == approx({2001: 114.65, 2002: 0, 2003: 0})


def ramp(change):
    return [(1 + change) ** (year / 4) for year in range(5)]


@pytest.mark.parametrize(
    ("cpue", "survey", "expected"),
    [
        (ramp(0.11), ramp(0.5), 110),
        (ramp(0.1), ramp(0.5), 100),
        (ramp(-0.11), ramp(-0.11), 90),
        (ramp(-0.5), ramp(-0.1), 100),
        (ramp(0.5), ramp(-0.5), 100),
        ([1, 1, 1, 1, 0], ramp(-0.5), 90),
        ([0] * 5, ramp(-0.5), 100),
    ],
)
def test_trend_moves_when_both_indices_pass_the_threshold_the_same_way(cpue, survey, expected):
    assert tacs("trend", cpue=cpue, survey=survey) == approx([100] * 4 + [expected])


def test_trend_rests_after_a_move():
    falling = [0.8**year for year in range(7)]
    assert tacs("trend", cpue=falling, survey=falling)[4:] == approx([90, 90, 81])


@pytest.mark.parametrize(
    ("cpue", "survey", "expected"),
    [(4, 4, 100), (4, 5, 105), (4.5, 4, 110), (9, 9, 110), (0, 0, 90)],
)
def test_index_target_sets_the_year_after_next_from_five_years(cpue, survey, expected):
    found = advice("index-target", cpue=[cpue] * 5, survey=[survey] * 5)["tac"]
    assert found.to_dict() == approx({2003: 100, 2004: 100, 2005: 100, 2006: 100, 2007: expected})


def test_constant_needs_no_observation():
    assert advice("constant:tac=7", cpue=[GAP, 0])["tac"].to_dict() == {2002: 7, 2003: 7}
