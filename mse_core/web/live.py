"""Callbacks that follow the view, and the progress bar for those that must wait."""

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
from mse_core.web.scene import Scene
from mse_core.web.view import View, read_view
from mse_core.web.workspace import NotReady, workspace
from mse_core.words import counted

Drawing = Callable[[Scene], Any]


def scene_of(view: View, tab: object) -> Scene:
    return Scene(view, str(tab)[:64], narrow=flask.request.cookies.get("narrow") == "1")


def problem(message: object) -> html.P:
    return html.P(str(message), className="problem", role="alert")


def live(
    *outputs: Output,
    on: Literal["draft", "view", "rebuild"] = "view",
    speaks: bool = False,
    needs_results: bool = True,
) -> Callable[[Drawing], Drawing]:
    """Make a function of the scene a callback.

    `on` says when it runs: during a drag, on release, or when the controls must be laid out anew.
    If it `speaks`, its first output shows the message of any bad input.
    """
    inputs = [Input(on, "data"), *[Input("ready", "data")] * needs_results]
    current = State("view" if on == "rebuild" else on, "data")

    def register(draw: Drawing) -> Drawing:
        @callback(*outputs, *inputs, current, State("tab", "data"))
        def respond(*values: Any) -> Any:
            try:
                return draw(scene_of(read_view(values[-2]), values[-1]))
            except NotReady:
                set_props("tick", {"disabled": False})
                set_props("progress", {"className": "busy"})
            except InputError as error:
                if speaks and len(outputs) == 1:
                    return problem(error)
                if speaks:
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
        workspace().cancel(tab)
    if workspace().is_cancelled(tab) and "resume.n_clicks" not in ctx.triggered_prop_ids:
        set_props("tick", {"disabled": True})
        set_props("progress", {"className": "stopped"})
        return "0", "Stopped. What was finished is kept."
    if jobs := workspace().running(tab):
        job = jobs[0]
        if job.compiling:
            return "0", "Preparing the model for this computer. This is slow only the first time."
        rules, futures = counted(len(job.experiment.rules), "rule"), job.experiment.replicates
        text = f"Testing {rules} on {counted(futures, 'future')}: {job.progress:.0%}"
        return f"{job.progress:.3f}", text
    set_props("tick", {"disabled": True})
    set_props("progress", {"className": ""})
    set_props("ready", {"data": time.time()})
    return "0", "Starting…"


for _property in ("value", "drag_value"):
    clientside_callback(
        ClientsideFunction("workshop", "slid"),
        Input({"slider": ALL}, _property),
        prevent_initial_call=True,
    )
