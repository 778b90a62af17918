"""A participant's state in words, for programs that use the phones' routes without ?brief."""

from typing import Any

from mse_core.decision.options import strengths
from mse_core.text import conflicts, sentences
from mse_core.text.language import ENGLISH, speaking
from mse_core.text.numbers import counted, listing, lowered
from mse_core.text.warnings import signed
from mse_core.workshop.feedback import way_out
from mse_core.workshop.room import Answer, Room
from mse_core.workshop.rules import RoomRules


def summaries(room: Room, answer: Answer | None) -> dict[str, Any]:
    settings, decided = room.settings, room.settings.decision if room.settings.revealed else None
    with speaking(ENGLISH):
        rules = RoomRules(room)
        letter = f"{settings.tags[decided]}. " if decided in settings.tags else ""
        return {
            "outlook": _outlook(rules, answer) if answer else None,
            "shortlist": _rules(rules, settings.shortlist, answer)
            if settings.phase == "vote"
            else [],
            "decided": _rules(rules, (decided,), answer)[0] if decided else None,
            "decision": letter + rules.describe(decided) if decided else None,
        }


def _outlook(rules: RoomRules, answer: Answer) -> dict[str, Any]:
    own, candidates = rules.valuation((), answer.objectives), rules.room.candidates
    count = (
        f"You could accept {own.acceptable.sum():,} of {counted(len(candidates.rules), 'rule')}."
    )
    found: dict[str, Any] = {"count": count, "rule": None, "gives": "", "easing": None}
    if own.best is not None:
        row, opening = own.best, "It gives"
        found |= {"rule": candidates.rules[row], "best": candidates.sentences[row]}
    elif own.acceptable.any():
        return found | {"best": " ".join(conflicts.no_winner(own))}
    else:
        offer, opening = way_out(candidates, own), "Your best rule would then give"
        own, row, changed = offer.after, offer.winner, offer.easing | offer.raising
        limits = [
            sentences.bound(each, each.better == "less", own.axis(name).natural(changed[name]))
            for name, each in own.objectives.items()
            if name in changed
        ]
        words = f"No rule meets all your limits together. To let one in, ask for {listing(limits)}."
        found |= {"best": words, "easing": offer.easing, "raising": offer.raising}
    warnings = rules.warnings(candidates.rules[row], own.preferences.objectives)
    return found | {
        "gives": f"{opening} {sentences.gives(own, row, most=12)}.",
        "caution": signed(warnings),
    }


def _rules(rules: RoomRules, specs: tuple[str, ...], answer: Answer | None) -> list[dict[str, Any]]:
    own = rules.valuation(specs, answer.objectives if answer else None)
    listed: list[dict[str, Any]] = []
    for row, (spec, strength) in enumerate(zip(specs, strengths(own), strict=True)):
        label = lowered(own.objectives[strength].label) if strength else ""
        listed.append({
            "rule": spec,
            "tag": rules.room.settings.tags.get(spec, ""),
            "sentence": rules.describe(spec),
            "caution": signed(each for each in rules.warnings(spec) if each.about_rule),
            "strength": f"Best of these on {label}." if label else "",
            "gives": [(v.label, v.show(own.column(k)[row])) for k, v in own.objectives.items()],
        })  # fmt: skip
        if answer:
            is_best = len(specs) > 1 and row == own.best
            listed[-1] |= {"missed": sentences.failures(own, row), "best": is_best}
    return listed
