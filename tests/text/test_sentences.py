from types import SimpleNamespace

import pytest

from mse_core import load_study
from mse_core.errors import InputError
from mse_core.sources.imported import ImportedSource, ImportMetadata
from mse_core.sources.simulated import SimulatedSource
from mse_core.text.methods import why_it_lost
from mse_core.text.sentences import failures, standing, stated
from tests.builders import LESS, RISK, SAFETY, results_of, study_with, valued


@pytest.mark.parametrize(
    ("indicator", "value", "words"),
    [
        (RISK, 0.2, "risk 20% (1 in 5)"),
        (RISK, 0.162, "risk 16.2% (about 1 in 6)"),
        (RISK, 0.0007, "risk 0.07% (about 1 in 1,400)"),
        (RISK, 0.0, "risk 0%"),
        (RISK, 0.7, "risk 70%"),
        (SAFETY, 0.2, "safety 20%"),
        (LESS, 0.2, "less 0.2"),
        (LESS.model_copy(update={"unit": "100 t"}), 35, "less 35 × 100 t"),
    ],
)
def test_a_small_risk_is_also_given_as_odds(indicator, value, words):
    assert stated(indicator, value) == words


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (
            "steps",
            ": 960 t (below 0.8), 1,280 t (0.8 to 1), 1,400 t (1 to 1.2) or "
            "1,600 t (1.2 and over). Catch rates are in kg per potlift. This is industry's rule.",
        ),
        ("steps:tac3=1280,tac4=1280", ": 960 t (below 0.8) or 1,280 t (0.8 and over)."),
        ("steps:cpue4=0.9", ", 1,280 t (0.8 to 0.9) or 1,600 t (0.9 and over)."),
        ("steps:cpue4=0", "Keep the quota at 1,600 t: every step that can apply is the same."),
        ("linear:band=0", "Set the quota at 40% of the stock, as judged from catch rates."),
    ],
)
def test_a_sentence_gives_the_steps_that_can_apply_their_unit_and_the_remark(spec, words):
    source = SimulatedSource.of(load_study("lobster-sa"))
    assert words in source.describe(spec)
    assert source.describe_all([source.name_of(spec)]) == [source.describe(spec)]


def test_a_remark_on_no_known_rule_is_refused():
    with pytest.raises(InputError, match="stepz"):
        study_with("lobster-sa", {"remarks.stepz": "Ours."})


def test_an_imported_rule_is_put_into_words_and_a_long_description_ends_on_a_word():
    about = ImportMetadata(
        title="T", file="t.csv", notes=[], descriptions={"IR": "exploitation " * 40}
    )
    describe = ImportedSource.holding("t", about, results_of({"catch": [1]})).describe
    assert (
        describe("B=110000,from=2030,cap=TRUE") == "The rule with B 110,000, from 2030 and cap on."
    )
    assert describe("IR").endswith(" exploitation…")
    assert describe("MP 1") == "MP 1."


def test_a_loser_is_blamed_on_a_limit_only_if_one_was_set_and_praised_only_for_what_shows():
    columns = {"catch": [504.1, 504.4, 600], "cost": [1, 5, 10]}
    valuation = valued(columns)
    assert why_it_lost(valuation, 1, 0) == "Worse on less: 5 against 1."
    assert "very bottom of its scale" in why_it_lost(valuation, 2, 0)
    limited = valued(columns, objectives={"catch": {}, "cost": {"m": 0.5}})
    assert "only just reaches your limit" in why_it_lost(limited, 1, 0)


def test_a_narrow_miss_is_given_with_the_digits_that_show_it():
    valuation = valued({"catch": [461.9, 500]}, require=["catch>=462.4"])
    assert failures(valuation, 0) == ["more at least 462.4 (it has 461.9)"]


@pytest.mark.parametrize("rounding", [1 - 1e-15, 1 + 1e-15])
def test_a_rule_valued_alone_neither_beats_nor_loses_to_itself(rounding):
    among = valued({"catch": [1, 2]})
    alone = SimpleNamespace(merit=among.merit[1:] * rounding)
    assert standing(alone, among) == "Best of 2"
