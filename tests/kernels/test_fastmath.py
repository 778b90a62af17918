import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from mse_core.kernels import fastmath


@given(st.floats(-700, 700))
@example(math.log(2) / 2)
@example(-math.log(2) / 2)
def test_exp_agrees_with_the_c_library(x):
    assert fastmath.exp(x) == pytest.approx(math.exp(x), rel=1e-13, abs=0)


@given(st.floats(fastmath.TINY, 1e308) | st.floats(0.5, 2))
@example(math.sqrt(2))
@example(math.sqrt(0.5))
def test_log_agrees_with_the_c_library(x):
    assert fastmath.log(x) == pytest.approx(math.log(x), rel=1e-13, abs=0)


def test_no_change_is_exact():
    assert (fastmath.exp(0.0), fastmath.log(1.0)) == (1, 0)


@given(st.floats())
def test_exp_and_log_are_finite_for_any_input(x):
    assert 0 < fastmath.exp(x) < math.inf
    assert math.isfinite(fastmath.log(x))


@pytest.mark.parametrize("x", [0.0, -1.0, math.nan])
def test_log_takes_what_is_not_positive_as_tiny(x):
    assert fastmath.log(x) == pytest.approx(math.log(fastmath.TINY))


def test_larger_and_smaller_fall_back_on_the_second_argument_for_nan():
    assert (fastmath.larger(math.nan, 2.0), fastmath.smaller(math.nan, 2.0)) == (2, 2)
