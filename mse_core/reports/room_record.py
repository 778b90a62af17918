"""A room's record: its report, and its data as tables."""

import io
import zipfile
from dataclasses import replace

import pandas as pd
import tomlkit

from mse_core.reports import room_slides, shortlist
from mse_core.reports.document import document
from mse_core.reports.sections import Section, Table
from mse_core.reports.sector_preferences import preferences_by_sector
from mse_core.spreadsheets import to_csv
from mse_core.text.numbers import counted
from mse_core.workshop.room import RATINGS, Room
from mse_core.workshop.tally import rounds, vote_result


def report(room: Room) -> str:
    held, settings, candidates = rounds(room), room.settings, room.candidates
    sections = [_decision(room)]
    if any(number in room.present for number in room.votes) and settings.shortlist:
        vote = shortlist.vote_section(room, vote_result(room))
        given = replace(shortlist.on_the_ballot(room), title="What the shortlisted rules give")
        sections.append(replace(vote, tables=[*vote.tables, given]))
    top = [candidates.rules[row] for each in held[-1:] for row in each.leaders(room_slides.RANKED)]
    if held:
        ranking, spread = room_slides.section(room, "ranking"), room_slides.section(room, "spread")
        result, movement = (
            room_slides.section(room, "result"),
            room_slides.section(room, "movement"),
        )
        gives = shortlist.outcomes(room, top, "What they give")
        numbered = [[f"No. {at}", *rest] for at, (_, *rest) in enumerate(gives.rows, 1)]
        tables = [part for each in ranking.tables for part in _upright(each, len(held[-1].sectors))]
        tables += [replace(gives, rows=numbered)] if top else []
        sections += [
            replace(result, title=f"Where the room stood after round {held[-1].number}"),
            replace(ranking, tables=tables),
            replace(spread, tables=[preferences_by_sector(each) for each in held]),
            replace(movement, tables=[room_slides.history(room), *movement.tables]),
        ]
    sections.append(_people(room))
    if top or settings.shortlist or settings.decision:
        sections.append(_codes(room, top))
    objectives = [candidates.indicators[name] for name in candidates.objectives]
    subtitle = (
        f"Room {room.code}, opened on {room.opened[:10]}: "
        f"{counted(len(room.present), 'participant')}, "
        f"{counted(settings.round, 'round')} and "
        f"{counted(len(candidates.rules), 'candidate rule')}."
    )
    if scenario := candidates.origin.facts.get("Scenario"):
        subtitle += f" Scenario: {scenario}."
    return document(settings.title, subtitle, sections, candidates.origin, objectives)


def _people(room: Room) -> Section:
    """Unless names are projected, they are kept apart from sectors, whose answers are listed."""
    names = {sector: list[str]() for sector in room.settings.sectors}
    for number, each in room.present.items():
        names[each.sector].append(room.name_of(number))
    shown = ", ".join if room.settings.named else lambda each: str(len(each))
    table = Table("By sector", ["", ""], [[k, shown(each)] for k, each in names.items()], 2)
    everyone = ", ".join(sorted(map(room.name_of, room.present), key=str.casefold))
    return Section(
        "Who took part", notes=[everyone] if not room.settings.named else [], tables=[table]
    )


def _upright(ranking: Table, sectors: int) -> list[Table]:
    """The ranking with its last columns, one a sector, turned into rows so that it fits a page."""
    by_sector = list(zip(ranking.head, *ranking.rows, strict=True))[-sectors:]
    places = [f"No. {row[0]}" for row in ranking.rows]
    return [
        replace(ranking, head=ranking.head[:-sectors], rows=[r[:-sectors] for r in ranking.rows]),
        Table("What each sector gives up under them", ["", *places], by_sector),
    ]


