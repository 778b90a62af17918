"""An age-based stock with a quota beside heavy poaching (Brandão & Butterworth 2016).

Each year: observe, fish, poach, die, move offshore, age, recruit. With d = spawning biomass / K,

    catch    = min(TAC, highest rate × biomass open to the commercial fishery)
    poached  = min(recent level × exp(σ ε), poachers' highest rate × biomass then open to them)
    recruits = R0 × 4 h d / (1 − h + (5 h − 1) d)

A replicate starts unfished and is taken through the past catches by the same equations.
"""

import numpy as np
from numba import types

from mse_core.errors import InputError
from mse_core.kernels.compiling import helper, kernel, stage
from mse_core.kernels.fastmath import TINY, larger, smaller
from mse_core.kernels.layout import (
    CPUE,
    CUBE,
    HISTORY,
    MODEL_STAGE,
    SURVEY,
    WORLD,
    Array,
    Observation,
    Record,
    World,
)
from mse_core.models import ages
from mse_core.models.ages import INSHORE, OFFSHORE, per_recruit
from mse_core.models.length.population import total, totals
from mse_core.models.model import (
    QUOTA,
    Futures,
    Model,
    Series,
    Setting,
    Start,
    build_world,
    require_whole,
    steady_history,
)
from mse_core.models.recruitment import beverton_holt

HIGHEST_RATE, HIGHEST_POACHING_RATE, MOVEMENT = range(3)  # constants
SURVIVAL, SETTLING, SPAWNING, SURVEYED = range(4)  # tables
FISHED, FISHED_MASS, POACHABLE, POACHABLE_MASS = range(4, 8)
UNFISHED, UNFISHED_RECRUITS, STEEPNESS, RECRUITMENT_LEVEL = range(4)  # traits
UNFISHED_LEGAL, CATCHABILITY, SURVEY_SCALE, RECENT_INDEX = range(4, 8)
POACHING, CPUE_ERROR, SURVEY_ERROR = range(3)  # noise
SCRATCH = 0  # state
CATCH, POACHED, BIOMASS, DEPLETION, LEGAL_STOCK, CATCH_RATE, CPUE_RATIO = range(1, 8)  # series
PAST_CATCH, PAST_POACHING, PAST_LEGAL, PAST_SURVEYED = range(4)  # rows of the past


@helper
def _harvest(
    world: World, selectivity: int, mass: int, highest: float, wanted: Array, taken: Array
) -> None:
    """Take the tonnes wanted, or as many as the highest rate allows, by two of the tables."""
    numbers, rate = world.numbers, world.state[SCRATCH]
    total(world.tables[mass], numbers, rate)
    for k in range(len(rate)):
        available = rate[k]
        tonnes = smaller(wanted[k], highest * available)
        taken[k] = tonnes
        rate[k] = tonnes / larger(available, TINY)
    for area in range(numbers.shape[0]):
        for age in range(numbers.shape[1]):
            alive, selected = numbers[area, age], world.tables[selectivity, area, age]
            if selected > 0:
                for k in range(len(rate)):
                    alive[k] *= 1 - selected * rate[k]


@helper
def _survive_and_age(numbers: Array, survival: Array) -> None:
    """Leaves age 0 as it was, for the recruits to replace."""
    oldest = numbers.shape[1] - 1
    for area in range(numbers.shape[0]):
        plus, joining = numbers[area, oldest], numbers[area, oldest - 1]
        stays, joins = survival[area, oldest], survival[area, oldest - 1]
        for k in range(len(plus)):
            plus[k] = stays * plus[k] + joins * joining[k]
        for age in range(oldest - 1, 0, -1):
            older, younger = numbers[area, age], numbers[area, age - 1]
            lives = survival[area, age - 1]
            for k in range(len(older)):
                older[k] = lives * younger[k]


@helper
def _move_offshore(numbers: Array, share: float) -> None:
    for age in range(1, numbers.shape[1]):
        inshore, offshore = numbers[INSHORE, age], numbers[OFFSHORE, age]
        for k in range(len(inshore)):
            leaving = share * inshore[k]
            inshore[k] -= leaving
            offshore[k] += leaving


@helper
def _recruit(world: World, level: Array) -> None:
    numbers, recruits = world.numbers, world.state[SCRATCH]
    unfished, steepness = world.traits[UNFISHED], world.traits[STEEPNESS]
    unfished_recruits = world.traits[UNFISHED_RECRUITS]
    total(world.tables[SPAWNING], numbers, recruits)
    for k in range(len(recruits)):
        share = beverton_holt(recruits[k] / unfished[k], steepness[k])
        recruits[k] = level[k] * unfished_recruits[k] * share
    for area in range(numbers.shape[0]):
        settled, settling = numbers[area, 0], world.tables[SETTLING, area, 0]
        for k in range(len(recruits)):
            settled[k] = settling * recruits[k]


