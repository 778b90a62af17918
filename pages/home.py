"""Where do I start?"""

from typing import Any

import dash
from dash import html

from mse_core.sources.source import Source
from mse_core.text.numbers import counted
from mse_core.web.components.controls import term
from mse_core.web.components.frame import plain_page
from mse_core.web.features.rooms.resume_link import way_back
from mse_core.web.state.result_cache import result_cache

dash.register_page(__name__, path="/", name="Studies", title="MSE workshop", order=0)


_DOORS = [
    (
        "/learn",
        "New to this? Be the manager",
        "Set the quota yourself, and see what a rule is for.",
    ),
    ("/join", "Join a room", "Type the code that is on the screen."),
    (
        "/room",
        "Start a room",
        "People answer on phones, and see where they agree.",
    ),
    (
        "/data",
        "Bring your own fishery",
        "Upload results, catch and CPUE, or a study file.",
    ),
]


def _door(path: str, title: str, words: str) -> html.A:
    return html.A([html.H2(title), html.P(words)], href=path, className="card")


def layout(**_: Any) -> list[Any]:
    return plain_page(
        "/",
        way_back(),
        html.H1("Agree on how a fishery is managed"),
        html.P(
            [
                "A ",
                term("decision rule"),
                " turns monitoring data into next year's catch limit. Pick a fishery, say what "
                "matters to you, and see which rule serves it best across many simulated ",
                term("future", "futures"),
                ".",
            ],
            className="lead",
        ),
        html.Div([_door(*each) for each in _DOORS], className="cards doors"),
        html.Div([_card(source) for source in result_cache().sources.values()], className="cards"),
    )


def _card(source: Source) -> html.A:
    return html.A(
        [
            html.H2(source.title),
            html.P(source.story),
            html.P(f"{counted(source.count, 'rule')} · {source.depth}", className="hint"),
        ],
        href=f"/trade-offs?study={source.id}",
        className="card",
    )
