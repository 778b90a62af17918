"""What a room's answers and votes add up to."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from cachetools import LRUCache, cached

from mse_core.decision.consensus import (
    Consensus,
    Divide,
    Opinion,
    consensus,
    divide,
    voting_weights,
)
from mse_core.decision.options import different, outcomes
from mse_core.decision.relaxation import Threshold, least_conceded, missed_by
from mse_core.decision.valuation import Valuation
from mse_core.lazy import cached_property
from mse_core.preferences import Preferences
from mse_core.results import Bools, Floats, Ints
from mse_core.workshop.candidates import Candidates
from mse_core.workshop.room import RATINGS, Answer, Room

_OPTIONS = 3
_STATED = attrgetter("m", "l", "weight")
_KEPT_BYTES = 250_000_000


def valuation_of(candidates: Candidates, objectives: dict) -> Valuation:
    return Valuation(
        candidates.evaluation.results, Preferences(objectives=objectives), candidates.scale
    )


def highest_step(index: Floats) -> int:
    """In hundredths: the last step of a slider that some rule reaches."""
    return int(round(100 * index.max(), 9))


def _stances(candidates: Candidates, answer: Answer) -> tuple[tuple[float, float, float], ...]:
    return tuple(map(_STATED, map(answer.objectives.__getitem__, candidates.objectives)))


def answer_key(candidates: Candidates, answer: Answer) -> Hashable:
    return candidates.evaluation, _stances(candidates, answer)


@cached(
    LRUCache(_KEPT_BYTES, getsizeof=lambda opinion: opinion.utility.nbytes + 30_000),
    key=lambda candidates, answer, *_: answer_key(candidates, answer),
    lock=threading.Lock(),
)
def opinion_of(candidates: Candidates, answer: Answer, valued: Valuation | None = None) -> Opinion:
    return Opinion.of(valued or own_valuation(candidates, answer))


def count_acceptable(candidates: Candidates, answer: Answer) -> int:
    """As the opinion would give, without the cost of valuing the rules."""
    index = candidates.evaluation.results.remember(
        "plain index",
        lambda: valuation_of(candidates, {k: {} for k in candidates.objectives}).index,
    )
    least = np.array([[answer.objectives[name].m] for name in candidates.objectives])
    return int(np.count_nonzero((index >= least).all(axis=0)))


def own_valuation(candidates: Candidates, answer: Answer) -> Valuation:
    return valuation_of(
        candidates, {name: answer.objectives[name] for name in candidates.objectives}
    )


@dataclass(frozen=True, eq=False)
class Round:
    """The answers that stood at the end of a round, or stand now. There is at least one."""

    number: int
    candidates: Candidates
    answers: dict[int, Answer]
    sectors: dict[str, list[int]]
    """The numbers of those with an answer, in each sector that has any."""
    by_sector: bool

    @cached_property
    def _opinions(self) -> dict[int, Opinion]:
        return {k: opinion_of(self.candidates, answer) for k, answer in self.answers.items()}

    def _agreed(self, sectors: dict[str, list[int]]) -> Consensus:
        members = [(sector, number) for sector, numbers in sectors.items() for number in numbers]
        opinions = [self._opinions[number] for _, number in members]
        return consensus(
            opinions, voting_weights([sector for sector, _ in members], self.by_sector)
        )

    @cached_property
    def overall(self) -> Consensus:
        return self._agreed(self.sectors)

    @cached_property
    def within(self) -> dict[str, Consensus]:
        """Each sector by itself. Its best rule is its favourite."""
        return {sector: self._agreed({sector: numbers}) for sector, numbers in self.sectors.items()}

    @cached_property
    def stances(self) -> dict[str, Floats]:
        """For each sector: [person, objective, (m, l, share of their weight)]."""
        found = {}
        for sector, numbers in self.sectors.items():
            stances = np.array(
                [_stances(self.candidates, self.answers[number]) for number in numbers]
            )
            stances[..., 2] /= stances[..., 2].sum(axis=1, keepdims=True)
            found[sector] = stances
        return found

    @cached_property
    def common(self) -> Valuation:
        """With each objective's highest m, so that it accepts just what everyone accepts."""
        highest = np.concatenate(list(self.stances.values()))[..., 0].max(axis=0).tolist()
        names = self.candidates.objectives
        return valuation_of(
            self.candidates, {k: {"m": m} for k, m in zip(names, highest, strict=True)}
        )

    @cached_property
    def easing(self) -> tuple[int, list[Threshold]] | None:
        """If no rule suits everyone, the nearest and the limits that it misses."""
        if self.common.acceptable.any():
            return None
        least = np.concatenate(list(self.stances.values()))[..., 0]
        row = least_conceded(self.common.index, least, self.say, self.candidates.risky)
        return row, missed_by(self.common, row)

    @property
    def compromise(self) -> int | None:
        return self.easing[0] if self.easing else None

    @cached_property
    def heads(self) -> Ints:
        """[rule]: how many people accept it."""
        each = [self.within[name].share * len(numbers) for name, numbers in self.sectors.items()]
        return np.sum(each, axis=0).round().astype(np.intp)

    @property
    def most_accepted(self) -> int | None:
        """The rule that most people accept, if more do than accept the one ranked first."""
        order, first = self.overall.order, self.overall.best
        row = int(order[np.argmax(self.heads[order])])
        return row if first is not None and self.heads[row] > self.heads[first] else None

    @cached_property
    def divide(self) -> Divide:
        return divide(self.common, self.within)

    @cached_property
    def options(self) -> list[str]:
        """Rules that differ. While none suits all: the compromise, and the sides that it joins."""
        order = np.array(self.leaders(len(self.candidates.rules)), dtype=np.intp)
        scored = self.common
        if self.compromise is not None:
            favourites = [self.within[k].best for k in (*self.divide.sides, *self.within)]
            first = [row for row in (self.compromise, *favourites) if row is not None]
            order = np.r_[first, order].astype(np.intp)
            scored = valuation_of(self.candidates, {k: {} for k in self.candidates.objectives})
        return [self.candidates.rules[row] for row in different(outcomes(scored), order, _OPTIONS)]

    def accepting(self, index: Floats) -> dict[str, Bools]:
        """For each sector, [person, rule]: who accepts rules with this index[objective, rule]."""
        return {k: np.asarray((v[..., :1] <= index).all(axis=1)) for k, v in self.stances.items()}

    @cached_property
    def say(self) -> Floats:
        """[person], sector by sector."""
        return voting_weights([k for k, each in self.sectors.items() for _ in each], self.by_sector)

    def leaders(self, most: int) -> list[int]:
        """The first in the ranking. Rules that no one accepts have no order, and are left out."""
        first = self.overall.order[:most]
        return first[self.overall.share[first] > 0].tolist()

    def highest_step(self, at: int) -> float:
        """The index at the far end of a phone's slider. An l beyond it is shown as this."""
        return highest_step(self.common.index[at]) / 100


