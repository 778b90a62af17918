"""Two plain ways to run one rule on the product's draws: NumPy over replicates, and a scalar loop.

Each takes a tile's `Start` and a rule's values, and returns [indicator, replicate] for the study's
five indicators. Both are written as one would first write them, neither crippled nor tuned.
"""

import math

import numba
import numpy as np

from mse_core.kernels.layout import CPUE, PRERECRUIT
from mse_core.models import delay_difference as dd
from mse_core.models.length import annual

EDGE = 1e-9


def tarakihi_numpy(start, family, rule):
    world, (cv, rate, threshold, overhead) = start.world, rule[:4]
    natural, alpha, rho, omega, curvature, per_unfished, per_start, beta = world.traits
    biomass, numbers = world.state
    years = world.noise.shape[1]
    caught, abundance, change, cost, risk, ratios, surveys, estimates, last = np.zeros(
        (9, len(biomass))
    )
    wanted = np.ones(len(biomass), dtype=bool)
    for year in range(years):
        luck, error, normal = world.noise[:, year]
        cpue = (biomass * per_start) ** beta * error
        survey = biomass * np.exp(cv * normal - cv * cv / 2)
        usable = wanted & (biomass > 0)
        ratios += np.where(usable, np.log(survey / cpue), 0)
        surveys += usable
        estimate = np.where(wanted, survey, np.exp(ratios / surveys) * cpue)
        estimates += estimate
        cost += overhead + wanted * world.constants[dd.SURVEY_COST] / cv**2
        wanted = (year < 9) | (estimate < threshold * estimates / (year + 1) * (1 - EDGE))

        catch, depletion = np.minimum(rate * estimate, biomass), biomass * per_unfished
        caught += catch
        abundance += cpue
        change += np.where((catch > 0) & (last > 0), np.abs(np.log(catch / last)), 0)
        risk, last = np.maximum(risk, depletion < 0.05), catch

        survival = natural * (1 - catch / biomass)
        recruits = luck * depletion / (1 - curvature * (1 - depletion))
        alive = catch < biomass
        biomass = np.where(
            alive, survival * (alpha * numbers + rho * biomass) + omega * recruits, 0
        )
        numbers = np.where(alive, survival * numbers + recruits, 0)
    variability = 100 * (np.exp(change / years) - 1)
    return np.array([caught / years, abundance / years, variability, cost / years, risk])


def tarakihi_scalar(start, family, rule):
    world = start.world
    by_replicate = (world.traits.T.copy(), world.noise.T.copy(), world.state.T.copy())
    return _tarakihi(*by_replicate, world.constants[dd.SURVEY_COST], *rule[:4])


@numba.njit
def _tarakihi(traits, noise, state, unit_cost, cv, rate, threshold, overhead):
    out, years = np.empty((5, len(traits))), noise.shape[1]
    for k in range(len(traits)):
        natural, alpha, rho, omega, curvature, per_unfished, per_start, beta = traits[k]
        biomass, numbers = state[k]
        caught = abundance = change = cost = risk = ratios = surveys = estimates = last = 0.0
        wanted = True
        for year in range(years):
            cpue = (biomass * per_start) ** beta * noise[k, year, dd.CPUE_ERROR]
            cost += overhead
            if wanted:
                estimate = biomass * math.exp(cv * noise[k, year, dd.SURVEY_NORMAL] - cv * cv / 2)
                cost += unit_cost / cv**2
                if biomass > 0:
                    ratios += math.log(estimate / cpue)
                    surveys += 1
            else:
                estimate = math.exp(ratios / surveys) * cpue
            estimates += estimate
            wanted = year < 9 or estimate < threshold * estimates / (year + 1) * (1 - EDGE)

            catch, depletion = min(rate * estimate, biomass), biomass * per_unfished
            caught += catch
            abundance += cpue
            if catch > 0 and last > 0:
                change += abs(math.log(catch / last))
            if depletion < 0.05:
                risk = 1.0
            last = catch

            if catch < biomass:
                survival = natural * (1 - catch / biomass)
                luck = noise[k, year, dd.RECRUITS]
                recruits = luck * depletion / (1 - curvature * (1 - depletion))
                biomass = survival * (alpha * numbers + rho * biomass) + omega * recruits
                numbers = survival * numbers + recruits
            else:
                biomass = numbers = 0.0
        variability = 100 * (math.exp(change / years) - 1)
        out[:, k] = caught / years, abundance / years, variability, cost / years, risk
    return out


