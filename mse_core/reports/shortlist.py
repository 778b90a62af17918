"""A room's shortlist: what its rules give, the vote on them and the decision."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mse_core.figures import room as figures
from mse_core.figures.style import titled
from mse_core.reports.sections import Section, Table
from mse_core.text import sentences
from mse_core.text.numbers import counted, listing, lowered, percent
from mse_core.text.warnings import signed
from mse_core.workshop.candidates import Candidates
from mse_core.workshop.room import RATINGS, Room
from mse_core.workshop.tally import Rated, round_of, valuation_of, vote_result, voters

TITLE = "The vote"
DECIDED = "The decision"
_CLEAR_LEAD = 0.015
"""On the index."""


def section(room: Room) -> Section:
    """The vote, under the decision if there is one."""
    rated = vote_result(room)
    vote, decided = vote_section(room, rated), decision(room)
    if decided is None:
        return vote
    spec = str(room.settings.decision)
    notes = [what_it_gives(room, spec), *caveats(room)]
    if vote.charts:
        leader = rated[0].rule
        led = f"Rule {room.settings.tags[leader]} led the vote." if leader != spec else ""
        notes.append(" ".join(filter(None, [support_for(room, rated, spec), led, _counting(room)])))
    return replace(vote, title=DECIDED, lead=f"Chosen: {decided}", notes=notes)


def pair_of(room: Room) -> tuple[str, str] | None:
    """By default the first objective, against the first that is a probability."""
    first, *others = room.candidates.objectives
    risks = [name for name in others if room.candidates.indicators[name].ceiling]
    return room.settings.pair or ((first, (risks or others)[0]) if others else None)


def decision(room: Room) -> str | None:
    """The rule that was decided on, with its letter if it was in the vote."""
    spec = room.settings.decision
    if spec is None:
        return None
    letter = f"{room.settings.tags[spec]}. " if spec in room.settings.tags else ""
    return letter + room.candidates.sentences[room.candidates.evaluation.rows[spec]]


def what_it_gives(room: Room, spec: str) -> str:
    candidates = room.candidates
    plain = valuation_of(candidates, {name: {} for name in candidates.objectives})
    row = candidates.evaluation.rows[spec]
    return f"It gives {sentences.gives(plain, row, most=12)}. {candidates.caution(row)}".strip()


def plotted(room: Room, rows: Sequence[int]) -> list[str]:
    """What rules give on the objectives of the room's figure, and on any that are in dispute."""
    candidates, column = room.candidates, room.candidates.evaluation.results.column
    found = round_of(room, room.settings.round)
    shown = {*(pair_of(room) or candidates.objectives), *((found and found.disputed) or ())}

    def stated(name: str, row: int) -> str:
        words = sentences.stated(candidates.indicators[name], column(name)[row])
        return words.replace(" ", "\u00a0")

    names = [name for name in candidates.objectives if name in shown]
    return [listing([stated(name, row) for name in names]) for row in rows]


def in_brief(room: Room, rows: Sequence[int]) -> list[str]:
    gives = zip(rows, plotted(room, rows), strict=True)
    return [f"It gives {words}. {room.candidates.caution(row)}".strip() for row, words in gives]


def caveats(room: Room) -> list[str]:
    """The warnings that are about all of the room's rules."""
    return [signed([each]) for each in room.candidates.warnings() if not each.about_rule]


def _verdict(room: Room, rated: list[Rated]) -> str:
    first, letters = rated[0], room.settings.tags
    level = [
        r for r in rated if (r.can_live_with, r.support) == (first.can_live_with, first.support)
    ]
    names, share = listing([letters[each.rule] for each in level]), _share(room, first)
    if len(rated) == 1:
        return f"{share} can live with rule {names}."
    if not first.can_live_with:
        return "No one can live with any of these rules."
    if len(level) > 1:
        return f"Rules {names} are level. {share} can live with {letters[first.rule]}."
    leads = "led the vote" if room.settings.decision else "leads"
    lead = f"Rule {names} {leads}: {share} can live with it."
    if tied := [each for each in rated[1:] if each.can_live_with == first.can_live_with]:
        how = "With equal sectors that" if room.settings.by_sector else "That"
        rivals = listing(
            [f"{letters[r.rule]} ({counted(sum(r.counts[1:]), 'voter')})" for r in tied]
        )
        lead += f" {how} is level with {rivals}, but {names} has stronger support."
    return lead


def _share(room: Room, rated: Rated) -> str:
    """'5 of 7 voters (80% with equal sectors)'"""
    heads, voted = sum(rated.counts[1:]), len(voters(room))
    weighed = abs(heads - voted * rated.can_live_with) > 1e-6
    say = f" ({percent(rated.can_live_with, 2)} with equal sectors)" if weighed else ""
    return f"{heads} of {counted(voted, 'voter')}{say}"


