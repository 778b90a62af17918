"""A surplus-production fit: the data, the fit, its residuals and its uncertainty."""

import numpy as np
import pandas as pd

from mse_core.conditioning.production.result import DROP_AT_95, Fit
from mse_core.figures import style
from mse_core.figures.style import Chart, Spec
from mse_core.figures.trajectories import band
from mse_core.kernels.layout import Array
from mse_core.models.surplus_production import msy_share
from mse_core.text.language import mark, tr, translated
from mse_core.text.numbers import number

_YEAR = style.year_axis()
_BAND = mark("The band holds 90% of the stocks that the simulated futures start from.")


def fit_charts(fit: Fit) -> list[Chart]:
    return [_cpue(fit), _residuals(fit), _catch(fit), _biomass(fit), _profile(fit)]


def _fitted(years: list[int], best: Array, draws: Array) -> tuple[list[Spec], pd.DataFrame]:
    low, high = np.quantile(draws, [0.05, 0.95], axis=1)
    line = {"color": style.colour(0), "width": 3}
    traces = [
        band(years, low, high, style.translucent(style.colour(0), 0.2), name="90%"),
        {"x": years, "y": best, "mode": "lines", "name": tr("Best fit"), "line": line},
    ]
    return traces, pd.DataFrame({"year": years, "fitted": best, "p05": low, "p95": high})


def _level(ends: list[float], level: float, name: str) -> Spec:
    line = {"color": style.MUTED, "dash": "dot", "width": 1.5}
    return {"x": ends, "y": [level] * 2, "mode": "lines", "name": name, "line": line}


def _cpue(fit: Fit) -> Chart:
    years, seen = fit.series.index.tolist(), fit.series["cpue"].dropna()
    draws = fit.samples.catchability * fit.samples.biomass[:-1]
    traces, table = _fitted(years, fit.fitted_cpue, draws)
    traces.append(
        {"x": seen.index.tolist(), "y": seen.to_numpy(), "mode": "markers", "name": tr("Observed")}
        | {"marker": {"color": style.INK, "size": 7}}
    )
    figure = style.figure(
        traces, xaxis=_YEAR, yaxis=style.axis(tr("Catch rate"), rangemode="tozero")
    )
    table["observed"] = fit.series["cpue"].to_numpy()
    return Chart(tr("Catch rate and the fit"), figure, table.copy, translated(_BAND))


def _residuals(fit: Fit) -> Chart:
    table = pd.DataFrame({"year": fit.residuals.index, "residual": fit.residuals.to_numpy()})
    bars = {"type": "bar", "x": table["year"].tolist(), "y": fit.residuals.to_numpy()}
    figure = style.figure(
        [bars | {"name": tr("Residual")}],
        xaxis=_YEAR,
        yaxis=style.axis(tr("log(observed ÷ fitted)"), zeroline=True, zerolinecolor=style.MUTED),
    )
    note = tr("Long runs on one side of zero mean that the model misses something.")
    return Chart(tr("Residuals"), figure, table.copy, note)


def _catch(fit: Fit) -> Chart:
    years, catch = fit.series.index.tolist(), fit.series["catch"].to_numpy()
    traces = [
        {"type": "bar", "x": years, "y": catch, "name": tr("Catch")},
        _level([years[0] - 0.5, years[-1] + 0.5], fit.msy, tr("MSY")),
    ]
    figure = style.figure(
        traces, xaxis=_YEAR, yaxis=style.axis(tr("Catch"), fit.options.catch_unit)
    )
    note = tr("MSY is the largest catch that can be taken year after year.")
    return Chart(tr("Catch"), figure, lambda: pd.DataFrame({"year": years, "catch": catch}), note)


def _biomass(fit: Fit) -> Chart:
    years = [*fit.series.index.tolist(), int(fit.series.index[-1]) + 1]
    traces, table = _fitted(years, fit.biomass, fit.samples.biomass)
    traces.append(_level([years[0], years[-1]], fit.k * msy_share(fit.options.shape), tr("At MSY")))
    axis = style.axis(tr("Biomass"), fit.options.catch_unit, rangemode="tozero")
    return Chart(
        tr("Biomass"), style.figure(traces, xaxis=_YEAR, yaxis=axis), table.copy, translated(_BAND)
    )


def _profile(fit: Fit) -> Chart:
    msy, drop = fit.profile["msy"].to_numpy(), fit.profile["drop"].to_numpy()
    line, unit = {"color": style.colour(0), "width": 3}, fit.options.catch_unit
    traces = [
        {"x": msy, "y": np.exp(-drop), "mode": "lines", "name": tr("Likelihood"), "line": line},
        _level([msy[0], msy[-1]], float(np.exp(-DROP_AT_95)), tr("Edge of the 95% interval")),
    ]
    figure = style.figure(
        traces,
        xaxis=style.axis(tr("MSY"), unit, type="log" if msy[-1] > 30 * msy[0] else "linear"),
        yaxis=style.axis(tr("Likelihood, against the best"), "share", rangemode="tozero"),
    )
    low, high = map(number, fit.intervals["msy"])
    note = tr("The data allow an MSY from {low} to {high} {unit}.", low=low, high=high, unit=unit)
    return Chart(tr("How well MSY is known"), figure, fit.profile.copy, note)
