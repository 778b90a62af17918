from dataclasses import replace

import numpy as np

from mse_core.decision.diagnostics import (
    Background,
    Miss,
    MissesElsewhere,
    Severity,
    diagnose,
)
from tests.builders import RISK, results_of, valued


def test_the_scenarios_in_which_the_best_rule_misses_a_limit_are_counted():
    grid = results_of({"catch": [100, 0], "risk": [0.01, 0]})
    valuation = valued(grid, objectives={"catch": {"m": 0.5}}, require=["risk<=0.05"])
    labels = {name: name.title() for name in ("base", "mild", "poor", "dire", "unrun")}
    values = np.array([[100, 0.01], [50, 0.05], [49, 0.06], [60, 0.3], [np.nan, np.nan]])
    one = replace(grid.take([0]), scenarios=tuple(labels), values=values[:, None, :, None])
    assert diagnose(valuation, Background(None, (), labels, lambda _: one, replicates=10**6)) == [
        MissesElsewhere(2, 3, "Dire", (Miss(RISK, True, 0.05, 0.3),))
    ]
    mild = Background(None, (), labels, lambda _: one.under("mild"), replicates=10**6)
    assert diagnose(valuation, mild) == []


def test_the_gravest_warning_comes_first():
    valuation = valued({"catch": [9, np.nan, 1]}, require=["catch>=5"])
    found = diagnose(valuation, Background(caveats=("Thin data.",)), valuation.results.take([2]))
    assert [each.severity for each in found] == [Severity.SERIOUS, Severity.CAUTION, Severity.NOTE]