def _opposed(room: Room, spec: str) -> str:
    """The sectors whose voters have all said that they cannot live with a rule."""
    ratings: dict[str, set[int | None]] = {}
    for number in voters(room):
        sector = room.participants[number].sector
        ratings.setdefault(sector, set()).add(room.votes[number].ratings.get(spec))
    against = [sector for sector, each in ratings.items() if each == {0}]
    words = f"No one from {listing(against, 'or')} can live with {room.settings.tags[spec]}."
    return words if against else ""


def support_for(room: Room, rated: list[Rated], spec: str) -> str:
    """How a rule fared in the vote, if it was in one."""
    found = [each for each in rated if each.rule == spec and any(each.counts)]
    return "".join(
        f"{_share(room, each)} can live with it. {_opposed(room, spec)}".strip() for each in found
    )


def _counting(room: Room) -> str:
    say = "Each person counts equally."
    if room.settings.by_sector:
        say = "The bars count each sector equally, and the table counts people."
    absent = len(room.present) - len(voters(room))
    return f"{absent} did not vote. {say}" if absent else say


def vote_section(room: Room, rated: list[Rated]) -> Section:
    letters, candidates = room.settings.tags, room.candidates
    if not voters(room):
        shortlist = [on_the_ballot(room)] if letters else []
        return Section(TITLE, "No one has voted yet.", tables=shortlist)
    gives = in_brief(room, [candidates.evaluation.rows[each.rule] for each in rated])
    gaps = any(each.skipped for each in rated)
    rows = [
        [
            letters[r.rule] + ("\u00a0✓" if r.rule == room.settings.decision else ""),
            words,
            str(r.counts[0]),
            str(sum(r.counts[1:])),
            *([str(r.skipped)] if gaps else []),
        ]
        for r, words in zip(rated, gives, strict=True)
    ]
    head = ["Tag", "Rule", RATINGS[0], "Can, or support", *([figures.SKIPPED] if gaps else [])]
    say = f"{_opposed(room, rated[0].rule)} {_counting(room)}".strip()
    charts, tables = [figures.vote(rated, letters)], [Table("People", head, rows, 2)]
    return Section(TITLE, _verdict(room, rated), [say, *caveats(room)], charts, tables)


def outcomes(room: Room, specs: list[str], title: str) -> Table:
    """What some of the room's rules give."""
    candidates = room.candidates
    objectives = [
        (candidates.indicators[name], candidates.values[name]) for name in candidates.objectives
    ]
    rows = [
        [
            spec,
            *(
                each.show(values[candidates.evaluation.rows[spec]] or 0.0)
                for each, values in objectives
            ),
        ]
        for spec in specs
    ]
    return Table(title, ["Rule", *(titled(each.label, "") for each, _ in objectives)], rows)


def strengths(room: Room) -> dict[str, str]:
    """Where each shortlisted rule beats all the others, by enough to matter and to show."""
    candidates, specs = room.candidates, room.settings.shortlist
    results = candidates.evaluation.results
    return results.remember(("strengths", specs), lambda: _strengths(candidates, specs))


def _strengths(candidates: Candidates, specs: tuple[str, ...]) -> dict[str, str]:
    rows, leads = [candidates.evaluation.rows[spec] for spec in specs], dict[str, list[str]]()
    for name in candidates.objectives if len(specs) > 1 else ():
        each, values = candidates.indicators[name], candidates.evaluation.results.column(name)[rows]
        second, first = np.argsort(each.sign * values)[-2:]
        index = candidates.scale.axis(name, each).index(values)
        clear = index[first] - index[second] >= _CLEAR_LEAD
        if clear and each.show(values[first]) != each.show(values[second]):
            leads.setdefault(specs[first], []).append(lowered(each.label))
    return {spec: f"Best of these on {listing(labels)}." for spec, labels in leads.items()}


def on_the_ballot(room: Room) -> Table:
    """The shortlist in words, with what each rule gives."""
    candidates, letters = room.candidates, room.settings.tags
    given = outcomes(room, list(letters), "The shortlist")
    rows = [
        [letters[spec], candidates.sentences[candidates.evaluation.rows[spec]], *values]
        for spec, *values in given.rows
    ]
    strong = strengths(room)
    remarks = [
        f"{candidates.caution(candidates.evaluation.rows[spec])} {strong.get(spec, '')}".strip()
        for spec in letters
    ]
    return Table(given.title, ["Tag", *given.head], rows, 2, remarks)
