"""Operating models: the true stock and fishery, and what can be observed of them."""

from mse_core.errors import unknown
from mse_core.models import delay_difference
from mse_core.models.length import annual
from mse_core.models.model import Model

MODELS = {module.MODEL.id: module.MODEL for module in (delay_difference, annual)}


def find_model(name: str) -> Model:
    if name not in MODELS:
        raise unknown("model", name, MODELS)
    return MODELS[name]
