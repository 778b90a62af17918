"""Files going to a browser, and coming from one."""

import base64
import binascii
import io

import flask
import pandas as pd

from mse_core.errors import InputError
from mse_core.spreadsheets import to_csv


def attachment(content: bytes, name: str) -> flask.Response:
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def csv_attachment(table: pd.DataFrame, name: str) -> flask.Response:
    """The byte-order mark is what makes Excel read the file as UTF-8."""
    return attachment(to_csv(table).encode("utf-8-sig"), f"{name}.csv")


def uploaded(contents: object, name: object) -> tuple[bytes, str]:
    """The bytes and name of a file from dcc.Upload."""
    try:
        content = base64.b64decode(str(contents).partition("base64,")[2], validate=True)
    except (binascii.Error, ValueError):
        raise InputError("The upload was damaged on its way. Try again.") from None
    return content, str(name).replace("\\", "/").rpartition("/")[2][-150:]
