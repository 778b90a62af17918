"""Where in the view a control's value goes, and how. assets/view.js carries it out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypedDict, Unpack, get_args, get_origin

from pydantic import BaseModel

from mse_core.web.state.view import View


class How(TypedDict, total=False):
    steps: Sequence[Any]
    """The value is a position in this list."""
    at_most: str
    at_least: str
    """The value stops at that of this neighbour."""
    sets: Sequence[tuple[Sequence[str], Any]]
    """Other paths in the view, each with a value to put there."""
    toggle: bool
    """The value joins or leaves a list."""
    prefix: str
    """The value replaces the list's entry that starts so; null only removes it."""
    setting: str
    base: str
    """The value is the `setting` of a rule's name, which starts as `base`."""
    copies: int
    of: str
    most: int
    """The list grows by so many `copies` of its neighbour `of`, or else of the value."""
    remove: bool
    rebuild: bool
    """Lay the controls out anew."""
    slow: bool
    """Wait for a slider's release."""
    top: bool
    """Scroll to the top."""


@dataclass(frozen=True)
class Binding:
    path: tuple[str, ...]
    how: How

    def __post_init__(self) -> None:
        held = _type_at(self.path)
        if {"toggle", "prefix", "copies"} & set(self.how) and get_origin(held) is not tuple:
            raise TypeError(f"{'.'.join(self.path)} is not a list in the view.")
        for path, _ in self.how.get("sets", ()):
            _type_at(tuple(path))
        for neighbour in filter(None, map(self.how.get, ("at_most", "at_least", "of"))):
            _type_at((*self.path[:-1], neighbour))

    def also(self, **how: Unpack[How]) -> "Binding":
        return Binding(self.path, self.how | how)

    def json(self) -> dict[str, Any]:
        return {"path": self.path, **self.how}


def bind(*path: str, **how: Unpack[How]) -> Binding:
    return Binding(path, how)


@lru_cache(maxsize=1000)
def _type_at(path: tuple[str, ...]) -> Any:
    if not path:
        return View
    owner = _type_at(path[:-1])
    if get_origin(owner) is dict:
        return get_args(owner)[1]
    for each in (owner, *get_args(owner)):
        if isinstance(each, type) and issubclass(each, BaseModel) and path[-1] in each.model_fields:
            return each.model_fields[path[-1]].annotation
    raise TypeError(f"The view has nothing at {'.'.join(path)}.")
