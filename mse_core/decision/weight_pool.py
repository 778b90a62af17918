"""The weights map and acceptability, for a pool of rules under someone's thresholds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.decision import weightless
from mse_core.decision.valuation import Valuation
from mse_core.results import Floats, Ints

_STEPS = 40


@dataclass(frozen=True)
class Pool:
    """The rules that can win, with their part-utilities [objective, rule]."""

    specs: list[str]
    objectives: dict[str, str]
    """Labels by id."""
    parts: Floats
    additive: bool

    def weights_map(self, three: Sequence[str]) -> tuple[Floats, Ints]:
        """Weightings of three objectives and the winner of each. The others keep only their m."""
        weights, rows = weightless.triangle(_STEPS), [list(self.objectives).index(n) for n in three]
        return weights, weightless.winners(self.parts[rows], weights, self.additive)

    def acceptability(self) -> weightless.Acceptability:
        return weightless.acceptability(self.parts, self.additive)


def pool_of(valuations: Sequence[Valuation]) -> Pool:
    """Methods without weights are replaced by the multiplicative one. A rule counts once."""
    columns: dict[str, Floats] = {}
    for given in valuations:
        preferences = given.preferences
        if not preferences.weighs:
            equal = {k: v.model_dump() | {"weight": 1} for k, v in preferences.objectives.items()}
            preferences = preferences.changed(method="multiplicative", objectives=equal)
        valuation = Valuation(given.results, preferences, given.scale)
        specs = valuation.results.rules["rule"].to_numpy()[valuation.eligible]
        columns.update(zip(specs, valuation.parts.T[valuation.eligible], strict=True))
    labels = {name: each.label for name, each in valuation.objectives.items()}
    parts = np.array(list(columns.values())).reshape(-1, len(labels)).T.copy()
    return Pool(list(columns), labels, parts, valuation.method.compensates)
