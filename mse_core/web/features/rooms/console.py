"""The facilitator's private controls."""

import itertools
import json
from typing import Any

from dash import dcc, html

from mse_core.decision.relaxation import nearest
from mse_core.reports import room_slides
from mse_core.reports.shortlist import what_it_gives
from mse_core.web.components import controls
from mse_core.web.components.static_html import static_html
from mse_core.web.components.tables import emphasised, table
from mse_core.web.server.access import access
from mse_core.workshop.progress import is_at_the_vote, progress_of
from mse_core.workshop.room import MAX_ON_VOTE, MAX_ROUNDS, Room
from mse_core.workshop.tally import round_of

_MOST_LISTED = 150
_SUGGESTED = 6
_IN_THE_LIST = {"shortlist": "Draw up the shortlist", "decision": "Choose a rule"}


def command(text: str, name: str, value: Any = None, kind: str = "", **more: Any) -> html.Button:
    return html.Button(text, className=kind, **controls.data(command=name, argument=value), **more)


def _choice(label: str, name: str, value: Any, options: list[tuple[Any, str]]) -> html.Select:
    choices = [html.Option(words, value=json.dumps(each)) for each, words in options]
    chosen = controls.data(command=name, value=json.dumps(value))
    return html.Select(choices, **chosen, **controls.aria(label=label))


def _menu(label: str, name: str, value: Any, options: list[tuple[Any, str]]) -> html.Label:
    return html.Label([html.Span(label), _choice(label, name, value, options)], className="menu")


def _next_step(room: Room) -> str:
    """The command that usually comes next, whose button stands out."""
    settings = room.settings
    if settings.phase != "closed":
        return "close"
    if not settings.revealed and (room.answers or room.votes):
        return "reveal"
    if settings.decision:
        return "report"
    if is_at_the_vote(room):
        return "decision"
    if settings.round < 2:
        return "open-round"
    return "open-vote" if settings.shortlist else "shortlist"


def _step(room: Room, text: str, name: str, value: Any = None, **more: Any) -> html.Button:
    return command(text, name, value, "primary" if name == _next_step(room) else "", **more)


def _steps(room: Room) -> list[Any]:
    settings, now = room.settings, room.settings.round
    if settings.phase != "closed":
        words = "Close the vote" if settings.phase == "vote" else f"Close round {now}"
        return [_step(room, words, "close")]
    steps: list[Any] = []
    if settings.decision:
        kind = "button primary" if _next_step(room) == "report" else "button"
        steps.append(
            html.A("Get the report", href=f"/export/{room.code}/report.html", className=kind)
        )
    if words := _IN_THE_LIST.get(_next_step(room), ""):
        steps.append(html.A(words, href="#shortlist", className="button primary"))
    if now < MAX_ROUNDS:
        steps.append(_step(room, f"Open round {now + 1}", "open-round", now + 1))
    steps += [command(f"Reopen round {now}", "open-round", now)] if now > 0 else []
    vote = f"{'Reopen' if room.votes else 'Open'} the vote"
    return [*steps, _step(room, vote, "open-vote", disabled=not settings.shortlist)]


def panel(room: Room) -> list[Any]:
    settings, candidates = room.settings, room.candidates
    reveal = "Hide the results" if settings.revealed else "Reveal the results"
    slides = [
        command(title, "slide", name, **controls.aria(pressed=str(name == settings.slide).lower()))
        for name, title in room_slides.TITLES.items()
    ]
    pairs: list[tuple[Any, str]] = [
        ([x, y], f"{candidates.indicators[x].label} and {candidates.indicators[y].label}")
        for x, y in itertools.permutations(candidates.objectives, 2)
    ]
    addresses = [(each, each) for each in access().addresses]
    options = [
        _menu("Names", "named", settings.named, [(False, "Never projected"), (True, "Projected")]),
        _menu(
            "Equal say",
            "by_sector",
            settings.by_sector,
            [(True, "Each sector"), (False, "Each person")],
        ),
        _menu(
            "New people", "joining", settings.joining, [(True, "May join"), (False, "May not join")]
        ),
        _menu("Plot", "pair", settings.pair, [(None, "Automatic"), *pairs]) if pairs else None,
        _menu("Address", "address", addresses[0][0], addresses) if len(addresses) > 1 else None,
    ]
    shown = "Now on show" if settings.revealed else "Now hidden"
    waits = not settings.revealed and settings.slide not in ("join", "vote")
    return [
        html.Div(_steps(room), className="group chips"),
        controls.group(
            "On the projector",
            html.Div(
                [_step(room, reveal, "reveal", not settings.revealed), shown], className="row"
            ),
            html.Div(slides, className="chips slides"),
            html.P("This slide shows once you reveal.", className="hint") if waits else None,
        ),
        html.Div(options, className="group"),
    ]


