"""The abalone stock and its two rules, one future at a time, written from their equations."""

import math
from itertools import pairwise
from statistics import fmean, linear_regression

AGES = range(16)
SURVIVAL = [math.exp(-0.126 - 0.2 / (a + 1)) for a in AGES]
TONNES = [0.000098 * (172.76 * (1 - math.exp(-0.186 * a))) ** 3.1549 / 1e6 for a in AGES]
MATURE = [min(max((a - 3) / 4, 0), 1) for a in AGES]
DIVERS = [0] * 9 + [0.6] + [1] * 6
POACHERS = [0] * 5 + [1] * 11
COUNTED = [(a >= 5) / (1 + math.exp(-0.87 * (a - 6.5))) for a in AGES]


def weigh(shares, *areas):
    return sum(shares[a] * TONNES[a] * area[a] for area in areas for a in AGES)


class Stock:
    """Starts unfished, by recruiting steadily until nothing changes."""

    def __init__(self, p):
        self.p = p
        self.areas = self.inshore, self.offshore, self.refuge = [[0.0] * 16 for _ in range(3)]
        for _ in range(260):
            self.grow_older()
            self.settle(1.0)
        self.unfished_recruits = p["unfished_biomass"] / weigh(MATURE, *self.areas)
        for area in self.areas:
            area[:] = [n * self.unfished_recruits for n in area]

    def depletion(self):
        return weigh(MATURE, *self.areas) / self.p["unfished_biomass"]

    def legal(self):
        return weigh(DIVERS, self.inshore, self.offshore)

    def counted(self):
        return sum(COUNTED[a] * self.inshore[a] for a in AGES)

    def take(self, tonnes, selected, cap):
        available = weigh(selected, self.inshore, self.offshore)
        rate = min(tonnes / available, cap)
        for area in (self.inshore, self.offshore):
            area[:] = [area[a] * (1 - rate * selected[a]) for a in AGES]
        return rate * available

    def grow_older(self):
        for a in AGES:
            self.offshore[a] += 0.029 * self.inshore[a]
            self.inshore[a] *= 0.971
        for area in self.areas:
            left = [area[a] * SURVIVAL[a] for a in AGES]
            area[:] = [0.0, *left[:14], left[14] + left[15]]

    def settle(self, recruits):
        self.refuge[0] = recruits * self.p["refuge_share"]
        self.inshore[0] = 0.9 * (recruits - self.refuge[0])
        self.offshore[0] = 0.1 * (recruits - self.refuge[0])

    def year(self, tac, poaching):
        catch = self.take(tac, DIVERS, 0.9)
        self.take(poaching, POACHERS, self.p["highest_poaching_rate"])
        self.grow_older()
        self.settle(self.unfished_recruits * 2.8 / (0.3 / self.depletion() + 2.5))
        return catch


def trend(tacs, cpue, survey, threshold, step):
    if len(tacs) > 1 and tacs[-1] != tacs[-2]:
        return tacs[-1]
    fits = [linear_regression(range(5), [math.log(x) for x in i[-5:]]) for i in (cpue, survey)]
    changes = [math.exp(4 * fit.slope) - 1 for fit in fits]
    return tacs[-1] * (1 + step * ((min(changes) > threshold) - (max(changes) < -threshold)))


def index_target(tacs, cpue, survey, gain, target):
    index = 0.8 * fmean(cpue[-6:-1]) + 0.2 * fmean(survey[-6:-1])
    return tacs[-1] * (1 + min(max(gain * (index / target - 1), -0.1), 0.1))


RULES = {"trend": trend, "index-target": index_target, "constant": lambda *seen, tac: tac}


def project(p, deviates, rule):
    """`deviates` holds a standard normal number a year for poaching, CPUE and the survey."""
    stock, past = Stock(p), []
    unfished_legal = stock.legal()
    for year in range(1977, 2016):
        past.append((stock.legal(), stock.counted()))
        rise = (p["recent_poaching"] - 1) * (year - 2011.5) / 3
        if year < 2008:
            stock.year(p["early_catch"], 0)
        else:
            stock.year(16, p["mean_poaching"] * (1 + rise))
    q_cpue, q_survey = (p["mean_index"] / fmean(each) for each in zip(*past, strict=True))

    cpue, survey = [p["recent_index"]] * 6, [p["recent_index"]] * 6
    tacs, catches, lowest = [], [], math.inf
    poaching = p["mean_poaching"] * p["recent_poaching"]
    for luck, cpue_error, survey_error in zip(*deviates, strict=True):
        tacs.append(rule(tacs, cpue, survey) if tacs else 16)
        cpue.append(q_cpue * stock.legal() * math.exp(p["cpue_sd"] * cpue_error))
        survey.append(q_survey * stock.counted() * math.exp(p["survey_sd"] * survey_error))
        depletion, lowest = stock.depletion(), min(lowest, stock.legal() / unfished_legal)
        catches.append(stock.year(tacs[-1], poaching * math.exp(p["poaching_sd"] * luck)))
    return {
        "yield": fmean(catches),
        "depletion": depletion,
        "aav": sum(abs(now / last - 1) for last, now in pairwise(catches) if last) / 20,
        "cpue_ratio": cpue[-1] / p["recent_index"],
        "p_cpue_down": cpue[-1] < p["recent_index"],
        "p_fished_out": lowest < 0.02,
    }
