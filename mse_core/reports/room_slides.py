"""What a room is told about itself, slide by slide."""

from collections.abc import Callable
from itertools import compress

import numpy as np

from mse_core.decision.relaxation import Threshold
from mse_core.figures import room as figures
from mse_core.reports import shortlist
from mse_core.reports.sections import Points, Section, Table
from mse_core.reports.sector_preferences import shifts_between, what_matters
from mse_core.reports.shortlist import pair_of, plotted
from mse_core.text import conflicts, sentences
from mse_core.text.numbers import counted, listing, lowered, percent
from mse_core.workshop.room import Room
from mse_core.workshop.tally import Round, round_of, rounds

RANKED = 5
TITLES = {
    "join": "How to join",
    "result": "Where the room agrees",
    "ranking": "The consensus ranking",
    "spread": "What each sector wants",
    "movement": "How opinion moved",
    "vote": shortlist.TITLE,
}
SECTIONS = tuple(TITLES)[1:]


def title(room: Room, slide: str) -> str:
    return shortlist.DECIDED if slide == "vote" and room.settings.decision else TITLES[slide]


def section(room: Room, slide: str) -> Section:
    if slide == "vote":
        return shortlist.section(room)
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


def _pair(room: Room, *shown: Round) -> tuple[str, str] | None:
    """Unless the facilitator has chosen, a figure is of the objectives in conflict, if any are."""
    conflicts = filter(None, (each.disputed for each in shown))
    return room.settings.pair or next(conflicts, pair_of(room))


def _accepting(found: Round, sector: str, row: int) -> int:
    return round(found.within[sector].share[row] * len(found.sectors[sector]))


def _support(found: Round, row: int) -> str:
    return f"{found.heads[row]} of {len(found.answers)} accept it"


def _by_heads(room: Room, found: Round) -> list[str]:
    """With equal sectors, the first in the ranking need not suit the most people."""
    if (row := found.most_accepted) is None:
        return []
    tag, (gives,) = (
        room.settings.tags.get(found.candidates.rules[row]),
        shortlist.in_brief(room, [row]),
    )
    name = f"no. {found.overall.order.tolist().index(row) + 1:,}" + (f" ({tag})" if tag else "")
    return [f"By heads, {name} does better: {_support(found, row)}. {gives}"]


def _impasse(room: Room, found: Round) -> list[Points]:
    def holders(threshold: Threshold, index: float) -> str:
        counts = found.above(threshold.indicator, index).items()
        return listing([f"{count} from {sector}" for sector, count in counts])

    if found.easing is None:
        return []
    tag = room.settings.tags.get(found.candidates.rules[row := found.easing[0]])
    about = (f"{tag}; " if tag else "") + _support(found, row)
    impasse = conflicts.impasse(found.common, found.easing, holders)
    heading = "One conflict is between:" if len(impasse.conflict) > 1 else "None gives:"
    eased = f"The nearest compromise ({about}) needs these eased:"
    return [
        Points(f"No rule suits everyone. {heading}", impasse.conflict),
        Points(eased, impasse.easings, *shortlist.in_brief(room, [row])),
    ]


def _headline(room: Room, found: Round) -> tuple[str, list[str]]:
    overall, best = found.overall, found.overall.best
    agreed, rules = int(overall.unanimous.sum()), counted(len(overall.share), "rule")
    notes = [f"Everyone can accept {agreed:,} of {rules}."] if agreed else []
    notes += shortlist.caveats(room)
    if best is None:
        return "No rule scores above zero with those who accept it.", notes
    opening = "The best fit for the room:"
    if overall.share[best] < 1:
        say = f"; {percent(overall.share[best], 2)} with equal sectors" if found.by_sector else ""
        opening = f"Ranked first ({_support(found, best)}{say}):"
    gives = shortlist.what_it_gives(room, found.candidates.rules[best])
    return f"{opening} {found.candidates.sentences[best]}", [gives, *notes]


def _sacrifice(found: Round, sector: str, row: int) -> str:
    """What a sector gives up under a rule, against its favourite."""
    within, common = found.within[sector], found.common
    if within.share[row] < 1:
        heads = len(found.sectors[sector])
        short = found.stances[sector][..., 0].max(axis=0) > common.index[:, row]
        labels = [lowered(each.label) for each in compress(common.objectives.values(), short)]
        against = heads - _accepting(found, sector, row)
        return f"{against} of {heads} cannot accept its {listing(labels, 'or')}."
    if within.best is None or within.best == row:
        return "Nothing: it is their favourite."
    weights = found.stances[sector][..., 2].mean(axis=0)
    gaps = weights * (common.index[:, within.best] - common.index[:, row])
    name, indicator = list(common.objectives.items())[int(np.argmax(gaps))]
    values = common.column(name)
    here, there = sentences.told_apart(values[row], values[within.best], indicator.unit)
    return f"{indicator.label}: {here}, against {there} in their favourite."


