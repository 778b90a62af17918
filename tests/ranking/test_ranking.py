import math

import pytest

from mse_core import load_study, rank
from mse_core.ranking import simulating
from mse_core.ranking.individual import ranked_table
from mse_core.ranking.request import adjusted
from mse_core.ranking.simulating import fresh_replicates, rerun_of_leaders
from mse_core.simulation.experiment import FRESH, Experiment
from tests.builders import results_of, valued


@pytest.mark.parametrize("budget", [10**7, 1], ids=["small grid", "large grid"])
def test_a_rules_utility_is_the_same_whichever_others_are_asked_for(budget, monkeypatch):
    monkeypatch.setattr(simulating, "_SCALE_BUDGET", budget)

    def utilities(*rules):
        return rank("lobster-nsn", rules=rules, replicates=48).set_index("rule")["utility"]

    whole = utilities()
    rule = whole.index[5]
    assert 0 < whole[rule] < 1
    for company in ([], ["constant:tac=0", "constant:tac=700"], ["target:*"]):
        assert utilities(rule, *company)[rule] == whole[rule]


def test_a_requirement_replaces_only_one_on_the_same_side():
    defaults = load_study("tarakihi").preferences
    assert adjusted(defaults, ["risk<0.1"]).require == ("risk<0.1",)
    assert adjusted(defaults, ["risk>=0"]).require == ("risk<=0.001", "risk>=0")


def test_maximise_and_minimise_replace_the_objectives_with_plain_equal_ones():
    chosen = adjusted(load_study("tarakihi").preferences, (), ["cost"], ["yield"])
    found = {name: (x.better, x.m, x.l, x.weight) for name, x in chosen.objectives.items()}
    assert chosen.method == "multiplicative"
    assert found == {"cost": ("more", 0, 1, 1), "yield": ("less", 0, 1, 1)}


def test_the_table_runs_from_best_to_worst_and_leaves_missing_values_unranked():
    table = ranked_table(valued({"yield": [math.nan, 1, 2]}))
    assert table["rule"].tolist() == ["rule-2", "rule-1", "rule-0"]
    assert table["rank"].fillna(0).tolist() == [1, 2, 0]


def test_a_rerun_is_long_enough_to_see_failures_at_the_risk_limit():
    assert fresh_replicates(valued({"risk": [[0] * 300]}, require=["risk<=0.001"])) == 20_000


def test_a_rerun_takes_the_leaders_and_each_familys_best_three_on_fresh_replicates():
    specs = [f"constant:tac={k}" for k in range(6)] + [f"survey:rate=0.{k}" for k in range(1, 5)]
    experiment = Experiment.of(load_study("tarakihi"), rules=specs)
    families = {"family": [rule.family.id for rule in experiment.rules]}
    valuation = valued(results_of({"yield": [10, 9, 8, 7, 6, 5, 1, 2, 3, 4]}, families))
    fresh = rerun_of_leaders(experiment, valuation, 4)
    assert fresh.rules == tuple(experiment.rules[row] for row in (0, 1, 2, 3, 9, 8, 7))
    assert fresh.first_replicate == FRESH
