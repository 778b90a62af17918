"""What a phone's screens show, in its owner's language."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from mse_core.decision.elicitation import Elicitation
from mse_core.decision.valuation import Valuation
from mse_core.errors import InputError
from mse_core.figures.card import render, scale_of
from mse_core.figures.thumbnails import histogram
from mse_core.reports.room_cards import cards_of, decided_card
from mse_core.text import conflicts
from mse_core.text.language import current, tr
from mse_core.workshop.candidates import Candidates
from mse_core.workshop.feedback import way_out
from mse_core.workshop.room import Answer, Room
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.tally import highest_step, own_valuation

_LEAST_TRAVEL = 10
"""Sliders run from just short of the worst rule to the best, but have at least this many steps."""

_USUAL_WEIGHT, _MOST_WEIGHT = 2, 5
_STEP = 1.15
"""Scales for choices go up in steps, so that a full room can share a few drawings of each rule."""


def objectives(room: Room) -> list[dict[str, Any]]:
    plain = RoomRules(room).valuation()
    return plain.results.remember("sliders", lambda: _sliders(plain))


def _sliders(plain: Valuation) -> list[dict[str, Any]]:
    sliders = []
    for (name, indicator), index in zip(plain.objectives.items(), plain.index, strict=True):
        values, axis = plain.column(name), plain.axis(name)
        high = max(highest_step(index), _LEAST_TRAVEL)
        low = min(max(int(100 * index.min()) - 1, 0), high - _LEAST_TRAVEL)
        bars = histogram((100 * index - low) / (high - low))
        sliders.append({
            "id": name, "label": indicator.label, "help": indicator.help,
            "better": indicator.better,
            "steps": [indicator.show(axis.natural(step / 100)) for step in range(101)],
            "short": [indicator.brief(axis.natural(step / 100)) for step in range(101)],
            "offered": [indicator.show(values.min()), indicator.show(values.max())],
            "low": low, "high": high, "bars": np.round(bars, 2).tolist(),
        })  # fmt: skip
    return sliders


@cached(
    LRUCache(200_000_000, getsizeof=lambda each: each.parts.nbytes + 5000),
    key=lambda candidates, answer: (
        candidates.evaluation,
        *((k, v.m, v.l) for k, v in answer.objectives.items()),
    ),
    lock=threading.Lock(),
)
def _elicitation(candidates: Candidates, answer: Answer) -> Elicitation:
    return Elicitation.of(own_valuation(candidates, answer))


@cached(
    LRUCache(1000),
    key=lambda room, spec: (room.candidates.evaluation, current.get(), spec),
    lock=threading.Lock(),
)
def _to_choose(room: Room, spec: str) -> tuple[dict[str, float], Callable[..., str]]:
    """The scale that a rule's card needs, and the card on any scale."""
    card = replace(cards_of(RoomRules(room), [spec])[0], letter="", name="")
    needed = {k: _STEP ** math.ceil(math.log(x or 1, _STEP)) for k, x in scale_of([card]).items()}
    return needed, lru_cache(12)(lambda **scale: str(render([card], scale)))


def _pair(room: Room, specs: Sequence[str]) -> list[str]:
    cards = [_to_choose(room, spec) for spec in specs]
    names = sorted({name for needed, _ in cards for name in needed})
    scale = {name: max(needed.get(name, 0) for needed, _ in cards) for name in names}
    return [drawn(**scale) for _, drawn in cards]


def question(
    room: Room, answer: Answer, choices: Sequence[tuple[str, str, bool]]
) -> dict[str, Any]:
    """The weights that the choices so far imply, and the next two rules to choose between."""
    candidates, rows = room.candidates, room.candidates.evaluation.rows
    if not all(a in rows and b in rows for a, b, _ in choices):
        raise InputError("A choice names a rule that is not among this room's.")
    asking, made = _elicitation(candidates, answer), [(rows[a], rows[b], k) for a, b, k in choices]
    shares = asking.weights(made)
    weights = shares * min(_USUAL_WEIGHT * len(shares), _MOST_WEIGHT / shares.max())
    specs = [candidates.rules[row] for row in asking.question(made) or ()]
    return {
        "weights": dict(zip(candidates.objectives, weights.round(2).tolist(), strict=True)),
        "rules": specs,
        "cards": _pair(room, specs),
    }


def best(room: Room, answer: Answer | None) -> dict[str, Any]:
    """Someone's best rule; or, if their limits shut every rule out, the way back in."""
    if answer is None:
        return {}
    rules = RoomRules(room)
    own = rules.valuation((), answer.objectives)
    if own.best is not None:
        spec = room.candidates.rules[own.best]
        card = replace(
            cards_of(rules, [spec], answer.objectives)[0], letter="", name=tr("Your best rule")
        )
        return {"card": str(render([card])), "sentence": rules.describe(spec)}
    if own.acceptable.any():
        return {"words": " ".join(conflicts.no_winner(own))}
    offer = way_out(room.candidates, own)
    return {"words": tr("No rule meets all your limits."), "limits": offer.easing | offer.raising}


def ballot(room: Room, answer: Answer | None) -> dict[str, Any]:
    """The rules in the vote, or else the one decided on, with this person's missed limits."""
    rules, settings, own = RoomRules(room), room.settings, answer.objectives if answer else None
    cards = cards_of(rules, settings.shortlist if settings.phase == "vote" else (), own)
    if settings.phase != "vote" and settings.revealed and (decided := decided_card(rules, own)):
        cards = [decided]
    shown = [
        {"rule": card.spec, "card": str(render([card], scale_of(cards)))}
        | {"sentence": rules.describe(card.spec)}
        | {"meets": bool(own) and not any(bar.missed for bar in card.bars)}
        for card in cards
    ]
    return {"rules": shown}
