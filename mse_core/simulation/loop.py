"""The closed loop: observe, decide, project, year after year, for rule after rule."""

from collections.abc import Callable, Sequence

import numpy as np
from numba import types

from mse_core.kernels.compiling import helper, stage
from mse_core.kernels.fastmath import fill
from mse_core.kernels.layout import (
    COLUMNS,
    CUBE,
    HISTORY,
    MATRIX,
    MODEL_STAGE,
    RECORD,
    RULE_STAGE,
    SURVEY,
    SURVEY_CV,
    TERMS,
    VECTOR,
    WORLD,
    Array,
    Record,
    World,
    blank,
    filled,
)
from mse_core.kernels.statistics import tally
from mse_core.models.model import Model, Start
from mse_core.rules.family import Family

ModelStage = Callable[[int, World, Record], None]
RuleStage = Callable[[int, Array, Record], None]

_USUAL_SURVEY_CV = 0.3
"""For a rule that reads a survey and does not say how precise, where the model asks."""

_MODEL, _RULE = types.FunctionType(MODEL_STAGE), types.FunctionType(RULE_STAGE)


@helper
def _copy(source: Array, target: Array) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@helper
def _copy_rows(source: Array, target: Array) -> None:
    for row in range(len(source)):
        _copy(source[row], target[row])


@stage(types.void(_MODEL, _RULE, _MODEL, WORLD, WORLD, RECORD, *[MATRIX] * 3, CUBE, CUBE, VECTOR))
def closed_loop(
    observe: ModelStage,
    decide: RuleStage,
    project: ModelStage,
    start: World,
    world: World,
    record: Record,
    parameters: Array,  # [rule, parameter]
    terms: Array,  # [rule, term]
    plan: Array,  # [indicator, column]
    out: Array,  # [rule, indicator, replicate]
    diary: Array,  # [year, entry, replicate]: the rule's memory; may have no years
    spare: Array,  # [replicate]
) -> None:
    for rule in range(len(parameters)):
        _copy_rows(start.state, world.state)
        for group in range(len(start.numbers)):
            _copy_rows(start.numbers[group], world.numbers[group])
        _copy(terms[rule], record.terms)
        for entry in range(len(record.memory)):
            fill(record.memory[entry], 0.0)
        fill(record.survey_wanted, 1.0)
        settings = parameters[rule]
        for year in range(world.series.shape[1]):
            now = HISTORY + year
            observe(year, world, record)
            if now >= record.first:
                decide(now, settings, record)
            project(year, world, record)
            if year < len(diary):
                _copy_rows(record.memory, diary[year])
        for indicator in range(len(plan)):
            tally(plan[indicator], world.series, out[rule, indicator], spare)


def terms_of(family: Family, parameters: Array) -> Array:
    """[rule, term]: the rule parameters that the model or the loop acts on."""
    terms = np.tile(np.array(list(TERMS.values())), (len(parameters), 1))
    if any(need.row == SURVEY for need in family.needs):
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
        seen=filled(np.nan, len(COLUMNS), rows, replicates),
        tac=filled(tac, rows, replicates),
        memory=filled(0.0, len(family.memory), replicates),
        survey_wanted=filled(1.0, replicates),
        terms=np.zeros(len(TERMS)),
        year_zero=year_zero,
        start=start,
        first=first,
    )


class Arena:
    """Working copies of some replicates, on which rules of one family are run."""

    def __init__(self, model: Model, start: Start, family: Family, years: Sequence[int]) -> None:
        self._stages = (model.observe.pointer, family.decide.pointer, model.project.pointer)
        self._family = family
        self._start = start.world
        self._replicates = replicates = start.history.shape[2]
        # The first series is the TAC, so it can be the record's own rows, which need no copying.
        rows = blank(HISTORY + len(model.series) * len(years), replicates)
        quotas = rows[: HISTORY + len(years)]
        quotas[:] = start.tac
        self.world = start.world._replace(
            state=filled(start.world.state),
            numbers=filled(start.world.numbers),
            series=rows[HISTORY:].reshape(len(model.series), len(years), replicates),
            survey_errors=blank(len(years), replicates),
            survey_cvs=np.full(len(years), np.nan),
        )
        self.record = new_record(
            family,
            HISTORY + len(years),
            replicates,
            tac=start.tac,
            year_zero=years[0] - HISTORY,
            start=HISTORY - 1,
            first=HISTORY + start.fixed_years,
        )._replace(tac=quotas)
        self.record.seen[:, :HISTORY] = start.history

    def run(self, parameters: Array, plan: Array, diary: Array | None = None) -> Array:
        """[rule, indicator, replicate]. The world and record are left as the last rule ended."""
        out = blank(len(parameters), len(plan), self._replicates)
        diary = np.empty((0, 0, 0)) if diary is None else diary
        terms = terms_of(self._family, parameters)
        worlds, spare = (self._start, self.world), blank(self._replicates)
        arrays = (np.ascontiguousarray(each, np.float64) for each in (parameters, terms, plan))
        closed_loop.unchecked(*self._stages, *worlds, self.record, *arrays, out, diary, spare)
        return out
