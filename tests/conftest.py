"""Set-up that every test shares."""

import contextlib
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mse_core.cli import main

pytest.register_assert_rewrite("tests.browser.driving", "tests.browser.hall")

BROWSER_TESTS = Path(__file__).parent / "browser"

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def new_home(tmp_path_factory):
    """Makes a folder for one user's data. All share one cache of results, across workers too."""
    base = tmp_path_factory.getbasetemp()
    cache = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "cache"
    cache.mkdir(exist_ok=True)

    def make():
        folder = tmp_path_factory.mktemp("home")
        with contextlib.suppress(OSError):  # Windows may not allow links; then it is only slower
            (folder / "cache").symlink_to(cache, target_is_directory=True)
        return folder

    return make


@pytest.fixture(scope="session", autouse=True)
def home(new_home):
    """Keeps the tests away from the user's own cache and rooms."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MSE_WORKSHOP_HOME", str(folder := new_home()))
        yield folder


@pytest.fixture(scope="session")
def samples():
    """Other people's files, which lie outside the repository."""
    folder = Path(__file__).parents[2] / "shared" / "samples"
    if not folder.is_dir():
        pytest.skip("the folder of real sample files is not beside this checkout")
    return folder


@pytest.fixture
def cli(capsys):
    """Runs the command in this process, and returns (status, stdout, stderr)."""

    def run(*arguments):
        capsys.readouterr()
        try:
            main([str(each) for each in arguments])
            status = 0
        except SystemExit as stop:
            status = stop.code or 0
        return status, *capsys.readouterr()

    return run


def _forbid_browser_skip(report, path):
    """A missing browser must not let CI pass without the browser tests."""
    skipped = report.skipped and not hasattr(report, "wasxfail")
    skipped = skipped and "real sample files" not in str(report.longrepr)
    if skipped and os.environ.get("CI") and path.is_relative_to(BROWSER_TESTS):
        report.outcome = "failed"
        report.longrepr = f"Browser tests may not be skipped in CI. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _forbid_browser_skip((yield), item.path)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _forbid_browser_skip((yield), collector.path)
