import shutil

import pytest

from mse_core.workshop.service import RoomService
from mse_core.workshop.service import room_service as service_at_home
from tests.released.comparing import V1
from tests.rooms import CANDIDATES, SETTINGS, Visit
from tests.serving import Server

FEW_FILES = """
import sys
if sys.platform != "win32":
    import resource
    resource.setrlimit(resource.RLIMIT_NOFILE, (150, 150))
"""
"""Leaves a server 50 connections."""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data" / "rooms.sqlite"


@pytest.fixture
def room_service(tmp_path, monkeypatch):
    monkeypatch.setenv("MSE_WORKSHOP_HOME", str(tmp_path))
    return service_at_home()


@pytest.fixture
def code(room_service):
    return room_service.open(CANDIDATES, SETTINGS).code


@pytest.fixture(scope="session")
def server(new_home):
    """Has guests and few connections, and starts on the data folder that version 1 left."""
    home = new_home()
    shutil.copytree(V1 / "data", home / "data")
    (home / "sitecustomize.py").write_text(FEW_FILES, encoding="utf-8")
    shared = ["--public-url", "http://127.0.0.1"]
    with Server(home, *shared, environment={"PYTHONPATH": str(home)}) as server:
        server.home, server.database = home, home / "data" / "rooms.sqlite"
        yield server
        assert "Traceback" not in server.errors()


@pytest.fixture
def visit(server):
    """A new room of three rules on the shared server, with round 1 open."""
    service = RoomService(server.database)
    code = service.open(CANDIDATES, SETTINGS).code
    service.database.connection.close()
    return Visit(server, code)
