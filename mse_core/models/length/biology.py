"""Tables by sex and size: weight, maturity, growth, selectivity and who must be put back."""

import math
from dataclasses import dataclass

import numpy as np

from mse_core.errors import InputError
from mse_core.kernels.layout import Array
from mse_core.models.model import Futures, Setting, require_whole

MALE, FEMALE = range(2)

NEGLIGIBLE = 1e-9
"""Growth steps less likely than this are dropped, which keeps the matrices banded."""


def pair(name: str, label: str, low: float = 0.0, high: float = 1000.0) -> Setting:
    return Setting(name, f"{label}: male, female", low, high, kind="list", length=2)


SETTINGS = (
    Setting("bins", "Number of size bins", 4, 100, kind="fixed"),
    Setting("bin_width", "Width of a bin (mm)", 0.1, 100, kind="fixed"),
    Setting("smallest_size", "Lower edge of the first bin (mm)", 0, 1000, kind="fixed"),
    pair("weight_scale", "a in weight (kg) = a × size^b", 1e-12, 1),
    pair("weight_power", "b in weight (kg) = a × size^b", 1, 4),
    Setting("growth_sizes", "Two reference sizes for growth (mm)", 0, 1000, "list", length=2),
    pair("growth_small", "Growth per moult at the first size (mm)", -100),
    pair("growth_large", "Growth per moult at the second size (mm)", -100),
    pair("growth_cv", "CV of growth", 0, 5),
    Setting("growth_least_sd", "Least SD of growth (mm)", 0.01, 100, kind="fixed"),
    Setting("growth_level", "Multiplier on growth", 0.1, 5, kind="fixed", default=1.0),
    pair("moults", "Moults in each growth step", 1, 4),
    pair("selectivity_peak", "Size at full selectivity (mm)"),
    pair("selectivity_left", "Width left of the peak (mm)", 0.01, 1e6),
    pair("selectivity_right", "Width right of the peak (mm)", 0.01, 1e6),
    pair("vulnerability", "Relative vulnerability", 0.001, 1),
    pair("legal_size", "Legal size (mm)"),
    Setting("maturity", "Sizes at 50% and 95% female maturity (mm)", 0, 1000, "list", length=2),
    Setting("egg_bearing", "Share of mature females put back", 0, 1, kind="fixed"),
    Setting("handling_mortality", "Share of returned animals that die", 0, 1, kind="fixed"),
    Setting("highest_rate", "Cap on the exploitation rate", 0.01, 0.999, kind="fixed"),
    Setting("recruit_size", "Mean and SD of a recruit's size (mm)", 0.01, 1000, "list", length=2),
    Setting("natural_mortality", "Natural mortality M (per year)", 0.001, 3),
    Setting("recruitment_level", "Future recruitment, against the past", 0, 10, default=1.0),
)


@dataclass(frozen=True)
class Biology:
    """Arrays are [sex, bin] unless they say otherwise."""

    edges: Array  # [bin + 1], mm
    sizes: Array  # [bin], mm
    weight: Array  # tonnes
    mature: Array  # zero for males
    recruits: Array  # sums to 1
    growth: Array  # [sex, to bin, from bin]
    selected: Array
    egg_bearing: float
    handling_mortality: float

    def legal(self, legal_size: Array) -> Array:
        """The share of each bin at or above the legal size of its sex."""
        above = (self.edges[1:] - legal_size[:, None]) / np.diff(self.edges)
        return np.clip(above, 0, 1)

    def landed(self, legal_size: Array) -> Array:
        """The share of each bin that is landed at an exploitation rate of 1."""
        landed = self.selected * self.legal(legal_size) * (1 - self.egg_bearing * self.mature)
        if not landed.any():
            raise InputError("No animal can be landed: legal_size is above the largest size bin.")
        return landed

    def undersized(self, legal_size: Array) -> Array:
        """The share that is caught below the legal size, at a rate of 1."""
        return self.selected * (1 - self.legal(legal_size))

    def killed(self, legal_size: Array) -> Array:
        """The share that is landed, or dies after being put back, at a rate of 1."""
        landed = self.landed(legal_size)
        return landed + self.handling_mortality * (self.selected - landed)


def logistic(sizes: Array, midpoint: Array | float, to_95: float) -> Array:
    """Rises from 50% at the midpoint to 95% at `to_95` beyond it."""
    return (1 + np.tanh(np.log(19) * (sizes - midpoint) / to_95 / 2)) / 2


def read_biology(futures: Futures) -> Biology:
    def by_sex(name: str) -> Array:
        return futures.numbers(name)[:, None]

    for name in ("maturity", "growth_sizes"):
        if not np.diff(futures.numbers(name))[0] > 0:
            raise InputError(f"{name}: the second size must be larger than the first.")
    require_whole(futures, "bins", "moults")
    steps = np.arange(int(futures.fixed("bins")) + 1)
    edges = futures.fixed("smallest_size") + futures.fixed("bin_width") * steps
    sizes = (edges[:-1] + edges[1:]) / 2
    half_mature, mostly_mature = futures.numbers("maturity")
    peak = by_sex("selectivity_peak")
    width = np.where(sizes < peak, by_sex("selectivity_left"), by_sex("selectivity_right"))
    mean, sd = futures.numbers("recruit_size")
    return Biology(
        edges=edges,
        sizes=sizes,
        weight=by_sex("weight_scale") * sizes ** by_sex("weight_power") / 1000,
        mature=np.stack([0 * sizes, logistic(sizes, half_mature, mostly_mature - half_mature)]),
        recruits=np.tile(_binned(edges, mean, sd, 0) / 2, (2, 1)),
        growth=np.stack([_growth(futures, edges, sizes, sex) for sex in (MALE, FEMALE)]),
        selected=by_sex("vulnerability") * 0.5 ** np.square((sizes - peak) / width),
        egg_bearing=futures.fixed("egg_bearing"),
        handling_mortality=futures.fixed("handling_mortality"),
    )


def _binned(edges: Array, mean: float, sd: float, lowest: int) -> Array:
    """A normal distribution over bins, with its tails in bin `lowest` and in the last bin."""
    below = np.array(
        [math.erfc((mean - edge) / (sd * math.sqrt(2))) / 2 for edge in edges.tolist()]
    )
    below[: lowest + 1], below[-1] = 0, 1
    return _banded(np.diff(below))


def _banded(shares: Array) -> Array:
    kept = np.where(shares < NEGLIGIBLE, 0, shares)
    return kept / kept.sum(axis=0)


def _growth(futures: Futures, edges: Array, sizes: Array, sex: int) -> Array:
    first, second = futures.numbers("growth_sizes")
    small, large = futures.numbers("growth_small")[sex], futures.numbers("growth_large")[sex]
    line = small + (large - small) * (sizes - first) / (second - first)
    step = np.maximum(line * futures.fixed("growth_level"), 0)
    sd = np.maximum(futures.numbers("growth_cv")[sex] * step, futures.fixed("growth_least_sd"))
    moult = [_binned(edges, sizes[at] + step[at], sd[at], at) for at in range(len(sizes))]
    moults = round(futures.numbers("moults")[sex])
    return _banded(np.linalg.matrix_power(np.stack(moult, axis=1), moults))
