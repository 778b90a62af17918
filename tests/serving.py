"""Start the real dashboard and a browser, for browser tests and benchmarks."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
_QUIET = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]


class Server:
    def __init__(self, home, *options, port=0, environment=None):
        self.log = tempfile.TemporaryFile("w+", encoding="utf-8")  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, ROOT / "app.py", "--port", str(port), "--no-browser", *options],
            env={**os.environ, "MSE_WORKSHOP_HOME": str(home), **(environment or {})},
            stdout=subprocess.PIPE,
            stderr=self.log,
            encoding="utf-8",
        )
        self.banner = ""
        while "Ctrl+C" not in self.banner:
            line = self.process.stdout.readline()
            if not line:
                raise RuntimeError(f"The server did not start:\n{self.errors()}")
            self.banner += line
        self.port = int(re.search(r"http://127.0.0.1:(\d+)", self.banner)[1])
        self.secret = re.search(r"secret=(\w+)", self.banner)[1]
        self.address = f"http://127.0.0.1:{self.port}"

    def errors(self):
        self.log.seek(0)
        return self.log.read()

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


def launch_chromium(playwright):
    """Chromium from CHROMIUM, the PATH or Playwright's own download; None if there is none."""
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    found = [os.environ.get("CHROMIUM"), *map(shutil.which, names)]
    found.append(playwright.chromium.executable_path)
    path = next((each for each in found if each and Path(each).exists()), None)
    return playwright.chromium.launch(executable_path=path, args=_QUIET) if path else None
