import math

import pytest

from mse_core import InputError, load_study
from mse_core.studies import BUILT_IN
from tests.builders import study_with

TEXT = (BUILT_IN / "tarakihi.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_study_reads_the_same_however_an_editor_saved_it(tmp_path, encoding, newline):
    path = tmp_path / "copy.toml"
    path.write_text(TEXT, encoding=encoding, newline=newline)
    assert load_study(path).file == load_study("tarakihi").file


def test_a_legacy_code_page_is_refused_with_the_line_and_the_fix(tmp_path):
    path = tmp_path / "legacy.toml"
    path.write_text(TEXT, encoding="cp1252")
    with pytest.raises(InputError, match=r"line \d+, is not UTF-8\. Save the file as UTF-8"):
        load_study(path)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("format", 2, "Update mse-workshop"),
        ("title", None, "'title' is missing"),
        ("simulation.yeers", 5, "did you mean 'years'"),
        ("simulation.years", 10**6, "simulation.years"),
        ("simulation.scenario", "bass", "Did you mean 'base'"),
        ("model.kind", "delay-diference", "Did you mean 'delay-difference'"),
        ("model.parameters.steepnes", 0.7, "Did you mean 'steepness'"),
        ("model.parameters.steepness", None, "steepness is missing"),
        ("model.parameters.steepness", 1.5, "from 0.2 to 1"),
        ("model.parameters.steepness", math.nan, "not nan"),
        ("model.parameters.steepness", "0.7", "expected a number"),
        ("model.parameters.steepness", {"uniform": [0.9, 0.6]}, "in that order"),
        ("model.parameters.rho", {"normal": [0.8, -1]}, "SD cannot be negative"),
        ("model.parameters.start_tac", {"uniform": [1, 2]}, "cannot vary"),
        ("rules.survey.grid.rate", [0.1, 2], "rate must be a finite number from 0 to 1"),
        ("rules.survey.grid.rate", {"start": 0, "step": 1e-5, "count": 9999}, "the limit is"),
        ("rules.prerecruit", {}, "needs a pre-recruit index"),
        ("indicators.yield.series", "cach", "Did you mean 'catch'"),
        ("indicators.yield.years", [50, 200], "within 1 to 100"),
        ("indicators.rate", {"label": "", "better": "more", "series": "tac"}, "already a column"),
        ("preferences.require", ["rsk<=0.1"], "Did you mean 'risk'"),
    ],
    ids=str,
)
def test_a_mistake_in_a_study_is_named_with_its_file(key, value, message):
    with pytest.raises(InputError, match=f"^changed.toml.*{message}"):
        study_with("tarakihi", {key: value})
