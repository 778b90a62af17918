"""A rule's shape: the quota that it sets for what it observes."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.kernels.layout import CPUE, HISTORY, Array, Observation
from mse_core.rules.family import Rule
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.loop import new_record, terms_of
from mse_core.text.numbers import round_steps

_POINTS = 401


@dataclass(frozen=True)
class Response:
    """The quota that a rule would first set, against what it observes."""

    x: Array
    unit: str
    tac: Array
    start_tac: float


def response(experiment: Experiment, rule: Rule, at: Array | None = None) -> Response:
    """Trace the rule's shape by giving its kernel made-up observations, one case a replicate.

    `at` are multiples of the starting level. By default they cover the family's whole shape.
    """
    case, family, shape = experiment.case(experiment.scenarios[0]), rule.family, rule.family.shape
    _, start = next(case.tiles(range(min(case.model.tile, experiment.replicates))))
    levels = np.median(start.history[:, -1], axis=1)
    x, now = np.linspace(shape.low, shape.high, _POINTS) if at is None else at, HISTORY + 1
    year_zero = case.years[0] + start.fixed_years - now
    record = new_record(
        family, now + 1, len(x), tac=start.tac, year_zero=year_zero, start=0, first=now
    )
    years_ago = np.arange(now, -1.0, -1)[:, None]
    record.seen[:] = levels[:, None, None] * shape.history(x, years_ago)
    record.seen[:, 0] = levels[:, None]
    record.terms[:] = terms_of(family, rule.as_array()[None])[0]
    family.decide(now, rule.as_array(), record)
    if not shape.natural:
        return Response(x, "share", record.tac[now], start.tac)
    if Observation.BIOMASS_SURVEY in family.needs:
        return Response(x * levels[Observation.SURVEY.row], "t", record.tac[now], start.tac)
    if family.needs and {Observation.CPUE, Observation.PREDICTED_CPUE}.isdisjoint(family.needs):
        return Response(x * levels[family.needs[0].row], "", record.tac[now], start.tac)
    unit = experiment.study.file.model.cpue_unit
    return Response(x * levels[CPUE], unit, record.tac[now], start.tac)


def at_round_values(experiment: Experiment, rule: Rule) -> Response:
    """About ten points of the shape, for a table to look the quota up in."""
    shape, whole = rule.family.shape, response(experiment, rule)
    if not whole.x[-1] > whole.x[0]:
        return replace(whole, x=whole.x[:1], tac=whole.tac[:1])
    wanted = np.array(round_steps(whole.x[0], whole.x[-1], 6))
    wanted = wanted[(whole.x[0] <= wanted) & (wanted <= whole.x[-1])]
    return replace(response(experiment, rule, wanted * shape.high / whole.x[-1]), x=wanted)
