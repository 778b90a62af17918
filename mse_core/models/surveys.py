"""Observing one biomass: catch rates, and surveys whose precision and cost the rule chooses."""

import math

from mse_core.kernels.compiling import helper, view
from mse_core.kernels.fastmath import exp, log
from mse_core.kernels.layout import OVERHEAD, SURVEY, SURVEY_CV, Array, Record, World
from mse_core.models.model import Futures, Setting

SETTINGS = (
    Setting("survey_tow_cost", "Cost of one survey tow ($)", kind="fixed", default=0.0),
    Setting("survey_tow_sd", "SD of the catch in a tow", kind="fixed", default=1.0),
    Setting("survey_tow_mean", "Mean catch in a tow", 1e-9, kind="fixed", default=1.0),
)


def cost_at_unit_cv(futures: Futures) -> float:
    """A survey needs (SD / (mean × cv))² tows, so its cost is this over cv²."""
    spread = futures.fixed("survey_tow_sd") / futures.fixed("survey_tow_mean")
    return futures.fixed("survey_tow_cost") * spread**2


@helper
def catch_rate(
    biomass: Array, per_start: Array, beta: Array, at_start: Array, seen: Array, reported: Array
) -> None:
    """Observe at_start × (biomass × per_start)^β, where `at_start` holds the year's error."""
    for k in range(len(biomass)):
        seen[k] = beta[k] * log(biomass[k] * per_start[k])
    for k in range(len(biomass)):
        observed = exp(seen[k]) * at_start[k]
        observed = observed if biomass[k] > 0 else 0.0
        seen[k] = observed
        reported[k] = observed


@view
def errors(year: int, normal: Array, world: World, record: Record) -> Array:
    """L(cv). Neighbours in a grid share their CV, so the last rule's errors often serve."""
    cv, error = record.terms[SURVEY_CV], world.survey_errors[year]
    if world.survey_cvs[year] != cv:
        world.survey_cvs[year] = cv
        for k in range(len(error)):
            error[k] = exp(cv * normal[k] - cv * cv / 2)
    return error


@helper
def survey(
    now: int, biomass: Array, error: Array, unit_cost: float, record: Record, cost: Array
) -> None:
    """Observe biomass × L(cv) where the rule wants a survey, and charge for the monitoring."""
    cv, overhead = record.terms[SURVEY_CV], record.terms[OVERHEAD]
    found, wanted = record.seen[SURVEY, now], record.survey_wanted
    price = unit_cost / (cv * cv) if cv > 0 else 0.0
    for k in range(len(found)):
        estimate = biomass[k] * error[k]
        run = wanted[k]
        found[k] = estimate if run > 0 else math.nan
        cost[k] = overhead + run * price
