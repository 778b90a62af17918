"""The package works away from its checkout."""

import os
import shutil
import subprocess
import sys
import urllib.request

import pytest

from tests.serving import ROOT


@pytest.mark.skipif(not shutil.which("uv"), reason="building the wheel needs uv")
def test_a_wheel_adds_only_mse_core_and_runs_and_serves(tmp_path):
    site = tmp_path / "site"
    install = ["uv", "pip", "install", "-q", "--python", sys.executable, "--no-deps", "--target"]
    subprocess.run([*install, site, ROOT], check=True)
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
