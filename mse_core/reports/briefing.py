"""What a room is told about itself, slide by slide."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from string import ascii_uppercase

import numpy as np

from mse_core.analysis import deadlock, sentences
from mse_core.decision.relaxation import Threshold
from mse_core.figures import room as figures
from mse_core.figures.style import titled
from mse_core.reports.sections import Section, Table
from mse_core.results import Floats
from mse_core.words import counted, listing, lowered, percent
from mse_core.workshop.room import RATINGS, Room
from mse_core.workshop.tally import Round, round_of, rounds, valuation_of, vote_result

RANKED = 5
_SAME_WEIGHT = 1e-9
TITLES = {
    "join": "How to join",
    "result": "Where the room agrees",
    "ranking": "The consensus ranking",
    "spread": "What each sector wants",
    "movement": "How opinion moved",
    "vote": "The vote",
}
SECTIONS = tuple(TITLES)[1:]


def section(room: Room, slide: str) -> Section:
    if slide == "vote":
        vote, decided = vote_section(room), decision(room)
        if decided is None:
            return vote
        gives = what_it_gives(room, str(room.settings.decision))
        voted = [vote.lead, *vote.notes] if vote.charts else []
        return replace(vote, lead=f"The decision: {decided}", notes=[" ".join([gives, *voted])])
    found = round_of(room, room.settings.round)
    if found is None:
        return Section(TITLES[slide], "No one has answered yet.")
    makers: dict[str, Callable[[Room, Round], Section]] = {
        "result": _result,
        "ranking": _ranking,
        "spread": _spread,
        "movement": _movement,
    }
    return makers[slide](room, found)


def pair_of(room: Room) -> tuple[str, str] | None:
    """By default the first objective, against the first that is a probability."""
    first, *others = room.ballot.objectives
    risks = [name for name in others if room.ballot.indicators[name].ceiling]
    return room.settings.pair or ((first, (risks or others)[0]) if others else None)


def tags(room: Room) -> dict[str, str]:
    return dict(zip(room.settings.shortlist, ascii_uppercase, strict=False))


def decision(room: Room) -> str | None:
    """The rule that was decided on, with its letter if it was in the vote."""
    spec = room.settings.decision
    if spec is None:
        return None
    letter = f"{tags(room)[spec]}. " if spec in tags(room) else ""
    return letter + room.ballot.sentences[room.ballot.evaluation.rows[spec]]


def what_it_gives(room: Room, spec: str) -> str:
    ballot = room.ballot
    plain = valuation_of(ballot, {name: {} for name in ballot.objectives})
    return f"It gives {sentences.gives(plain, ballot.evaluation.rows[spec], most=12)}."


def _accepting(found: Round, sector: str, row: int) -> int:
    return round(found.within[sector].share[row] * len(found.sectors[sector]))


def _headline(found: Round) -> tuple[str, list[str]]:
    overall, best = found.overall, found.overall.best
    agreed = int(overall.unanimous.sum())
    notes = [f"Everyone can accept {agreed:,} of {counted(len(overall.share), 'rule')}."]

    def holders(threshold: Threshold, index: float) -> str:
        counts = found.above(threshold.indicator, index).items()
        return listing([f"{count} from {sector}" for sector, count in counts])

    if not agreed:
        notes = deadlock.no_common_ground(found.common, holders)
    if best is None:
        return "No rule scores above zero with those who accept it.", notes
    opening = "The best fit for the room:"
    if overall.share[best] < 1:
        people = sum(_accepting(found, sector, best) for sector in found.sectors)
        say = f"; {percent(overall.share[best], 2)} with equal sectors" * found.by_sector
        opening = f"The widest support ({people} of {len(found.answers)} people{say}):"
    gives = f"It gives {sentences.gives(found.common, best, most=12)}."
    notes = [f"{gives} {notes[0]}"] if agreed else [gives, "\n".join(notes)]
    return f"{opening} {found.ballot.sentences[best]}", notes


def _sacrifice(found: Round, sector: str, row: int) -> str:
    """What a sector gives up under a rule, against its favourite."""
    within, common = found.within[sector], found.common
    if within.share[row] < 1:
        heads = len(found.sectors[sector])
        return f"{heads - _accepting(found, sector, row)} of {heads} cannot accept it."
    if within.best is None or within.best == row:
        return "Nothing: it is their favourite."
    weights = found.stances[sector][..., 2].mean(axis=0)
    gaps = weights * (common.index[:, within.best] - common.index[:, row])
    name, indicator = list(common.objectives.items())[int(np.argmax(gaps))]
    values = common.column(name)
    here, there = sentences.told_apart(values[row], values[within.best], indicator.unit)
    return f"{indicator.label}: {here}, against {there} in their favourite."


def _result(room: Room, found: Round) -> Section:
    lead, notes = _headline(found)
    pair, best = pair_of(room), found.overall.best
    rows = (
        [[sector, _sacrifice(found, sector, best)] for sector in found.sectors]
        if best is not None
        else []
    )
    return Section(
        TITLES["result"],
        lead,
        notes,
        [figures.favourites(found, pair)] if pair else [],
        [Table("What each sector gives up", ["Sector", "Gives up"], rows, 2)] if rows else [],
    )


def _plotted(room: Room, row: int) -> str:
    """What a rule gives on the objectives of the room's figure."""
    ballot, column = room.ballot, room.ballot.evaluation.results.column
    names = pair_of(room) or ballot.objectives
    parts = [sentences.stated(ballot.indicators[name], column(name)[row]) for name in names]
    return listing([part.replace(" ", "\u00a0") for part in parts])


