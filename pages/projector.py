"""What the whole hall sees. It has no controls."""

from typing import Any

from dash import html

from mse_core.text.language import mark
from mse_core.web.components import frame
from mse_core.web.components.static_html import static_html
from mse_core.web.features.rooms.screens import room_page

frame.register_page(
    __name__, "/room/none/projector", mark("Projector"), path_template="/room/<code>/projector"
)


def layout(code: object = None, **_: Any) -> list[Any]:
    return room_page(
        "wall", code, lambda _: [static_html(html.Main(id="wall", className="projector"))]
    )
