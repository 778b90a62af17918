import re
from dataclasses import replace

import numpy as np
import pytest

from mse_core.decision.diagnostics import Background, StudyCaveat
from mse_core.decision.options import Trade
from mse_core.decision.paths import Fan, Paths
from mse_core.figures.card import Bar, Card, bars, distinct_names, render, scale_of, traded
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.trajectories import trajectories
from mse_core.sources.simulated import background_of
from mse_core.sources.source import Setting
from mse_core.studies import built_in
from tests.builders import valued
from tests.callbacks import text_of


def card_of(paths):
    return Card("rule", "A", "Name", "Kind", [], [], paths, [])


def steady(level, unit="t"):
    line = (level,) * 3
    fan = Fan(low=line, middle=line, high=line, today=50, unit=unit)
    return card_of(Paths(first_year=2000, now=0, quota=fan))


def outlook(card):
    return text_of(re.search(r'<p class="outlook">.*?</p>', render([card]), re.S)[0])


@pytest.mark.parametrize(("study", "spec"), [("lobster-nsn", "target"), ("tarakihi", "survey")])
def test_the_three_numbers_are_those_of_the_simulated_quotas(study, spec):
    experiment = Experiment.of(built_in()[study], rules=[spec], replicates=101)
    quotas = np.sort(trajectories(experiment, experiment.rules[0]).series["tac"], axis=1)
    paths = background_of(experiment).paths(spec)
    first, tenth = quotas[paths.now + 1], quotas[paths.now + 10]
    assert quotas.shape[1] == 101
    assert (quotas[0] == paths.quota.today).all() == (paths.now == 0)
    assert outlook(card_of(paths)) == (
        f"{first[50]:,.0f} t next year {tenth[50]:,.0f} t in 10 years {tenth[5]:,.0f} t if unlucky"
    )


@pytest.mark.parametrize(
    ("now", "years", "words"),
    [
        (0, 20, "101 t next year 110 t in 10 years 10 t if unlucky"),
        (-1, 20, "100 t next year 109 t in 10 years 9 t if unlucky"),
        (0, 5, "101 t next year 104 t in 4 years 4 t if unlucky"),
    ],
)
def test_years_are_counted_from_now_and_a_short_run_says_how_far_it_looks(now, years, words):
    low, middle = tuple(range(years)), tuple(range(100, 100 + years))
    fan = Fan(low=low, middle=middle, high=middle, today=100, unit="t")
    assert outlook(card_of(Paths(first_year=2000, now=now, quota=fan))) == words


def test_cards_side_by_side_share_a_scale_that_starts_at_zero_and_holds_today():
    def heights(drawn):
        return [100 - float(y) for y in re.findall(r'<polyline points="0.0,(\S+)', drawn)]

    small, large = steady(25), steady(100)
    assert heights(render([small, large])) == [24, 96]
    assert re.findall(r'y1="(.*?)"', render([small, large])) == ["52.0"] * 2
    assert heights(render([small], scale_of([small, large]))) == [24]
    assert heights(render([small])) == [48]


def test_a_card_without_paths_draws_none():
    assert render([card_of(None), steady(1)]).count("<svg") == 1


def test_a_bar_is_longer_when_better_and_marks_today_and_a_missed_limit():
    among = valued({"catch": [50, 200], "cost": [2, 10]}, require=["catch>=60"])
    rule = among.of(among.results.take([0]))
    assert bars(rule, Background(today=lambda: {"catch": 150})) == [
        Bar("More", "", 0.25, "50", True, "150", 0.75),
        Bar("Less", "", 0.8, "2", False, "", 1.0),
    ]


def test_a_trade_and_a_name_go_by_the_rules_own_values():
    among = valued({"catch": [50, 200, 60], "cost": [2, 10, 5]})
    drawn = traded(among.of(among.results.take([0])), among, 1, Trade("cost", "catch"))
    assert text_of(drawn) == "▲ Less −8 ▼ More −150"
    assert distinct_names(among) == ["Best on less", "Best on more", "In between"]


def test_users_text_stays_text():
    text = '"><i onclick=x>{0}{{ 1 }}'
    card = replace(
        steady(1, unit=text), spec=text, name=text, kind=text, settings=[Setting(text, text)],
        bars=[Bar(text, text, 1, text, False, text)], warnings=[StudyCaveat(text)],
    )  # fmt: skip
    drawn = render([card])
    assert "<i onclick" not in drawn
    assert f"<h2>&#34;&gt;&lt;i onclick=x&gt;{text[-10:]}</h2>" in drawn
