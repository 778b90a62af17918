"""The tarakihi model in plain Python, one future at a time."""

import math
from itertools import pairwise
from statistics import fmean

from tests.reference.rules import error


def project(p, deviates, make_rule):
    """One future's indicators, from its parameters `p` and its standard normal deviates."""
    alpha, rho, omega, z = p["alpha"], p["rho"], p["omega"], p["steepness"]
    s, beta = math.exp(-p["natural_mortality"]), p["cpue_exponent"]
    b0 = p["start_biomass"] / p["start_depletion"]
    r0 = b0 * (1 - s * rho) / (s * alpha / (1 - s) + omega)
    numbers, biomass = p["start_depletion"] * r0 / (1 - s), p["start_biomass"]
    start_cpue = biomass**beta
    rule = make_rule({"tac": p["start_tac"], "cpue": start_cpue})
    catches, cpues, costs, lowest = [], [], [], math.inf
    for recruitment, cpue_deviate, survey_deviate in zip(*deviates, strict=True):
        cpue = biomass**beta * error(cpue_deviate, p["cpue_sd"])
        tac = rule(cpue=cpue, survey=lambda cv, b=biomass, e=survey_deviate: b * error(e, cv))
        catch = min(tac, biomass)
        catches.append(catch)
        cpues.append(cpue / start_cpue)
        costs.append(rule.cost)
        lowest = min(lowest, biomass)
        if catch >= biomass:
            numbers = biomass = 0.0
            continue
        survival, d = s * (1 - catch / biomass), biomass / b0
        recruits = r0 * d / (1 - (5 * z - 1) / (4 * z) * (1 - d))
        recruits *= error(recruitment, p["recruitment_sd"])
        biomass = survival * (alpha * numbers + rho * biomass) + omega * recruits
        numbers = survival * numbers + recruits
    changes = sum(abs(math.log(now / last)) for last, now in pairwise(catches) if last and now)
    return {
        "yield": fmean(catches),
        "abundance": fmean(cpues),
        "variability": 100 * (math.exp(changes / len(catches)) - 1),
        "cost": fmean(costs),
        "risk": float(lowest < 0.05 * b0),
    }
