"""What a fit is asked for, and what it finds."""

from dataclasses import dataclass, field
from typing import Literal

import pandas as pd
from pydantic import Field

from mse_core.errors import Strict
from mse_core.kernels.layout import Array
from mse_core.models.surplus_production import HIGHEST_SHAPE, LOWEST_SHAPE

TONNES = {"t": 1.0, "kt": 1000.0, "kg": 0.001}

DROP_AT_95 = 1.92
"""The fall in log likelihood at the ends of a 95% interval: half of χ²(1)'s 95th percentile."""


class FitOptions(Strict):
    shape: float = Field(2.0, ge=LOWEST_SHAPE, le=HIGHEST_SHAPE)
    """Pella–Tomlinson n: 2 is Schaefer, and 1 is Fox."""
    start_depletion: float = Field(1.0, ge=0.01, le=1)
    """Biomass over K at the start of the first year of catch."""
    catch_unit: Literal["t", "kt", "kg"] = "t"
    title: str = Field("My fishery", max_length=200)


@dataclass(frozen=True)
class Samples:
    """Joint draws of the stocks that could have given the data. The last axis is the draw."""

    r: Array
    k: Array
    catchability: Array
    cpue_sd: Array
    biomass: Array
    """[year, draw], with one more year than the data."""


@dataclass(frozen=True, eq=False)
class Fit:
    """Maximum-likelihood estimates and their uncertainty, in the data's own units."""

    series: pd.DataFrame
    options: FitOptions
    r: float
    k: float
    msy: float
    depletion: float
    """Biomass over K once the last year's catch is taken."""
    catchability: float
    cpue_sd: float
    biomass: Array
    """At the start of each year of the data, and of the year after."""
    intervals: dict[str, tuple[float, float]]
    """95% profile-likelihood intervals of r, k, msy and depletion."""
    profile: pd.DataFrame
    """`msy`, and `drop`: how far below the best the log likelihood is with that MSY."""
    samples: Samples
    residuals: pd.Series
    """log(observed / fitted), in the years that have CPUE."""
    warnings: list[str] = field(default_factory=list)

    @property
    def fitted_cpue(self) -> Array:
        return self.catchability * self.biomass[:-1]

    def row(self) -> pd.DataFrame:
        return pd.DataFrame(
            [{"r": self.r, "k": self.k, "msy": self.msy, "depletion": self.depletion}]
        )
