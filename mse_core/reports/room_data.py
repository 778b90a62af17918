"""A room's data as tables."""

import io
import zipfile

import pandas as pd
import tomlkit

from mse_core.spreadsheets import to_csv
from mse_core.workshop.room import RATINGS, Room
from mse_core.workshop.tally import Round, round_of, rounds, vote_result, voters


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
    about |= {"Practice": "Its people are made up."} if settings.practice else {}
    rules = pd.DataFrame({"rule": candidates.rules, "sentence": candidates.sentences})
    added = [
        {"rule": k, "sentence": each.sentence, **each.values} for k, each in room.added.items()
    ]
    return {
        "room": pd.DataFrame(list(about.items()), columns=["item", "value"]),
        "participants": pd.DataFrame(map(who, room.present), columns=person),
        "answers": pd.DataFrame(answers, columns=["round", *person, *stated]),
        "ranking": pd.concat(ranking) if ranking else pd.DataFrame(columns=["round", "rule"]),
        "votes": pd.DataFrame(votes, columns=[*person, "rule", "rating", "meaning"]),
        "rules": pd.concat(
            [
                pd.concat([rules, pd.DataFrame(candidates.values)], axis=1),
                *([pd.DataFrame(added)] if added else []),
            ]
        ),
        "paths": _paths(room),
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


def _paths(room: Room) -> pd.DataFrame:
    """Of the rules that have been on the ballot."""
    settings, rows = room.settings, list[tuple[object, ...]]()
    for spec in filter(None, dict.fromkeys([*settings.lettered_now(), settings.decision])):
        for series in ("quota", "stock") if spec in room.shown else ():
            paths = room.shown[spec].paths
            if fan := getattr(paths, series):
                lines = enumerate(zip(fan.low, fan.middle, fan.high, strict=True), paths.first_year)
                rows += [(spec, series, fan.unit, year, *values) for year, values in lines]
    return pd.DataFrame(rows, columns=["rule", "series", "unit", "year", "p05", "p50", "p95"])


def slide_tables(room: Room, slide: str) -> list[pd.DataFrame]:
    """The numbers behind a slide."""
    if slide == "vote" and voters(room):
        rated = vote_result(room)
        table = pd.DataFrame([each.shares for each in rated], columns=RATINGS)
        if any(each.skipped for each in rated):
            table["Did not rate it"] = (1 - table.sum(axis=1)).round(12)
        return [table.assign(rule=[each.rule for each in rated])]
    if (found := round_of(room, room.settings.round)) is None:
        return []
    if slide == "spread":
        return [_stances(room, found, at) for at in range(len(room.candidates.objectives))]
    if slide not in ("result", "ranking", "movement"):
        return []
    favourites = [
        "; ".join(sector for sector, each in found.within.items() if each.best == row)
        for row in range(len(room.candidates.rules))
    ]
    table = found.common.results.table()
    return [table.assign(acceptable_share=found.overall.share, favourite_of=favourites)]


def _stances(room: Room, found: Round, at: int) -> pd.DataFrame:
    natural, top = found.common.axis(room.candidates.objectives[at]).natural, found.highest_step(at)
    rows = [
        (
            sector, room.name_of(person) if room.settings.named else "",
            natural(m) if m else None, natural(min(enough, top)) if weight else None, weight,
        )
        for sector, people in found.sectors.items()
        for person, (m, enough, weight) in zip(people, found.stances[sector][:, at], strict=True)
    ]  # fmt: skip
    return pd.DataFrame(rows, columns=["sector", "name", "least", "enough", "weight_share"])
