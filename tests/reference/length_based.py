"""The northern rock lobster model in plain NumPy, one future at a time.

Arrays are [sex, size], males first. The biology is typed in here, not read from the study file.
The indices have an SD of 0.3 on the natural scale, and abundance is CPUE without its error.
"""

import math
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

from tests.reference.rules import error

EDGES = 30.0 + 2 * np.arange(32)
SIZE = EDGES[:-1] + 1
WEIGHT = np.array([4.16e-6 * SIZE**2.935, 1.30e-5 * SIZE**2.545])
GRADE = np.digitize(WEIGHT, [0.6, 0.8, 1.0])
QUOTA, ILLEGAL = 534.0, 160.0
INDEX_LOG_SD = math.sqrt(math.log(1 + 0.3**2))


def _binned(mean, sd):
    below = norm.cdf(EDGES, mean, sd)
    below[0], below[-1] = 0, 1
    return np.diff(below)


def _growth(at_50, at_80, cv, moults):
    """[to, from]"""
    moult = np.zeros((31, 31))
    for at, size in enumerate(SIZE):
        step = max(at_50 + (at_80 - at_50) * (size - 50) / 30, 0)
        shares = _binned(size + step, max(2.1, cv * step))
        moult[at:, at] = shares[at:]
        moult[at, at] += shares[:at].sum()
    return np.linalg.matrix_power(moult, moults)


def _selectivity(peak, width):
    return 0.5 ** ((SIZE - peak) ** 2 / np.where(peak > SIZE, width, 200) ** 2)


GROWTH = np.array([_growth(3.8, 0.45, 0.35, 2), _growth(4.5, -0.8, 0.7, 1)])
RECRUITS = np.array([_binned(32, 2) / 2] * 2)
SELECTED = np.array([_selectivity(53.5, 5.0), 0.72 * _selectivity(57.7, 4.1)])
LEGAL = np.array([SIZE >= 54, SIZE >= 60])
MATURE = 1 / (1 + 19 ** (-(SIZE - 51.6) / (62.6 - 51.6)))
KEPT = SELECTED * LEGAL * np.array([np.ones(31), 1 - MATURE / 2])
KILLED = KEPT + 0.1 * (SELECTED - KEPT)


def vulnerable(numbers):
    return (numbers * KEPT * WEIGHT).sum()


def prerecruits(numbers):
    return (numbers * SELECTED * ~LEGAL).sum()


def equilibrium(mortality, rate):
    """Numbers for each recruit."""
    survival = math.exp(-mortality) * (1 - rate * KILLED)
    steps = np.eye(31) - GROWTH * survival[:, None, :]
    return np.linalg.solve(steps, RECRUITS[..., None])[..., 0]


def project(p, deviates, make_rule):
    """One future's indicators, from its parameters `p` and its standard normal deviates."""
    mortality = p["natural_mortality"]
    unfished = vulnerable(equilibrium(mortality, 0))
    wanted = p["start_depletion"] * unfished
    rate = brentq(lambda u: vulnerable(equilibrium(mortality, u)) - wanted, 0, 0.9, xtol=1e-14)
    mean_recruits = (QUOTA + ILLEGAL) / (rate * wanted)
    numbers = mean_recruits * equilibrium(mortality, rate)
    start = vulnerable(numbers)
    rule = make_rule({"tac": QUOTA, "cpue": 1.0, "prerecruits": prerecruits(numbers)})
    tac, rows = QUOTA, []
    for recruitment, cpue_deviate, prerecruit_deviate in zip(*deviates, strict=True):
        biomass = vulnerable(numbers)
        cpue = biomass / start * error(cpue_deviate, INDEX_LOG_SD)
        young = prerecruits(numbers) * error(prerecruit_deviate, INDEX_LOG_SD)
        rate = min((tac + ILLEGAL) / biomass, 0.9)
        grades = np.bincount(GRADE.ravel(), (numbers * KEPT).ravel(), 4)
        shares = grades[grades > 0] / grades.sum()
        catch = rate * biomass * tac / (tac + ILLEGAL)
        rows.append((tac, catch, biomass / start, biomass, -(shares * np.log(shares)).sum()))
        survivors = numbers * (1 - rate * KILLED) * math.exp(-mortality)
        recruits = mean_recruits * error(recruitment, math.sqrt(math.log(1 + 0.4**2)))
        numbers = np.einsum("sij,sj->si", GROWTH, survivors) + recruits * RECRUITS
        tac = rule(cpue=cpue, prerecruits=young)
    tacs, catches, cpues, biomasses, diversities = np.transpose(rows)
    return {
        "yield": catches.mean(),
        "late_yield": catches[-10:].mean(),
        "abundance": cpues.mean(),
        "safety": float(biomasses.min() >= 0.1 * unfished * mean_recruits),
        "stability": 1 - sum(a != b for a, b in pairwise(tacs)) / len(tacs),
        "diversity": diversities.mean(),
    }
