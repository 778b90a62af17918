"""The facilitator's private page, by the id of each part."""

from typing import Any

from dash import html

from mse_core.decision.relaxation import nearest
from mse_core.figures.card import chips
from mse_core.reports.room_drawings import accept_it
from mse_core.text.language import LANGUAGES, mark, tr, translated, trn
from mse_core.web.components import answers, controls
from mse_core.web.components.cards import gravest
from mse_core.web.components.static_html import element
from mse_core.web.components.tables import figure_cell, table
from mse_core.web.features.rooms import steps, what_if
from mse_core.web.features.rooms.buttons import choice, command, setting
from mse_core.web.features.rooms.exports import FILES
from mse_core.web.features.rooms.wall import spaced, wall
from mse_core.web.server.access import access
from mse_core.workshop.progress import progress_of, status
from mse_core.workshop.room import MAX_ON_VOTE, Room
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.tally import round_of

TABS = {
    "now": mark("Now"), "what-if": mark("What if…"), "rules": mark("More rules"),
    "people": mark("People"), "settings": mark("Settings"), "record": mark("Record"),
}  # fmt: skip
_MOST_LISTED = 150
_PROGRESS = {
    "answered": mark("answered"), "under way": mark("under way"),
    "carried over": mark("carried over"), "not yet": mark("not yet"),
}  # fmt: skip


def parts(room: Room, tab: str, trouble: str) -> dict[str, Any]:
    proposing, step = tab == "what-if", steps.step_of(room)
    trail = [
        html.Li(translated(title), **controls.aria(current="step" if name == step else "false"))
        for name, title in steps.STEPS.items()
    ]
    practice = html.Span(tr("Practice"), className="practice") if room.settings.practice else None
    failing = tr("Answers are not being saved. {cause}", cause=trouble)
    content = {"rules": _rules, "people": _people, "settings": _settings, "record": _record}
    return {
        "console-head": [html.H1([room.settings.title, " ", practice]), html.Ol(trail)],
        "console-trouble": html.P(failing, className="problem", role="alert") if trouble else None,
        "console-status": [html.B(spaced(room.code)), html.Span(status(room))],
        "console-sliders": what_if.sliders(room) if proposing else None,
        "console-step": what_if.actions(room) if proposing else steps.buttons(room),
        "console-main": content.get(tab, wall)(room),
    }


def _rules(room: Room) -> list[Any]:
    """Others that could go on the ballot."""
    rules, names, why = RoomRules(room), room.candidates.rules, dict[str, list[str]]()
    field = element("input", name="value", maxlength=600, required=True, autocomplete="off")
    by_code = html.Form(
        [html.Label([tr("Any rule, by its code"), " ", field]), html.Button(tr("Add"))],
        className="row",
        **controls.data(command="shortlist"),
    )
    if (found := round_of(room, room.settings.round)) is None:
        return [answers.hint(tr("Rules appear here once people have answered.")), by_code]
    reasons = [
        (found.compromise, tr("Nearest compromise")),
        (found.overall.best, tr("Ranked first")),
    ]
    reasons.append((found.most_accepted, tr("Accepted by most people")))
    reasons += [(k.best, tr("Favourite of {sector}", sector=s)) for s, k in found.within.items()]
    if found.overall.best is None:
        out = (~found.common.acceptable).nonzero()[0]
        reasons += [
            (row, tr("A near miss")) for row in nearest(found.common, out, 3, room.candidates.risky)
        ]
    for row, reason in reasons:
        if row is not None:
            why.setdefault(names[row], []).append(reason)
    objectives, listed = rules.valuation().objectives, room.settings.shortlist
    rows = [
        [
            [html.B("; ".join(said)), gravest(rules.warnings(spec)), chips(*rules.settings(spec))],
            *(
                figure_cell(each.brief(rules.results(spec).column(k)[0]))
                for k, each in objectives.items()
            ),
            figure_cell(accept_it(rules, found, spec)),
            command(tr("Remove"), "unlist", spec)
            if spec in listed
            else command(tr("Add"), "shortlist", spec, disabled=len(listed) >= MAX_ON_VOTE),
        ]
        for spec, said in why.items()
    ]
    head = [tr("Rule"), *(each.label for each in objectives.values()), "", ""]
    return [table(tr("More rules"), head, rows, "figures"), by_code]


def _people(room: Room) -> list[Any]:
    rows = []
    for number, each in list(room.participants.items())[: -_MOST_LISTED - 1 : -1]:
        name: Any = room.name_of(number)
        sectors = [([number, sector], sector) for sector in room.settings.sectors]
        sector = choice(tr("Sector of {name}", name=name), "move", [number, each.sector], sectors)
        if each.assisted and not each.removed:
            name = html.A(name, href=f"/join/{room.code}?assisted={number}", target="_blank")
        if each.removed:
            rows.append([name, sector, tr("removed"), command(tr("Restore"), "restore", number)])
        else:
            progress = translated(_PROGRESS[progress_of(room, number)])
            rows.append([name, sector, progress, command(tr("Remove"), "remove", number)])
    more, address = len(room.participants) - len(rows), f"/join/{room.code}?assisted=new"
    return [
        html.A(tr("Add someone with no phone"), href=address, target="_blank", className="button"),
        table(tr("People"), [tr("Name"), tr("Sector"), "", ""], rows) if rows else None,
        answers.hint(
            trn("And {count} who joined earlier.", "And {count} who joined earlier.", more)
        )
        if more
        else None,
    ]


def _settings(room: Room) -> html.Div:
    settings, addresses = room.settings, [(each, each) for each in access().addresses]
    menus = [
        setting(tr("The wall's language"), "language", settings.language, [*LANGUAGES.items()]),
        setting(
            tr("Names"),
            "named",
            settings.named,
            [(False, tr("Never projected")), (True, tr("Projected"))],
        ),
        setting(
            tr("Equal say"),
            "by_sector",
            settings.by_sector,
            [(True, tr("Each sector")), (False, tr("Each person"))],
        ),
        setting(
            tr("New people"),
            "joining",
            settings.joining,
            [(True, tr("May join")), (False, tr("May not join"))],
        ),
        setting(tr("Address"), "address", addresses[0][0], addresses) if addresses[1:] else None,
    ]
    return html.Div(menus, className="settings")


def _record(room: Room) -> list[Any]:
    links = [
        html.A(translated(text), href=f"/export/{room.code}/{name}", className="button")
        for name, (text, _) in FILES.items()
    ]
    sure = controls.data(confirm=tr("Delete this room and all its answers for good?"))
    return [
        html.Div(links, className="chips"),
        html.P(command(tr("Delete this room"), "delete", **sure)),
    ]
