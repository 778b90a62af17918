import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core.decision.diagnostics import StillFalling
from mse_core.decision.paths import Fan
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import View
from tests.callbacks import default_view

YEARS = np.arange(40)


def fan(middle, today=100):
    return Fan.of(np.array(middle, dtype=float)[:, None], today, "t")


def test_a_fan_holds_nine_futures_in_ten():
    found = Fan.of(np.array([np.arange(101.0), 2 * np.arange(101.0)]), 1, "t")
    assert [*found.low, *found.middle, *found.high] == pytest.approx([5, 10, 50, 100, 95, 190])


@pytest.mark.parametrize(
    ("middle", "falling"),
    [
        pytest.param(100 - YEARS, True, id="falling"),
        pytest.param(100 * 0.994**YEARS, True, id="6% a decade"),
        pytest.param(100 * 0.996**YEARS, False, id="4% a decade"),
        pytest.param(np.maximum(100 - 3 * YEARS, 50), False, id="levelled off"),
        pytest.param(50 + YEARS / 2, False, id="rising from a cut"),
        pytest.param(200 - 2 * YEARS, False, id="falling but above today"),
        pytest.param(0 * YEARS, False, id="closed throughout"),
        pytest.param([100, 70], True, id="two years"),
    ],
)
def test_still_falling_means_well_below_today_and_not_levelled_off(middle, falling):
    assert fan(middle).is_falling is falling


@given(st.lists(st.integers(0, 200), min_size=2, max_size=60))
def test_a_path_that_never_goes_down_is_not_falling(values):
    assert not fan(sorted(values)).is_falling


def test_lines_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match="same years"):
        Fan(low=(1, 2), middle=(1, 2, 3), high=(1, 2), today=1, unit="t")


def test_the_default_studys_best_rule_warns_that_its_quota_halves():
    warnings = PageContext(View(**default_view("lobster-nsn")), blocking=True).warnings()
    (found,) = (each for each in warnings if isinstance(each, StillFalling))
    assert found.is_quota
    assert found.fan.middle[-1] < found.fan.today / 2
