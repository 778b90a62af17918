"""Files going to a browser, and coming from one."""

import base64
import binascii
import io
from typing import Any

import flask
import pandas as pd
from dash import dcc, html

from mse_core.errors import InputError
from mse_core.spreadsheets import to_csv
from mse_core.studies import starting_text
from mse_core.web.components import controls


def attachment(content: bytes, name: str) -> flask.Response:
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def csv_attachment(table: pd.DataFrame, name: str) -> flask.Response:
    """The byte-order mark is what makes Excel read the file as UTF-8."""
    return attachment(to_csv(table).encode("utf-8-sig"), f"{name}.csv")


def upload_zone(inside: Any, name: str, largest: int, **more: Any) -> html.Div:
    refusal = html.P(id="too-large", className="problem", role="alert", hidden=True)
    zone = dcc.Upload(inside, id=name, max_size=largest, **more)
    return html.Div([zone, refusal], **controls.data(largest=largest))


def study_template(name: str) -> flask.Response:
    return attachment(starting_text(None if name == "template" else name).encode(), f"{name}.toml")


def uploaded(contents: object, name: object) -> tuple[bytes, str]:
    """The bytes and name of a file from dcc.Upload."""
    try:
        content = base64.b64decode(str(contents).partition("base64,")[2], validate=True)
    except (binascii.Error, ValueError):
        raise InputError("The upload was damaged on its way. Try again.") from None
    return content, str(name).replace("\\", "/").rpartition("/")[2][-150:]
