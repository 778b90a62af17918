"""A room's opinions in plain HTML, which scales from a wall to a sheet of paper."""

from typing import Any

import numpy as np
from markupsafe import Markup

from mse_core.figures.card import Card, badge, macros
from mse_core.figures.style import letter_colour
from mse_core.reports.sector_preferences import limit_of, shifts_between
from mse_core.text.language import tr, translated
from mse_core.text.numbers import number, percent
from mse_core.workshop.progress import progress_of
from mse_core.workshop.room import RATINGS, Room
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.tally import Rated, Round

_MOST_NAMES = 12
_MOST_COLUMNS = 6
_MOST_SHIFTS = 5


def _draw() -> Any:
    return macros("mse_core.reports", "drawings.html")


def gap(rules: RoomRules, found: Round, compromise: Card) -> Markup:
    """What suits each sector on the objective that divides them. Better is to the right."""
    divide = found.divide
    indicator, values = rules.indicators[divide.objective], found.common.column(divide.objective)
    worst, best = (values.min(), values.max())[:: indicator.sign]

    def place(value: float) -> float:
        return round(float(100 * (value - worst) / ((best - worst) or 1)), 1)

    rows = [
        {
            "sector": sector,
            "span": list(map(place, divide.ranges.get(sector, ()))),
            "favourite": None if within.best is None else place(values[within.best]),
        }
        for sector, within in found.within.items()
    ]
    band = [(place(value), indicator.brief(value)) for value in divide.gap or ()]
    at = place(values[found.candidates.evaluation.rows[compromise.spec]])
    mark = {"at": at, "badge": badge(compromise.letter), "colour": letter_colour(compromise.letter)}
    return _draw().gap(indicator.label, [*map(indicator.brief, (worst, best))], rows, band, mark)


def accepted_by(rules: RoomRules, found: Round, spec: str) -> dict[str, tuple[int, int]]:
    """In each sector: how many accept a rule, and how many have answered."""
    accepting = found.accepting(rules.valuation([spec]).index)
    return {sector: (int(each.sum()), len(each)) for sector, each in accepting.items()}


def accept_it(rules: RoomRules, found: Round, spec: str) -> str:
    heads = sum(done for done, _ in accepted_by(rules, found, spec).values())
    return tr("{heads} of {total} accept", heads=number(heads), total=number(len(found.answers)))


def acceptance(rules: RoomRules, found: Round, spec: str) -> Markup:
    rows = [(sector, *each, "") for sector, each in accepted_by(rules, found, spec).items()]
    return _draw().heads(accept_it(rules, found, spec), rows)


def attendance(room: Room) -> Markup:
    """Who has answered, or before the first round, joined."""
    rows, asked = [], room.settings.round or room.settings.phase == "vote"
    for sector in room.settings.sectors:
        people = [k for k, each in room.present.items() if each.sector == sector]
        done = [k for k in people if not asked or progress_of(room, k) == "answered"]
        named = room.settings.named and len(people) <= _MOST_NAMES
        names = (
            ", ".join(f"{'●' if k in done else '○'}\u00a0{room.name_of(k)}" for k in people)
            if named
            else ""
        )
        rows.append((sector, len(done), len(people), names))
    return _draw().heads("", rows)


def wants(rules: RoomRules, found: Round) -> Markup:
    """Each sector's mean weights as dots, with its typical limits. Only the heaviest, of many."""
    weights = np.array([each[..., 2].mean(axis=0) for each in found.stances.values()])
    shown = np.sort(np.argsort(-weights.max(axis=0), kind="stable")[:_MOST_COLUMNS]).tolist()
    sizes = np.sqrt(weights / weights.max()).round(2)
    rows = [
        (
            sector,
            [(size[k], percent(share[k], 2), limit_of(rules, found, sector, k)) for k in shown],
        )
        for sector, share, size in zip(found.sectors, weights, sizes, strict=True)
    ]
    return _draw().wants(
        [rules.indicators[found.candidates.objectives[k]].label for k in shown], rows
    )


def shifts(rules: RoomRules, earlier: Round, found: Round) -> Markup:
    return _draw().shifts(shifts_between(rules, earlier, found)[:_MOST_SHIFTS])


def ratings(rated: Rated) -> Markup:
    """A bar of the say. What is left blank did not rate the rule."""
    shares = [*rated.shares.round(4).tolist(), round(1 - rated.shares.sum(), 4)]
    counts = zip(RATINGS, rated.counts, strict=True)
    return _draw().ratings(shares, "; ".join(f"{translated(k)}: {n}" for k, n in counts))


def rating_key() -> Markup:
    return _draw().rating_key([tr("No"), tr("Can live with"), tr("Yes"), tr("Strong yes")])
