"""How an operating model declares itself, and what it is given to set up its replicates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from mse_core.errors import InputError
from mse_core.kernels.compiling import Kernel
from mse_core.kernels.layout import COLUMNS, HISTORY, Array, Observation, World, blank
from mse_core.kernels.strips import WIDTH


@dataclass(frozen=True)
class Setting:
    """One parameter of a model, as a study file gives it."""

    name: str
    label: str
    low: float = 0.0
    high: float = 1e12
    kind: Literal["random", "fixed", "list", "choice"] = "random"
    """'random' takes a number or a distribution; 'fixed' only a number."""
    default: float | str | tuple[float, ...] | None = None
    length: int | None = None
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Series:
    """A quantity that a model reports for each year."""

    id: str
    label: str
    unit: str = ""
    """'cpue' stands for the study's unit of catch rate."""


class Futures(Protocol):
    """The settings and random numbers of some replicates. Arrays end in the replicate axis."""

    years: int
    replicates: int

    def draw(self, name: str, attempt: int = 0) -> Array:
        """[replicate]: a 'random' setting. Each attempt is a fresh draw."""

    def fixed(self, name: str) -> float: ...

    def numbers(self, name: str) -> Array:
        """A 'list' setting."""

    def choice(self, name: str) -> str: ...

    def normal(self, stream: str, rows: int | None = None) -> Array:
        """[row, replicate]: standard normal numbers, by default a row a year."""

    def uniform(self, stream: str, rows: int | None = None) -> Array:
        """[row, replicate]: numbers in [0, 1), by default a row a year."""


@dataclass(frozen=True)
class Start:
    """Some replicates at the start of the first year."""

    world: World
    history: Array
    """[observation, HISTORY, replicate]: what was observed in the years before."""
    tac: float
    fixed_years: int = 1
    """How many years are fished at `tac` before the rule first acts."""


@dataclass(frozen=True, eq=False)
class Model:
    """An operating model. Each year runs observe, the rule's decide, then project."""

    id: str
    label: str
    settings: tuple[Setting, ...]
    offers: tuple[Observation, ...]
    series: tuple[Series, ...]
    """The rows of World.series, from the TAC on."""
    prepare: Callable[[Futures], Start]
    observe: Kernel
    project: Kernel
    reference_points: Callable[[World], tuple[Array, Array]] | None = None
    """Each replicate's 'biomass' series and catch / biomass at maximum sustainable yield."""
    removals: tuple[str, ...] = ("catch",)
    """The series that add up to all fishing, legal or not."""
    tile: int = 128
    """Replicates simulated together: enough to fill the vector units, few enough for the cache."""
    lanes: int = WIDTH
    """Tiles are padded to a multiple of this, so that no replicate is left to a scalar loop."""


QUOTA = Series("tac", "Quota", "t")


def lognormal(normal: Array, log_sd: Array | float) -> Array:
    """Multipliers of mean 1."""
    return np.exp(log_sd * normal - np.square(log_sd) / 2)


def log_sd(cv: Array | float) -> Array:
    """The log-scale SD of a lognormal with this coefficient of variation."""
    return np.sqrt(np.log1p(np.square(cv)))


def yearly_error(futures: Futures, stream: str) -> Array:
    """[year, replicate]: multipliers of mean 1, whose CV is the setting `{stream}_cv`."""
    return lognormal(futures.normal(stream), log_sd(futures.draw(f"{stream}_cv")))


def require_whole(futures: Futures, *names: str) -> None:
    """Refuse a fraction in any of these 'fixed' or 'list' settings."""
    for name in names:
        if (futures.numbers(name) % 1).any():
            raise InputError(f"{name}: only whole numbers can be used.")


def steady_history(levels: dict[int, Array | float], replicates: int) -> Array:
    """A history in which each observation (by its row) has always had one value."""
    history = np.full((len(COLUMNS), HISTORY, replicates), np.nan)
    for row, level in levels.items():
        history[row] = level
    return history


def build_world(
    futures: Futures,
    *,
    traits: Sequence[Array | float],
    noise: Sequence[Array | float],
    state: Sequence[Array | float],
    constants: Sequence[float] = (),
    tables: Sequence[Array] = (),
    transitions: Array | None = None,
    numbers: Array | None = None,
) -> World:
    """Pack rows into the contiguous arrays that kernels take. The loop supplies the series."""
    empty = np.zeros((0, 0, 0))

    def stack(rows: Sequence[Array | float], *shape: int) -> Array:
        packed = blank(len(rows), *shape)
        for at, row in enumerate(rows):
            packed[at] = row
        return packed

    return World(
        constants=np.array(constants, dtype=np.float64),
        tables=stack(tables, *tables[0].shape) if tables else empty,
        transitions=empty if transitions is None else np.ascontiguousarray(transitions),
        traits=stack(traits, futures.replicates),
        noise=stack(noise, futures.years, futures.replicates),
        state=stack(state, futures.replicates),
        numbers=empty if numbers is None else np.ascontiguousarray(numbers),
        series=empty,
    )
