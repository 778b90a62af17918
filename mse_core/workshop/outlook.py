"""What a phone tells its owner of their answers so far."""

from dataclasses import replace
from typing import Any

from mse_core.analysis import deadlock, sentences
from mse_core.decision.relaxation import almost_nearest, missed_by
from mse_core.decision.valuation import Valuation
from mse_core.words import counted
from mse_core.workshop.ballot import Ballot

_EASINGS_TRIED = 8


def outlook(ballot: Ballot, valuation: Valuation) -> dict[str, Any]:
    best, total = valuation.best, counted(len(ballot.rules), "rule")
    found = {
        "count": f"You could accept {valuation.acceptable.sum():,} of {total}.",
        "rule": None,
        "gives": "",
        "easing": None,
    }
    if best is not None:
        words = {"rule": ballot.rules[best], "best": ballot.sentences[best]}
        return found | words | _about(ballot, valuation, best, "It gives")
    if valuation.acceptable.any():
        return found | {"best": deadlock.no_winner(valuation)}
    return found | _way_out(ballot, valuation)


def _about(ballot: Ballot, valuation: Valuation, row: int, opening: str) -> dict[str, Any]:
    gives = f"{opening} {sentences.gives(valuation, row, most=12)}."
    return {"gives": gives, "caution": ballot.caution(row)}


def _way_out(ballot: Ballot, valuation: Valuation) -> dict[str, Any]:
    """The least easing after which the best rule is safe, or else simply the least.

    An easing that is meant for one rule can let in others, and one of those may win.
    """
    offers = []
    for row in almost_nearest(valuation, _EASINGS_TRIED):
        missed = missed_by(valuation, row)
        after = replace(valuation, preferences=deadlock.eased_for(valuation, row, missed))
        winner = row if after.best is None else after.best
        changes = deadlock.changes(valuation, row, missed, on_sliders=True)
        offer = _about(ballot, after, winner, "Your best rule would then give") | {
            "best": f"No rule meets all your limits together. To let one in, ease {changes}.",
            "easing": {t.indicator: after.preferences.objectives[t.indicator].m for t in missed},
        }
        if not ballot.risky[winner]:
            return offer
        offers.append(offer)
    return offers[0]
