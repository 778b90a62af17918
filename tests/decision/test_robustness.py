import numpy as np
import pandas as pd
from pytest import approx

from mse_core.decision.convergence import convergence
from mse_core.decision.robustness import across_scenarios, restated
from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.preferences import Preferences
from mse_core.results import Indicator, Results
from mse_core.sources import store
from mse_core.sources.catalogue import find_source
from mse_core.web.features.comparison import Comparison
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import View
from tests.builders import study_with

CATCH = Indicator(label="Catch", better="more")
RESULTS = Results(
    ("good", "bad"),
    pd.DataFrame({"rule": ["bold", "steady", "timid"], "family": "f"}),
    {"catch": CATCH},
    np.array([[100.0, 80, 40], [10, 40, 50]])[..., None, None],
)
SCALE = Scale.of(RESULTS, across_scenarios=True)
WEIGHTS = np.array([3.0, 1.0])


def test_mean_worst_case_and_regret_use_one_scale_across_scenarios():
    found = across_scenarios(RESULTS, Preferences(objectives={"catch": {}}), SCALE, WEIGHTS)
    assert found.mean == approx([0.775, 0.7, 0.425])
    assert found.worst == approx([0.1, 0.4, 0.4])
    assert found.regret == approx([0.4, 0.2, 0.6])
    assert found.steadiest == 1


def test_of_rules_with_equal_regret_the_steadiest_is_the_best_on_the_weighted_mean():
    values = np.array([[100.0, 50], [50, 100]])[..., None, None]
    mirrored = Results(RESULTS.scenarios, RESULTS.rules[:2], RESULTS.indicators, values)
    preferences = Preferences(objectives={"catch": {}})
    found = [across_scenarios(mirrored, preferences, SCALE, w) for w in (WEIGHTS, WEIGHTS[::-1])]
    assert [each.steadiest for each in found] == [0, 1]


def test_a_studys_scenario_weights_reach_the_comparison(monkeypatch, tmp_path):
    """Surveys cost double in one scenario, so their index is 0 there and 0.5 in the other."""
    dear = {"label": "Dear", "weight": 1, "parameters": {"survey_tow_cost": 2 * 941}}
    changes = {
        "id": "weighted",
        "simulation.replicates": 4,
        "scenarios": {"base": {"label": "Base", "weight": 3}, "dear": dear},
        "rules": {"survey": {"grid": {"rate": [0.1]}}, "constant": {"grid": {"tac": [100]}}},
        "preferences": {"objectives": {"cost": {}}},
        "shortlist": ["survey:rate=0.1", "constant:tac=100"],
        "evidence": {},
    }
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(tmp_path))
    source = find_source(store.add_study(study_with("tarakihi", changes)))
    compared, grid = Comparison(PageContext(View.default(source), blocking=True)).robustness
    assert sorted(compared.mean) == sorted(grid.mean) == approx([0.75 * 0.5 + 0.25 * 0, 1])


def test_regret_is_from_the_best_rival_and_a_missed_requirement_scores_nothing():
    preferences = Preferences(objectives={"catch": {}}, require=["catch>=20"])
    rivals = across_scenarios(RESULTS, preferences, SCALE, WEIGHTS)
    alone = across_scenarios(RESULTS.take([0]), preferences, SCALE, WEIGHTS, rivals)
    assert (alone.worst[0], alone.regret[0]) == approx((0, 0.5))


def test_convergence_ends_at_the_estimate_with_its_usual_interval():
    last = convergence(CATCH, np.tile([0.0, 2.0], 50)).iloc[-1]
    assert last.tolist() == approx([100, 1, 1 - 1.96 / 99**0.5, 1 + 1.96 / 99**0.5])


def test_an_event_never_seen_still_has_an_upper_bound():
    last = convergence(Indicator(label="Risk", better="less", event=True), np.zeros(100)).iloc[-1]
    assert (last["low"], last["high"]) == approx((0, 3.8416 / 103.8416))


def test_a_rule_that_lacks_a_scenario_has_no_regret_and_is_not_the_steadiest():
    values = RESULTS.values.copy()
    values[1, 0] = np.nan
    gapped = Results(RESULTS.scenarios, RESULTS.rules, RESULTS.indicators, values)
    found = across_scenarios(gapped, Preferences(objectives={"catch": {}}), SCALE, WEIGHTS)
    assert np.isnan([found.regret[0], found.worst[0]]).all()
    assert found.steadiest == 1


def test_thresholds_keep_their_amounts_on_the_shared_scale():
    bad = RESULTS.under("bad")  # its own scale ends at 50, and the shared one at 100

    def moved(**thresholds):
        there = Valuation(bad, Preferences(objectives={"catch": thresholds}), Scale.of(bad))
        preferences = restated(there, SCALE)
        found = across_scenarios(RESULTS, preferences, SCALE, WEIGHTS)
        assert found.acceptable[1].tolist() == there.acceptable.tolist()
        return preferences.objectives["catch"].m, preferences.objectives["catch"].l

    assert moved(m=0.8, l=0.9) == approx((0.4, 0.45))
    assert moved(m=0.8) == approx((0.4, 1))
    assert moved() == (0, 1)
