"""A delay-difference model of numbers N and biomass B (Bentley & Stokes 2009).

    C = min(TAC, B)                    S = exp(−M) (1 − C / B)
    R' = R0 d / (1 − (5z − 1)/(4z) (1 − d)) L(σ),   d = B / B0
    N' = S N + R'                      B' = S (α N + ρ B) + ω R'
    CPUE = B^β L(τ)                    survey = B L(cv)

Biomass is in tonnes and numbers in thousands, so that weights are in kg. CPUE is reported
relative to its expected starting value. Catching the whole biomass ends the stock for good.
"""

import numpy as np

from mse_core.errors import InputError
from mse_core.kernels.compiling import stage
from mse_core.kernels.fastmath import TINY, larger, smaller
from mse_core.kernels.layout import (
    CPUE,
    HISTORY,
    MODEL_STAGE,
    SURVEY,
    Array,
    Observation,
    Record,
    World,
)
from mse_core.models import surveys
from mse_core.models.model import (
    QUOTA,
    Futures,
    Model,
    Series,
    Setting,
    Start,
    build_world,
    lognormal,
    steady_history,
)

SURVEY_COST = 0  # constants
SURVIVAL, ALPHA, RHO, OMEGA, CURVATURE, PER_UNFISHED, PER_START, BETA = range(8)  # traits
RECRUITS, CPUE_ERROR, SURVEY_NORMAL = range(3)  # noise
BIOMASS, NUMBERS = range(2)  # state
CATCH, STOCK, DEPLETION, ABUNDANCE, COST = range(1, 6)  # series

_REDRAWS = 50


@stage(MODEL_STAGE)
def observe(year: int, world: World, record: Record) -> None:
    biomass, abundance = world.state[BIOMASS], world.series[ABUNDANCE, year]
    beta, per_start = world.traits[BETA], world.traits[PER_START]
    cpue, error = record.seen[CPUE, HISTORY + year], world.noise[CPUE_ERROR, year]
    surveys.catch_rate(biomass, per_start, beta, error, cpue, abundance)
    normal, cost = world.noise[SURVEY_NORMAL, year], world.series[COST, year]
    error = surveys.errors(year, normal, world, record)
    surveys.survey(HISTORY + year, biomass, error, world.constants[SURVEY_COST], record, cost)


@stage(MODEL_STAGE)
def project(year: int, world: World, record: Record) -> None:
    biomass, numbers, tac = world.state[BIOMASS], world.state[NUMBERS], record.tac[HISTORY + year]
    catch, stock = world.series[CATCH, year], world.series[STOCK, year]
    depletion, per_unfished = world.series[DEPLETION, year], world.traits[PER_UNFISHED]
    for k in range(len(biomass)):
        b, quota, scale = biomass[k], tac[k], per_unfished[k]
        catch[k] = smaller(quota, b)
        stock[k] = b
        depletion[k] = b * scale

    alpha, rho, omega = world.traits[ALPHA], world.traits[RHO], world.traits[OMEGA]
    natural, curvature = world.traits[SURVIVAL], world.traits[CURVATURE]
    unfished_recruits = world.noise[RECRUITS, year]
    for k in range(len(biomass)):
        b, n, c, d = biomass[k], numbers[k], catch[k], depletion[k]
        survival = natural[k] * (1 - c / larger(b, TINY))
        recruits = unfished_recruits[k] * d / larger(1 - curvature[k] * (1 - d), TINY)
        grown = survival * (alpha[k] * n + rho[k] * b) + omega[k] * recruits
        alive = 1.0 if c < b else 0.0
        numbers[k] = alive * (survival * n + recruits)
        biomass[k] = alive * grown


