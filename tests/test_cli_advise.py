import io

import pandas as pd
import pytest


@pytest.fixture
def advise(cli, tmp_path):
    def run(content, *arguments):
        (tmp_path / "data.csv").write_text(content, encoding="utf-8")
        return cli("advise", arguments[0], tmp_path / "data.csv", *arguments[1:])

    return run


def test_it_gives_a_row_for_each_year_that_it_sets(advise):
    status, out, _ = advise("Year,CPUE\n2011,1.0\n2010,0.6\n", "steps", "--tac", 1250)
    table = pd.read_csv(io.StringIO(out))
    assert (status, list(table)) == (0, ["year", "tac", "change", "reason"])
    assert table.iloc[:, :3].to_numpy().tolist() == [[2011, 960, -290], [2012, 1400, 440]]


def test_a_file_as_a_spreadsheet_saves_it_gives_the_same_advice(advise):
    clean = advise("year,cpue\n2010,0.6\n2011,1\n", "steps")
    saved = "\ufeffLobster;\nFishing year;Catch rate (kg/lift)\n2010/11;0,6\n2011/12;1\n"
    status, out, error = advise(saved, "steps")
    assert (status, out) == clean[:2]
    assert "line 1 ('Lobster')" in error


def test_an_option_settles_an_ambiguous_decimal_mark(advise):
    status, _, error = advise("year;cpue\n2010;1,125\n", "steps")
    assert status == 2 and "--decimal" in error
    chosen = advise("year;cpue\n2010;1,125\n", "steps", "--decimal", ",")
    assert chosen == advise("year,cpue\n2010,1.125\n", "steps")


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("year,cpue\n2010,1\n", ["target"], "--tac"),
        ("year,cpue\n2010,1\n", ["target", "--tac", "nan"], "finite number"),
        ("year,cpue\n2010,1\n", ["trend", "--tac", 1], "a survey index in a column 'survey'"),
        ("year,cpue\n2010,1\n", ["steps:*"], "one rule is needed"),
        ("year,cpue\n2010,1\n", ["steps", "--from", 2030], "not 2030"),
        ("year,cpue\n2010,-1\n", ["steps"], "-1"),
        ("year,cpue\n2010,high\n2011,1\n", ["steps"], "'high'"),
        ("year,cpue\n2010,1\n2010,2\n", ["steps"], "2010"),
        ("year,cpue\n2010,1\n,2\n", ["steps"], "line 3: every row needs a year"),
        ("year,cpue\n2010,Inf\n", ["steps"], "line 2: cpue must be a finite number"),
        ("year,cpue,cpue\n2010,1,2\n", ["steps"], "could each be 'cpue'"),
        ("cpue\n1\n", ["steps"], "'year' column"),
    ],
)
def test_bad_input_names_its_cause(advise, content, arguments, message):
    status, out, error = advise(content, *arguments)
    assert (status, out) == (2, "")
    assert message in error