def _kept(found: Round, sector: str, row: int) -> str:
    within = found.within[sector]
    if within.best is None:
        return "–"
    share = 1 - within.mean[row] / within.mean[within.best]
    loss = "<1%" if 0 < share < 0.005 else percent(round(max(share, 0), 2), 2)
    return loss if within.share[row] == 1 else f"{loss} ✗"


def _ranking(room: Room, found: Round) -> Section:
    overall, ballot = found.overall, found.ballot
    letters = {spec: f"\u00a0({tag})" for spec, tag in tags(room).items()}
    rows = [
        [
            f"{place + 1}{letters.get(ballot.rules[row], '')}",
            ballot.sentences[row],
            percent(overall.share[row], 2),
            *(
                f"{each[row]:.3f}"
                for each in (overall.nash_accepting, overall.mean, overall.minimum)
            ),
            *(_kept(found, sector, row) for sector in found.sectors),
        ]
        for place, row in enumerate(overall.order[:RANKED].tolist())
    ]
    head = ["No.", "Rule", "Accept it", "Joint score", "Mean", "Lowest"]
    head += [f"{sector} gives up" for sector in found.sectors]
    say = "Each sector counts equally." if found.by_sector else "Each person counts equally."
    key = (
        "Scores run from 0 to 1. The joint score is among those who accept the rule; the mean and "
        "lowest are over everyone. A sector gives up this much of its favourite's score; ✗ means "
        "that someone in it cannot accept the rule."
    )
    lead = "Rules are ranked by how many accept them, then by how well they suit those who do."
    gives = [_plotted(room, row) for row in overall.order[:RANKED].tolist()]
    return Section(
        TITLES["ranking"], lead, [f"{say} {key}"], tables=[Table("Ranking", head, rows, 2, gives)]
    )


def _typical(found: Round, sector: str, at: int) -> list[str]:
    """A sector's median m, of those who set one, its median l and its mean share of weight."""
    name, stances = found.ballot.objectives[at], found.stances[sector][:, at]
    show, axis = found.ballot.indicators[name].show, found.common.axis(name)
    m, enough, weight = stances.T
    enough = np.minimum(enough, found.common.index[at].max())  # as the phones show it
    limit = show(axis.natural(np.median(m[m > 0]))) if m.any() else "no limit"
    if m.any() and not m.all():
        limit += f" (set by {(m > 0).sum()} of {len(m)})"
    return [limit, show(axis.natural(np.median(enough))), percent(round(weight.mean(), 2))]


