"""A stock in three areas, joined by larvae that drift and by young lobsters that walk.

Larvae come either from outside or from the stock's own eggs. In the second case, with x the larvae
that reach an area against their unfished number, its recruits are R0 × 4hx / (1 − h + (5h − 1)x).
Numbers are for an unfished recruitment of 1 over all areas.
"""

from dataclasses import dataclass

import numpy as np
from numba import types

from mse_core.errors import InputError
from mse_core.kernels.compiling import helper, stage
from mse_core.kernels.fastmath import TINY, larger
from mse_core.kernels.layout import WORLD, Array, World
from mse_core.models.length import area_rows as rows
from mse_core.models.length.area_rows import AREAS, FIORDLAND, OTAGO, STEWART, groups_of
from mse_core.models.length.biology import FEMALE, Biology, logistic
from mse_core.models.length.population import die, grow, recruit, total
from mse_core.models.model import Futures, Setting
from mse_core.models.recruitment import beverton_holt

_ROUTES = ("otago_to_stewart", "otago_to_fiordland", "stewart_to_fiordland")
_GENERATIONS = 100
_REMNANT = 1e-6
"""The share of its recruits left to an area that cannot replace itself at the starting rate."""


def by_area(name: str, label: str, low: float, high: float) -> Setting:
    return Setting(name, f"{label}: Otago, Stewart I., Fiordland", low, high, "list", length=AREAS)


SETTINGS = (
    by_area("recruit_shares", "Shares of unfished recruitment", 0.001, 1),
    Setting("local_larvae", "Chance that larvae come from the stock's own eggs", 0, 1, "fixed"),
    Setting("larval_drift", "Where each area's larvae go, row by row", 0, 1, "list", length=9),
    Setting("egg_power", "b in eggs = a × size^b", 0, 6, kind="fixed"),
    Setting("steepness", "Steepness of settlement", 0.21, 1),
    Setting("migration_lead", "How far below maturity migration starts (mm)", -100, 100),
    Setting(_ROUTES[0], "Share of those ready that go from Otago to Stewart I.", 0, 1),
    Setting(_ROUTES[1], "Share of those ready that go from Otago to Fiordland", 0, 1),
    Setting(_ROUTES[2], "Share of those ready that go from Stewart I. to Fiordland", 0, 1),
)


@helper
def _settle(year: int, world: World) -> None:
    """state[SETTLING + area] = this year's recruits, against the area's unfished number."""
    state, traits = world.state, world.traits
    for area in range(AREAS):
        eggs = groups_of(area, world.tables[rows.EGGS])
        total(eggs, groups_of(area, world.numbers), state[rows.SPAWNED + area])
    steepness, local = traits[rows.STEEPNESS], traits[rows.LOCAL]
    for area in range(AREAS):
        drift = world.constants[rows.LARVAE_TO + area :: AREAS]
        settling, per_larvae = state[rows.SETTLING + area], traits[rows.PER_LARVAE + area]
        blend(drift, state[rows.SPAWNED :], settling)
        multiplier = world.noise[rows.RECRUITS + area, year]
        for k in range(len(settling)):
            own = beverton_holt(settling[k] * per_larvae[k], steepness[k])
            settling[k] = multiplier[k] * (own if local[k] > 0 else 1.0)


@helper
def blend(weights: Array, values: Array | tuple[Array, ...], out: Array) -> None:
    """out = Σ weights[area] × values[area]."""
    for k in range(len(out)):
        out[k] = 0.0
    for area in range(AREAS):
        weight, value = weights[area], values[area]
        for k in range(len(out)):
            out[k] += weight * value[k]


@helper
def _migrate(world: World) -> None:
    numbers, traits = world.numbers, world.traits
    to_stewart, to_fiordland = traits[rows.OTAGO_TO_STEWART], traits[rows.OTAGO_TO_FIORDLAND]
    from_stewart = traits[rows.STEWART_TO_FIORDLAND]
    for sex in range(2):
        for size in range(numbers.shape[1]):
            otago, stewart = numbers[2 * OTAGO + sex, size], numbers[2 * STEWART + sex, size]
            fiordland, ready = numbers[2 * FIORDLAND + sex, size], traits[rows.READY + size]
            for k in range(len(ready)):
                in_otago, in_stewart, in_fiordland = otago[k], stewart[k], fiordland[k]
                near = to_stewart[k] * ready[k] * in_otago
                far = to_fiordland[k] * ready[k] * in_otago
                onward = from_stewart[k] * ready[k] * in_stewart
                otago[k] = larger(in_otago - near - far, 0.0)
                stewart[k] = in_stewart + near - onward
                fiordland[k] = in_fiordland + far + onward


