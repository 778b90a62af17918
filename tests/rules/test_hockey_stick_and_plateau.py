"""Both shapes against hand calculations and exact fractions."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mse_core.kernels.layout import CPUE
from mse_core.rules import read_rule
from mse_core.simulation.advice import advise
from mse_core.simulation.loop import new_record, terms_of

PLATEAU = "plateau:closure=0.2,left=1,right=1.5,height=100,width=0.5,step=0.1"


def quotas(spec, cpue):
    rule = read_rule(spec)
    record = new_record(rule.family, 2, len(cpue), tac=100, year_zero=0, start=0, first=1)
    record.seen[CPUE, 0] = cpue
    record.terms[:] = terms_of(rule.family, rule.as_array()[None])[0]
    rule.family.decide(1, rule.as_array(), record)
    return record.tac[1].tolist()


def test_the_hockey_stick_ramps_the_harvest_rate_and_not_the_quota():
    spec = "hockey-stick:limit=100,trigger=300,rate=0.2"
    assert quotas(spec, [0, 100, 200, 300, 1000]) == approx([0, 0, 20, 60, 200])
    assert quotas(f"{spec},scale=100", [2, 4]) == approx([20, 80])


@pytest.mark.parametrize("trigger", [0, 50, 100])
def test_a_trigger_at_or_below_the_limit_is_a_step_at_the_limit(trigger):
    spec = f"hockey-stick:limit=100,trigger={trigger},rate=0.2"
    assert quotas(spec, [0, 99, 100, 200]) == approx([0, 0, 20, 40])


def test_an_estimate_on_the_limit_gives_exactly_nothing():
    assert quotas("hockey-stick:limit=0.3,trigger=1,scale=3", [0.1]) == [0]


def test_the_plateau_by_hand():
    cpue = [0.1, 0.2, 0.6, 1, 1.5, 1.51, 1.99, 2, 2.5]
    assert quotas(PLATEAU, cpue) == approx([0, 0, 50, 100, 100, 110, 110, 121, 133.1])


def test_small_changes_are_not_made_large_ones_are_cut_and_a_closure_overrides():
    spec = f"{PLATEAU},min_change=0.1,max_change=0.25"
    assert quotas(spec, [0.93, 0.92, 1.6, 0.3, 9, 0.19]) == approx([100, 90, 110, 75, 125, 0])


def test_every_decimal_edge_and_step_lands_where_exact_arithmetic_puts_it():
    closure, left = Fraction(7, 100), Fraction(3, 10)
    for right, width in itertools.product(range(30, 330, 13), (1, 5, 7, 10, 15, 20, 30, 35, 70)):
        end, wide = Fraction(right, 100), Fraction(width, 100)
        edges = [closure, left, *(end + count * wide for count in range(25))]
        points = [edge + Fraction(nudge, 10**6) for edge in edges for nudge in (-1, 0, 1)]
        expected = [
            100 * 1.05 ** (math.floor((x - end) / wide) + 1)
            if x > end
            else float(100 * min(max((x - closure) / (left - closure), 0), 1))
            for x in points
        ]
        spec = f"plateau:closure=0.07,left=0.3,right={right / 100},height=100,width={width / 100}"
        for rounding in (1 - 4e-16, 1, 1 + 4e-16):
            found = quotas(spec, np.array(points, dtype=float) * rounding)
            np.testing.assert_allclose(found, expected, rtol=1e-8)


@given(st.tuples(*[st.floats(0, 5)] * 3), st.floats(1e-12, 5), st.floats(0, 1))
def test_any_parameters_give_a_finite_quota_that_never_falls_as_cpue_rises(edges, width, share):
    a, b, c = edges
    for spec in (
        f"plateau:closure={a},left={b},right={c},width={width},step={share}",
        f"hockey-stick:limit={a},trigger={b},rate={share}",
    ):
        found = quotas(spec, sorted([0, *edges, *np.linspace(0, 6, 25)]))
        assert np.isfinite(found).all()
        assert (np.diff(found, prepend=0) >= 0).all()


def test_advice_says_where_the_catch_rate_fell():
    data = pd.DataFrame({"cpue": [1.2, 0.97, 2.1, 0.1]}, index=range(2001, 2005))
    reasons = advise(read_rule(f"{PLATEAU},min_change=0.05"), data, 100)["reason"]
    expected = ("on the plateau", "less than the minimum", "2 steps above", "closure")
    assert all(words in reason for words, reason in zip(expected, reasons, strict=True))
    reasons = advise(read_rule("hockey-stick:limit=200,trigger=2000,scale=1000"), data)["reason"]
    expected = ("between", "between", "at or above", "not above the limit")
    assert all(words in reason for words, reason in zip(expected, reasons, strict=True))
