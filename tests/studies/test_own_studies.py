"""The template, posterior samples, and a rule from someone else's package."""

import os
import re
import subprocess
import sys
import tomllib

import numpy as np
import pytest

import mse_core
from mse_core.models import delay_difference
from mse_core.simulation.experiment import Experiment
from mse_core.studies import built_in
from tests.builders import table_of
from tests.serving import ROOT


@pytest.fixture
def sampled(cli, tmp_path):
    """The template, with alpha and rho taken from a CSV of this content."""

    def write(content):
        text = re.sub(r"(?m)^(alpha|rho) = .*\n", "", cli("template")[1])
        (tmp_path / "posterior.csv").write_text(content, encoding="utf-8")
        (tmp_path / "study.toml").write_text(text.replace("# samples =", "samples ="), "utf-8")
        return tmp_path / "study.toml"

    return write


def test_the_template_runs_and_has_a_winner(cli, tmp_path):
    cli("template", "--out", tmp_path / "study.toml")
    assert mse_core.rank(tmp_path / "study.toml", replicates=50)["utility"][0] > 0
    assert "exists already" in cli("template", "--out", tmp_path / "study.toml")[2]


@pytest.mark.parametrize("name", built_in())
def test_an_added_copy_of_a_built_in_study_is_the_same_study(cli, tmp_path, monkeypatch, name):
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(tmp_path))
    cli("template", name, "--out", tmp_path / "copy.toml")
    added = mse_core.load_study(cli("add", tmp_path / "copy.toml")[1].strip())
    assert added.id == f"{name}-2"
    assert added.file.model_dump(exclude={"id"}) == built_in()[name].file.model_dump(exclude={"id"})


def test_a_replicate_takes_a_whole_row_of_samples(sampled):
    study = mse_core.load_study(sampled("chain;Alpha;RHO\n1;0,2;0,7\n1;0,3;0,8\n1;0,4;0,9\n"))
    traits = next(Experiment.of(study).case("base").tiles(range(160)))[1].world.traits
    pairs = np.unique(traits[[delay_difference.ALPHA, delay_difference.RHO]].T, axis=0)
    assert pairs.tolist() == [[0.2, 0.7], [0.3, 0.8], [0.4, 0.9]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("alpha,rho\n0.2,0.7\n0.3,\n", "line 3: rho has no value"),
        ("alpha,rho\n0.2,7\n", "model.parameters.rho: expected a number from 0 to 2"),
        ("alpha,rho,omega\n0.2,0.7,1\n", "omega is also a column"),
        ("alpha,rho,recruitment_levl\n0.2,0.7,1\n", "Is it 'recruitment_level'?"),
        ("alpha,other\n0.2,1\n", "model.parameters.rho is missing"),
    ],
)
def test_bad_samples_name_the_key_or_line(sampled, content, message):
    with pytest.raises(mse_core.InputError, match=re.escape(message)):
        mse_core.load_study(sampled(content))


def test_the_manuals_rule_works_from_another_package_beside_a_broken_one(tmp_path):
    manual = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    module, project = re.findall(r"```(?:python|toml)\n(.*?)```", manual, re.DOTALL)[:2]
    [(group, entries)] = tomllib.loads(project)["project"]["entry-points"].items()
    (tmp_path / "my_rules.py").write_text(module, encoding="utf-8")
    (info := tmp_path / "my_rules-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: my-rules\nVersion: 1.0\n", encoding="utf-8")
    lines = [f"[{group}]", *(f"{k} = {v}" for k, v in entries.items()), "broken = nowhere:FAMILY"]
    (info / "entry_points.txt").write_text("\n".join(lines), encoding="utf-8")
    (tmp_path / "data.csv").write_text("year,cpue\n2020,2\n2021,1\n", encoding="utf-8")

    def command(*arguments):
        program = [sys.executable, "-c", "from mse_core.cli import main; main()", *arguments]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        done = subprocess.run(program, env=environment, capture_output=True, text=True, check=True)
        assert "Left out the rule 'nowhere:FAMILY'" in done.stderr
        return table_of(done.stdout)

    assert command("advise", "gradual", tmp_path / "data.csv", "--tac", "200")["tac"].tolist() == [
        600,
        550,
    ]
    held = command("run", "lobster-nsn", "--rule", "gradual:speed=0", "--replicates", "16")
    assert held["stability"].tolist() == [1]
