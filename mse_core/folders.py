"""Where the program keeps things for the current user."""

import os
from pathlib import Path

import platformdirs

_NAME = "mse-workshop"


def cache_folder() -> Path:
    """Holds what can be computed again."""
    home = os.environ.get("MSE_WORKSHOP_HOME")
    return Path(home) / "cache" if home else platformdirs.user_cache_path(_NAME, appauthor=False)


def data_folder() -> Path:
    """Holds what people have made."""
    home = os.environ.get("MSE_WORKSHOP_HOME")
    return Path(home) / "data" if home else platformdirs.user_data_path(_NAME, appauthor=False)


def package_folder(name: str) -> Path:
    """`pages` and `assets` are inside the package when installed, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