_rounds: LRUCache[object, Round] = LRUCache(40)
_lock = threading.Lock()


def round_of(room: Room, number: int) -> Round | None:
    """None until someone has answered."""
    answers, sectors = room.standing(number), {name: list[int]() for name in room.settings.sectors}
    for each in answers:
        sectors[room.participants[each].sector].append(each)
    sectors = {name: numbers for name, numbers in sectors.items() if numbers}
    if not answers:
        return None
    found = Round(number, room.candidates, answers, sectors, room.settings.by_sector)
    with _lock:
        kept = _rounds.get(key := (room.candidates.evaluation, number))
        if kept and (kept.sectors, kept.by_sector, kept.answers) == (
            sectors,
            found.by_sector,
            answers,
        ):
            return kept
        _rounds[key] = found
    return found


def rounds(room: Room) -> list[Round]:
    found = (round_of(room, number) for number in range(1, room.settings.round + 1))
    return [each for each in found if each]


@dataclass(frozen=True)
class Rated:
    rule: str
    counts: list[int]
    """People, for each rating."""
    shares: Floats
    """Of the say, for each rating."""
    skipped: int
    """People who rated other rules, but not this one."""

    @property
    def can_live_with(self) -> float:
        return round(float(self.shares[1:].sum()), 12)

    @property
    def support(self) -> float:
        return round(float(self.shares @ np.arange(len(RATINGS))), 12)


def voters(room: Room) -> list[int]:
    """Those who have rated at least one rule of the shortlist."""
    shortlist = set(room.settings.shortlist)
    return [n for n in room.present if n in room.votes and shortlist & set(room.votes[n].ratings)]


def vote_result(room: Room) -> list[Rated]:
    """The shortlist, by the share who can live with each rule and then by mean rating.

    Every share is of all voters, so a rule gains nothing from being skipped.
    """
    numbers, rated, skipped = voters(room), [], len(RATINGS)
    sectors = [room.participants[number].sector for number in numbers]
    say = voting_weights(sectors, room.settings.by_sector) if numbers else None
    for rule in room.settings.shortlist:
        ratings = np.array([room.votes[n].ratings.get(rule, skipped) for n in numbers], np.intp)
        counts, shares = (np.bincount(ratings, each, skipped + 1) for each in (None, say))
        rated.append(
            Rated(
                rule,
                counts[:skipped].tolist(),
                shares[:skipped].astype(np.float64),
                int(counts[skipped]),
            )
        )
    return sorted(rated, key=lambda each: (-each.can_live_with, -each.support))
