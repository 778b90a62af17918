"""Build the Dash application."""

from functools import partial
from pathlib import Path

import dash
import flask

import mse_core
from mse_core.errors import InputError
from mse_core.web import galleries, responses

MAX_REQUEST_BYTES = 1_000_000

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""


def folder(name: str) -> Path:
    """`pages` and `assets` are inside the package when installed, and beside it in a checkout."""
    package = Path(mse_core.__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def create_app(*, lan: bool = False) -> dash.Dash:
    """Dash keeps pages and callbacks in globals, so a process can make only one."""
    server = flask.Flask("mse_core", static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app = dash.Dash(
        "mse_workshop",
        server=server,  # type: ignore[arg-type]
        use_pages=True,
        pages_folder=str(folder("pages")),
        assets_folder=str(folder("assets")),
        index_string=_INDEX,
        title="MSE workshop",
        update_title=None,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.layout = dash.page_container
    if not lan:
        server.before_request(_refuse_other_names)
    server.after_request(responses.compress)
    server.after_request(partial(responses.protect, app))
    server.register_error_handler(InputError, _explain)
    server.add_url_rule("/figure-data/<name>/<int:place>.csv", view_func=galleries.figure_data)
    return app


def _explain(error: InputError) -> flask.Response:
    return flask.Response(str(error), 400, mimetype="text/plain")


def _refuse_other_names() -> None:
    """Stop another site from reaching this server by pointing its own name at this computer."""
    if flask.request.host.rsplit(":", 1)[0] not in ("127.0.0.1", "localhost"):
        raise InputError("This dashboard serves only this computer. Start it with --lan for more.")
