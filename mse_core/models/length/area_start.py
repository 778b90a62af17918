"""How the three-area fishery starts, and what its management strategy makes of a quota.

A replicate is put in equilibrium with a drawn exploitation rate, and then run at that rate through
some years of random recruitment. In the reference year among them, one factor for each area turns
its biomass into the known catch, and another into the known CPUE.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mse_core.errors import InputError
from mse_core.kernels.layout import CPUE, HISTORY, PREDICTED_CPUE, PRERECRUIT, Array, World
from mse_core.models.length import area_rows as rows
from mse_core.models.length.area_rows import AREA_NAMES, AREAS, OTAGO
from mse_core.models.length.area_stock import Stock, by_area, pass_year, read_stock
from mse_core.models.length.biology import Biology, pair, read_biology
from mse_core.models.model import (
    Futures,
    Setting,
    Start,
    build_world,
    lognormal,
    require_whole,
    steady_history,
    yearly_error,
)

_LEAST = 1e-100
"""Keeps a scale factor finite where an area has nothing to scale."""


@dataclass(frozen=True)
class Strategy:
    """Which CPUE the rule reads, and how CRA 7 (Otago) gets its quota."""

    reads: Literal["cra8", "combined"]
    cra7: Literal["in proportion", "constant rate", "pooled"]


STRATEGIES = {
    "current": Strategy("combined", "in proportion"),
    "joint": Strategy("combined", "in proportion"),
    "separate-a": Strategy("cra8", "constant rate"),
    "amalgamated": Strategy("cra8", "pooled"),
    "separate-b": Strategy("cra8", "in proportion"),
}

SETTINGS = (
    Setting("strategy", "Management strategy", kind="choice", choices=tuple(STRATEGIES)),
    Setting("joint_multiplier", "Multiplier on the CPUE read under 'joint'", 0.01, 100, "fixed"),
    Setting("cra7_scalar", "CRA 7 quota (t) per unit of CPUE under 'separate-a'", kind="fixed"),
    pair("otago_legal_size", "Legal size in Otago (mm)"),
    Setting("large_weight", "Least weight of a large lobster (kg)", 0, 1000, kind="fixed"),
    Setting("recruitment_sd", "SD of log recruitment", 0, 3),
    Setting("recent_recruitment", "Recruitment in the run-in, against the past", 0.01, 10),
    Setting("run_in_years", "Years run before the first", 1, 50, kind="fixed"),
    Setting("reference_lead", "Years from the reference year to the first", 1, HISTORY, "fixed"),
    Setting("start_rate", "Exploitation rate before the first year", 0.01, 0.99),
    by_area("start_catch", "Catch in the reference year (t)", 1e-3, 1e9),
    by_area("start_cpue", "CPUE in the reference year", 1e-6, 1e6),
    Setting("start_combined_cpue", "Combined CPUE in the reference year", 1e-6, 1e6, "fixed"),
    Setting("start_cra7_quota", "Starting quota of CRA 7 (t)", 1e-3, 1e9, kind="fixed"),
    Setting("earlier_cpue", "CRA 8 CPUE before the reference year, in order", 0, 1e6, "list"),
    Setting("cpue_cv", "CV of observed CPUE", 0, 5),
    Setting("prerecruit_cv", "CV of the pre-recruit index", 0, 5),
    Setting("forecast_cv", "CV of the early-season forecast of CPUE", 0, 5),
)


def prepare(futures: Futures) -> Start:
    _check(futures)
    life, strategy = read_biology(futures), STRATEGIES[futures.choice("strategy")]
    stock, rate = read_stock(futures, life), futures.draw("start_rate")
    sizes, otago_sizes = futures.numbers("legal_size"), futures.numbers("otago_legal_size")
    past = _tables(futures, life, stock, [otago_sizes, sizes, sizes])
    future = _tables(futures, life, stock, [sizes] * AREAS) if strategy.cra7 == "pooled" else past

    killed = past[rows.KILLED].reshape(stock.entry.shape)
    unfished = stock.by_origin(killed, 0 * rate).sum(axis=0)
    larvae = np.maximum(stock.larvae(unfished), _LEAST)
    tac, sharing = _sharing(futures, strategy)
    weights = _cpue_weights(futures, strategy)

    later = np.zeros(AREAS)  # TONNES and CATCHABILITY are known only after the run-in
    world = build_world(
        futures,
        constants=[futures.fixed("highest_rate"), *sharing, *weights.flat, *stock.drift.flat],
        tables=list(past),
        transitions=stock.growth,
        traits=[
            stock.survival, stock.steepness, stock.local, 0.0, 0.0, *stock.routes,
            *1 / larvae, *later, *later, *stock.ready,
        ],
        noise=[
            *[yearly_error(futures, stream) for stream in ("cpue", "prerecruit", "forecast")],
            *_recruitment(futures, "recruitment", "recruitment_level", futures.years),
        ],
        state=[rate] * rows.SCRATCH_ROWS,
        numbers=stock.equilibrium(killed, rate, larvae).reshape(2 * AREAS, -1, len(rate)),
    )  # fmt: skip

    biomass, undersized = _run_in(futures, world)
    tonnes = futures.numbers("start_catch")[:, None] / (rate * biomass[0])
    catchability = futures.numbers("start_cpue")[:, None] / biomass[0]
    world.tables[:] = future
    world.traits[rows.TONNES :][:AREAS] = tonnes
    world.traits[rows.CATCHABILITY :][:AREAS] = catchability
    unfished_tonnes = tonnes * _by_area(future[rows.VULNERABLE], unfished)
    world.traits[rows.PER_UNFISHED] = 1 / np.maximum(unfished_tonnes.sum(axis=0), _LEAST)
    world.traits[rows.PER_UNDERSIZED] = 1 / undersized[0]
    history = _history(futures, weights, biomass * catchability, undersized / undersized[0])
    return Start(world, history, tac)


def _check(futures: Futures) -> None:
    require_whole(futures, "run_in_years", "reference_lead")
    if futures.fixed("reference_lead") > futures.fixed("run_in_years"):
        raise InputError("reference_lead: it must not be above run_in_years.")
    if futures.fixed("start_cra7_quota") < futures.numbers("start_catch")[OTAGO]:
        raise InputError("start_cra7_quota: it must not be below Otago's start_catch.")
    top = futures.fixed("smallest_size") + futures.fixed("bins") * futures.fixed("bin_width")
    if futures.numbers("otago_legal_size").min() >= top:
        raise InputError("No animal can be landed: otago_legal_size is above the largest size bin.")


def _tables(futures: Futures, life: Biology, stock: Stock, legal_sizes: list[Array]) -> Array:
    """[row, group, bin] under each area's legal sizes. Pre-recruits are counted in CRA 8."""
    is_large = life.weight * 1000 >= futures.fixed("large_weight")
    areas = []
    for area, size in enumerate(legal_sizes):
        vulnerable = life.landed(size) * life.weight
        undersized = life.undersized(size) * (area != OTAGO)
        areas.append([
            life.killed(size), stock.eggs, stock.entry[area],
            vulnerable, vulnerable * is_large, undersized,
        ])  # fmt: skip
    return np.concatenate(areas, axis=1)


