"""One season of the seasonal model: eight months of fishing from October, then a closed winter.

Recruits enter as the season opens. In each month, with B the biomass that may be landed,

    rate = min(split × (commercial + recreational catch wanted) / B, highest rate)
    CPUE = catchability × B × (1 − rate / 2) × √survival, which is its mid-month value

and then lobsters die. They grow at the ends of December and May. The season's CPUE is its catch
over its effort, where a month's effort is its catch over its CPUE.
"""

from mse_core.kernels.compiling import helper, stage
from mse_core.kernels.fastmath import TINY, fill, larger, smaller
from mse_core.kernels.layout import CPUE, HISTORY, MODEL_STAGE, Array, Record, World
from mse_core.models.length.population import die, grow, recruit, total

MONTHS = 8
OCTOBER, NOVEMBER, DECEMBER, MAY = 0, 1, 2, 7

# SPLIT, EXPLOITABLE, KILLED and EFFORT_ERROR each begin a run of MONTHS rows.
HIGHEST_RATE, SPLIT = range(2)  # constants
ENTRY, LEGAL, EGGS_LAID, EXPLOITABLE = range(4)  # tables
KILLED = EXPLOITABLE + MONTHS
RECREATIONAL_RATE, PER_UNFISHED, PER_PAST_BIOMASS, PER_PAST_EGGS = range(4)  # traits
(
    RECRUITS, CATCHABILITY, COMPLIANCE, HALF_MONTH_SURVIVAL, MONTH_SURVIVAL, MAY_ON_SURVIVAL,
    EFFORT_ERROR,
) = range(7)  # noise  # fmt: skip
WANTED, STOCK, RATE, FILLED, EFFORT, SEEN_EFFORT = range(6)  # state, used as scratch
SCRATCH_ROWS = 6
(
    CATCH, BIOMASS, DEPLETION, CATCH_RATE, EXPLOITATION, LEGAL_BIOMASS, RELATIVE_BIOMASS, EGGS,
) = range(1, 9)  # series  # fmt: skip


@stage(MODEL_STAGE)
def open_season(year: int, world: World, record: Record) -> None:
    """Managers learn nothing here: a season's CPUE is known only once it has been fished."""
    recruit(world.numbers, world.tables[ENTRY], world.noise[RECRUITS, year])
    total(world.tables[LEGAL], world.numbers, world.series[LEGAL_BIOMASS, year])
    eggs, per_past = world.series[EGGS, year], world.traits[PER_PAST_EGGS]
    total(world.tables[EGGS_LAID], world.numbers, eggs)
    for k in range(len(eggs)):
        eggs[k] *= per_past[k]


@stage(MODEL_STAGE)
def fish_season(year: int, world: World, record: Record) -> None:
    stock, wanted, rate = world.state[STOCK], world.state[WANTED], world.state[RATE]
    catch, biomass = world.series[CATCH, year], world.series[BIOMASS, year]
    tac, compliance = record.tac[HISTORY + year], world.noise[COMPLIANCE, year]
    recreational = world.traits[RECREATIONAL_RATE]
    for row in range(FILLED, SEEN_EFFORT + 1):
        fill(world.state[row], 0.0)
    for month in range(MONTHS):
        total(world.tables[EXPLOITABLE + month], world.numbers, stock)
        if month == OCTOBER:
            for k in range(len(stock)):
                catch[k] = tac[k] * compliance[k]
                wanted[k] = catch[k] + recreational[k] * stock[k]
        _fish_month(year, month, world)
        if month == NOVEMBER:
            for k in range(len(stock)):
                biomass[k] = stock[k]
        survival = world.noise[MAY_ON_SURVIVAL if month == MAY else MONTH_SURVIVAL, year]
        die(world.numbers, world.tables[KILLED + month], rate, survival)
        if month in (DECEMBER, MAY):
            grow(world.numbers, world.transitions)
    _report(year, world, record.seen[CPUE, HISTORY + year])


@helper
def _fish_month(year: int, month: int, world: World) -> None:
    """Set the month's rate, move STOCK on to mid-month, and add to the season's sums.

    The sums are for each tonne wanted, so that a closed fishery still has a catch rate.
    """
    stock, wanted, rate = world.state[STOCK], world.state[WANTED], world.state[RATE]
    split, highest = world.constants[SPLIT + month], world.constants[HIGHEST_RATE]
    survival = world.noise[HALF_MONTH_SURVIVAL, year]
    error = world.noise[EFFORT_ERROR + month, year]
    filled, effort, seen_effort = world.state[FILLED], world.state[EFFORT], world.state[SEEN_EFFORT]
    for k in range(len(stock)):
        rate[k] = split * wanted[k] / larger(stock[k], TINY)
    for k in range(len(stock)):
        needed = rate[k]
        taken = split * smaller(highest / larger(needed, TINY), 1.0)
        capped = smaller(needed, highest)
        midway = stock[k] * (1 - capped / 2) * survival[k]
        lifts = taken / larger(midway, TINY)
        rate[k], stock[k] = capped, midway
        filled[k] += taken
        effort[k] += lifts
        seen_effort[k] += lifts * error[k]


@helper
def _report(year: int, world: World, seen: Array) -> None:
    filled, effort, seen_effort = world.state[FILLED], world.state[EFFORT], world.state[SEEN_EFFORT]
    catch_rate, catchability = world.series[CATCH_RATE, year], world.noise[CATCHABILITY, year]
    for k in range(len(seen)):
        scaled = catchability[k] * filled[k]
        catch_rate[k] = scaled / larger(effort[k], TINY)
        seen[k] = scaled / larger(seen_effort[k], TINY)
    catch, legal = world.series[CATCH, year], world.series[LEGAL_BIOMASS, year]
    exploitation = world.series[EXPLOITATION, year]
    whole = 0.0  # 1 but for rounding, which must not leave a filled quota a hair short
    for month in range(MONTHS):
        whole += world.constants[SPLIT + month]
    for k in range(len(seen)):
        landed = catch[k] * (filled[k] / whole)
        exploitation[k] = landed / larger(legal[k], TINY)
        catch[k] = landed
    biomass, depletion = world.series[BIOMASS, year], world.series[DEPLETION, year]
    relative = world.series[RELATIVE_BIOMASS, year]
    per_unfished, per_past = world.traits[PER_UNFISHED], world.traits[PER_PAST_BIOMASS]
    for k in range(len(seen)):
        depletion[k] = biomass[k] * per_unfished[k]
        relative[k] = biomass[k] * per_past[k]
