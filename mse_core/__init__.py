"""Management strategy evaluation for workshops.

The names in `__all__` are the public API. So are those of `mse_core.extend`; other submodules are
internal and may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from mse_core.errors import InputError, ResultWarning

if TYPE_CHECKING:
    from mse_core.api import rank, simulate
    from mse_core.sources.catalogue import load_study

__version__ = "0.1.0"
__all__ = ["InputError", "ResultWarning", "__version__", "load_study", "rank", "simulate"]


def __getattr__(name: str) -> Any:
    """Import numba and pandas only when they are needed, so that `--help` is quick."""
    if name in __all__:
        return getattr(importlib.import_module("mse_core.api"), name)
    raise AttributeError(f"module 'mse_core' has no attribute {name!r}")
