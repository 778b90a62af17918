import numpy as np
from pytest import approx

from mse_core.decision.elicitation import QUESTIONS, Elicitation
from tests.builders import simulated, valued
from tests.respondents import shares_served

ANGLES = np.linspace(0.1, np.pi / 2 - 0.1, 30)
ARC = {"catch": np.cos(ANGLES), "size": np.sin(ANGLES)}


def test_one_choice_moves_the_weights_as_bayes_says():
    """Catch wins where w > ½. So the mean is 0.9 × ¾ + 0.1 × ¼, to within sampling."""
    asking = Elicitation.of(valued({"catch": [2, 1], "size": [1, 2]}))
    assert set(asking.question([])) == {0, 1}
    assert asking.weights([(0, 1, True)]) == approx([0.7, 0.3], abs=0.02)
    assert asking.weights([(1, 0, True)]) == approx([0.3, 0.7], abs=0.02)
    assert asking.weights([(0, 1, False)]).tolist() == [0.5, 0.5]
    assert asking.question([(1, 0, False)]) is None


def test_questions_keep_to_the_limits_never_repeat_and_end():
    valuation = valued(ARC, objectives={"catch": {"m": 0.3}, "size": {}})
    asking, choices = Elicitation.of(valuation), []
    while pair := asking.question(choices):
        assert valuation.acceptable[list(pair)].all()
        choices.append((*pair, False))
    assert len({frozenset(each[:2]) for each in choices}) == len(choices) == QUESTIONS


def test_nothing_is_asked_without_a_trade_off_or_an_acceptable_rule():
    assert Elicitation.of(valued({"catch": [1, 2], "size": [1, 2]})).question([]) is None
    assert Elicitation.of(valued(ARC, require=["catch>=2"])).question([]) is None


def test_six_choices_find_a_good_rule_for_most_people_who_slip_one_time_in_ten():
    objectives = {k: {} for k in ("yield", "abundance", "safety", "stability", "diversity")}
    valuation = valued(simulated("lobster-nsn", (), None, cache=True), objectives=objectives)
    unasked, asked = shares_served(valuation, 200)
    assert unasked < 0.6
    assert asked >= 0.85
