"""Where do I start?"""

from typing import Any

from dash import html

from mse_core.sources.source import Source
from mse_core.text.language import mark, tr, trn
from mse_core.web.components import controls, frame
from mse_core.web.components.static_html import element, static_html
from mse_core.web.features.rooms.resume_link import way_back
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.result_cache import result_cache
from mse_core.web.state.view import View

frame.register_page(__name__, "/", mark("Studies"), order=6)


def layout(**_: Any) -> list[Any]:
    doors = {
        "/learn": tr("New to this? Be the manager"),
        "/room": tr("Start a room"),
        "/join": tr("Join a room"),
        "/data": tr("Bring your own fishery"),
    }
    sources = [each.in_language() for each in result_cache().sources.values()]
    words = tr("Choose a {rule} by the futures that it leads to.", rule=controls.SLOT)
    parts = [
        way_back(),
        html.H1(tr("Agree on how a fishery is managed")),
        html.P(controls.filled(words, controls.term("decision rule")), className="lead"),
        html.Div(list(map(_study, sources)), className="studies"),
        html.Div([html.A(text, href=path) for path, text in doors.items()], className="doors"),
    ]
    return frame.plain_page("/", static_html(parts))


def _study(source: Source) -> html.A:
    pair = PageContext(View.default(source)).first_pair or ()
    axes = [html.Span(source.indicators[name].label) for name in pair]
    address: dict[str, Any] = {"data-picture": f"/thumbnails/{source.id}.svg"}
    rules = trn("{count} rule", "{count} rules", source.count)
    about: dict[str, Any] = {"data-tip": source.story, "aria-description": source.story}
    return html.A(
        [
            html.H2(source.title),
            html.Div([element("img", alt="", **address), *axes], className="thumbnail"),
            html.P(f"{rules} · {source.depth}", className="hint"),
        ],
        href=f"/trade-offs?study={source.id}",
        **about,
    )
