"""Estimates, intervals and joint samples from a catch and CPUE series."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mse_core.conditioning.production.cautions import cautions
from mse_core.conditioning.production.likelihood import Grid, Likelihood
from mse_core.conditioning.production.result import DROP_AT_95, Fit, FitOptions, Samples
from mse_core.errors import InputError
from mse_core.kernels.layout import Array
from mse_core.models.surplus_production import msy_share, power_of
from mse_core.text.numbers import counted

FEWEST_YEARS, MOST_YEARS = 8, 300
SAMPLES = 500

_SMALLEST, _LARGEST = 1e-9, 1e12
_PROFILE_DEPTH, _PROFILE_POINTS = 6.0, 40


def fit(series: pd.DataFrame, options: FitOptions | None = None) -> Fit:
    """Fit `series`, which is indexed by year and has the columns catch and cpue."""
    options = options or FitOptions()
    _check(series)
    catch, log_cpue = series["catch"].to_numpy(float), np.log(series["cpue"].to_numpy(float))
    likelihood = Likelihood(catch, log_cpue, power_of(options.shape), options.start_depletion)
    grid = likelihood.grid_search()
    r, k = likelihood.maximise(grid)
    path = likelihood.depletion(np.array(r), np.array(k))
    log_scale, variance = likelihood.errors(path)
    drop = len(likelihood.seen) / 2 * -np.log(variance) - grid.log_likelihood

    yield_share = msy_share(options.shape) / options.shape
    best = {"r": r, "k": k, "msy": r * k * yield_share, "depletion": float(path[-1])}
    tried = {"r": grid.r, "k": grid.k, "msy": grid.r * grid.k * yield_share}
    tried["depletion"] = grid.depletion
    likely = {name: np.append(tried[name][drop <= DROP_AT_95], best[name]) for name in best}
    found = Fit(
        series,
        options,
        r=r,
        k=k,
        msy=best["msy"],
        depletion=best["depletion"],
        catchability=float(np.exp(log_scale)) / k,
        cpue_sd=float(np.sqrt(variance)),
        biomass=k * path,
        intervals={name: (float(each.min()), float(each.max())) for name, each in likely.items()},
        profile=_profile(np.append(tried["msy"], best["msy"]), np.append(drop, 0.0)),
        samples=_sample(likelihood, grid),
        residuals=pd.Series(log_cpue - log_scale - np.log(path[:-1]), series.index).dropna(),
    )
    return replace(found, warnings=cautions(found, float(likelihood.smallest_k(np.array(r)))))


def _check(series: pd.DataFrame) -> None:
    catch, cpue = series["catch"], series["cpue"].dropna()
    if len(cpue) < FEWEST_YEARS:
        raise InputError(
            f"Too few years: the data have {counted(len(cpue), 'year')} with both catch and CPUE, "
            f"and a fit needs at least {FEWEST_YEARS}."
        )
    years = range(int(series.index.min()), int(series.index.max()) + 1)
    if len(years) > MOST_YEARS:
        raise InputError(
            f"The data run from {years[0]} to {years[-1]}; the limit is {MOST_YEARS} years."
        )
    if list(series.index) != list(years):
        raise InputError(f"A fit needs one row for each year from {years[0]} to {years[-1]}.")
    for label, values, low in (("catch", catch, 0), ("CPUE", cpue, _SMALLEST)):
        if len(wrong := values[~values.between(low, _LARGEST)]):
            raise InputError(
                f"The {label} in {wrong.index[0]} is {wrong.iloc[0]:g}; a fit needs a number from "
                f"{low:g} to {_LARGEST:g}."
            )
    if not catch.loc[: cpue.index[-1] - 1].max() > _SMALLEST:
        raise InputError(
            f"The catch is zero in every year before {cpue.index[-1]}, so the data say nothing "
            "about the size of the stock."
        )


def _profile(msy: Array, drop: Array) -> pd.DataFrame:
    """The best stock in each of some narrow bands of MSY."""
    near = pd.DataFrame({"msy": msy, "drop": np.maximum(drop, 0)})[drop <= _PROFILE_DEPTH]
    bands = pd.cut(np.log(near["msy"]), _PROFILE_POINTS, labels=False)
    return near.loc[near["drop"].groupby(bands).idxmin()].reset_index(drop=True)


def _sample(likelihood: Likelihood, grid: Grid) -> Samples:
    """Draw from the posterior under priors flat in log r, mean depletion, log q and log SD.

    A prior flat in log K would put most of its weight on stocks too large to notice the fishery.
    """
    count, random = len(likelihood.seen), np.random.default_rng(1)
    marginal = (grid.log_likelihood - grid.log_likelihood.max()) * (count - 1) / count
    weight = (np.exp(marginal) * np.abs(np.gradient(grid.mean_depletion, axis=1))).ravel()
    cumulative = np.cumsum(weight)
    cells = np.searchsorted(cumulative, (np.arange(SAMPLES) + 0.5) / SAMPLES * cumulative[-1])
    random.shuffle(cells)
    r, k = grid.r.ravel()[cells], grid.k.ravel()[cells]
    path = likelihood.depletion(r, k)
    log_scale, variance = likelihood.errors(path)
    sd = np.sqrt(count * variance / random.chisquare(count - 1, SAMPLES))
    catchability = np.exp(random.normal(log_scale, sd / np.sqrt(count))) / k
    return Samples(r, k, catchability, sd, k * path)