def lobster_numpy(start, family, rule):
    world, highest = start.world, start.world.constants[annual.HIGHEST_RATE]
    survival, illegal, per_unfished, catchability, per_undersized = world.traits
    tables, numbers = world.tables, world.numbers
    cpues, youngs = list(start.history[CPUE]), list(start.history[PRERECRUIT])
    cpue_then, young_then = level, _ = cpues[-1], youngs[-1]
    tac, changed = np.full(len(survival), start.tac), np.zeros(len(survival), dtype=bool)
    caught, abundance, unsafe, changes, diversity = np.zeros((5, len(survival)))
    years = world.noise.shape[1]
    for year in range(years):
        last = tac
        if year and family == "target":
            ratio = np.mean(cpues[-int(rule[0]) :], axis=0) / (rule[3] or level)
            step = 1.0 * (ratio > 1 + rule[1] + EDGE) - (ratio < 1 - rule[1] - EDGE)
            tac = np.where(changed, tac, tac * (1 + rule[2] * step))
        elif year:
            cpue = np.mean(cpues[-int(rule[0]) :], axis=0)
            young = np.mean(youngs[-int(rule[1]) :], axis=0)
            growth = young / young_then
            ratio = np.sqrt(
                np.maximum(growth, 0.1) * np.maximum(1 + cpue / cpue_then - growth, 0.1)
            )
            move = np.abs(ratio - 1) > rule[2] + EDGE
            tac = np.where(move, tac * ratio, tac)
            cpue_then, young_then = np.where(move, [cpue, young], [cpue_then, young_then])
        changed = tac != last

        recruits, cpue_error, young_error = world.noise[:, year]
        biomass, undersized = np.tensordot(tables[: annual.KILLED], numbers)
        cpues.append(biomass * catchability * cpue_error)
        youngs.append(undersized * per_undersized * young_error)
        grades = np.tensordot(tables[annual.FIRST_GRADE :], numbers)
        shares = grades / grades.sum(axis=0)
        rate = np.minimum((tac + illegal) / biomass, highest)
        caught += rate * biomass * tac / (tac + illegal)
        abundance += biomass * catchability
        unsafe = np.maximum(unsafe, biomass * per_unfished < 0.1)
        changes += changed
        diversity -= np.nansum(shares * np.log(shares), axis=0)

        survivors = numbers * survival * (1 - tables[annual.KILLED, ..., None] * rate)
        numbers = world.transitions @ survivors + tables[annual.ENTRY, ..., None] * recruits
    return np.array([caught, abundance, years * (1 - unsafe), years - changes, diversity]) / years


def lobster_scalar(start, family, rule):
    world = start.world
    return _lobster(
        world.traits.T.copy(), world.noise.T.copy(), np.moveaxis(world.numbers, 2, 0).copy(),
        start.history.T.copy(), world.tables, world.transitions,
        (world.transitions > 0).argmax(axis=2), world.constants[annual.HIGHEST_RATE], start.tac,
        family == "target", rule,
    )  # fmt: skip


@numba.njit
def _lobster(
    traits, noise, stocks, history, tables, growth, band, highest, start_tac, target, rule
):
    out, years, past = np.empty((5, len(traits))), noise.shape[1], history.shape[1]
    cpues, youngs = np.empty(past + years), np.empty(past + years)
    grades, survivors = np.empty(len(tables) - annual.FIRST_GRADE), np.empty(stocks.shape[2])
    for k in range(len(traits)):
        survival, illegal, per_unfished, catchability, per_undersized = traits[k]
        numbers, tac, changed, safe = stocks[k], start_tac, False, 1.0
        for year in range(past):
            cpues[year], youngs[year] = history[k, year, CPUE], history[k, year, PRERECRUIT]
        cpue_then, young_then = cpues[past - 1], youngs[past - 1]
        caught = abundance = changes = diversity = 0.0
        for year in range(years):
            now, last = past + year, tac
            cpue = cpues[now - int(rule[0]) : now].mean()
            if year and target and not changed:
                ratio = cpue / (rule[3] if rule[3] > 0 else cpues[past - 1])
                if abs(ratio - 1) > rule[1] + EDGE:
                    tac *= 1 + math.copysign(rule[2], ratio - 1)
            elif year and not target:
                young = youngs[now - int(rule[1]) : now].mean()
                rise = young / young_then
                ratio = math.sqrt(max(rise, 0.1) * max(1 + cpue / cpue_then - rise, 0.1))
                if abs(ratio - 1) > rule[2] + EDGE:
                    tac, cpue_then, young_then = tac * ratio, cpue, young
            changed = tac != last

            biomass = _total(tables[annual.VULNERABLE], numbers)
            undersized = _total(tables[annual.UNDERSIZED], numbers)
            cpues[now] = biomass * catchability * noise[k, year, annual.CPUE_ERROR]
            youngs[now] = undersized * per_undersized * noise[k, year, annual.PRERECRUIT_ERROR]
            for grade in range(len(grades)):
                grades[grade] = _total(tables[annual.FIRST_GRADE + grade], numbers)
            counted = grades.sum()
            for count in grades:
                if count > 0:
                    diversity -= count / counted * math.log(count / counted)
            rate = min((tac + illegal) / biomass, highest)
            caught += rate * biomass * tac / (tac + illegal)
            abundance += biomass * catchability
            changes += changed
            if biomass * per_unfished < 0.1:
                safe = 0.0

            for sex in range(2):
                for size in range(len(survivors)):
                    escaping = 1 - tables[annual.KILLED, sex, size] * rate
                    survivors[size] = numbers[sex, size] * survival * escaping
                for size in range(len(survivors)):
                    arriving = tables[annual.ENTRY, sex, size] * noise[k, year, annual.RECRUITS]
                    for smaller in range(band[sex, size], size + 1):
                        arriving += growth[sex, size, smaller] * survivors[smaller]
                    numbers[sex, size] = arriving
        out[:, k] = caught / years, abundance / years, safe, 1 - changes / years, diversity / years
    return out


@numba.njit
def _total(weights, numbers):
    total = 0.0
    for sex in range(numbers.shape[0]):
        for size in range(numbers.shape[1]):
            total += weights[sex, size] * numbers[sex, size]
    return total
