"""Callbacks that follow the view, and the progress bar for those that must wait."""

import secrets
import time
from collections.abc import Callable
from typing import Any, Literal

import flask
from dash import (
    ALL,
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
from mse_core.web.server.access import is_trusted, require_trust
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import NotReady, result_cache
from mse_core.web.state.view import View, read_view, unpack

Drawing = Callable[[PageContext], Any]


def context_of(view: View, tab: object, blocking: bool = False) -> PageContext:
    narrow = flask.request.cookies.get("narrow") == "1"
    return PageContext(view, str(tab)[:64], narrow=narrow, trusted=is_trusted(), blocking=blocking)


def linked_context() -> PageContext:
    """The context in the address of a download, which waits for any simulation that it needs."""
    require_trust()
    return context_of(unpack(flask.request.args.get("view")), secrets.token_hex(8), blocking=True)


def problem(message: object) -> html.P:
    return html.P(str(message), className="problem", role="alert")


def live(
    *outputs: Output,
    on: Literal["draft", "view", "rebuild"] = "view",
    shows_errors: bool = False,
    stale: Callable[[PageContext], bool] = lambda _: False,
) -> Callable[[Drawing], Drawing]:
    """Make a function of the page's context a callback.

    `on` says when it runs: during a drag, on release, or when the controls must be laid out anew.
    If it `shows_errors`, its first output gets the message of any bad input. Controls that are
    laid out stay as they are when new results arrive, unless `stale` says otherwise.
    """
    inputs = [Input(on, "data"), Input("ready", "data")]
    current = State("view" if on == "rebuild" else on, "data")

    def register(draw: Drawing) -> Drawing:
        @callback(*outputs, *inputs, current, State("built", "data"), State("tab", "data"))
        def respond(trigger: Any, _ready: Any, view: Any, built: Any, tab: Any) -> Any:
            try:
                context = context_of(read_view(view), tab)
                if on != "rebuild":
                    return draw(context)
                if built is None or built != trigger or stale(context):
                    controls = draw(context)
                    set_props("built", {"data": trigger})
                    return controls
            except NotReady:
                set_props("tick", {"disabled": False})
                set_props("progress", {"className": "busy"})
            except InputError as error:
                if shows_errors and len(outputs) == 1:
                    return problem(error)
                if shows_errors:
                    return [problem(error), *map(_unchanged, ctx.outputs_list[1:])]
            return no_update

        return draw

    return register


def _unchanged(output: object) -> object:
    return [no_update] * len(output) if isinstance(output, list) else no_update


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
        return "0", "Stopped. What was finished is kept."
    if jobs := result_cache().running(tab):
        progress, text = jobs[0].status()
        return f"{progress:.3f}", text
    set_props("tick", {"disabled": True})
    set_props("progress", {"className": ""})
    set_props("ready", {"data": time.time()})
    return "0", "Starting…"


clientside_callback(
    ClientsideFunction("workshop", "slid"),
    Input({"slider": ALL}, "value"),
    prevent_initial_call=True,
)


clientside_callback(ClientsideFunction("room", "go"), Input("go-to", "data"))
