"""What a user asks of `rank`, apart from its source."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mse_core.errors import InputError, read_toml
from mse_core.preferences import Preferences, complete

PreferencesLike = Mapping[str, Any] | str | os.PathLike[str]


@dataclass(frozen=True)
class RankRequest:
    preferences: Sequence[PreferencesLike] = ()
    require: Sequence[str] = ()
    maximise: Sequence[str] = ()
    minimise: Sequence[str] = ()

    def everyone(self, defaults: Preferences | None) -> list[Preferences]:
        """Empty if neither the user nor the source has named an objective."""
        named = [*self.maximise, *self.minimise]
        if defaults is None and named:
            defaults = complete({"objectives": {name: {} for name in named}}, None, "Objectives")
        given = [_read(each, defaults) for each in self.preferences] or [*filter(None, [defaults])]
        return [adjusted(each, self.require, self.maximise, self.minimise) for each in given]


def adjusted(
    preferences: Preferences,
    require: Sequence[str] = (),
    maximise: Sequence[str] = (),
    minimise: Sequence[str] = (),
) -> Preferences:
    """Preferences with the command line's changes.

    A requirement replaces any that bounds the same indicator from the same side.
    """
    if both := set(maximise) & set(minimise):
        raise InputError(f"'{min(both)}' cannot be both maximised and minimised.")
    if maximise or minimise:
        objectives = {name: {"better": "more"} for name in maximise}
        objectives |= {name: {"better": "less"} for name in minimise}
        preferences = preferences.changed(method="multiplicative", objectives=objectives)
    added = preferences.changed(require=require).requirements
    sides = {(each.indicator, each.is_upper) for each in added}
    kept = [
        each for each in preferences.requirements if (each.indicator, each.is_upper) not in sides
    ]
    return preferences.changed(require=[str(each) for each in kept + added])


def _read(given: PreferencesLike, defaults: Preferences | None) -> Preferences:
    if isinstance(given, Mapping):
        return complete(dict(given), defaults, "preferences")
    path = Path(given)
    return complete({"name": path.stem[:200]} | read_toml(path), defaults, path.name)
