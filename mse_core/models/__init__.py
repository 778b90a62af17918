"""Operating models: the true stock and fishery. Each module here that defines MODEL is one."""

import importlib
import pkgutil
from functools import cache

from mse_core.errors import unknown
from mse_core.models.model import Model


@cache
def models() -> dict[str, Model]:
    names = [module.name for module in pkgutil.walk_packages(__path__, f"{__name__}.")]
    modules = map(importlib.import_module, names)
    return {module.MODEL.id: module.MODEL for module in modules if hasattr(module, "MODEL")}


def find_model(name: str) -> Model:
    if name not in models():
        raise unknown("model", name, models())
    return models()[name]