@helper
def advance(year: int, world: World) -> None:
    """A year at the rates in state[RATE + area]: spawn, fish, die, grow, migrate, recruit."""
    _settle(year, world)
    for area in range(AREAS):
        numbers, killed = groups_of(area, world.numbers), groups_of(area, world.tables[rows.KILLED])
        die(numbers, killed, world.state[rows.RATE + area], world.traits[rows.SURVIVAL])
        grow(numbers, world.transitions)
    _migrate(world)
    for area in range(AREAS):
        entry = groups_of(area, world.tables[rows.ENTRY])
        recruit(groups_of(area, world.numbers), entry, world.state[rows.SETTLING + area])


@stage(types.void(types.int64, WORLD))
def pass_year(year: int, world: World) -> None:
    """`advance`, for use outside kernels."""
    advance(year, world)


@dataclass(frozen=True)
class Stock:
    """The biology of some replicates. Arrays are [replicate] unless they say otherwise."""

    growth: Array  # [sex, to bin, from bin]
    entry: Array  # [area, sex, bin]: unfished recruits
    eggs: Array  # [sex, bin]
    drift: Array  # [from area, to area]
    survival: Array
    steepness: Array
    local: Array  # 1 where larvae come from the stock's own eggs
    routes: Array  # [route, replicate]
    ready: Array  # [bin, replicate]

    def larvae(self, numbers: Array) -> Array:
        """[..., area, replicate], from numbers [..., area, sex, bin, replicate]."""
        spawned = (numbers[..., FEMALE, :, :] * self.eggs[FEMALE, :, None]).sum(axis=-2)
        return (spawned[..., None, :] * self.drift[..., None]).sum(axis=-3)

    def by_origin(self, killed: Array, rate: Array) -> Array:
        """[area of settlement, area, sex, bin, replicate]: the equilibrium at unfished recruitment.

        No animal shrinks or walks back, so each bin and area follows from those before it.
        """
        lives = self.survival * (1 - killed[..., None] * rate)
        numbers, grown = np.zeros((2, AREAS, *lives.shape))
        for size, ready in enumerate(self.ready):
            near, far, onward = self.routes * ready
            moves = [[1 - near - far, near, far], [0, 1 - onward, onward], [0, 0, 1]]  # [from][to]
            for area in range(AREAS):
                arrivals = [moves[each][area] * grown[:, each, :, size] for each in range(area + 1)]
                inflow = np.sum(arrivals, axis=0)
                inflow[area] += self.entry[area, :, size, None]
                kept = moves[area][area] * self.growth[:, size, size, None] * lives[area, :, size]
                numbers[:, area, :, size] = inflow / (1 - kept)
                survivors = numbers[:, area, :, size] * lives[area, :, size]
                reach = slice(size, np.flatnonzero(self.growth[..., size].any(axis=0))[-1] + 1)
                grown[:, area, :, reach] += (
                    self.growth[:, reach, size, None] * survivors[:, :, None]
                )
        return numbers

    def equilibrium(self, killed: Array, rate: Array, unfished_larvae: Array) -> Array:
        """[area, sex, bin, replicate], with the recruitment that the fished stock sustains."""
        numbers = self.by_origin(killed, rate)
        larvae, h = self.larvae(numbers) / unfished_larvae, self.steepness
        recruits = np.ones_like(unfished_larvae)
        for _ in range(_GENERATIONS):
            x = (larvae * recruits[:, None]).sum(axis=0)
            recruits = np.maximum(4 * h * x / np.maximum(1 - h + (5 * h - 1) * x, TINY), _REMNANT)
        recruits = np.where(self.local > 0, recruits, 1.0)
        return (numbers * recruits[:, None, None, None]).sum(axis=0)


def read_stock(futures: Futures, life: Biology) -> Stock:
    shares, drift = futures.numbers("recruit_shares"), futures.numbers("larval_drift")
    drift = drift.reshape(AREAS, AREAS)
    routes = np.stack([futures.draw(name) for name in _ROUTES])
    if not np.isclose(shares.sum(), 1):
        raise InputError("recruit_shares: the three shares must add up to 1.")
    if not (np.allclose(drift.sum(axis=1), 1) and drift.any(axis=0).all()):
        raise InputError(
            "larval_drift: each row of three must add up to 1, and larvae must reach every area."
        )
    if (routes[0] + routes[1] > 1 + 1e-12).any():
        raise InputError(f"{_ROUTES[0]} and {_ROUTES[1]}: together they must not be above 1.")
    half_mature, mostly_mature = futures.numbers("maturity")
    midpoint = half_mature - futures.draw("migration_lead")
    return Stock(
        growth=life.growth,
        entry=shares[:, None, None] * life.recruits,
        eggs=life.mature * life.sizes ** futures.fixed("egg_power"),
        drift=drift,
        survival=np.exp(-futures.draw("natural_mortality")),
        steepness=futures.draw("steepness"),
        local=1.0 * (futures.uniform("local_larvae", 1)[0] < futures.fixed("local_larvae")),
        routes=routes,
        ready=logistic(life.sizes[:, None], midpoint, mostly_mature - half_mature),
    )
