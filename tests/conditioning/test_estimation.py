"""The fit against known stocks, published answers and a plain optimiser."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from mse_core.conditioning.production import FitOptions, fit
from mse_core.errors import InputError
from mse_core.figures.fit import fit_charts
from tests.conditioning.fits import SERIES, fitted
from tests.reference.surplus_production import best_fit, biomasses, made_up, production


@pytest.mark.parametrize(("shape", "start"), [(2, 1), (1, 1), (3, 0.8), (0.7, 0.9)])
def test_exact_data_give_back_the_stock(shape, start):
    series = made_up(k=1800, shape=shape, start=start, sd=0)
    found = fit(series, FitOptions(shape=shape, start_depletion=start))
    msy = max(production(b, 0.4, 1800, shape) for b in range(1, 1800))
    left = biomasses(series["catch"], 0.4, 1800, shape, start)[-1] / 1800
    assert (found.r, found.k, found.msy, found.depletion) == approx((0.4, 1800, msy, left), 1e-4)


def test_noisy_data_with_gaps_reach_the_same_optimum_as_a_plain_optimiser():
    series = made_up(sd=0.2)
    series.loc[[1990, 1991, 2004], "cpue"] = np.nan
    found = fit(series)
    assert (found.r, found.k, found.cpue_sd) == approx(best_fit(series), 1e-4)


@pytest.mark.parametrize(
    ("name", "msy", "warns"), [("NNH", 261, False), ("NZRL", 1758, True), ("dataspm", 356, True)]
)
def test_real_series(samples, name, msy, warns):
    series = pd.read_csv(samples / f"{name}.csv", index_col="year")
    found = fit(series)
    assert (found.r, found.k, found.cpue_sd) == approx(best_fit(series), 1e-3)
    assert found.msy == approx(msy, abs=0.5)
    assert bool(found.warnings) == warns


def test_samples_are_repeatable_joint_draws_around_the_truth():
    series = SERIES["plain"]
    found, again = fitted("plain"), fit(series)
    draws = found.samples
    assert not found.warnings
    np.testing.assert_array_equal(draws.catchability, again.samples.catchability)
    assert np.corrcoef(draws.r, draws.k)[0, 1] < -0.9
    assert draws.biomass[:, 7] == approx(biomasses(series["catch"], draws.r[7], draws.k[7]))
    assert draws.r.min() < 0.4 < draws.r.max()
    assert np.quantile(draws.r, [0.025, 0.975]) == approx(found.intervals["r"], 0.02)


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (made_up([100] * 20, r=0.05, k=3000, sd=0.15), ["cannot pin", "one-way trip"]),
        (made_up().assign(cpue=np.linspace(1, 2, 30)), ["bound", "explains under"]),
        (made_up().assign(cpue=1.0), ["upper bound"]),
        (made_up() * np.c_[np.ones(30), np.exp(0.3 * np.sin(np.arange(30) / 1.5))], ["streaks"]),
        (made_up().head(10), ["only 10 years"]),
    ],
)
def test_weak_data_are_warned_of_and_still_drawn(series, words):
    found = fit(series)
    assert all(each in " ".join(found.warnings) for each in words)
    for chart in fit_charts(found):
        assert len(chart.table())
        assert all(np.isfinite(trace["y"]).all() for trace in chart.figure["data"])


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (made_up().head(7), "7 years .* at least 8"),
        (made_up().assign(catch=0.0), "catch is zero in every year"),
        (made_up().assign(cpue=-1.0), "CPUE in 1990 is -1"),
        (made_up().drop(2000), "one row for each year"),
        (made_up([10] * 301), "limit is 300 years"),
    ],
)
def test_unusable_data_are_refused(series, message):
    with pytest.raises(InputError, match=message):
        fit(series)
