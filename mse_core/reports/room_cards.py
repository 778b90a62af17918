"""A room's rules as cards, for the wall, the phones and the report."""

from collections.abc import Sequence

from mse_core.figures.card import Card, bars, distinct_names
from mse_core.workshop.rules import Objectives, RoomRules


def cards_of(rules: RoomRules, specs: Sequence[str], own: Objectives | None = None) -> list[Card]:
    """Each has the facilitator's name for it, or else one that tells it from these others."""
    settings, background = rules.room.settings, rules.background
    letters = settings.next_letters(specs)
    names = distinct_names(rules.valuation(specs)) if specs else []
    return [
        Card(
            spec, letters[spec], settings.names.get(spec) or name, *rules.settings(spec),
            bars(rules.valuation([spec], own), background), background.paths(spec),
            rules.warnings(spec, own),
        )
        for spec, name in zip(specs, names, strict=True)
    ]  # fmt: skip


def decided_card(rules: RoomRules, own: Objectives | None = None) -> Card | None:
    """Under the name that it had on the ballot."""
    settings = rules.room.settings
    if (spec := settings.decision) is None:
        return None
    among = settings.shortlist if spec in settings.shortlist else (spec,)
    return cards_of(rules, among, own)[among.index(spec)]