def preferences_by_sector(found: Round) -> Table:
    rows = [
        [
            f"{sector} ({len(numbers)})",
            found.ballot.indicators[name].label,
            *_typical(found, sector, at),
        ]
        for sector, numbers in found.sectors.items()
        for at, name in enumerate(found.ballot.objectives)
    ]
    head = [
        "Sector (people)",
        "Objective",
        "Worst acceptable (median)",
        "Enough (median)",
        "Mean weight",
    ]
    return Table(f"Preferences by sector, round {found.number}", head, rows, 2)


def what_matters(labels: list[str], weights: Floats) -> str:
    """From weights[sector, objective]. Objectives that tie are all named."""

    def highest(values: Floats) -> list[str]:
        return list(compress(labels, values > values.max() - _SAME_WEIGHT))

    first, gaps = highest(weights.mean(axis=0)), np.ptp(weights, axis=0)
    lead = f"On average {listing(first)} {'matters' if len(first) == 1 else 'matter'} most."
    if len(first) == len(labels):
        lead = "On average, every objective matters equally."
    if gaps.max() > _SAME_WEIGHT:
        lead += f" The sectors differ most on {listing(highest(gaps))}."
    return lead


def _spread(room: Room, found: Round) -> Section:
    name_of, objectives = room.name_of if room.settings.named else None, found.ballot.objectives
    weights = np.array([stances[..., 2].mean(axis=0) for stances in found.stances.values()])
    labels = [lowered(found.ballot.indicators[name].label) for name in objectives]
    key = "Each mark is one person. Those who set no limit have no triangle."
    charts = [figures.spread(found, at, name_of) for at in range(len(objectives))]
    return Section(TITLES["spread"], what_matters(labels, weights), [key], charts)


def _weights_given(found: Round, sector: str, name: str) -> list[float]:
    return sorted(found.answers[number].objectives[name].weight for number in found.sectors[sector])


def _shifts(earlier: Round, found: Round) -> list[list[str]]:
    """What changed in each sector's typical answer: limits first, and each kind largest first."""
    shifts = []
    for sector in (each for each in found.sectors if each in earlier.sectors):
        for at, name in enumerate(found.ballot.objectives):
            was, now = _typical(earlier, sector, at), _typical(found, sector, at)
            before, after = (each.stances[sector][:, at].mean(axis=0) for each in (earlier, found))
            label, kinds = lowered(found.ballot.indicators[name].label), ["Limit on", "Enough"]
            # One weight's change moves every other's share, which is no change of opinion.
            if _weights_given(earlier, sector, name) != _weights_given(found, sector, name):
                kinds.append("Weight on")
            shifts += [
                (
                    k > 0,
                    -abs(after[k] - before[k]),
                    [sector, f"{what} {label}", f"{was[k]} → {now[k]}"],
                )
                for k, what in enumerate(kinds)
                if was[k] != now[k]
            ]
    return [row for *_, row in sorted(shifts)]


def history(room: Room) -> Table:
    rows = [
        [
            str(each.number),
            "None" if each.overall.best is None else room.ballot.sentences[each.overall.best],
            str(fresh := len(set(room.answers.get(each.number, ())) & set(room.present))),
            str(len(each.answers) - fresh),
            f"{each.overall.unanimous.sum():,}",
        ]
        for each in rounds(room)
    ]
    return Table(
        "Rounds",
        ["Round", "First in the ranking", "Gave answers", "Carried over", "Rules all accept"],
        rows,
        2,
    )


