import pytest

from mse_core.workshop.service import RoomService
from tests.rooms import CANDIDATES, SETTINGS


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data" / "rooms.sqlite"


@pytest.fixture
def room_service(path):
    return RoomService(path)


@pytest.fixture
def code(room_service):
    return room_service.open(CANDIDATES, SETTINGS).code
