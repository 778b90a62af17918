"""What a phone tells its owner of their answers so far."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from mse_core.decision.easing import eased_for
from mse_core.decision.relaxation import almost_nearest, missed_by
from mse_core.decision.valuation import Valuation
from mse_core.text import conflicts, sentences
from mse_core.text.numbers import counted
from mse_core.text.warnings import signed
from mse_core.workshop.candidates import Candidates

_EASINGS_TRIED = 8


def feedback(candidates: Candidates, valuation: Valuation) -> dict[str, Any]:
    best, total = valuation.best, counted(len(candidates.rules), "rule")
    found = {
        "count": f"You could accept {valuation.acceptable.sum():,} of {total}.",
        "rule": None,
        "gives": "",
        "easing": None,
    }
    if best is not None:
        words = {"rule": candidates.rules[best], "best": candidates.sentences[best]}
        return found | words | _about(candidates, valuation, best, "It gives")
    if valuation.acceptable.any():
        return found | {"best": " ".join(conflicts.no_winner(valuation))}
    return found | _way_out(candidates, valuation)


def _about(candidates: Candidates, valuation: Valuation, row: int, opening: str) -> dict[str, Any]:
    gives = f"{opening} {sentences.gives(valuation, row, most=12)}."
    warnings = candidates.warnings(row, valuation.preferences.objectives)
    return {"gives": gives, "caution": signed(warnings), "risky": bool(candidates.risky[row])}


def _way_out(candidates: Candidates, valuation: Valuation) -> dict[str, Any]:
    """The least easing after which the best rule is safe, or else simply the least.

    An easing that is meant for a safe rule can let in others, and one of those may win. The offer
    then includes a limit that keeps them out.
    """
    rows = almost_nearest(valuation, candidates.risky, _EASINGS_TRIED)
    tries = [(row, False) for row in rows] + [
        (row, True) for row in rows if not candidates.risky[row]
    ]
    offers = (_offer(candidates, valuation, row, guarded) for row, guarded in tries)
    first = next(offers)
    return next((each for each in chain([first], offers) if not each["risky"]), first)


def _offer(candidates: Candidates, valuation: Valuation, row: int, guarded: bool) -> dict[str, Any]:
    missed = missed_by(valuation, row)
    objectives = eased_for(valuation, row, missed).model_dump()["objectives"]
    words, raising = f"ease {conflicts.changes(valuation, row, missed, on_sliders=True)}", {}
    if guarded and candidates.risk and (name := candidates.risk.indicator) in objectives:
        indicator, axis = candidates.indicators[name], valuation.axis(name)
        m = round(float(axis.index(np.array(candidates.risk.limit))), 2)
        if m > objectives[name]["m"]:
            objectives[name] |= {"m": m, "l": max(m, objectives[name]["l"])}
            wanted = sentences.bound(indicator, indicator.better == "less", axis.natural(m))
            words, raising = f"{words}; and, to keep risky rules out, ask for {wanted}", {name: m}
    after = replace(valuation, preferences=valuation.preferences.changed(objectives=objectives))
    winner = row if after.best is None else after.best
    return _about(candidates, after, winner, "Your best rule would then give") | {
        "best": f"No rule meets all your limits together. To let one in, {words}.",
        "easing": {each.indicator: objectives[each.indicator]["m"] for each in missed},
        "raising": raising,
    }
