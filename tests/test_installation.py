"""The package works away from its checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
import urllib.request
from importlib.metadata import packages_distributions

import pytest

from tests.serving import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_every_imported_package_is_declared():
    def plain(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    groups = [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
    declared = {plain(each) for group in groups for each in group}
    imported = set()
    for path in [*(ROOT / "mse_core").rglob("*.py"), *(ROOT / "pages").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {each.name.partition(".")[0] for each in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    others = imported - sys.stdlib_module_names - {"mse_core", "pages"}
    providers = packages_distributions()
    assert [name for name in others if not declared & {*map(plain, providers[name])}] == []


def test_the_citation_is_of_this_release():
    lines = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    assert {f"version: {PROJECT['version']}", f"license: {PROJECT['license']}"} <= set(lines)


@pytest.mark.skipif(not shutil.which("uv"), reason="building the wheel needs uv")
def test_a_wheel_adds_only_mse_core_and_runs_and_serves(tmp_path):
    site = tmp_path / "site"
    install = ["uv", "pip", "install", "-q", "--python", sys.executable, "--no-deps", "--target"]
    subprocess.run([*install, site, "--no-compile-bytecode", ROOT], check=True)
    added = {path.name for path in site.iterdir() if not path.name.startswith(".")}
    assert {name for name in added if not name.endswith(".dist-info")} <= {"mse_core", "bin"}

    check = f"import mse_core; assert mse_core.__file__.startswith({str(site)!r})"
    command = [sys.executable, "-c", f"{check}; from mse_core.cli import main; main()"]
    elsewhere = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}, "text": True}
    run = ["run", "tarakihi", "--rule", "constant:tac=100", "--replicates", "8"]
    assert "constant:tac=100,constant,100.0,100.0," in subprocess.check_output(
        command + run, **elsewhere
    )
    serve = ["serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command + serve, stdout=subprocess.PIPE, **elsewhere) as server:
        try:
            address = server.stdout.readline().split()[-1]
            assert b"--accent" in urllib.request.urlopen(f"{address}assets/base.css").read()
            callbacks = urllib.request.urlopen(f"{address}_dash-dependencies").read()
            assert b"trade-offs-answer" in callbacks
        finally:
            server.kill()
