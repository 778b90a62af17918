"""One area, one step a year, with an illegal catch beside the quota (Bentley et al. 2003).

Each year: observe, fish, die, grow, recruit. A replicate starts in equilibrium with the first
quota and the illegal catch, at a drawn share of unfished vulnerable biomass.
"""

import numpy as np

from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import TINY, larger, log, smaller
from mse_core.kernels.layout import (
    CPUE,
    HISTORY,
    MODEL_STAGE,
    PRERECRUIT,
    Array,
    Observation,
    Record,
    World,
)
from mse_core.models.length import biology, population
from mse_core.models.length.population import die, grow, recruit, total
from mse_core.models.model import (
    QUOTA,
    Futures,
    Model,
    Series,
    Setting,
    Start,
    build_world,
    steady_history,
    yearly_error,
)

HIGHEST_RATE = 0  # constants
VULNERABLE, UNDERSIZED, KILLED, ENTRY, FIRST_GRADE = range(5)  # tables; a row per grade follows
SURVIVAL, ILLEGAL, PER_UNFISHED, CATCHABILITY, PER_UNDERSIZED = range(5)  # traits
RECRUITS, CPUE_ERROR, PRERECRUIT_ERROR = range(3)  # noise
COUNT, ALL_GRADES = range(2)  # state, used as scratch
CATCH, BIOMASS, DEPLETION, CATCH_RATE, RATE, DIVERSITY = range(1, 7)  # series


@stage(MODEL_STAGE)
def observe(year: int, world: World, record: Record) -> None:
    biomass, catch_rate = world.series[BIOMASS, year], world.series[CATCH_RATE, year]
    cpue, young = record.seen[CPUE, HISTORY + year], record.seen[PRERECRUIT, HISTORY + year]
    total(world.tables[VULNERABLE], world.numbers, biomass)
    total(world.tables[UNDERSIZED], world.numbers, young)
    catchability, cpue_error = world.traits[CATCHABILITY], world.noise[CPUE_ERROR, year]
    depletion, per_unfished = world.series[DEPLETION, year], world.traits[PER_UNFISHED]
    for k in range(len(biomass)):
        expected, error = biomass[k] * catchability[k], cpue_error[k]
        depletion[k] = biomass[k] * per_unfished[k]
        catch_rate[k] = expected
        cpue[k] = expected * error
    scale, young_error = world.traits[PER_UNDERSIZED], world.noise[PRERECRUIT_ERROR, year]
    for k in range(len(biomass)):
        young[k] *= scale[k] * young_error[k]

    # Shannon's index of the numbers n in each grade is ln Σn − Σ(n ln n) / Σn.
    diversity = world.series[DIVERSITY, year]
    count, counted = world.state[COUNT], world.state[ALL_GRADES]
    for k in range(len(biomass)):
        diversity[k] = 0.0
        counted[k] = 0.0
    for grade in range(FIRST_GRADE, len(world.tables)):
        total(world.tables[grade], world.numbers, count)
        for k in range(len(biomass)):
            n = count[k]
            diversity[k] += n * log(n)
            counted[k] += n
    for k in range(len(biomass)):
        n = larger(counted[k], TINY)
        diversity[k] = larger(log(n) - diversity[k] / n, 0.0)


@stage(MODEL_STAGE)
def project(year: int, world: World, record: Record) -> None:
    biomass, catch = world.series[BIOMASS, year], world.series[CATCH, year]
    rate, tac, illegal = world.series[RATE, year], record.tac[HISTORY + year], world.traits[ILLEGAL]
    highest = world.constants[HIGHEST_RATE]
    for k in range(len(biomass)):
        quota = tac[k]
        needed = (quota + illegal[k]) / larger(biomass[k], TINY)
        rate[k] = smaller(needed, highest)
        catch[k] = quota * smaller(highest / larger(needed, TINY), 1.0)
    die(world.numbers, world.tables[KILLED], rate, world.traits[SURVIVAL])
    grow(world.numbers, world.transitions)
    recruit(world.numbers, world.tables[ENTRY], world.noise[RECRUITS, year])


def prepare(futures: Futures) -> Start:
    life, legal_size = biology.read_biology(futures), futures.numbers("legal_size")
    landed, killed = life.landed(legal_size), life.killed(legal_size)
    vulnerable, undersized = landed * life.weight, life.undersized(legal_size)
    breaks = np.sort(futures.numbers("grade_breaks"))
    grade = np.digitize(life.weight * 1000, breaks)
    survival, highest = np.exp(-futures.draw("natural_mortality")), futures.fixed("highest_rate")

    def per_recruit(rate: Array) -> Array:
        return population.equilibrium(life.growth, killed, life.recruits[..., None], rate, survival)

    def biomass_at(rate: Array) -> Array:
        return population.totals(vulnerable, per_recruit(rate))

    unfished = biomass_at(np.zeros(futures.replicates))
    rate = population.rate_that_leaves(
        biomass_at, futures.draw("start_depletion") * unfished, highest
    )
    tac, illegal = futures.fixed("start_tac"), futures.draw("illegal_catch")
    biomass = (tac + illegal) / rate
    recruits = biomass / biomass_at(rate)
    numbers = recruits * per_recruit(rate)
    start_cpue = futures.fixed("start_cpue")

    world = build_world(
        futures,
        constants=[highest],
        tables=[
            vulnerable, undersized, killed, life.recruits,
            *[landed * (grade == each) for each in range(len(breaks) + 1)],
        ],
        transitions=life.growth,
        traits=[
            survival, illegal * futures.draw("illegal_level"), 1 / (recruits * unfished),
            start_cpue / biomass, 1 / np.maximum(population.totals(undersized, numbers), 1e-9),
        ],
        noise=[
            recruits * yearly_error(futures, "recruitment") * futures.draw("recruitment_level"),
            yearly_error(futures, "cpue"),
            yearly_error(futures, "prerecruit"),
        ],
        state=[0.0, 0.0],
        numbers=numbers,
    )  # fmt: skip
    return Start(world, steady_history({CPUE: start_cpue, PRERECRUIT: 1.0}, len(rate)), tac)


MODEL = Model(
    id="length-annual",
    label="Length-based model by sex: one area, yearly steps",
    settings=(
        *biology.SETTINGS,
        Setting("recruitment_cv", "CV of recruitment", 0, 5),
        Setting("start_depletion", "Starting share of unfished vulnerable biomass", 0.01, 0.99),
        Setting("start_tac", "Starting quota (t)", 1e-3, kind="fixed"),
        Setting("start_cpue", "Starting CPUE", 1e-9, kind="fixed"),
        Setting("illegal_catch", "Illegal catch (t)"),
        Setting("illegal_level", "Future illegal catch, against the past", 0, 100, default=1.0),
        Setting("cpue_cv", "CV of observed CPUE", 0, 5),
        Setting("prerecruit_cv", "CV of the pre-recruit index", 0, 5),
        Setting("grade_breaks", "Weights that divide the market grades (kg)", 0, 1000, "list"),
    ),
    offers=(Observation.CPUE, Observation.PRERECRUIT),
    series=(
        QUOTA,
        Series("catch", "Commercial catch", "t"),
        Series("biomass", "Vulnerable biomass", "t"),
        Series("depletion", "Vulnerable biomass, against unfished", "share"),
        Series("cpue", "Catch rate", "cpue"),
        Series("exploitation", "Exploitation rate", "share"),
        Series("diversity", "Mix of sizes (Shannon index)"),
    ),
    prepare=prepare,
    observe=observe,
    project=project,
    tile=160,
)
