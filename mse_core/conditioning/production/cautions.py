"""Reasons not to trust a fit, in words."""

import numpy as np

from mse_core.conditioning.production.likelihood import HIGHEST_R, LOWEST_R, MOST_SPARE
from mse_core.conditioning.production.result import Fit
from mse_core.text.numbers import listing, number, percent

_WIDEST_MSY_RATIO, _WIDEST_K_RATIO, _WIDEST_DEPLETION = 2.0, 4.0, 0.4
_LEAST_RECOVERY = 0.05
_MOST_CORRELATION = 0.5
_LEAST_EXPLAINED = 0.25
_SHORT = 15
_NEARLY_GONE = 0.02


def cautions(fit: Fit, smallest_k: float) -> list[str]:
    """`smallest_k` is the smallest K that survives the catches at the fitted r."""
    found = (
        _flat(fit), _on_a_bound(fit, smallest_k), _one_way(fit), _unexplained(fit),
        _patterned(fit), _short(fit),
    )  # fmt: skip
    return [each for each in found if each]


def _flat(fit: Fit) -> str:
    loose, unit = [], fit.options.catch_unit
    for name, label, widest in (("msy", "MSY", _WIDEST_MSY_RATIO), ("k", "K", _WIDEST_K_RATIO)):
        low, high = fit.intervals[name]
        if high > widest * low:
            loose.append(f"{label} from {number(low)} to {number(high)} {unit}")
    low, high = fit.intervals["depletion"]
    if high - low > _WIDEST_DEPLETION:
        loose.append(f"a stock now at {percent(low, 2)} to {percent(high, 2)} of unfished")
    if not loose:
        return ""
    return (
        "The data cannot pin the stock down. The likelihood is flat: its 95% interval allows "
        f"{listing(loose)}."
    )


def _on_a_bound(fit: Fit, smallest_k: float) -> str:
    if fit.k > 0.99 * MOST_SPARE * smallest_k:
        return (
            "K is at the upper bound of the search: the catches have left no mark on the CPUE, so "
            "the estimates of K and MSY mean little."
        )
    if not 1.01 * LOWEST_R < fit.r < 0.99 * HIGHEST_R:
        return (
            f"The growth rate r is at a bound of the search ({LOWEST_R:g} to {HIGHEST_R:g}), so "
            "the bound sets the estimates as much as the data do."
        )
    if fit.depletion < _NEARLY_GONE:
        return "The best fit leaves almost no stock at the end. Check the last years of data."
    return ""


def _one_way(fit: Fit) -> str:
    seen = fit.biomass[:-1][fit.series["cpue"].notna()]
    rise = (seen / np.minimum.accumulate(seen)).max() - 1
    if rise >= _LEAST_RECOVERY or seen[-1] > (1 - _LEAST_RECOVERY) * seen[0]:
        return ""
    return (
        "The data are a one-way trip: the stock falls and never recovers, so a large, slow-growing "
        "stock is hard to tell from a small, productive one."
    )


def _unexplained(fit: Fit) -> str:
    spread = np.log(fit.series["cpue"].dropna().to_numpy()).var()
    if fit.cpue_sd**2 < (1 - _LEAST_EXPLAINED) * spread:
        return ""
    return (
        f"The model explains under {percent(_LEAST_EXPLAINED)} of the variation in CPUE. Perhaps "
        "CPUE does not follow the stock, or the stock did not start at "
        f"{percent(fit.options.start_depletion)} of unfished."
    )


def _patterned(fit: Fit) -> str:
    errors = fit.residuals.to_numpy()
    correlation = (errors[1:] * errors[:-1]).mean() / fit.cpue_sd**2
    if correlation <= max(_MOST_CORRELATION, 2 / np.sqrt(len(errors))) or fit.cpue_sd < 0.01:
        return ""
    return (
        "The residuals run in streaks above and below the fit (correlation "
        f"{number(correlation, 2)} from one to the next). The model misses something, and the "
        "true uncertainty is wider than shown."
    )


def _short(fit: Fit) -> str:
    if len(fit.residuals) >= _SHORT:
        return ""
    return f"There are only {len(fit.residuals)} years of CPUE, so one odd year can move the fit."
