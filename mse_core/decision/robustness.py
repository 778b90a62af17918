"""How rules fare across scenarios, on one index scale."""

from dataclasses import dataclass

import numpy as np

from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.lazy import cached_property
from mse_core.preferences import Preferences
from mse_core.results import Bools, Floats, Results


@dataclass(frozen=True, eq=False)
class Robustness:
    utility: Floats
    """[scenario, rule]: conditional utility; NaN where imported results have a gap."""
    acceptable: Bools
    weights: Floats
    """[scenario]"""
    attainable: Floats
    """[scenario]: the best utility of any rule, which regret is measured from."""

    # These are NaN for a rule that lacks a scenario, which must not pass for doing well in it.

    @cached_property
    def mean(self) -> Floats:
        return self.weights @ self.utility / self.weights.sum()

    @cached_property
    def worst(self) -> Floats:
        return self.utility.min(axis=0)

    @cached_property
    def regret(self) -> Floats:
        """[rule]: the largest shortfall from a scenario's best rule."""
        return (self.attainable[:, None] - self.utility).max(axis=0)

    @cached_property
    def steadiest(self) -> int | None:
        """The rule with the least regret; of equals, the best on average. None if all score 0."""
        row = int(np.lexsort((-self.mean, self.regret, ~(self.mean > 0)))[0])
        return row if self.mean[row] > 0 else None


def across_scenarios(
    results: Results,
    preferences: Preferences,
    scale: Scale,
    weights: Floats,
    rivals: Robustness | None = None,
) -> Robustness:
    """Regret is from the best of these rules and of any `rivals`."""
    each = [Valuation(results.under(name), preferences, scale) for name in results.scenarios]
    utility = np.stack([valuation.conditional for valuation in each])
    attainable = np.fmax.reduce(utility, axis=1)
    if rivals:
        attainable = np.fmax(attainable, rivals.attainable)
    return Robustness(utility, np.stack([v.acceptable for v in each]), weights, attainable)


def restated(valuation: Valuation, scale: Scale) -> Preferences:
    """The same wishes on another scale: 'at least 500 t' stays 500 t.

    An m of 0 (no limit) and an l of 1 (more is always better) name no amount, and stay as they are.
    """
    objectives = {}
    for name, each in valuation.preferences.objectives.items():
        old, new = valuation.axis(name), scale.axis(name, valuation.objectives[name])
        m, enough = new.index(np.array([old.natural(each.m), old.natural(each.l)])).tolist()
        if old.zero == old.one:
            m, enough = 0.0, 1.0
        moved = {"m": m if each.m else 0.0, "l": enough if each.l < 1 else 1.0}
        objectives[name] = each.model_dump() | moved
    return valuation.preferences.changed(objectives=objectives)
