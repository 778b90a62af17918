"""The rule families, one future at a time, written from their equations.

A rule is called once a year with that year's observations and returns the quota.
"""

import math
from statistics import fmean


def error(deviate, sd):
    """A lognormal multiplier with mean 1."""
    return math.exp(sd * deviate - sd**2 / 2)


def survey_cost(cv):
    return 941 * (6150 / (2589 * cv)) ** 2


def recent_mean(values, start, years):
    return fmean(([start] * years + values)[-years:])


class Constant:
    def __init__(self, start, tac):
        self.tac, self.cost = tac, 0.0

    def __call__(self, **seen):
        return self.tac


class Survey:
    def __init__(self, start, cv, rate):
        self.cv, self.rate, self.cost = cv, rate, survey_cost(cv)

    def __call__(self, survey, **seen):
        return self.rate * survey(self.cv)


class AdaptiveSurvey:
    def __init__(self, start, cv, rate, threshold):
        self.cv, self.rate, self.threshold = cv, rate, threshold
        self.log_ratios, self.estimates, self.triggered = [], [], False

    def __call__(self, survey, cpue, **seen):
        self.cost = 15_000.0
        if len(self.estimates) < 10 or self.triggered:
            estimate = survey(self.cv)
            self.cost += survey_cost(self.cv)
            if estimate > 0:
                self.log_ratios.append(math.log(estimate / cpue))
        else:
            estimate = math.exp(fmean(self.log_ratios)) * cpue
        self.estimates.append(estimate)
        self.triggered = estimate < self.threshold * fmean(self.estimates)
        return self.rate * estimate


class Target:
    cost = 0.0

    def __init__(self, start, years, trigger, response):
        self.start, self.tac = start, start["tac"]
        self.years, self.trigger, self.response = int(years), trigger, response
        self.cpue, self.latent = [], False

    def __call__(self, cpue, **seen):
        self.cpue.append(cpue)
        ratio = recent_mean(self.cpue, self.start["cpue"], self.years) / self.start["cpue"]
        if self.latent:
            self.latent = False
        elif ratio < 1 - self.trigger:
            self.tac, self.latent = self.tac * (1 - self.response), True
        elif ratio > 1 + self.trigger:
            self.tac, self.latent = self.tac * (1 + self.response), True
        return self.tac


class Prerecruit:
    cost = 0.0

    def __init__(self, start, cpue_years, prerecruit_years, trigger):
        self.start, self.tac, self.trigger = start, start["tac"], trigger
        self.cpue_years, self.prerecruit_years = int(cpue_years), int(prerecruit_years)
        self.cpue, self.prerecruits = [], []
        self.at_last_change = start["cpue"], start["prerecruits"]

    def __call__(self, cpue, prerecruits, **seen):
        self.cpue.append(cpue)
        self.prerecruits.append(prerecruits)
        c = recent_mean(self.cpue, self.start["cpue"], self.cpue_years)
        p = recent_mean(self.prerecruits, self.start["prerecruits"], self.prerecruit_years)
        c_last, p_last = self.at_last_change
        ratio = math.sqrt(max(p / p_last, 0.1) * max(1 + c / c_last - p / p_last, 0.1))
        if abs(ratio - 1) > self.trigger:
            self.tac, self.at_last_change = self.tac * ratio, (c, p)
        return self.tac


FAMILIES = {
    "constant": Constant,
    "survey": Survey,
    "adaptive-survey": AdaptiveSurvey,
    "target": Target,
    "prerecruit": Prerecruit,
}
