"""An address that leads nowhere."""

from typing import Any

import dash
from dash import html

from mse_core.web.components.frame import plain_page

dash.register_page(__name__, path="/not-found", name="Not found", title="Not found")


def layout(**_: Any) -> list[Any]:
    return plain_page(
        "",
        html.H1("There is no page at this address"),
        html.P(["Check the link, or ", html.A("start from the list of studies", href="/"), "."]),
    )
