"""Rules that really differ in outcome, and the near-copies that fold under them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.decision.valuation import Valuation
from mse_core.results import Floats, Ints

ALIKE = 0.1
"""Near-copies are within this share of the span on every objective."""
_DIFFERENT = (0.25, ALIKE)
_LEAST_SPAN = 0.25
_CLEAR_LEAD = 0.015
"""On the index."""


@dataclass(frozen=True)
class Trade:
    """The objectives on which a rule gains most and loses most against another, if it does."""

    gain: str | None
    loss: str | None


def _spans(valuation: Valuation) -> Floats:
    """[objective]: the index's range among the rules that can win.

    It is at least a quarter of the range among all, or trifles would pass for differences.
    """
    index, known = valuation.index, ~valuation.missing

    def span(rows: np.ndarray) -> Floats:
        return np.ptp(index[:, rows], axis=1) if rows.any() else np.zeros(len(index))

    spans = np.maximum(span(valuation.eligible), _LEAST_SPAN * span(known))
    return np.where(spans > 0, spans, 1.0)


def outcomes(valuation: Valuation) -> Floats:
    """[objective, rule]: indices on which a difference of 1 is each objective's whole span."""
    return valuation.index / _spans(valuation)[:, None]


def near_copies(points: Floats, rows: Ints, row: int) -> Ints:
    """Those of `rows` that are near-copies of one rule, itself among them."""
    return rows[np.abs(points[:, rows] - points[:, [row]]).max(axis=0) <= ALIKE]


def fold(points: Floats, ranked: Ints, first: Sequence[int] = ()) -> dict[int, Ints]:
    """Each leader, in order, with its near-copies. The `first` rules lead, whatever their rank."""
    folded, rest = {}, ranked[~np.isin(ranked, first)]
    leaders = [row for row in first if row in ranked]
    while leaders or len(rest):
        leader = leaders.pop(0) if leaders else int(rest[0])
        near = np.abs(points[:, rest] - points[:, [leader]]).max(axis=0) <= ALIKE
        folded[leader], rest = rest[near & (rest != leader)], rest[~near]
    return {row: folded[row] for row in ranked.tolist() if row in folded}


def different(points: Floats, ranked: Ints, count: int) -> list[int]:
    """The first rule, and then the best-ranked that differ from all before and gain on them.

    If none differs much, one that differs a little will do; and then one that gains nothing.
    """
    chosen, rest = ranked[:1].tolist(), points[:, ranked]
    while 0 < len(chosen) < count:
        gaps = rest[:, None] - points[:, chosen, None]
        apart, ahead = np.abs(gaps).max(axis=0).min(axis=0), gaps.max(axis=0).min(axis=0)
        tests = [*((apart > each) & (ahead > 0.6 * each) for each in _DIFFERENT), apart > ALIKE]
        if (passing := next((each for each in tests if each.any()), None)) is None:
            break
        chosen.append(int(ranked[passing.argmax()]))
    return chosen


def trade(among: Valuation, rule: Valuation, best: int) -> Trade:
    """Of the one rule in `rule`, against the best of the candidates.

    An objective of which both rules give enough is named only if there is no other to name.
    """
    gaps = np.nan_to_num((rule.index[:, 0] - among.index[:, best]) / _spans(among))
    counts = (rule.parts[:, 0] != among.parts[:, best]) & (among.weights > 0)

    def largest(gaps: Floats) -> str | None:
        real = gaps > 0.01
        at = np.lexsort((gaps, counts, real))[-1]
        return list(among.objectives)[at] if real[at] else None

    return Trade(largest(gaps), largest(-gaps))


def strengths(valuation: Valuation) -> list[str | None]:
    """For each of a few rules, the first objective on which it clearly beats all the others."""
    found: list[str | None] = [None] * len(valuation.missing)
    for name, index in zip(valuation.objectives, np.nan_to_num(valuation.index), strict=True):
        *others, first = np.argsort(index)
        if others and index[first] - index[others[-1]] >= _CLEAR_LEAD:
            found[first] = found[first] or name
    return found