@helper
def _pass_year(
    world: World, tac: Array, poaching: Array, level: Array, catch: Array, poached: Array
) -> None:
    constants = world.constants
    _harvest(world, FISHED, FISHED_MASS, constants[HIGHEST_RATE], tac, catch)
    _harvest(world, POACHABLE, POACHABLE_MASS, constants[HIGHEST_POACHING_RATE], poaching, poached)
    _survive_and_age(world.numbers, world.tables[SURVIVAL])
    _move_offshore(world.numbers, constants[MOVEMENT])
    _recruit(world, level)


@stage(MODEL_STAGE)
def observe(year: int, world: World, record: Record) -> None:
    series, traits = world.series, world.traits
    biomass, legal = series[BIOMASS, year], series[LEGAL_STOCK, year]
    cpue, survey = record.seen[CPUE, HISTORY + year], record.seen[SURVEY, HISTORY + year]
    total(world.tables[SPAWNING], world.numbers, biomass)
    total(world.tables[FISHED_MASS], world.numbers, legal)
    total(world.tables[SURVEYED], world.numbers, survey)

    catch_rate, catchability = series[CATCH_RATE, year], traits[CATCHABILITY]
    cpue_error = world.noise[CPUE_ERROR, year]
    for k in range(len(cpue)):
        expected, error = catchability[k] * legal[k], cpue_error[k]
        catch_rate[k] = expected
        cpue[k] = expected * error
    scale, survey_error = traits[SURVEY_SCALE], world.noise[SURVEY_ERROR, year]
    for k in range(len(survey)):
        survey[k] *= scale[k] * survey_error[k]

    _divide(biomass, traits[UNFISHED], series[DEPLETION, year])
    unfished_legal = traits[UNFISHED_LEGAL]
    for k in range(len(legal)):
        legal[k] /= unfished_legal[k]
    _divide(cpue, traits[RECENT_INDEX], series[CPUE_RATIO, year])


@helper
def _divide(values: Array, by: Array, out: Array) -> None:
    for k in range(len(out)):
        out[k] = values[k] / by[k]


@stage(MODEL_STAGE)
def project(year: int, world: World, record: Record) -> None:
    tac, poaching = record.tac[HISTORY + year], world.noise[POACHING, year]
    catch, poached = world.series[CATCH, year], world.series[POACHED, year]
    _pass_year(world, tac, poaching, world.traits[RECRUITMENT_LEVEL], catch, poached)


@kernel(types.void(WORLD, CUBE))
def _replay(world: World, past: Array) -> None:
    """Take the catches of past[row, year, replicate], and fill in what the indices measured."""
    usual, taken = np.ones(past.shape[2]), np.empty(past.shape[2])
    for year in range(past.shape[1]):
        total(world.tables[FISHED_MASS], world.numbers, past[PAST_LEGAL, year])
        total(world.tables[SURVEYED], world.numbers, past[PAST_SURVEYED, year])
        _pass_year(world, past[PAST_CATCH, year], past[PAST_POACHING, year], usual, taken, taken)


def past_catches(futures: Futures) -> Array:
    """[row, year, replicate]: the early years, then those in which poaching follows a line."""
    require_whole(futures, "early_years", "poaching_years")
    early, late = int(futures.fixed("early_years")), int(futures.fixed("poaching_years"))
    from_middle = np.arange(late) - (late - 1) / 2
    line = 1 + (futures.fixed("recent_poaching") - 1) * from_middle / from_middle[-2:].mean()
    if line.min() < 0:
        raise InputError(
            "recent_poaching: it is so far from 1 that poaching would be negative in some year."
        )
    past = np.zeros((PAST_SURVEYED + 1, early + late, futures.replicates))
    past[PAST_CATCH, :early] = futures.draw("early_catch")
    past[PAST_CATCH, early:] = futures.draw("late_catch")
    past[PAST_POACHING, early:] = line[:, None] * futures.draw("mean_poaching")
    return past


