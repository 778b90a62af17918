"""Results for one scenario, with the index scale that goes with them."""

from dataclasses import dataclass

import numpy as np

from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.lazy import cached_property
from mse_core.preferences import Preferences
from mse_core.results import Ints, Results
from mse_core.simulation.experiment import Experiment


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A set of candidate rules, ready to be valued."""

    results: Results
    experiment: Experiment | None = None
    """What produced the results, unless they were imported."""

    @cached_property
    def scale(self) -> Scale:
        return Scale.of(self.results)

    @cached_property
    def specs(self) -> list[str]:
        return self.results.rules["rule"].tolist()

    @cached_property
    def rows(self) -> dict[str, int]:
        return {spec: row for row, spec in enumerate(self.specs)}

    @cached_property
    def families(self) -> dict[str, Ints]:
        """The positions of each family's rules."""
        column = self.results.rules["family"].to_numpy()
        return {name: np.flatnonzero(column == name) for name in dict.fromkeys(column)}

    def value(self, preferences: Preferences) -> Valuation:
        return Valuation(self.results, preferences, self.scale)
