"""Find someone's weights from which of two real rules they would rather have."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from mse_core.decision import weightless
from mse_core.decision.options import ALIKE, outcomes
from mse_core.decision.valuation import Valuation
from mse_core.results import Bools, Floats, Ints

QUESTIONS = 6
_DRAWS = 1000
_SLIP = 0.1
"""How often someone is taken to choose the rule that they like less."""
_MOST_RULES = 24
_MOST_SCORES, _FEWEST = 250_000, 100
"""Among very many rules, fewer weightings are tried to find those worth asking about."""
_WORTH_ASKING = 0.03
"""A question must leave at least this much of the belief on each side."""

Choice = tuple[int, int, bool]
"""Two rules, and whether the first was preferred. If not, neither was."""


@cache
def _weights(objectives: int) -> Floats:
    return np.random.default_rng(0).dirichlet(np.ones(objectives), _DRAWS)


@dataclass(frozen=True, eq=False)
class Elicitation:
    """Among the rules that meet one person's limits, and win under some weights."""

    parts: Floats
    """[objective, rule], for every rule."""
    rows: Ints
    pairs: Ints
    """[2, pair]: places among `rows`, of rules that clearly differ."""

    @classmethod
    def of(cls, valuation: Valuation) -> Self:
        able = np.flatnonzero(valuation.acceptable & valuation.on_frontier)
        drawn = _weights(len(valuation.parts))[: max(_MOST_SCORES // max(len(able), 1), _FEWEST)]
        winners = weightless.winners(valuation.parts[:, able], drawn, False)
        found, wins = np.unique(winners[winners >= 0], return_counts=True)
        rows = able[found[np.argsort(-wins, kind="stable")[:_MOST_RULES]]]
        points, pairs = outcomes(valuation)[:, rows], np.array(np.triu_indices(len(rows), 1))
        apart = np.abs(points[:, pairs[0]] - points[:, pairs[1]]).max(axis=0, initial=0) > ALIKE
        return cls(valuation.parts, rows, pairs[:, apart])

    def _scores(self, rows: Sequence[int] | Ints) -> Floats:
        return weightless.scores(self.parts[:, rows], _weights(len(self.parts)), False)

    def _first_wins(self) -> Bools:
        """[pair, weighting]"""
        scores = np.ascontiguousarray(self._scores(self.rows).T, dtype=np.float32)
        return scores[self.pairs[0]] > scores[self.pairs[1]]

    def _belief(self, choices: Sequence[Choice]) -> Floats:
        belief = np.ones(_DRAWS)
        for chosen, other, _ in filter(lambda each: each[2], choices):
            first, second = self._scores([chosen, other]).T
            belief *= np.where(first > second, 1 - _SLIP, _SLIP)
        return belief / belief.sum()

    def weights(self, choices: Sequence[Choice]) -> Floats:
        """They add up to 1, and are equal until a choice has been made."""
        if not any(each[2] for each in choices):
            return np.full(len(self.parts), 1 / len(self.parts))
        return self._belief(choices) @ _weights(len(self.parts))

    def question(self, choices: Sequence[Choice]) -> tuple[int, int] | None:
        """The pair, not yet asked, that splits the belief most evenly."""
        if len(choices) >= QUESTIONS:
            return None
        asked = [{a, b} for a, b, _ in choices]
        for_first = np.einsum("pd,d->p", self._first_wins(), self._belief(choices))
        for at in np.argsort(np.abs(for_first - 0.5), kind="stable"):
            first, second = self.rows[self.pairs[:, at]].tolist()
            if abs(for_first[at] - 0.5) < 0.5 - _WORTH_ASKING and {first, second} not in asked:
                return first, second
        return None
