"""Find the models or rule families that a package's modules define."""

import importlib
import pkgutil
from typing import Any


def declared(package: str, attribute: str) -> dict[str, Any]:
    """Each module's `attribute`, by its id."""
    found: dict[str, Any] = {}
    for info in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        thing = getattr(importlib.import_module(info.name), attribute, None)
        if thing is not None and found.setdefault(thing.id, thing) is not thing:
            raise ValueError(
                f"{info.name} gives its {attribute} the id '{thing.id}', which is taken."
            )
    return found
