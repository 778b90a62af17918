"""Copies of what the release wrote, and one server on them. The originals are only ever read."""

import shutil

import pytest

from tests.released.comparing import V1
from tests.released.visiting import SECRET, Client
from tests.serving import Server


@pytest.fixture
def desk(tmp_path, monkeypatch, new_home):
    """Work in a folder of the user's files, with the added study and results in place."""
    home = new_home()
    shutil.copytree(V1 / "data" / "sources", home / "data" / "sources")
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(home))
    folder = shutil.copytree(V1 / "files", tmp_path / "files")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture(scope="session")
def upgraded(new_home):
    """Today's dashboard, started on the data folder that the release left."""
    home = new_home()
    shutil.copytree(V1 / "data", home / "data")
    (home / "data" / "facilitator-secret").write_text(SECRET, encoding="ascii")
    with Server(home) as server:
        yield server


@pytest.fixture
def facilitator(upgraded):
    client = Client(upgraded)
    client.get(f"/facilitator?secret={SECRET}")
    return client
