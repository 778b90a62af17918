"""Made-up people, so that a facilitator can rehearse alone. They disagree, then give way."""

import secrets

import numpy as np

from mse_core.decision.relaxation import total_shortfall
from mse_core.text.language import tr
from mse_core.workshop.room import Answer, Participant, Room, Vote
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.service import RoomService
from mse_core.workshop.tally import highest_step, valuation_of

_IN_A_SECTOR = 4
_FIRST_DEMAND, _GIVEN_EACH_ROUND = 0.8, 0.25
"""Of the span of the rules, on the objective that a sector cares most about."""


def fill(service: RoomService, room: Room) -> None:
    sectors = [each for each in room.settings.sectors for _ in range(_IN_A_SECTOR)]
    for number, sector in enumerate(sectors, 1):
        person = Participant(
            name=tr("Made-up {number}", number=number), sector=sector, made_up=True
        )
        service.join(room.code, secrets.token_hex(16), person)


def play_along(service: RoomService, room: Room) -> None:
    """Those who are made up answer whatever is open."""
    phase, round_ = room.settings.phase, room.settings.round
    for number in (k for k, each in room.present.items() if each.made_up):
        if phase == "round":
            service.answer(room.code, number, round_, _answer(room, number))
        elif phase == "vote":
            service.vote(room.code, number, _vote(room, number))


def _answer(room: Room, number: int) -> Answer:
    names, luck = room.candidates.objectives, np.random.default_rng(number)
    index = valuation_of(room.candidates, {name: {} for name in names}).index
    favoured = room.settings.sectors.index(room.participants[number].sector) % len(names)
    demand = _FIRST_DEMAND - _GIVEN_EACH_ROUND * max(room.settings.round - 1, 0)
    stances = {}
    for at, (name, values) in enumerate(zip(names, index, strict=True)):
        enough = highest_step(values) / 100
        least = values.min() + max(demand - 0.15 * luck.random(), 0) * np.ptp(values)
        m = min(round(float(least), 2), enough) if at == favoured else 0.0
        stances[name] = {
            "m": m,
            "l": enough,
            "weight": 5 if at == favoured else int(luck.integers(1, 3)),
        }
    return Answer.model_validate({"objectives": stances, "finished": True, "sequence": 1})


def _vote(room: Room, number: int) -> Vote:
    """Someone can live with a rule that only just misses their limit."""
    answer = room.answer_of(number, room.settings.round) or _answer(room, number)
    own = RoomRules(room).valuation(room.settings.shortlist, answer.objectives)
    near = total_shortfall(own) < 0.15
    ratings = np.where(own.acceptable, 2 + (own.ranks == 1), near).tolist()
    return Vote(
        ratings=dict(zip(room.settings.shortlist, ratings, strict=True)), sequence=room.revision
    )
