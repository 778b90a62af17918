"""Build the Dash application."""

import mimetypes
from functools import partial
from pathlib import Path

import dash
import flask

import mse_core
from mse_core.errors import InputError
from mse_core.web.components import figure_panel
from mse_core.web.features.rooms.commands import obey
from mse_core.web.features.rooms.exports import exports
from mse_core.web.features.rooms.phones import phones
from mse_core.web.server import responses
from mse_core.web.server.access import Access, is_trusted, refuse_other_sites, sign_in
from mse_core.web.server.downloads import study_template
from mse_core.web.server.view_exports import comparison_data, own_report, preferences_file

MAX_REQUEST_BYTES = 1_000_000
MAX_UPLOAD_REQUEST_BYTES = 90_000_000
"""For the facilitator. A file grows by a third on its way up."""

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body data-plotly="PLOTLY">{%app_entry%}<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""


def folder(name: str) -> Path:
    """`pages` and `assets` are inside the package when installed, and beside it in a checkout."""
    package = Path(mse_core.__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def create_app(access: Access | None = None) -> dash.Dash:
    """Dash keeps pages and callbacks in globals, so a process can make only one."""
    # Windows' registry may call these plain text, which a browser then refuses to run.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    server = flask.Flask("mse_core", static_folder=None)
    server.json.sort_keys = False  # type: ignore[attr-defined]
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app = dash.Dash(
        "mse_workshop",
        server=server,  # type: ignore[arg-type]
        use_pages=True,
        pages_folder=str(folder("pages")),
        assets_folder=str(folder("assets")),
        assets_path_ignore=["phone"],
        index_string=_INDEX.replace("PLOTLY", figure_panel.PLOTLY_ADDRESS),
        title="MSE workshop",
        update_title=None,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.layout = dash.page_container
    server.extensions["access"] = access or Access()
    server.before_request(refuse_other_sites)
    server.before_request(_allow_uploads)
    server.after_request(responses.compress)
    server.after_request(partial(responses.protect, app))
    server.register_error_handler(InputError, _explain)
    server.add_url_rule("/figure-data/<name>/<int:place>.csv", view_func=figure_panel.figure_data)
    server.add_url_rule(figure_panel.PLOTLY_ADDRESS, view_func=figure_panel.plotly_library)
    server.add_url_rule("/report.html", view_func=own_report)
    server.add_url_rule("/comparison.csv", view_func=comparison_data)
    server.add_url_rule("/preferences.toml", view_func=preferences_file)
    server.add_url_rule("/templates/<name>.toml", view_func=study_template)
    server.add_url_rule("/facilitator", view_func=sign_in, methods=["GET", "POST"])
    for path in ("/join", "/join/", "/join/<code>"):
        server.add_url_rule(path, view_func=_phone_page)
    server.add_url_rule("/api/rooms/<code>/commands", view_func=obey, methods=["POST"])
    server.register_blueprint(phones)
    server.register_blueprint(exports)
    return app


def _explain(error: InputError) -> flask.Response:
    return flask.Response(str(error), error.status, mimetype="text/plain")


def _allow_uploads() -> None:
    if is_trusted():
        flask.request.max_content_length = MAX_UPLOAD_REQUEST_BYTES


def _phone_page(code: str = "") -> flask.Response:
    """Plain HTML, since a phone on a hall's Wi-Fi should not have to load Dash."""
    return flask.send_file(folder("assets") / "phone" / "join.html")
