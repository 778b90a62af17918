"""What each sector of a room has asked for, and how that has shifted."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from mse_core.reports.sections import Table
from mse_core.results import Floats
from mse_core.text.numbers import listing, lowered, percent
from mse_core.workshop.tally import Round

_SAME_WEIGHT = 1e-9


def _typical(found: Round, sector: str, at: int) -> list[str]:
    """A sector's median m, of those who set one, its median l and its mean share of weight."""
    name, stances = found.candidates.objectives[at], found.stances[sector][:, at]
    show, axis = found.candidates.indicators[name].show, found.common.axis(name)
    m, enough, weight = stances.T
    enough = np.minimum(enough, found.highest_step(at))
    limit = show(axis.natural(np.median(m[m > 0]))) if m.any() else "no limit"
    if m.any() and not m.all():
        limit += f" (set by {(m > 0).sum()} of {len(m)})"
    return [limit, show(axis.natural(np.median(enough))), percent(round(weight.mean(), 2))]


def preferences_by_sector(found: Round) -> Table:
    rows = [
        [
            f"{sector} ({len(numbers)})",
            found.candidates.indicators[name].label,
            *_typical(found, sector, at),
        ]
        for sector, numbers in found.sectors.items()
        for at, name in enumerate(found.candidates.objectives)
    ]
    head = [
        "Sector (people)",
        "Objective",
        "Worst acceptable (median)",
        "Enough (median)",
        "Mean weight",
    ]
    return Table(f"Preferences by sector, round {found.number}", head, rows, 2)


def what_matters(labels: list[str], weights: Mapping[str, Floats]) -> tuple[str, str]:
    """Overall, and where sectors differ, from their weights[objective]. Ties are all named."""

    def highest(values: Floats) -> list[str]:
        return list(compress(labels, values > values.max() - _SAME_WEIGHT))

    first = highest(np.mean(list(weights.values()), axis=0))
    lead = f"On average, {listing(first)} {'matters' if len(first) == 1 else 'matter'} most."
    if len(first) == len(labels):
        lead = "On average, every objective matters equally."
    keenest: dict[str, list[str]] = {}
    for sector, own in weights.items():
        if (top := highest(own)) != first and len(top) < len(labels):
            keenest.setdefault(listing(top), []).append(sector)
    return lead, " ".join(f"For {listing(who)} it is {top}." for top, who in keenest.items())


def _weights_given(found: Round, sector: str, name: str) -> list[float]:
    return sorted(found.answers[number].objectives[name].weight for number in found.sectors[sector])


def shifts_between(earlier: Round, found: Round) -> list[list[str]]:
    """What changed in each sector's typical answer: limits first, and each kind largest first."""
    shifts = []
    for sector in (each for each in found.sectors if each in earlier.sectors):
        for at, name in enumerate(found.candidates.objectives):
            was, now = _typical(earlier, sector, at), _typical(found, sector, at)
            before, after = (each.stances[sector][:, at].mean(axis=0) for each in (earlier, found))
            label, kinds = lowered(found.candidates.indicators[name].label), ["Limit on", "Enough"]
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
