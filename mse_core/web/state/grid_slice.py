"""A slice through one family's grid: up to two parameters shown, the rest fixed or optimised."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from mse_core.errors import Strict
from mse_core.lazy import cached_property
from mse_core.preferences import Number, Preferences
from mse_core.results import Floats, Ints
from mse_core.sources.evaluation import Evaluation


class SliceChoice(Strict):
    """What the user asked to see. Whatever does not apply to the family falls back to a default."""

    family: str | None = None
    leading: str | None = None
    """The best rule's family when the page opened, for while none is chosen."""
    x: str | None = None
    y: str | None = None
    measure: str = "conditional_utility"
    fixed: dict[str, Number | None] = Field(default_factory=dict, max_length=50)
    fitted: bool = False
    """Whether the scales cover only the leading rules."""


@dataclass(frozen=True, eq=False)
class Slice:
    evaluation: Evaluation
    choice: SliceChoice
    usual: Preferences
    """Unless the choice names a family, that of the best rule by these is shown."""

    @cached_property
    def grids(self) -> dict[str, dict[str, Floats]]:
        """For each family that has any, the values of each numeric parameter that varies."""

        def compute() -> dict[str, dict[str, Floats]]:
            numeric = self.evaluation.results.rules.select_dtypes("number")
            grids = {}
            for family, rows in self.evaluation.families.items():
                values = {str(k): np.unique(v.dropna()) for k, v in numeric.iloc[rows].items()}
                names = sorted(values, key=self.evaluation.specs[rows[0]].rpartition(":")[2].find)
                grids[family] = {name: values[name] for name in names if len(values[name]) > 1}
            return {family: axes for family, axes in grids.items() if axes}

        return self.evaluation.results.remember("grids", compute)

    @cached_property
    def family(self) -> str:
        for name in (self.choice.family, self.choice.leading):
            if name in self.grids:
                return name

        def compute() -> str:
            ranks = self.evaluation.value(self.usual).ranks
            return min(self.grids, key=lambda name: ranks[self.evaluation.families[name]].min())

        return self.evaluation.results.remember(("leading", self.usual.model_dump_json()), compute)

    @property
    def axes(self) -> dict[str, Floats]:
        return self.grids[self.family]

    @cached_property
    def shown(self) -> list[str]:
        wanted = [name for name in (self.choice.x, self.choice.y) if name in self.axes]
        spare = iter(name for name in self.axes if name not in wanted)
        x = self.choice.x if self.choice.x in self.axes else next(spare, None)
        y = self.choice.y if self.choice.y in set(self.axes) - {x} else next(spare, None)
        return [name for name in (x, y) if name]

    @cached_property
    def fixed(self) -> dict[str, float]:
        return {
            name: value
            for name, value in self.choice.fixed.items()
            if name not in self.shown and value is not None and value in self.axes.get(name, ())
        }

    @cached_property
    def rows(self) -> Ints:
        rows = self.evaluation.families[self.family]
        for name, value in self.fixed.items():
            rows = rows[self.evaluation.results.rules[name].to_numpy()[rows] == value]
        return rows

    def settings(self, row: int) -> dict[str, float]:
        return {name: float(self.evaluation.results.rules[name].iloc[row]) for name in self.axes}

    def on_edge(self, row: int) -> list[str]:
        """The parameters whose value in this rule is the lowest or highest on the grid."""
        return [
            name
            for name, value in self.settings(row).items()
            if len(self.axes[name]) > 2 and value in (self.axes[name][0], self.axes[name][-1])
        ]
