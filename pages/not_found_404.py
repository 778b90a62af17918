"""An address that leads nowhere."""

from typing import Any

from dash import html

from mse_core.text.language import mark, tr
from mse_core.web.components import frame

frame.register_page(__name__, "/not-found", mark("Not found"))


def layout(**_: Any) -> list[Any]:
    back = html.A(tr("Start from the list of studies"), href="/")
    return frame.plain_page("", html.H1(tr("There is no page at this address")), html.P(back))
