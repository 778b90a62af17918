"""The two examples of the released manual, installed as it said, each in a fresh process."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import mse_core
from tests.released.comparing import RECORDED, V1, assert_same_table, table

EXAMPLES = V1 / "extending"
_RUN_EACH = """
import json, sys
from mse_core.cli import main

for line in json.loads(sys.argv[1]):
    try:
        main(line.split())
    except SystemExit as stop:
        if stop.code:
            raise
"""


def run_with(folders, *lines):
    """Run commands with these folders first on Python's path."""
    done = subprocess.run(
        [sys.executable, "-c", _RUN_EACH, json.dumps(lines)],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, folders))},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr


def test_an_outside_rule_works_through_its_entry_point(desk, tmp_path):
    site = tmp_path / "site"
    record = site / "my_rules-1.0.dist-info"
    record.mkdir(parents=True)
    shutil.copy(EXAMPLES / "my_rules.py.txt", site / "my_rules.py")
    project = tomllib.loads((EXAMPLES / "entry-point.toml").read_text("utf-8"))["project"]
    ((group, entries),) = project["entry-points"].items()
    lines = [f"[{group}]", *(f"{name} = {target}" for name, target in entries.items())]
    (record / "entry_points.txt").write_text("\n".join(lines), "utf-8")
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: my-rules\nVersion: 1.0", "utf-8")
    with (desk / "bay.toml").open("a", encoding="utf-8") as study:
        study.write("\n[rules.gradual]\ngrid.scalar = [600, 900]\ngrid.speed = [0.2, 0.8]\n")

    run_with(
        [site, Path(mse_core.__file__).parents[1]],
        "run bay --rule gradual --rule gradual:scalar=800,speed=0.3 --out gradual-run.csv",
        "rank bay.toml --rule gradual:* --out gradual-rank.csv",
        "advise gradual:scalar=100 series.csv --tac 60 --out gradual-advise.csv",
    )
    for name in ("gradual-run.csv", "gradual-rank.csv", "gradual-advise.csv"):
        assert_same_table(desk / name, RECORDED / "extending" / name)
    assert "The catch rate was 0.95." in table(desk / "gradual-advise.csv")["reason"][0]


def test_the_ricker_model_runs_as_one_new_file_in_a_checkout(desk, tmp_path):
    package = shutil.copytree(Path(mse_core.__file__).parent, tmp_path / "checkout" / "mse_core")
    shutil.copy(EXAMPLES / "ricker.py.txt", package / "models" / "ricker.py")
    shutil.copy(EXAMPLES / "ricker.toml", desk)

    run_with(
        [package.parent],
        "rank ricker.toml --out ricker-rank.csv",
        "run ricker.toml --rule target --out ricker-run.csv",
    )
    for name in ("ricker-rank.csv", "ricker-run.csv"):
        assert_same_table(desk / name, RECORDED / "extending" / name)