def prepare(futures: Futures) -> Start:
    survival, rho = np.exp(-futures.draw("natural_mortality")), futures.draw("rho")
    for attempt in range(1, _REDRAWS):
        unbounded = survival * rho >= 1
        if not unbounded.any():
            break
        survival = np.where(
            unbounded, np.exp(-futures.draw("natural_mortality", attempt)), survival
        )
        rho = np.where(unbounded, futures.draw("rho", attempt), rho)
    else:
        raise InputError("exp(−natural_mortality) × rho must be below 1, or biomass has no limit.")

    alpha, omega, steepness = (futures.draw(name) for name in ("alpha", "omega", "steepness"))
    biomass, depletion = futures.draw("start_biomass"), futures.draw("start_depletion")
    unfished = biomass / depletion
    recruits = unfished * (1 - survival * rho) / (survival * alpha / (1 - survival) + omega)
    process_error = lognormal(futures.normal("recruitment"), futures.draw("recruitment_sd"))
    world = build_world(
        futures,
        constants=[surveys.cost_at_unit_cv(futures)],
        traits=[
            survival, alpha, rho, omega, (5 * steepness - 1) / (4 * steepness),
            1 / unfished, 1 / biomass, futures.draw("cpue_exponent"),
        ],
        noise=[
            recruits * process_error * futures.draw("recruitment_level"),
            lognormal(futures.normal("cpue"), futures.draw("cpue_sd")),
            futures.normal("survey"),
        ],
        state=[biomass, depletion * recruits / (1 - survival)],
    )  # fmt: skip
    history = steady_history({CPUE: 1.0, SURVEY: biomass}, futures.replicates)
    return Start(world, history, futures.fixed("start_tac"), fixed_years=0)


def reference_points(world: World) -> tuple[Array, Array]:
    """Search the equilibrium yield curve, in steps of 0.002 in the exploitation rate."""
    traits, rate = world.traits, np.arange(0, 0.9, 0.002)[:, None]
    survival = traits[SURVIVAL] * (1 - rate)
    weight = survival * traits[ALPHA] / (1 - survival) + traits[OMEGA]
    per_recruit = weight / (1 - survival * traits[RHO])
    depletion = (per_recruit / per_recruit[0] - 1 + traits[CURVATURE]) / np.maximum(
        traits[CURVATURE], TINY
    )
    best = np.argmax(rate * depletion, axis=0)
    biomass = np.take_along_axis(depletion, best[None], axis=0)[0] / traits[PER_UNFISHED]
    return biomass, rate[best, 0]


MODEL = Model(
    id="delay-difference",
    label="Delay-difference model of numbers and biomass",
    settings=(
        Setting("natural_mortality", "Natural mortality M (per year)", 0.001, 3),
        Setting("alpha", "Growth intercept α (kg)", 0, 1000),
        Setting("rho", "Growth slope ρ", 0, 2),
        Setting("omega", "Weight of a recruit ω (kg)", 1e-6, 1000),
        Setting("steepness", "Steepness z", 0.2, 1),
        Setting("recruitment_sd", "Log SD of recruitment σ", 0, 3),
        Setting("recruitment_level", "Future recruitment, against the past", 0, 10, default=1.0),
        Setting("start_biomass", "Starting biomass (t)", 1e-3),
        Setting("start_depletion", "Starting share of unfished biomass γ", 0.001, 2),
        Setting("start_tac", "Quota before the start (t)", kind="fixed"),
        Setting("cpue_exponent", "CPUE exponent β", 0.01, 3),
        Setting("cpue_sd", "Log SD of CPUE τ", 0, 3),
        *surveys.SETTINGS,
    ),
    offers=(Observation.CPUE, Observation.SURVEY, Observation.BIOMASS_SURVEY),
    series=(
        QUOTA,
        Series("catch", "Catch", "t"),
        Series("biomass", "Biomass", "t"),
        Series("depletion", "Biomass, against unfished", "share"),
        Series("cpue", "Catch rate", "cpue"),
        Series("cost", "Cost of monitoring", "$"),
    ),
    prepare=prepare,
    observe=observe,
    project=project,
    reference_points=reference_points,
    tile=160,
    lanes=16,
)
