"""When no rule meets all of someone's limits: the least change that lets a safe one in."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from mse_core.decision.easing import eased_for
from mse_core.decision.relaxation import almost_nearest, missed_by
from mse_core.decision.valuation import Valuation
from mse_core.workshop.candidates import Candidates

_EASINGS_TRIED = 8


@dataclass(frozen=True)
class WayOut:
    easing: dict[str, float]
    """New, lower values of m."""
    raising: dict[str, float]
    """A higher m on the risk, to keep out risky rules that the easing would let in."""
    after: Valuation
    winner: int


def way_out(candidates: Candidates, valuation: Valuation) -> WayOut:
    """The least easing after which the best rule is safe, or else simply the least."""
    rows = almost_nearest(valuation, candidates.risky, _EASINGS_TRIED)
    tries = [(row, False) for row in rows] + [(k, True) for k in rows if not candidates.risky[k]]
    offers = (_offer(candidates, valuation, row, guarded) for row, guarded in tries)
    first = next(offers)
    return next((k for k in chain([first], offers) if not candidates.risky[k.winner]), first)


def _offer(candidates: Candidates, valuation: Valuation, row: int, guarded: bool) -> WayOut:
    missed, raising = missed_by(valuation, row), {}
    objectives = eased_for(valuation, row, missed).model_dump()["objectives"]
    if guarded and candidates.risk and (name := candidates.risk.indicator) in objectives:
        m = round(float(valuation.axis(name).index(np.array(candidates.risk.limit))), 2)
        if m > objectives[name]["m"]:
            objectives[name] |= {"m": m, "l": max(m, objectives[name]["l"])}
            raising = {name: m}
    after = replace(valuation, preferences=valuation.preferences.changed(objectives=objectives))
    easing = {each.indicator: objectives[each.indicator]["m"] for each in missed}
    return WayOut(easing, raising, after, row if after.best is None else after.best)
