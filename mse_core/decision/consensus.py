"""One ranking from many people's preferences."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.decision.relaxation import Threshold, thresholds
from mse_core.decision.valuation import Valuation
from mse_core.lazy import cached_property
from mse_core.preferences import Preferences
from mse_core.results import Bools, Floats, Ints

_AT_ONCE = 25


@dataclass(frozen=True, eq=False)
class Opinion:
    """What one person makes of each rule."""

    utility: Floats
    acceptable: Bools

    @classmethod
    def of(cls, valuation: Valuation) -> "Opinion":
        return cls(np.where(valuation.allowed, valuation.utility, 0.0), valuation.acceptable)


def voting_weights(sectors: Sequence[str], by_sector: bool) -> Floats:
    """Each person's share of the say: equal for each sector, or for each person."""
    heads = Counter(sectors)
    shares = np.array([1 / heads[sector] if by_sector else 1.0 for sector in sectors])
    return shares / shares.sum()


@dataclass(frozen=True, eq=False)
class Consensus:
    """Arrays run over rules."""

    share: Floats
    """Of the say held by those who find the rule acceptable."""
    mean: Floats
    minimum: Floats
    nash: Floats
    """The geometric mean over everyone."""
    nash_accepting: Floats
    """The geometric mean over those who accept the rule."""

    @cached_property
    def order(self) -> Ints:
        return np.lexsort((-self.nash_accepting, -self.share))

    @cached_property
    def best(self) -> int | None:
        """The first rule in the order whose utility is not zero."""
        scoring = self.order[self.nash_accepting[self.order] > 0]
        return int(scoring[0]) if len(scoring) else None

    @property
    def unanimous(self) -> Bools:
        return self.share == 1


def consensus(opinions: Sequence[Opinion], say: Floats) -> Consensus:
    share, mean, logs, logs_accepting = np.zeros((4, len(opinions[0].utility)))
    minimum = np.full_like(share, np.inf)
    for first in range(0, len(opinions), _AT_ONCE):
        some, weights = opinions[first : first + _AT_ONCE], say[first : first + _AT_ONCE]
        utility = np.array([each.utility for each in some])
        accepts = np.array([each.acceptable for each in some])
        with np.errstate(divide="ignore"):  # no geometric mean can take in a zero or a loss
            log_utility = np.log(np.maximum(utility, 0))
        logs += np.einsum("p,pr->r", weights, log_utility)
        logs_accepting += np.einsum("p,pr->r", weights, np.where(accepts, log_utility, 0.0))
        share += np.einsum("p,pr->r", weights, accepts)
        mean += np.einsum("p,pr->r", weights, utility)
        np.minimum(minimum, utility.min(axis=0), out=minimum)
    accepting = np.exp(logs_accepting / np.where(share > 0, share, 1)) * (share > 0)
    return Consensus(share.round(12), mean, minimum, np.exp(logs), accepting)


def strictest(everyone: Iterable[Preferences]) -> Preferences:
    """Preferences that accept just the rules that everyone accepts."""
    objectives: dict[str, dict[str, object]] = {}
    highest: dict[str, float] = {}
    require: dict[str, None] = {}
    for preferences in everyone:
        require |= dict.fromkeys(preferences.require)
        for name, each in preferences.objectives.items():
            m = each.m if preferences.weighs else 0.0
            if m > highest.get(name, -1.0):
                highest[name], objectives[name] = m, {"m": m, "better": each.better}
    return Preferences.model_validate({"objectives": objectives, "require": list(require)})


def conflict(common: Valuation) -> list[Threshold]:
    """Thresholds that no rule meets together, though without any one of them some rule does."""
    if common.acceptable.any():
        return []
    clash = list(thresholds(common))
    for candidate in list(clash):
        rest = [each for each in clash if each is not candidate]
        if not np.all([~common.missing, *(each.shortfall <= 0 for each in rest)], axis=0).any():
            clash = rest
    return clash


def conflicting_pair(common: Valuation) -> tuple[str, str] | None:
    """Two objectives of a conflict, which are the ones to plot."""
    held = {each.indicator for each in conflict(common)}
    names = [name for name in common.objectives if name in held]
    return (names[0], names[1]) if len(names) > 1 else None


@dataclass(frozen=True)
class Divide:
    """The objective on which groups are furthest apart."""

    objective: str
    ranges: dict[str, tuple[float, float]]
    """For each group that accepts any rule: the worst and best value among those that suit it."""

    gap: tuple[float, float] | None
    """The values between which no rule suits both of the furthest groups."""

    @property
    def sides(self) -> list[str]:
        """The groups whose ranges end at the gap."""
        ends = self.gap or ()
        return [k for k, (low, high) in self.ranges.items() if high in ends[:1] or low in ends[1:]]


def divide(valuation: Valuation, groups: Mapping[str, Consensus]) -> Divide:
    """A rule suits a group if as many of them accept it as accept any."""
    suits = {k: each.share == each.share.max() for k, each in groups.items() if each.share.any()}
    found = []
    for name, indicator in valuation.objectives.items():
        values, sign = valuation.signed(name), indicator.sign
        ends = {k: (values[rows].min(), values[rows].max()) for k, rows in suits.items()}
        lows, highs = zip(*ends.values(), strict=True) if ends else ((0.0,), (0.0,))
        gap = (sign * min(highs), sign * max(lows)) if max(lows) > min(highs) else None
        ranges = {k: (sign * low, sign * high) for k, (low, high) in ends.items()}
        width = (max(lows) - min(highs)) / np.ptp(values) if np.ptp(values) else -1
        limited = valuation.preferences.objectives[name].m > 0
        found.append(((limited and gap is not None, width), Divide(name, ranges, gap)))
    return max(found, key=lambda each: each[0])[1]
