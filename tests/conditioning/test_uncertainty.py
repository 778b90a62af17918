"""The fit's intervals and samples, against brute force and the textbook's distributions."""

import numpy as np
import pytest
from scipy import stats

from mse_core.conditioning.production import fit
from tests.conditioning.fits import SERIES, fitted
from tests.reference.surplus_production import made_up


def schaefer(series, r, k):
    """Biomass [year, …] and log(CPUE / biomass) [year with CPUE, …]; NaN once a stock is dead."""
    path = [k + 0 * r]
    for catch in series["catch"]:
        after = path[-1] + r * path[-1] * (1 - path[-1] / k) - catch
        path.append(np.where(after > 0, after, np.nan))
    pairs = zip(series["cpue"], path, strict=False)
    return np.array(path), np.array([np.log(cpue / b) for cpue, b in pairs if cpue > 0])


def least_variance(series, r, k):
    """Of the residuals, among these stocks."""
    return np.nanmin(schaefer(series, r, k)[1].var(axis=0))


@pytest.mark.parametrize("name", ["r", "k", "msy"])
def test_an_interval_ends_where_the_likelihood_ratio_test_rejects_at_5_percent(name):
    series, rates, yields = (
        SERIES["gappy"],
        np.linspace(0.3, 0.5, 2000),
        np.linspace(110, 130, 2000),
    )
    best = least_variance(series, rates[::10, None], 4 * yields[::10] / rates[::10, None])
    for end in fitted("gappy").intervals[name]:
        held = {"r": (end, 4 * yields / end), "k": (rates, end), "msy": (rates, 4 * end / rates)}
        ratio = series["cpue"].count() * np.log(least_variance(series, *held[name]) / best)
        # An end is the last point inside on the fit's grid, so it may fall a step short.
        assert 0.93 < stats.chi2.cdf(ratio, 1) < 0.951


def test_given_the_stock_catchability_is_known_as_well_as_a_mean_of_n_years():
    draws = fitted("gappy").samples
    ratios = schaefer(SERIES["gappy"], draws.r, draws.k)[1]
    errors = (np.log(draws.catchability) - ratios.mean(axis=0)) / (draws.cpue_sd / 15**0.5)
    assert stats.kstest(errors, stats.norm.cdf).pvalue > 0.001


def test_given_the_stock_the_error_in_cpue_is_as_uncertain_as_any_sample_variance():
    draws = fitted("gappy").samples
    squares = 15 * schaefer(SERIES["gappy"], draws.r, draws.k)[1].var(axis=0)
    assert stats.kstest(squares / draws.cpue_sd**2, stats.chi2(15 - 1).cdf).pvalue > 0.001


def test_where_the_data_are_weak_samples_follow_a_prior_flat_in_log_r_and_mean_depletion():
    """The catches barely mark this stock, so it is the prior that keeps K from running away."""
    series = made_up([100] * 12, r=0.3, k=20_000, sd=0.15)
    r, k = np.geomspace(0.01, 2, 100)[:, None], np.geomspace(100, 200_000, 1500)
    path, ratios = schaefer(series, r, k)
    depletion = path.mean(axis=0) / k
    searched = k <= 101 * np.where(np.isnan(depletion), np.inf, k).min(axis=1, keepdims=True)
    # With log q and log τ integrated out, the likelihood of n years is variance^(−(n − 1) / 2).
    mass = np.nan_to_num(
        searched * ratios.var(axis=0) ** (-11 / 2) * np.gradient(depletion, axis=1)
    )
    draws = fit(series).samples
    for tried, drawn in [(r, draws.r), (depletion, draws.biomass.mean(axis=0) / draws.k)]:
        below = [
            (mass * (tried <= x)).sum() / mass.sum() for x in np.percentile(drawn, [25, 50, 75])
        ]
        assert below == pytest.approx([0.25, 0.5, 0.75], abs=2 * (0.25 / 500) ** 0.5)
