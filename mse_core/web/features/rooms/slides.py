"""A room's briefing as Dash components."""

from typing import Any

import flask
import segno
from dash import html

from mse_core.reports import room_slides
from mse_core.reports.sections import Table
from mse_core.reports.shortlist import on_the_ballot
from mse_core.text.warnings import SIGN
from mse_core.web.components.figure_panel import fixed_panel
from mse_core.web.components.tables import emphasised, figure_cell, scrolling, table
from mse_core.web.server.access import access
from mse_core.workshop.progress import progress_of
from mse_core.workshop.room import Room

_MOST_MARKS = 60


def join_address() -> str:
    return (access().addresses or [flask.request.host_url.rstrip("/")])[0] + "/join"


def spaced(code: str) -> str:
    return f"{code[:3]} {code[3:]}"


def attendance(room: Room) -> html.Div:
    """Who has answered, by sector: a mark for each person, or their name if names are shown."""
    rows = []
    for sector in room.settings.sectors:
        numbers = [number for number, each in room.present.items() if each.sector == sector]
        done = [progress_of(room, number) == "answered" for number in numbers]
        marks = " ".join("●" if each else "○" for each in sorted(done, reverse=True)[:_MOST_MARKS])
        if room.settings.named:
            people = zip(numbers[:_MOST_MARKS], done, strict=False)
            marks = ", ".join(
                f"{'●' if each else '○'}\u00a0{room.name_of(n)}" for n, each in people
            )
        rows.append([sector, marks, figure_cell(f"{sum(done)} of {len(done)}")])
    return table("Who has answered", ["Sector", "● has answered", ""], rows)


def invitation(room: Room) -> list[Any]:
    if not room.settings.joining:
        asked = (
            "No more people can join." if room.settings.slide == "join" else "The results are next."
        )
        asked = "Answer on your phone." if room.settings.phase == "round" else asked
        return [html.P(asked, className="lead"), attendance(room)]
    link = f"{join_address()}/{room.code}"
    image = segno.make(link, error="m").svg_data_uri(border=3, light="#fff", omitsize=True)
    asked = f"Round {room.settings.round} is open. Answer on your phone."
    words = [
        html.P(html.B(asked), className="lead") if room.settings.phase == "round" else None,
        html.P("Scan the code with your phone, or go to", className="lead"),
        html.P(join_address().removeprefix("http://"), className="address"),
        html.P(["and type ", html.B(spaced(room.code), className="address")], className="lead"),
        attendance(room),
    ]
    picture = html.Img(src=image, alt=f"QR code for {link}", className="qr")
    return [html.Div([picture, html.Div(words)], className="invitation")]


def _two_line_table(given: Table) -> html.Div:
    bodies = []
    for (place, words, *figures), remark in zip(given.rows, given.remarks, strict=True):
        upper = [
            html.Td(html.B(place), rowSpan=2),
            html.Td(emphasised(words), colSpan=len(figures) + 1),
        ]
        lower = [
            html.Td(remark, className="remark" + (" risky" if remark.startswith(SIGN) else "")),
            *map(figure_cell, figures),
        ]
        bodies.append(html.Tbody([html.Tr(upper), html.Tr(lower)]))
    return scrolling(given.title, given.head, bodies, "two-line words-2")


def _table(given: Table) -> html.Div:
    if given.remarks:
        return _two_line_table(given)
    rows = [
        [emphasised(cell) if at < given.words else figure_cell(cell) for at, cell in enumerate(row)]
        for row in given.rows
    ]
    return table(given.title, given.head, rows, f"words-{given.words}")


def slide(room: Room, name: str) -> list[Any]:
    section = room_slides.section(room, name)
    address = f"/export/{room.code}/{name}"
    figures = fixed_panel(f"room-{name}", section.charts, "loose", address)
    troubles = [
        html.Div(
            [html.B(each.heading), html.Ul([html.Li(item) for item in each.items]), each.remark]
        )
        for each in section.troubles
    ]
    return [
        html.P(section.lead, className="lead"),
        *[html.P(note) for note in section.notes],
        html.Div(troubles, className="troubles") if troubles else None,
        html.Div([figures, *map(_table, section.tables)], className=f"slide {name}"),
    ]


def ballot(room: Room) -> list[Any]:
    """What is being voted on, for the hall to read while the votes are hidden."""
    rules = html.Div(_table(on_the_ballot(room)), className="slide vote")
    asked = "Rate each of these rules on your phone."
    return [
        html.P(asked if room.settings.phase == "vote" else "The shortlist.", className="lead"),
        rules,
    ]