def _sharing(futures: Futures, strategy: Strategy) -> tuple[float, list[float]]:
    """The first TAC, and the constants from CRA7_SHARE to POOLED."""
    otago, *others = futures.numbers("start_catch")
    cra7, cra8 = futures.fixed("start_cra7_quota"), sum(others)
    if strategy.cra7 == "constant rate":
        return cra8, [0.0, 1.0, futures.fixed("cra7_scalar"), 0.0]
    tac = cra7 + cra8
    return tac, [cra7 / tac, otago / cra7, 0.0, float(strategy.cra7 == "pooled")]


def _cpue_weights(futures: Futures, strategy: Strategy) -> Array:
    """[CRA 8, combined, the rule's; area]: areas count by their potlifts in the reference year."""
    catch = futures.numbers("start_catch")
    potlifts = catch / futures.numbers("start_cpue")
    in_cra8 = potlifts * (np.arange(AREAS) != OTAGO)
    cra8 = in_cra8 / in_cra8.sum()
    combined = potlifts / catch.sum() * futures.fixed("start_combined_cpue")
    shown = futures.fixed("joint_multiplier") if futures.choice("strategy") == "joint" else 1.0
    return np.stack([cra8, combined, shown * (cra8 if strategy.reads == "cra8" else combined)])


def _recruitment(futures: Futures, stream: str, level: str, years: int) -> Array:
    """[area, year, replicate]: multipliers whose mean is the setting `level`."""
    normal = np.stack([futures.normal(f"{stream}_{area}", years) for area in AREA_NAMES])
    return futures.draw(level) * lognormal(normal, futures.draw("recruitment_sd"))


def _by_area(table: Array, numbers: Array) -> Array:
    """[area, replicate]: Σ table[group, bin] × numbers."""
    return (table.reshape(AREAS, -1, 1) * numbers.reshape(AREAS, -1, numbers.shape[-1])).sum(axis=1)


def _run_in(futures: Futures, world: World) -> tuple[Array, Array]:
    """Bring the world to the first year.

    Returns biomass [year, area, replicate] and pre-recruits [year, replicate] from the reference
    year on.
    """
    years, lead = int(futures.fixed("run_in_years")), int(futures.fixed("reference_lead"))
    noise = np.zeros((len(world.noise), years, futures.replicates))
    noise[rows.RECRUITS :] = _recruitment(futures, "run_in", "recent_recruitment", years)
    biomass, undersized = [], []
    for year in range(years):
        if year >= years - lead:
            biomass.append(_by_area(world.tables[rows.VULNERABLE], world.numbers))
            undersized.append(_by_area(world.tables[rows.UNDERSIZED], world.numbers).sum(axis=0))
        pass_year(year, world._replace(noise=noise))
    return np.maximum(biomass, _LEAST), np.maximum(undersized, _LEAST)


def _history(futures: Futures, weights: Array, cpue: Array, prerecruits: Array) -> Array:
    """The rule's index follows CRA 8's record up to the reference year, and the run-in after it."""
    _, _, index_weights = weights
    cra8, _, index = (weights * futures.numbers("start_cpue")).sum(axis=1)
    earlier = np.pad(futures.numbers("earlier_cpue"), (HISTORY, 0), mode="edge") * index / cra8
    known = HISTORY - len(cpue)
    history = steady_history({PRERECRUIT: 1.0}, futures.replicates)
    history[CPUE, :known] = earlier[len(earlier) - known :, None]
    history[CPUE, known:] = (index_weights[:, None] * cpue).sum(axis=1)
    history[PRERECRUIT, known:] = prerecruits
    history[PREDICTED_CPUE] = history[CPUE]
    return history
