"""Open a room, go back to one, or import one."""

from typing import Any

import dash
from dash import Input, Output, State, callback, dcc, html, set_props

from mse_core.errors import InputError, parse
from mse_core.text.numbers import counted
from mse_core.web.components import answers
from mse_core.web.components.frame import plain_page, study_page, workbench
from mse_core.web.features.rooms.new_room import Plan, open_room
from mse_core.web.features.rooms.polling import sign_in_form
from mse_core.web.features.rooms.resume_link import way_back
from mse_core.web.server.access import access, is_facilitator, require_facilitator
from mse_core.web.server.downloads import upload_zone, uploaded
from mse_core.web.state.callbacks import context_of, live, problem
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady
from mse_core.web.state.view import read_view
from mse_core.workshop.files import MAX_BYTES, import_room
from mse_core.workshop.service import room_service

dash.register_page(__name__, path="/room", name="Room", title="Rooms", order=5)

_OPEN = "Open the room"
_SECTORS = "Commercial\nCustomary\nRecreational\nConservation\nManagers"


def layout(**query: Any) -> list[Any]:
    if not is_facilitator():
        return plain_page("/room", *sign_in_form("wrong" in query))
    return _setting_up(**query)


@study_page("/room", "Rooms")
def _setting_up(context: PageContext) -> list[Any]:
    source, preferences = context.source, context.view.preferences
    objectives = [{"label": each.label, "value": name} for name, each in source.indicators.items()]
    objectives.sort(key=lambda option: option["value"] not in preferences.objectives)
    kinds = {name: source.families[name] for name in source.candidate_families}
    extras = {}
    if context.shortlist:
        extras["shortlist"] = (
            f"The shortlist, as on Compare ({counted(len(context.shortlist), 'rule')})"
        )
    if preferences.require:
        extras["limits"] = "Leave out rules beyond my risk limit"
    title: list[Any] = ["Title", dcc.Input(source.title, id="plan-title", maxLength=200)]
    sectors: list[Any] = ["Sectors, one a line", dcc.Textarea(_SECTORS, id="plan-sectors", rows=5)]
    form = [
        html.Div([html.Label(each, className="field") for each in (title, sectors)]),
        _ticks(
            f"Objectives ({len(objectives)} to choose from)",
            dcc.Checklist(objectives, [*preferences.objectives], id="plan-objectives"),
        ),
        _ticks(
            "Candidate rules",
            dcc.Checklist(kinds, list(kinds), id="plan-families"),
            dcc.Checklist(extras, list(extras), id="plan-extras"),
        ),
    ]
    alone = "Phones cannot reach this computer yet. Stop the dashboard and start it with --lan."
    return workbench(
        "rooms",
        way_back(),
        None if access().shared else answers.warning(alone),
        html.Div(form, className="form"),
        html.Div([html.Button(_OPEN, id="plan-open", className="primary")], className="row"),
        html.Div(id="plan-problem"),
        html.H2("Earlier rooms"),
        _earlier_rooms(),
        upload_zone(html.Button("Import a room file"), "room-file", MAX_BYTES),
        html.Div(id="import-problem"),
        dcc.Store("go-to"),
        with_controls=False,
    )


def _ticks(title: str, *lists: dcc.Checklist) -> html.Fieldset:
    return html.Fieldset([html.Legend(title), *lists])


def _earlier_rooms() -> Any:
    try:
        rooms = room_service().listing()
    except InputError as error:
        return problem(error)
    links = [
        html.Li([html.A(title, href=f"/room/{code}"), f" · {code} · {opened[:10]}"])
        for code, opened, title in rooms
    ]
    return html.Ul(links, className="links") if links else html.P("None yet.", className="hint")


@live(Output("rooms-answer", "children"), shows_errors=True)
def show_answer(context: PageContext) -> list[Any]:
    rules, scenario = counted(len(context.evaluation.specs), "rule"), context.view.scenario
    under = (
        f", under “{context.source.scenarios[scenario]}”"
        if len(context.source.scenarios) > 1
        else ""
    )
    return [
        answers.lead("Open a new room", f"on “{context.source.title}”{under}. It has {rules}."),
        html.P(
            "The room keeps the scenario, assumptions and shortlist set on the other pages.",
            className="hint",
        ),
    ]


@callback(
    Output("plan-problem", "children"),
    Input("plan-open", "n_clicks"),
    State("view", "data"),
    State("tab", "data"),
    *[State(f"plan-{name}", "value") for name in Plan.model_fields],
    running=[
        (Output("plan-open", "disabled"), True, False),
        (Output("plan-open", "children"), "Opening the room…", _OPEN),
    ],
    prevent_initial_call=True,
)
def open_new_room(_clicks: int, view: Any, tab: Any, *choices: Any) -> Any:
    require_facilitator()
    try:
        plan = parse(Plan, dict(zip(Plan.model_fields, choices, strict=True)), "Check the form")
        room = open_room(context_of(read_view(view), tab, blocking=True), plan)
    except NotReady:
        return problem("No room was opened, as the simulation was cancelled.")
    except InputError as error:
        return problem(error)
    set_props("go-to", {"data": f"/room/{room.code}"})
    return None


@callback(
    Output("import-problem", "children"),
    Input("room-file", "contents"),
    State("room-file", "filename"),
    prevent_initial_call=True,
)
def import_room_file(contents: Any, name: Any) -> Any:
    require_facilitator()
    try:
        room = room_service().add(import_room(*uploaded(contents, name)))
    except InputError as error:
        return problem(error)
    set_props("go-to", {"data": f"/room/{room.code}"})
    return None
