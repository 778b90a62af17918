"""Operating models: the true stock and fishery. Each module here that defines MODEL is one."""

from functools import cache

from mse_core.discovery import declared
from mse_core.errors import unknown
from mse_core.models.model import Model


@cache
def models() -> dict[str, Model]:
    return declared(__name__, "MODEL")


def find_model(name: str) -> Model:
    if name not in models():
        raise unknown("model", name, models())
    return models()[name]
