"""Open a room on what the facilitator has been looking at."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from mse_core.errors import Strict, unknown
from mse_core.simulation.playing import play
from mse_core.text.numbers import number
from mse_core.web.state.page_context import PageContext
from mse_core.workshop.candidates import Checks, draw_up
from mse_core.workshop.room import Room
from mse_core.workshop.service import room_service


class Plan(Strict):
    title: str
    sectors: str = Field(max_length=5000)
    objectives: list[str] = Field(max_length=200)
    families: list[str] = Field(max_length=5000)
    extras: list[Literal["shortlist", "limits"]]


def _yardsticks(context: PageContext) -> dict[str, str]:
    """People who are asked what catch they need want to know what is allowed now."""
    if context.source.study is None:
        return {}
    remark = f"The quota starts at {number(play(context.experiment, 0, ()).starting_quota)} t."
    return {
        name: remark
        for name, each in context.source.study.file.indicators.items()
        if each.series in ("catch", "tac") and each.unit == "t"
    }


def open_room(context: PageContext, plan: Plan) -> Room:
    evaluation, view = context.evaluation, context.view
    valuation = evaluation.value(view.preferences.usable())
    kept = np.zeros(len(evaluation.specs), dtype=np.bool_)
    for family in plan.families:
        if family not in context.source.families:
            raise unknown("kind of rule", family, context.source.families)
        kept[evaluation.families.get(family, [])] = True
    origin = context.source.origin(view.scenario, view.assumptions)
    require = view.preferences.require if "limits" in plan.extras else ()
    if require:
        kept &= valuation.allowed | valuation.missing
        origin.facts["Candidates, the shortlist apart, meet"] = ", ".join(view.preferences.require)
    offered = [replace(valuation, results=evaluation.results.summarised.take(np.flatnonzero(kept)))]
    shortlist = list(context.shortlist) if "shortlist" in plan.extras else []
    if shortlist:
        offered.append(replace(valuation, results=context.results_of(shortlist, evaluation)))
    checks = Checks(
        require=require,
        replicates=evaluation.results.replicates,
        scenario=view.scenario,
        assumptions=view.assumptions,
    )
    remarks = _yardsticks(context)
    candidates = draw_up(context.source, origin, plan.objectives, offered, remarks, checks)
    settings = {
        "title": plan.title,
        "sectors": [line.strip() for line in plan.sectors.splitlines() if line.strip()],
        "shortlist": [spec for spec in shortlist if spec in candidates.evaluation.rows],
    }
    return room_service().open(candidates, settings)
