import re

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mse_core.decision.slider_steps import round_marks, threshold_steps
from mse_core.web.components.objective_controls import objective_controls
from mse_core.web.components.static_html import markup
from tests.builders import results_of, valued


@given(
    st.lists(st.integers(-1000, 100_000), min_size=2, max_size=9, unique=True),
    st.sampled_from(["catch", "cost"]),
)
def test_the_track_spans_the_rules_and_little_else(values, name):
    valuation = valued({name: np.array(values) / 100})
    steps, index = threshold_steps(valuation, name), valuation.index[0]
    assert steps == sorted(set(steps))
    assert 0 <= steps[0] <= index.min() + 1e-9
    assert 1 >= steps[-1] >= index.max() - 1e-9
    assert np.ptp(index) > 0.95 * (steps[-1] - steps[0])


def test_a_step_is_an_index_on_the_whole_scale_at_a_round_amount():
    steps = threshold_steps(valued({"catch": [190, np.nan, 200]}), "catch")
    assert steps == approx(np.linspace(190, 200, 101) / 200)


def test_rules_that_do_not_differ_get_the_whole_scale():
    assert threshold_steps(valued({"catch": [5, 5]}), "catch") == [0, 1]
    assert threshold_steps(valued({"catch": [np.nan] * 2}), "catch") == [0, 1]


def test_a_stored_m_and_l_keep_their_meaning_off_the_track_or_between_its_steps():
    valuation = valued({"catch": [190, 200]}, objectives={"catch": {"m": 0.5, "l": 0.9753}})
    objective = valuation.preferences.objectives["catch"]
    drawn = markup(objective_controls(valuation, "catch", objective))
    assert re.findall(r'data-index="(.*?)"', drawn) == ["0.5", "0.9753"]
    assert '<span class="m">≥ 100</span><span class="l">enough 195</span>' in drawn


def test_pass_marks_for_a_count_are_whole():
    assert round_marks(results_of({"closures": [[0, 1, 2, 3]]}), "closures") == [0, 1, 2, 3]
