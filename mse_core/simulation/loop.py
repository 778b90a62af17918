"""The closed loop: observe, decide, project, year after year, for rule after rule."""

from collections.abc import Callable, Sequence

import numpy as np
from numba import types

from mse_core.kernels.compiling import helper, kernel
from mse_core.kernels.layout import (
    COLUMNS,
    CUBE,
    HISTORY,
    MATRIX,
    MODEL_STAGE,
    RECORD,
    RULE_STAGE,
    SURVEY_CV,
    TAC,
    TERMS,
    WORLD,
    Array,
    Observation,
    Record,
    World,
)
from mse_core.models.model import Model, Start
from mse_core.rules.family import Family
from mse_core.simulation.statistics import tally

ModelStage = Callable[[int, World, Record], None]
RuleStage = Callable[[int, Array, Record], None]

_USUAL_SURVEY_CV = 0.3
"""For a rule that reads a survey and does not say how precise, where the model asks."""

_MODEL, _RULE = types.FunctionType(MODEL_STAGE), types.FunctionType(RULE_STAGE)


@helper
def _copy(source: Array, target: Array) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@kernel(types.void(_MODEL, _RULE, _MODEL, WORLD, RECORD, MATRIX, MATRIX, MATRIX, CUBE, CUBE))
def closed_loop(
    observe: ModelStage,
    decide: RuleStage,
    project: ModelStage,
    world: World,
    record: Record,
    parameters: Array,  # [rule, parameter]
    terms: Array,  # [rule, term]
    plan: Array,  # [indicator, column]
    out: Array,  # [rule, indicator, replicate]
    diary: Array,  # [year, entry, replicate]: the rule's memory; may have no years
) -> None:
    state, numbers, memory = world.state.ravel(), world.numbers.ravel(), record.memory.ravel()
    first_state, first_numbers = state.copy(), numbers.copy()
    spare = np.empty(out.shape[2])
    for rule in range(len(parameters)):
        _copy(first_state, state)
        _copy(first_numbers, numbers)
        _copy(terms[rule], record.terms)
        memory[:] = 0.0
        record.survey_wanted[:] = 1.0
        settings = parameters[rule]
        for year in range(world.series.shape[1]):
            now = HISTORY + year
            observe(year, world, record)
            if now >= record.first:
                decide(now, settings, record)
            _copy(record.tac[now], world.series[TAC, year])
            project(year, world, record)
            if year < len(diary):
                _copy(memory, diary[year].ravel())
        for indicator in range(len(plan)):
            tally(plan[indicator], world.series, out[rule, indicator], spare)


def terms_of(family: Family, parameters: Array) -> Array:
    """[rule, term]: the rule parameters that the model or the loop acts on."""
    terms = np.tile(np.array(list(TERMS.values())), (len(parameters), 1))
    if Observation.SURVEY in family.needs:
        terms[:, SURVEY_CV] = _USUAL_SURVEY_CV
    for column, name in enumerate(TERMS):
        if name in family.names:
            terms[:, column] = parameters[:, family.names.index(name)]
    return terms


def new_record(
    family: Family,
    rows: int,
    replicates: int,
    *,
    tac: float,
    year_zero: int,
    start: int,
    first: int,
) -> Record:
    """A record with nothing observed yet, and the same TAC in every year."""
    return Record(
        seen=np.full((len(COLUMNS), rows, replicates), np.nan),
        tac=np.full((rows, replicates), float(tac)),
        memory=np.zeros((len(family.memory), replicates)),
        survey_wanted=np.ones(replicates),
        terms=np.zeros(len(TERMS)),
        year_zero=year_zero,
        start=start,
        first=first,
    )


class Arena:
    """Working copies of some replicates, on which rules of one family are run."""

    def __init__(self, model: Model, start: Start, family: Family, years: Sequence[int]) -> None:
        self._stages = (model.observe.compiled, family.decide.compiled, model.project.compiled)
        self._family = family
        self._replicates = replicates = start.history.shape[2]
        self.world = start.world._replace(
            state=start.world.state.copy(),
            numbers=start.world.numbers.copy(),
            series=np.empty((len(model.series), len(years), replicates)),
        )
        self.record = new_record(
            family,
            HISTORY + len(years),
            replicates,
            tac=start.tac,
            year_zero=years[0] - HISTORY,
            start=HISTORY - 1,
            first=HISTORY + start.fixed_years,
        )
        self.record.seen[:, :HISTORY] = start.history

    def run(self, parameters: Array, plan: Array, diary: Array | None = None) -> Array:
        """[rule, indicator, replicate]. The world and record are left as the last rule ended."""
        out = np.empty((len(parameters), len(plan), self._replicates))
        diary = np.empty((0, 0, 0)) if diary is None else diary
        terms = terms_of(self._family, parameters)
        closed_loop(*self._stages, self.world, self.record, parameters, terms, plan, out, diary)
        return out