def sacrifices(found: Round, row: int, rule: str) -> Table:
    """`rule` names the one in this row."""
    rows = [[sector, _sacrifice(found, sector, row)] for sector in found.sectors]
    title = f"What each sector gives up, by its answers in round {found.number} and not by any vote"
    return Table(title, ["Sector", f"Gives up under {rule}"], rows, 2)


def _result(room: Room, found: Round) -> Section:
    lead, notes = _headline(room, found)
    pair, best, tables = _pair(room, found), found.overall.best, []
    if best is not None:
        tag = room.settings.tags.get(found.candidates.rules[best])
        tables.append(
            sacrifices(found, best, "the rule ranked first" + (f" ({tag})" if tag else ""))
        )
    charts = [figures.favourites(found, pair)] if pair else []
    return Section(
        TITLES["result"],
        lead,
        notes + _by_heads(room, found),
        charts,
        tables,
        _impasse(room, found),
    )


def _kept(found: Round, sector: str, row: int) -> str:
    within = found.within[sector]
    if within.best is None:
        return "–"
    share = 1 - within.mean[row] / within.mean[within.best]
    loss = "<1%" if 0 < share < 0.005 else percent(round(max(share, 0), 2), 2)
    return loss if within.share[row] == 1 else f"{loss} ✗"


def _ranking(room: Room, found: Round) -> Section:
    overall, candidates = found.overall, found.candidates
    letters = {spec: f"\u00a0({tag})" for spec, tag in room.settings.tags.items()}
    rows = [
        [
            f"{place + 1}{letters.get(candidates.rules[row], '')}",
            candidates.sentences[row],
            percent(overall.share[row], 2),
            *(
                f"{each[row]:.3f}"
                for each in (overall.nash_accepting, overall.mean, overall.minimum)
            ),
            *(_kept(found, sector, row) for sector in found.sectors),
        ]
        for place, row in enumerate(found.leaders(RANKED))
    ]
    head = ["No.", "Rule", "Accept it", "Joint score", "Mean", "Lowest"]
    head += [f"Given up by {sector}" for sector in found.sectors]
    say = "Each sector counts equally." if found.by_sector else "Each person counts equally."
    key = (
        "Scores run from 0 to 1. The joint score is among those who accept the rule; the mean and "
        "lowest are over everyone. A sector gives up this much of its favourite's score; ✗ means "
        "that someone in it cannot accept the rule."
    )
    lead = "Rules are ranked by the share who accept them, then by how well they suit those who do."
    if not rows:
        return Section(
            TITLES["ranking"], "No one accepts any of the rules, so there is no ranking."
        )
    gives = shortlist.in_brief(room, found.leaders(RANKED))
    return Section(
        TITLES["ranking"],
        lead,
        [f"{say} {key}", *shortlist.caveats(room), *_by_heads(room, found)],
        tables=[Table("Ranking", head, rows, 2, gives)],
    )


def _spread(room: Room, found: Round) -> Section:
    name_of, objectives = room.name_of if room.settings.named else None, found.candidates.objectives
    weights = {sector: stances[..., 2].mean(axis=0) for sector, stances in found.stances.items()}
    labels = [lowered(found.candidates.indicators[name].label) for name in objectives]
    charts = [figures.spread(found, at, name_of) for at in range(len(objectives))]
    lead, apart = what_matters(labels, weights)
    return Section(TITLES["spread"], lead, [*filter(None, [apart, figures.SPREAD_KEY])], charts)


def history(room: Room) -> Table:
    rows = [
        [
            str(each.number),
            "None" if each.overall.best is None else room.candidates.sentences[each.overall.best],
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
    earlier, pair = held[-2], _pair(room, found, held[-2])
    before, after = (int(each.overall.unanimous.sum()) for each in (earlier, found))
    moved = sum(
        number in earlier.answers and answer.objectives != earlier.answers[number].objectives
        for number, answer in found.answers.items()
    )
    same = earlier.overall.best == found.overall.best
    change = f"rules acceptable to everyone went from {before:,} to {after:,}"
    if not (before or after):
        was, now = (percent(each.overall.share.max(), 2) for each in (earlier, found))
        change = (
            f"widest support {f'stayed at {now}' if was == now else f'went from {was} to {now}'}"
        )
    lead = (
        f"Since round {earlier.number}, {moved} of {len(found.answers)} changed their answers. The "
        f"{change}, and the first in the "
        f"ranking {'is the same' if same else 'changed'}."
    )
    if joined := len(set(found.answers) - set(earlier.answers)):
        lead += f" {joined} answered for the first time."
    shifts = Table(
        "The largest shifts",
        ["Sector", "What", "Typical answer"],
        shifts_between(earlier, found)[:RANKED],
        3,
    )
    charts = [figures.favourites(found, pair, earlier)] if pair else []
    firsts = plotted(room, [k.overall.best for k in (earlier, found) if k.overall.best is not None])
    notes = (
        [f"The old one gave {firsts[0]}; the new one gives {firsts[1]}."]
        if len(firsts) == 2 and not same
        else []
    )
    return Section(
        TITLES["movement"], lead, notes, charts=charts, tables=[shifts] if shifts.rows else []
    )