def shortlisting(room: Room) -> list[Any]:
    """The leaders and favourites, with buttons for the vote's shortlist and for the decision."""
    settings, candidates, letters = room.settings, room.candidates, room.settings.tags
    why: dict[str, list[str]] = {}
    if found := round_of(room, settings.round):
        if found.compromise is not None:
            why[candidates.rules[found.compromise]] = ["The nearest compromise"]
        if (row := found.most_accepted) is not None:
            people = f"Accepted by most people ({found.heads[row]} of {len(found.answers)})"
            why.setdefault(candidates.rules[row], []).append(people)
        for place, row in enumerate(leaders := found.leaders(_SUGGESTED)):
            why.setdefault(candidates.rules[row], []).append(f"No. {place + 1}")
        out = (~found.common.acceptable).nonzero()[0]
        for row in nearest(found.common, out, _SUGGESTED - len(leaders), candidates.risky):
            why.setdefault(candidates.rules[row], ["A near miss, which no one accepts"])
        for sector, within in found.within.items():
            if within.best is not None:
                why.setdefault(candidates.rules[within.best], []).append(f"favourite of {sector}")
    for spec in filter(None, (*letters, settings.decision)):
        why.setdefault(spec, [])
    rows = []
    for spec, reasons in why.items():
        sentence = emphasised(candidates.sentences[candidates.evaluation.rows[spec]])
        words = [
            html.Div(html.B("; ".join(reasons))),
            *sentence,
            " ",
            html.Code(spec, className="spec"),
        ]
        words.append(html.Div(what_it_gives(room, spec), className="hint"))
        listing = command("Add", "shortlist", spec, disabled=len(letters) >= MAX_ON_VOTE)
        decided = spec == settings.decision
        pressed = controls.aria(pressed=str(decided).lower())
        rows.append(
            [
                html.B(letters.get(spec, "")),
                words,
                command("Remove", "unlist", spec) if spec in letters else listing,
                command(
                    "Chosen" if decided else "Choose",
                    "decision",
                    None if decided else spec,
                    **pressed,
                ),
            ]
        )
    if not rows:
        return [html.P("Rules appear here once people have answered.", className="hint")]
    return [table("Rules for the vote", ["Tag", "Rule", "Shortlist", "Decision"], rows, "key")]


def any_rule() -> html.Div:
    """assets/room.js sends the form's one field as the command's value."""
    field = dcc.Input(name="value", maxLength=600, required=True, autoComplete="off")
    label = html.Label(["Any other of the room's rules, by its code ", field])
    form = html.Form(
        [label, html.Button("Add it")], className="row", **controls.data(command="shortlist")
    )
    return static_html(form)


def people(room: Room) -> list[Any]:
    rows = []
    for number, each in list(room.participants.items())[: -_MOST_LISTED - 1 : -1]:
        name: Any = room.name_of(number)
        sectors = [([number, sector], sector) for sector in room.settings.sectors]
        sector = _choice(f"Sector of {name}", "move", [number, each.sector], sectors)
        if each.assisted and not each.removed:
            name = html.A(name, href=f"/join/{room.code}?assisted={number}", target="_blank")
        change = command(
            *(("Restore", "restore") if each.removed else ("Remove", "remove")), number
        )
        rows.append(
            [name, sector, "removed" if each.removed else progress_of(room, number), change]
        )
    more = len(room.participants) - len(rows)
    return [
        table("Participants", ["Name", "Sector", "This round", ""], rows, "key") if rows else None,
        html.P(f"And {more:,} who joined earlier.", className="hint") if more else None,
    ]
