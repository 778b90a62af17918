"""Tables by area and age for the age-based model, and the steady states that they imply.

M at age a = base + extra / (a + 1)
length     = L∞ (1 − exp(−κ a)),   mass = c × length^d
"""

from dataclasses import dataclass

import numpy as np

from mse_core.errors import InputError
from mse_core.kernels.layout import Array
from mse_core.models.model import Futures, Setting, require_whole

AREAS = INSHORE, OFFSHORE, REFUGE = range(3)

_GRAMS_PER_TONNE = 1e6


def _by_age(name: str, label: str) -> Setting:
    return Setting(name, f"{label} by age from 0; the last value holds from then on", 0, 1, "list")


SETTINGS = (
    Setting("oldest_age", "Age of the plus group", 2, 100, kind="fixed"),
    Setting("mortality_base", "Base in M = base + extra / (age + 1)", 0.001, 3, kind="fixed"),
    Setting("mortality_extra", "Extra in M = base + extra / (age + 1)", 0, 3, kind="fixed"),
    Setting("length_limit", "Von Bertalanffy L∞ (mm)", 1, 1e4, kind="fixed"),
    Setting("growth_rate", "Von Bertalanffy κ (per year)", 0.001, 5, kind="fixed"),
    Setting("mass_scale", "c in mass (g) = c × length^d", 1e-12, 1, kind="fixed"),
    Setting("mass_power", "d in mass (g) = c × length^d", 1, 4, kind="fixed"),
    _by_age("maturity", "Share mature"),
    _by_age("commercial_selectivity", "Commercial selectivity"),
    _by_age("poaching_selectivity", "Poachers' selectivity"),
    Setting("survey_first_age", "Youngest age that the survey counts", 0, 100, kind="fixed"),
    Setting("survey_midpoint", "Age at which the survey counts half", 0, 100, kind="fixed"),
    Setting("survey_slope", "Slope of the survey's logistic selectivity", 0, 5, kind="fixed"),
    Setting("refuge_share", "Share of recruits that nobody can fish", 0, 0.9, kind="fixed"),
    Setting("offshore_share", "Share of other recruits that settle offshore", 0, 0.9, kind="fixed"),
    Setting("offshore_movement", "Share moving offshore each year", 0, 0.9, kind="fixed"),
)


@dataclass(frozen=True)
class Ages:
    """Arrays are [area, age]."""

    survival: Array
    mass: Array  # tonnes
    mature: Array
    commercial: Array
    poached: Array
    surveyed: Array
    settling: Array  # shares of a year's recruits, all at age 0
    movement: float


def read_ages(futures: Futures) -> Ages:
    fixed = futures.fixed
    require_whole(futures, "oldest_age")
    if fixed("survey_first_age") > fixed("oldest_age"):
        raise InputError("survey_first_age: the survey counts nothing if this is above oldest_age.")
    age = np.arange(int(fixed("oldest_age")) + 1)

    def by_age(name: str) -> Array:
        given = futures.numbers(name)
        if len(given) > len(age):
            raise InputError(f"{name}: it lists more ages than those from 0 to oldest_age.")
        shares = given[np.minimum(age, len(given) - 1)]
        if not shares[1:].any():
            raise InputError(f"{name}: it must be above zero at some age from 1 on.")
        return shares

    def within(values: Array, *areas: int) -> Array:
        return np.isin(AREAS, areas)[:, None] * values

    mortality = fixed("mortality_base") + fixed("mortality_extra") / (age + 1)
    length = fixed("length_limit") * (1 - np.exp(-fixed("growth_rate") * age))
    grams = fixed("mass_scale") * length ** fixed("mass_power")
    counted = _logistic(fixed("survey_slope") * (age - fixed("survey_midpoint")))
    refuge, offshore = fixed("refuge_share"), fixed("offshore_share")
    return Ages(
        survival=within(np.exp(-mortality), *AREAS),
        mass=within(grams / _GRAMS_PER_TONNE, *AREAS),
        mature=within(by_age("maturity"), *AREAS),
        commercial=within(by_age("commercial_selectivity"), INSHORE, OFFSHORE),
        poached=within(by_age("poaching_selectivity"), INSHORE, OFFSHORE),
        surveyed=within(counted * (age >= fixed("survey_first_age")), INSHORE),
        settling=np.outer(
            [(1 - refuge) * (1 - offshore), (1 - refuge) * offshore, refuge], age == 0
        ),
        movement=fixed("offshore_movement"),
    )


def per_recruit(survival: Array, settling: Array, movement: float) -> Array:
    """[area, age]: the steady numbers from one recruit a year, given survival[area, age]."""
    moving = np.eye(len(AREAS))
    moving[[INSHORE, OFFSHORE], INSHORE] = 1 - movement, movement
    numbers = settling.copy()
    for age in range(1, numbers.shape[1]):
        numbers[:, age] = moving @ (survival[:, age - 1] * numbers[:, age - 1])
    numbers[:, -1] = np.linalg.solve(np.eye(len(AREAS)) - moving * survival[:, -1], numbers[:, -1])
    return numbers


def _logistic(x: Array) -> Array:
    return (1 + np.tanh(x / 2)) / 2
