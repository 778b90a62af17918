"""What the wall shows: one idea to a slide."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from mse_core.errors import InputError
from mse_core.figures.card import Card, render
from mse_core.reports import room_drawings as draw
from mse_core.reports import vote
from mse_core.reports.room_cards import cards_of, decided_card
from mse_core.text.language import mark, tr, trn
from mse_core.text.numbers import number, percent
from mse_core.workshop.room import Room
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.tally import Round, round_of, rounds, vote_result, voters

TITLES = {
    "join": mark("Joining"),
    "result": mark("Agreement"),
    "ranking": mark("Options"),
    "spread": mark("Sectors"),
    "movement": mark("Movement"),
    "proposal": mark("What if"),
    "vote": mark("Ballot"),
}


@dataclass(frozen=True)
class Slide:
    title: str
    body: Markup = Markup()  # noqa: RUF009


def side_by_side(cards: Sequence[Card]) -> Markup:
    longest = max((len(bar.value) + 2 * bar.missed for k in cards for bar in k.bars), default=0)
    return Markup(
        '<div class="side-by-side aligned cards-{}" style="--longest: {}">{}</div>'
    ).format(len(cards), longest, render(cards))


def _beside(drawing: Markup, card: Card) -> Markup:
    return Markup('<div class="beside">{}{}</div>').format(drawing, render([card]))


def _said(words: str) -> Markup:
    return Markup('<b class="support">{}</b>').format(words)


def _lone(rules: RoomRules, spec: str, name: str) -> Card:
    return replace(cards_of(rules, [spec])[0], name=rules.room.settings.names.get(spec) or name)


def result(rules: RoomRules, found: Round) -> Slide:
    """A majority's favourite that one sector rejects is not agreement, and is never led with."""
    spec = found.options[0]
    if found.compromise is None:
        agreed = int(found.overall.unanimous.sum())
        title = trn("{count} rule suits everyone", "{count} rules suit everyone", agreed)
        return Slide(
            title, _beside(draw.acceptance(rules, found, spec), _lone(rules, spec, tr("Best fit")))
        )
    card = _lone(rules, spec, tr("Nearest compromise"))
    card = replace(card, footer=_said(draw.accept_it(rules, found, spec)))
    return Slide(tr("No rule suits everyone yet"), _beside(draw.gap(rules, found, card), card))


def options(rules: RoomRules, found: Round) -> Slide:
    cards = cards_of(rules, found.options)
    counted = [replace(k, footer=_said(draw.accept_it(rules, found, k.spec))) for k in cards]
    return Slide(tr("The options"), side_by_side(counted))


def spread(rules: RoomRules, found: Round) -> Slide:
    return Slide(tr("What each sector wants"), draw.wants(rules, found))


def movement(rules: RoomRules, found: Round) -> Slide:
    if len(held := rounds(rules.room)) < 2:
        return Slide(tr("There has been only one round so far"))
    both = (held[-2], found)
    figures, words = (
        [number(k.overall.unanimous.sum()) for k in both],
        tr("Rules that suit everyone"),
    )
    if not any(each.overall.unanimous.any() for each in both):
        figures, words = [percent(k.overall.share.max(), 2) for k in both], tr("The widest support")
    headline = Markup('<p class="headline">{} <b>{} → {}</b></p>').format(words, *figures)
    return Slide(tr("How opinion moved"), headline + draw.shifts(rules, *both))


def proposal(rules: RoomRules, found: Round | None) -> Slide:
    title, spec = tr("What if we…?"), rules.room.settings.proposal
    try:
        card = _lone(rules, rules.name_of(spec), tr("The proposal")) if spec else None
    except InputError:  # a room from another computer may hold one that cannot be run here
        card = None
    if card is None:
        return Slide(title)
    return Slide(
        title,
        _beside(draw.acceptance(rules, found, card.spec) if found else Markup("<div></div>"), card),
    )


def ballot(rules: RoomRules) -> Slide:
    return Slide(
        tr("Which can you live with?"), side_by_side(cards_of(rules, rules.room.settings.shortlist))
    )


def _with_votes(room: Room, cards: list[Card]) -> list[Card]:
    rated = {each.rule: each for each in vote_result(room)} if voters(room) else {}
    return [
        replace(card, footer=draw.ratings(votes) + _said(vote.heads(room, votes)))
        if (votes := rated.get(card.spec))
        else card
        for card in cards
    ]


def vote_or_decision(rules: RoomRules) -> Slide:
    room = rules.room
    if card := decided_card(rules):
        voted = _with_votes(room, [card])[0].footer
        parts = [
            tr("Who can live with it"),
            voted,
            draw.rating_key(),
            vote.opposed(room, card.spec),
            vote.counting(room),
        ]
        drawing = Markup(
            '<div class="outcome"><h2>{}</h2>{}{}<p class="bad">{}</p><p>{}</p></div>'
        ).format(*parts)
        return Slide(tr("The decision"), _beside(drawing if voted else Markup("<div></div>"), card))
    if not voters(room):
        return ballot(rules)
    rated, cards = vote_result(room), _with_votes(room, cards_of(rules, room.settings.shortlist))
    notes = Markup('<div class="notes">{}<p class="bad">{}</p><p>{}</p></div>')
    below = notes.format(draw.rating_key(), vote.opposed(room, rated[0].rule), vote.counting(room))
    return Slide(
        vote.verdict(room, rated),
        Markup('<div class="voted">{}</div>').format(side_by_side(cards)) + below,
    )


_OF_A_ROUND: dict[str, Callable[[RoomRules, Round], Slide]] = {
    "result": result, "ranking": options, "spread": spread, "movement": movement,
}  # fmt: skip


def slide(room: Room, name: str) -> Slide:
    rules, found = RoomRules(room), round_of(room, room.settings.round)
    if name == "vote":
        return vote_or_decision(rules)
    if name == "proposal":
        return proposal(rules, found)
    return _OF_A_ROUND[name](rules, found) if found else Slide(tr("No one has answered yet"))