def _movement(room: Room, found: Round) -> Section:
    if len(held := rounds(room)) < 2:
        return Section(TITLES["movement"], "There has been only one round of answers so far.")
    earlier, pair = held[-2], pair_of(room)
    before, after = (int(each.overall.unanimous.sum()) for each in (earlier, found))
    moved = sum(
        number in earlier.answers and answer.objectives != earlier.answers[number].objectives
        for number, answer in found.answers.items()
    )
    same = earlier.overall.best == found.overall.best
    change = f"rules acceptable to everyone went from {before:,} to {after:,}"
    if not (before or after):
        was, now = (percent(each.overall.share.max(), 2) for each in (earlier, found))
        change = f"widest support went from {was} to {now}"
    lead = (
        f"Since round {earlier.number}, {moved} of {len(found.answers)} changed their answers. The "
        f"{change}, and the first in the "
        f"ranking {'is the same' if same else 'changed'}."
    )
    shifts = Table(
        "The largest shifts",
        ["Sector", "What", "Typical answer"],
        _shifts(earlier, found)[:RANKED],
        3,
    )
    charts = [figures.favourites(found, pair, earlier)] if pair else []
    firsts = [
        _plotted(room, each.overall.best)
        for each in (earlier, found)
        if each.overall.best is not None
    ]
    notes = (
        [f"The old one gave {firsts[0]}; the new one gives {firsts[1]}."]
        if len(firsts) == 2 and not same
        else []
    )
    return Section(
        TITLES["movement"], lead, notes, charts=charts, tables=[shifts] if shifts.rows else []
    )


def vote_section(room: Room) -> Section:
    rated, letters, ballot = vote_result(room), tags(room), room.ballot
    if not any(sum(each.counts) for each in rated):
        shortlist = [on_the_ballot(room)] if letters else []
        return Section(TITLES["vote"], "No one has voted yet.", tables=shortlist)
    first = rated[0]
    level = [
        r for r in rated if (r.can_live_with, r.support) == (first.can_live_with, first.support)
    ]
    names, share = listing([letters[each.rule] for each in level]), percent(first.can_live_with, 2)
    lead = f"Rule {names} leads: {share} of the room can live with it."
    if tied := [letters[r.rule] for r in rated[1:] if r.can_live_with == first.can_live_with]:
        lead += f" As many can live with {listing(tied)}, but {names} has more support."
    if len(level) > 1:
        lead = f"Rules {names} are level: {share} of the room can live with each."
    if not first.can_live_with:
        lead = "No one can live with any of these rules."
    rows = [
        [
            letters[r.rule],
            f"{ballot.sentences[row]} It gives {_plotted(room, row)}.",
            str(r.counts[0]),
            str(sum(r.counts[1:])),
        ]
        for r in rated
        for row in [ballot.evaluation.rows[r.rule]]
    ]
    table = Table("People", ["Tag", "Rule", RATINGS[0], "Can, or support"], rows, 2)
    say = "Each person counts equally."
    if room.settings.by_sector:
        say = "The bars count each sector equally, and the table counts people."
    return Section(TITLES["vote"], lead, [say], [figures.vote(rated, letters)], [table])


def outcomes(room: Room, specs: list[str], title: str) -> Table:
    """What some of the room's rules give."""
    ballot = room.ballot
    objectives = [(ballot.indicators[name], ballot.values[name]) for name in ballot.objectives]
    rows = [
        [
            spec,
            *(
                each.show(values[ballot.evaluation.rows[spec]] or 0.0)
                for each, values in objectives
            ),
        ]
        for spec in specs
    ]
    return Table(title, ["Rule", *(titled(each.label, "") for each, _ in objectives)], rows)


def on_the_ballot(room: Room) -> Table:
    """The shortlist in words, with what each rule gives."""
    ballot, letters = room.ballot, tags(room)
    given = outcomes(room, list(letters), "The shortlist")
    rows = [
        [letters[spec], ballot.sentences[ballot.evaluation.rows[spec]], *values]
        for spec, *values in given.rows
    ]
    return Table(given.title, ["Tag", *given.head], rows, 2)
