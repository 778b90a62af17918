"""How far each person, and the room, has got with the round or the vote."""

from collections import Counter
from typing import Literal

from mse_core.workshop.room import Room

Progress = Literal["answered", "under way", "carried over", "not yet"]


def is_at_the_vote(room: Room) -> bool:
    settings = room.settings
    looking_back = settings.phase == "closed" and settings.slide == "vote" and bool(room.votes)
    return settings.phase == "vote" or looking_back


def progress_of(room: Room, number: int) -> Progress:
    if is_at_the_vote(room):
        if number not in room.votes:
            return "not yet"
        rated = set(room.settings.shortlist) <= set(room.votes[number].ratings)
        return "answered" if rated else "under way"
    if answer := room.answers.get(room.settings.round, {}).get(number):
        return "answered" if answer.finished else "under way"
    return "carried over" if room.answer_of(number, room.settings.round) else "not yet"


def status(room: Room) -> str:
    """'Round 1 is open: 3 of 7 have answered, 2 under way'"""
    settings, counts = room.settings, Counter(progress_of(room, number) for number in room.present)
    voting, is_open = is_at_the_vote(room), settings.phase != "closed"
    if not (settings.round or voting):
        return f"{counts.total()} joined"
    what, done = ("The vote", "voted") if voting else (f"Round {settings.round}", "answered")
    parts = [f"{counts['answered']} of {counts.total()} have {done}"]
    if counts["under way"]:
        parts.append(f"{counts['under way']} {'under way' if is_open else 'in part'}")
    if counts["carried over"] and not is_open:
        parts.append(f"{counts['carried over']} carried over")
    return f"{what} is {'open' if is_open else 'closed'}: {', '.join(parts)}"
