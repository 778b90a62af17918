"""What a preview can yield besides components."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Added:
    """The id of a source that is now in the store."""

    name: str


@dataclass(frozen=True)
class Download:
    name: str
    text: str
