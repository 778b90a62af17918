import pytest

from mse_core.workshop.hall import Hall
from tests.rooms import BALLOT, SETTINGS


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data" / "rooms.sqlite"


@pytest.fixture
def hall(path):
    return Hall(path)


@pytest.fixture
def code(hall):
    return hall.open(BALLOT, SETTINGS).code
