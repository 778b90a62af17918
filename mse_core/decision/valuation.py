"""Value every rule by one set of preferences."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from mse_core.decision import monetary
from mse_core.decision.frontier import frontier
from mse_core.decision.methods import METHODS, Method
from mse_core.decision.part_utility import part_utility
from mse_core.decision.scale import Axis, Scale
from mse_core.lazy import cached_property
from mse_core.preferences import Preferences
from mse_core.results import Bools, Floats, Indicator, Ints, Results, T


@dataclass(frozen=True, eq=False)
class Valuation:
    """Arrays run over rules; those of objectives are [objective, rule]."""

    results: Results
    preferences: Preferences
    scale: Scale

    def __post_init__(self) -> None:
        self.preferences.check(self.results.indicators)

    @cached_property
    def objectives(self) -> dict[str, Indicator]:
        """Each objective's indicator, pointing the way that the preferences say."""
        indicators = self.results.indicators
        return {
            name: indicators[name].model_copy(update={"better": each.better})
            if each.better
            else indicators[name]
            for name, each in self.preferences.objectives.items()
        }

    def axis(self, name: str) -> Axis:
        return self.scale.axis(name, self.objectives.get(name) or self.results.indicators[name])

    @cached_property
    def column(self) -> Callable[[str], Floats]:
        """An indicator's value for each rule."""
        return self.results.column

    @cached_property
    def index(self) -> Floats:
        axes = {name: self.axis(name) for name in self.objectives}
        return self.results.remember(
            ("index", *axes.items()),
            lambda: np.stack([axis.index(self.column(name)) for name, axis in axes.items()]),
        )

    def _thresholds(self, name: str) -> Floats:
        """Each objective's m or l, shaped to go with the index."""
        values = [getattr(each, name) for each in self.preferences.objectives.values()]
        return np.reshape(values, (-1, *[1] * (self.index.ndim - 1)))

    @cached_property
    def parts(self) -> Floats:
        return part_utility(self.index, self._thresholds("m"), self._thresholds("l"))

    @cached_property
    def weights(self) -> Floats:
        return np.array([each.weight for each in self.preferences.objectives.values()])

    @cached_property
    def reaches_m(self) -> Bools:
        """Rules that reach every m. Only the methods that use m hold a rule to it."""
        if not self.preferences.weighs:
            return np.ones_like(self.missing)
        return np.all(self.index >= self._thresholds("m"), axis=0)

    @cached_property
    def missing(self) -> Bools:
        """Rules that lack a finite value for an objective. They are listed apart."""
        return self._kept(
            ("missing", *self.objectives),
            lambda: ~np.all([np.isfinite(self.column(name)) for name in self.objectives], axis=0),
        )

    def _kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self.results.remember(key, compute)

    @cached_property
    def allowed(self) -> Bools:
        """Rules that meet every requirement."""
        met = [each.met(self.column(each.indicator)) for each in self.preferences.requirements]
        return np.all([~self.missing, *met], axis=0) if met else ~self.missing

    @cached_property
    def acceptable(self) -> Bools:
        return self.allowed & self.reaches_m

    @property
    def method(self) -> Method:
        return METHODS[self.preferences.method]

    @cached_property
    def utility(self) -> Floats:
        """Before any requirement; NaN where a value is missing."""
        return np.where(self.missing, np.nan, self._utility())

    def _utility(self) -> Floats:
        return self.method.utility(self)

    @cached_property
    def accounts(self) -> monetary.Accounts:
        assert self.preferences.money is not None
        return monetary.accounts(self.results, self.preferences.money)

    @cached_property
    def conditional(self) -> Floats:
        return np.where(self.allowed | self.missing, self.utility, 0.0)

    @cached_property
    def eligible(self) -> Bools:
        """The rules that can win. The additive method lets in those below an m, flagged."""
        return self.allowed if self.method.compensates else self.acceptable

    @cached_property
    def merit(self) -> Floats:
        """Utility where a rule can win, and −∞ elsewhere."""
        return np.where(self.eligible, self.utility, -np.inf)

    @cached_property
    def order(self) -> Ints:
        """Positions, best first. Ties keep the order of the grid."""
        return np.lexsort((-np.nan_to_num(self.utility), ~self.eligible, self.missing))

    @cached_property
    def ranks(self) -> Ints:
        return np.argsort(self.order) + 1

    @cached_property
    def best(self) -> int | None:
        """None unless some rule is eligible and has a utility above zero."""
        return self.best_among(np.arange(len(self.merit)))

    def best_among(self, rows: Ints) -> int | None:
        winner = int(rows[np.argmax(self.merit[rows])]) if len(rows) else None
        return winner if winner is not None and self.merit[winner] > 0 else None

    def leaders(self, count: int, among: Ints | None = None) -> Ints:
        """The best few of the rules that could be crowned."""
        rows = np.flatnonzero(self.merit > 0) if among is None else among[self.merit[among] > 0]
        if len(rows) > count:
            rows = rows[self.merit[rows] >= np.partition(self.merit[rows], -count)[-count]]
        return rows[np.argsort(-self.merit[rows], kind="stable")][:count]

    def champions(self) -> dict[str, int]:
        """On each objective, the best of the rules that could be crowned; of equals, the leader."""
        rows = self.order[self.merit[self.order] > 0]
        return {k: int(rows[np.argmax(self.signed(k)[rows])]) for k in self.objectives if len(rows)}

    def of(self, results: Results) -> "Valuation":
        """Other results, by the same preferences on the same scale."""
        return Valuation(results, self.preferences, self.scale)

    def signed(self, name: str) -> Floats:
        """An objective's values, negated if less is better."""
        return self.objectives[name].sign * self.column(name)

    @cached_property
    def on_frontier(self) -> Bools:
        key = ("frontier", *((name, each.better) for name, each in self.objectives.items()))
        return self.results.remember(
            key, lambda: frontier(np.column_stack([self.signed(name) for name in self.objectives]))
        )
