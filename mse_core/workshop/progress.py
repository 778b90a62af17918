"""How far each person, and the room, has got with the round or the vote."""

from collections import Counter
from typing import Literal

from mse_core.text.language import tr, trn
from mse_core.text.numbers import number
from mse_core.workshop.room import Room

Progress = Literal["answered", "under way", "carried over", "not yet"]


def is_at_the_vote(room: Room) -> bool:
    settings = room.settings
    looking_back = settings.phase == "closed" and settings.slide == "vote" and bool(room.votes)
    return settings.phase == "vote" or looking_back


def progress_of(room: Room, person: int) -> Progress:
    if is_at_the_vote(room):
        if person not in room.votes:
            return "not yet"
        rated = set(room.settings.shortlist) <= set(room.votes[person].ratings)
        return "answered" if rated else "under way"
    if answer := room.answers.get(room.settings.round, {}).get(person):
        return "answered" if answer.finished else "under way"
    return "carried over" if room.answer_of(person, room.settings.round) else "not yet"


def status(room: Room) -> str:
    """'Round 1: 3 of 7 have answered'"""
    settings, counts = room.settings, Counter(progress_of(room, each) for each in room.present)
    heads = {"done": number(counts["answered"]), "total": number(counts.total())}
    if is_at_the_vote(room):
        return tr("{done} of {total} have voted", **heads)
    if not settings.round:
        return trn("{count} joined", "{count} joined", counts.total())
    return tr("Round {round}: {done} of {total} have answered", round=settings.round, **heads)
