"""What each sector of a room has asked for, how that has shifted, and what it gives up."""

from itertools import compress

import numpy as np

from mse_core.reports.sections import Table
from mse_core.text.language import tr
from mse_core.text.numbers import listing, lowered, percent
from mse_core.text.sentences import told_apart
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.tally import Round


def limit_of(rules: RoomRules, found: Round, sector: str, at: int) -> str:
    """The median m of those who have set one. Empty if no one has."""
    name, m = found.candidates.objectives[at], found.stances[sector][:, at, 0]
    if not m.any():
        return ""
    indicator, amount = rules.indicators[name], found.common.axis(name).natural(np.median(m[m > 0]))
    return f"{'≥' if indicator.better == 'more' else '≤'}\u00a0{indicator.brief(amount)}"


def _typical(rules: RoomRules, found: Round, sector: str, at: int) -> list[str]:
    """A sector's limit, its median l and its mean share of weight."""
    name, (m, enough, weight) = found.candidates.objectives[at], found.stances[sector][:, at].T
    wanted = found.common.axis(name).natural(np.median(np.minimum(enough, found.highest_step(at))))
    limit = limit_of(rules, found, sector, at) or tr("none")
    if m.any() and not m.all():
        limit += f" ({(m > 0).sum()}/{len(m)})"
    return [limit, rules.indicators[name].brief(wanted), percent(round(weight.mean(), 2))]


def preferences_by_sector(rules: RoomRules, found: Round) -> Table:
    rows = [
        [
            f"{sector} ({len(people)})",
            rules.indicators[name].label,
            *_typical(rules, found, sector, at),
        ]
        for sector, people in found.sectors.items()
        for at, name in enumerate(found.candidates.objectives)
    ]
    head = [
        tr("Sector"),
        tr("Objective"),
        tr("Limit (median of those who set one)"),
        tr("Enough (median)"),
        tr("Mean weight"),
    ]
    return Table(tr("Round {number}", number=found.number), head, rows, 2)


def _weights_given(found: Round, sector: str, name: str) -> list[float]:
    return sorted(found.answers[number].objectives[name].weight for number in found.sectors[sector])


def shifts_between(rules: RoomRules, earlier: Round, found: Round) -> list[list[str]]:
    """What changed in each sector's typical answer: limits first, and each kind largest first."""
    shifts = []
    for sector in (each for each in found.sectors if each in earlier.sectors):
        for at, name in enumerate(found.candidates.objectives):
            was, now = (_typical(rules, each, sector, at) for each in (earlier, found))
            before, after = (each.stances[sector][:, at].mean(axis=0) for each in (earlier, found))
            label = rules.indicators[name].label
            kinds = [label, tr("{label}: enough", label=label)]
            # One weight's change moves every other's share, which is no change of opinion.
            if _weights_given(earlier, sector, name) != _weights_given(found, sector, name):
                kinds.append(tr("{label}: weight", label=label))
            shifts += [
                (k > 0, -abs(after[k] - before[k]), [sector, what, was[k], now[k]])
                for k, what in enumerate(kinds)
                if was[k] != now[k]
            ]
    return [row for *_, row in sorted(shifts)]


def _sacrifice(rules: RoomRules, found: Round, sector: str, spec: str) -> str:
    """What a sector gives up under a rule, against its favourite."""
    favourite, stances, rule = (
        found.within[sector].best,
        found.stances[sector],
        rules.valuation([spec]),
    )
    if against := int((~found.accepting(rule.index)[sector]).sum()):
        short = stances[..., 0].max(axis=0) > rule.index[:, 0]
        labels = listing(
            [lowered(each.label) for each in compress(rule.objectives.values(), short)]
        )
        return tr(
            "{against} of {total} cannot accept it, on {labels}.",
            against=against,
            total=len(stances),
            labels=labels,
        )
    gaps = np.zeros(1)
    if favourite is not None:
        gaps = stances[..., 2].mean(axis=0) * (found.common.index[:, favourite] - rule.index[:, 0])
    if not gaps.max() > 0:
        return tr("Nothing, against their favourite.")
    name, indicator = list(rule.objectives.items())[int(np.argmax(gaps))]
    here, there = told_apart(
        rule.column(name)[0], float(found.common.column(name)[favourite]), indicator.unit
    )
    return tr(
        "{label}: {here}, against {there} in their favourite.",
        label=indicator.label,
        here=here,
        there=there,
    )


def sacrifices(rules: RoomRules, found: Round, spec: str, letter: str) -> Table:
    rows = [[sector, _sacrifice(rules, found, sector, spec)] for sector in found.sectors]
    title = tr(
        "What each sector gives up under {rule}, by its answers in round {number}",
        rule=letter,
        number=found.number,
    )
    return Table(title, ["", ""], rows, 2)
