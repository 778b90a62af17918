"""A room's vote, in words."""

from mse_core.text.language import tr
from mse_core.text.numbers import listing, number, percent
from mse_core.workshop.room import Room
from mse_core.workshop.tally import Rated, voters


def verdict(room: Room, rated: list[Rated]) -> str:
    first, letters = rated[0], room.settings.tags
    if not first.can_live_with:
        return tr("No one can live with these")
    level = [
        r for r in rated if (r.can_live_with, r.support) == (first.can_live_with, first.support)
    ]
    names = listing([letters[each.rule] for each in level])
    return tr("{rules} are level", rules=names) if level[1:] else tr("{rule} leads", rule=names)


def heads(room: Room, rated: Rated) -> str:
    """'5 of 7': those who can live with a rule. Their say follows, if sectors change it."""
    able, voted = sum(rated.counts[1:]), len(voters(room))
    words = tr("{heads} of {total}", heads=number(able), total=number(voted))
    weighed = abs(able - voted * rated.can_live_with) > 1e-6
    return f"{words} ({percent(rated.can_live_with, 2)})" if weighed else words


def counting(room: Room) -> str:
    return tr("Sectors count equally") if room.settings.by_sector else tr("People count equally")


def opposed(room: Room, spec: str) -> str:
    """The sectors whose voters have all said that they cannot live with a rule."""
    ratings: dict[str, set[int | None]] = {}
    for person in voters(room):
        sector = room.participants[person].sector
        ratings.setdefault(sector, set()).add(room.votes[person].ratings.get(spec))
    against = listing([sector for sector, each in ratings.items() if each == {0}])
    return tr("All against: {sectors}", sectors=against) if against else ""