def prepare(futures: Futures) -> Start:
    life, unfished = ages.read_ages(futures), futures.draw("unfished_biomass")
    spawning, fished_mass = life.mature * life.mass, life.commercial * life.mass
    unfished_shares = per_recruit(life.survival, life.settling, life.movement)
    recruits = unfished / np.sum(spawning * unfished_shares)
    numbers = unfished_shares[..., None] * recruits
    recent_index, past = futures.draw("recent_index"), past_catches(futures)
    poaching = futures.draw("mean_poaching") * futures.fixed("recent_poaching")

    def error(stream: str) -> Array:
        return np.exp(futures.draw(f"{stream}_sd") * futures.normal(stream))

    world = build_world(
        futures,
        constants=[
            futures.fixed("highest_rate"), futures.fixed("highest_poaching_rate"), life.movement,
        ],
        tables=[
            life.survival, life.settling, spawning, life.surveyed,
            life.commercial, fished_mass, life.poached, life.poached * life.mass,
        ],
        traits=[
            unfished, recruits, futures.draw("steepness"), futures.draw("recruitment_level"),
            np.maximum(totals(fished_mass, numbers), TINY), np.nan, np.nan, recent_index,
        ],
        noise=[
            poaching * futures.draw("poaching_level") * error("poaching"),
            error("cpue"),
            error("survey"),
        ],
        state=[0.0],
        numbers=numbers,
    )  # fmt: skip
    _replay(world, past)
    for scale, measured in ((CATCHABILITY, PAST_LEGAL), (SURVEY_SCALE, PAST_SURVEYED)):
        # Summed year by year, so that the order of additions does not depend on the tile's width.
        mean = sum(past[measured]) / past.shape[1]
        world.traits[scale] = futures.draw("mean_index") / np.maximum(mean, 1e-100)
    history = steady_history({CPUE: recent_index, SURVEY: recent_index}, futures.replicates)
    return Start(world, history, futures.fixed("start_tac"))


def reference_points(world: World) -> tuple[Array, Array]:
    """Search the commercial fishery's equilibrium yield curve, with no poaching."""
    tables, steepness = world.tables, world.traits[STEEPNESS]
    rates = np.linspace(0, world.constants[HIGHEST_RATE], 181)
    survivals = [tables[SURVIVAL] * (1 - rate * tables[FISHED]) for rate in rates]
    steady = np.array(
        [per_recruit(each, tables[SETTLING], world.constants[MOVEMENT]) for each in survivals]
    )
    spawning = np.sum(steady * tables[SPAWNING], axis=(1, 2))
    catch_per_biomass = rates * np.sum(steady * tables[FISHED_MASS], axis=(1, 2)) / spawning
    share_left = (spawning / spawning[0])[:, None]
    depletion = (4 * steepness * share_left - 1 + steepness) / (5 * steepness - 1)
    best = np.argmax(catch_per_biomass[:, None] * depletion, axis=0)
    biomass = np.take_along_axis(depletion, best[None], axis=0)[0] * world.traits[UNFISHED]
    return biomass, catch_per_biomass[best]


MODEL = Model(
    id="age-based",
    label="Age-based model with poaching: inshore, offshore and a refuge",
    settings=(
        *ages.SETTINGS,
        Setting("unfished_biomass", "Unfished spawning biomass K (t)", 1e-3),
        Setting("steepness", "Beverton-Holt steepness", 0.21, 1),
        Setting("recruitment_level", "Future recruitment, against the past", 0, 10, default=1.0),
        Setting("early_years", "Years of fishing before poaching began", 0, 200, kind="fixed"),
        Setting("early_catch", "Yearly catch before poaching began (t)"),
        Setting("poaching_years", "Past years with poaching", 3, 100, kind="fixed"),
        Setting("late_catch", "Yearly commercial catch in the years with poaching (t)"),
        Setting("mean_poaching", "Mean yearly poaching in those years (t)"),
        Setting("recent_poaching", "Poaching in the last two, against the mean", 0, 2, "fixed"),
        Setting("poaching_level", "Future poaching, against the recent", 0, 100, default=1.0),
        Setting("poaching_sd", "Log SD of future poaching", 0, 5),
        Setting("highest_poaching_rate", "Cap on the poachers' yearly rate", 0, 1, kind="fixed"),
        Setting("highest_rate", "Cap on the commercial exploitation rate", 0.01, 0.999, "fixed"),
        Setting("start_tac", "Starting quota (t)", kind="fixed"),
        Setting("mean_index", "Mean expected CPUE and survey index over the past", 1e-9),
        Setting("recent_index", "CPUE and survey index observed in recent years", 1e-9),
        Setting("cpue_sd", "Log SD of observed CPUE", 0, 5),
        Setting("survey_sd", "Log SD of the survey index", 0, 5),
    ),
    offers=(Observation.CPUE, Observation.SURVEY),
    series=(
        QUOTA,
        Series("catch", "Legal catch", "t"),
        Series("poached", "Poached catch", "t"),
        Series("biomass", "Spawning biomass", "t"),
        Series("depletion", "Spawning biomass, against unfished", "share"),
        Series("legal_stock", "Legal-sized stock, against unfished", "share"),
        Series("cpue", "Catch rate", "cpue"),
        Series("cpue_ratio", "Observed catch rate, against recent years", "share"),
    ),
    prepare=prepare,
    observe=observe,
    project=project,
    reference_points=reference_points,
    removals=("catch", "poached"),
)
