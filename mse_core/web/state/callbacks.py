"""Callbacks that follow the view, and the progress bar for those that must wait."""

import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import flask
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    html,
    no_update,
    set_props,
)

from mse_core.errors import InputError
from mse_core.text.language import tr
from mse_core.web.components.static_html import markup
from mse_core.web.server.access import is_trusted, require_trust
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady, result_cache
from mse_core.web.state.view import View, read_view, unpack


def context_of(view: View, tab: object, blocking: bool = False) -> PageContext:
    narrow = flask.request.cookies.get("narrow") == "1"
    return PageContext(view, str(tab)[:64], narrow=narrow, trusted=is_trusted(), blocking=blocking)


def linked_context() -> PageContext:
    """The context in the address of a download, which waits for any simulation that it needs."""
    require_trust()
    return context_of(unpack(flask.request.args.get("view")), secrets.token_hex(8), blocking=True)


def problem(message: object) -> html.P:
    return html.P(str(message), className="problem", role="alert")


@dataclass(frozen=True)
class Region:
    """A part of a page that is drawn from the view, and drawn again when the view changes."""

    id: str
    page: str
    draw: Callable[[PageContext], Any]
    on: Literal["view", "rebuild"] = "view"
    """On every change, or only when the controls must be laid out anew."""

    def markup(self, context: PageContext) -> str:
        try:
            return str(markup(self.draw(replace(context, page=self.page))))
        except InputError as error:
            return str(markup(problem(error)))

    def register(self) -> None:
        @callback(
            Output(self.id, "data-html"),
            Output(self.id, "data-turn"),
            Input(self.on, "data"),
            Input("ready", "data"),
            State("view", "data"),
            State("built", "data"),
            State("tab", "data"),
            prevent_initial_call=True,
        )
        def respond(trigger: Any, _ready: Any, view: Any, built: Any, tab: Any) -> Any:
            if self.on == "rebuild" and built == trigger:
                return no_update
            try:
                drawn = self.markup(context_of(read_view(view), tab))
            except NotReady:
                set_props("tick", {"disabled": False})
                set_props("progress", {"className": "busy"})
                return no_update
            except InputError as error:
                drawn = str(markup(problem(error)))
            if self.on == "rebuild":
                set_props("built", {"data": trigger})
            return drawn, time.time()


@callback(
    Output("progress-bar", "value"),
    Output("progress-text", "children"),
    Input("tick", "n_intervals"),
    Input("cancel", "n_clicks"),
    Input("resume", "n_clicks"),
    State("tab", "data"),
    prevent_initial_call=True,
)
def _report_progress(_tick: int, _cancel: int, _resume: int, tab: object) -> tuple[str, str]:
    tab = str(tab)[:64]
    if "cancel.n_clicks" in ctx.triggered_prop_ids:
        result_cache().cancel(tab)
    if result_cache().is_cancelled(tab) and "resume.n_clicks" not in ctx.triggered_prop_ids:
        set_props("tick", {"disabled": True})
        set_props("progress", {"className": "stopped"})
        return "0", tr("Stopped. What was finished is kept.")
    if jobs := result_cache().running(tab):
        progress, text = jobs[0].status()
        return f"{progress:.3f}", text
    set_props("tick", {"disabled": True})
    set_props("progress", {"className": ""})
    set_props("ready", {"data": time.time()})
    return "0", tr("Starting…")


clientside_callback(ClientsideFunction("workshop", "go"), Input("go-to", "data"))