def _decision(room: Room) -> Section:
    spec, notes = room.settings.decision, [room.settings.notes and f"Notes: {room.settings.notes}"]
    notes += shortlist.caveats(room)
    if spec is None:
        return Section(shortlist.DECIDED, "No decision was recorded.", notes)
    notes = [
        shortlist.what_it_gives(room, spec),
        shortlist.support_for(room, vote_result(room), spec),
        *notes,
    ]
    row = room.candidates.evaluation.rows[spec]
    costs = [room_slides.sacrifices(last, row, "the chosen rule") for last in rounds(room)[-1:]]
    return Section(shortlist.DECIDED, shortlist.decision(room) or "", notes, tables=costs)


def _codes(room: Room, top: list[str]) -> Section:
    """The names by which the command line and the data know the rules in this report."""
    settings = room.settings
    named = {shortlist.DECIDED: settings.decision} if settings.decision else {}
    named |= {f"Rule {tag}": spec for spec, tag in settings.tags.items()}
    named |= {f"No. {at}": spec for at, spec in enumerate(top, 1)}
    return Section("The rules' codes", tables=[Table("", ["", ""], list(named.items()), 2)])


def tables(room: Room) -> dict[str, pd.DataFrame]:
    """Those who were removed are left out."""
    candidates, settings, held = room.candidates, room.settings, rounds(room)

    def who(number: int) -> tuple[int, str, str]:
        return number, room.name_of(number), room.participants[number].sector

    person = ["participant", "name", "sector"]
    answers = [
        (
            each.number, *who(number), name, stance.m, stance.l, stance.weight,
            each.common.axis(name).natural(stance.m), each.common.axis(name).natural(stance.l),
            candidates.indicators[name].unit, number not in room.answers.get(each.number, ()),
        )
        for each in held
        for number, answer in each.answers.items()
        for name, stance in answer.objectives.items()
    ]  # fmt: skip
    stated = ["objective", "m", "l", "weight", "least", "enough", "unit", "carried_over"]
    votes = [
        (*who(number), rule, rating, RATINGS[rating])
        for number, vote in room.votes.items()
        if number in room.present
        for rule, rating in vote.ratings.items()
    ]
    ranking = [
        pd.DataFrame({
            "round": each.number, "rule": candidates.rules, "acceptable_share": each.overall.share,
            "utility": each.overall.nash_accepting, "utility_mean": each.overall.mean,
            "utility_min": each.overall.minimum, "utility_nash": each.overall.nash,
        }).iloc[each.overall.order].assign(rank=range(1, len(candidates.rules) + 1))
        for each in held
    ]  # fmt: skip
    about = {"Title": settings.title, "Code": room.code, "Opened": room.opened}
    about |= {"Study": candidates.origin.title, **candidates.origin.facts}
    about |= {"Decision": settings.decision or "", "Notes": settings.notes}
    rules = pd.DataFrame({"rule": candidates.rules, "sentence": candidates.sentences})
    return {
        "room": pd.DataFrame(list(about.items()), columns=["item", "value"]),
        "participants": pd.DataFrame(map(who, room.present), columns=person),
        "answers": pd.DataFrame(answers, columns=["round", *person, *stated]),
        "ranking": pd.concat(ranking) if ranking else pd.DataFrame(columns=["round", "rule"]),
        "votes": pd.DataFrame(votes, columns=[*person, "rule", "rating", "meaning"]),
        "rules": pd.concat([rules, pd.DataFrame(candidates.values)], axis=1),
    }


def csv_archive(room: Room) -> bytes:
    """Each table as CSV, and each answer as a preferences file that `rank` reads."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in tables(room).items():
            archive.writestr(f"{name}.csv", "\ufeff" + to_csv(table))
        for each in rounds(room):
            for number, answer in each.answers.items():
                preferences = {
                    "name": room.name_of(number),
                    "sector": room.participants[number].sector,
                    "objectives": answer.model_dump()["objectives"],
                }
                path = f"preferences/round-{each.number}/participant-{number}.toml"
                archive.writestr(path, tomlkit.dumps(preferences))
    return packed.getvalue()
