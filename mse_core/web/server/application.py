"""Build the Dash application."""

import mimetypes
from functools import partial

import dash
import flask
from werkzeug.exceptions import BadRequest, UnsupportedMediaType

from mse_core.errors import InputError
from mse_core.folders import package_folder
from mse_core.web.components import figure_panel
from mse_core.web.components.workbench import draft_answer, table_data
from mse_core.web.features.rooms.commands import obey
from mse_core.web.features.rooms.exports import exports
from mse_core.web.features.rooms.phones import phones
from mse_core.web.features.rooms.screens import screen
from mse_core.web.features.thumbnail import thumbnail
from mse_core.web.server import responses
from mse_core.web.server.access import Access, is_trusted, refuse_other_sites, sign_in
from mse_core.web.server.downloads import study_template
from mse_core.web.server.language import choose_language, forget_language, language_script
from mse_core.web.server.view_exports import (
    comparison_data,
    own_report,
    preferences_file,
    ranking_data,
)

MAX_REQUEST_BYTES = 1_000_000
MAX_UPLOAD_REQUEST_BYTES = 90_000_000
"""For the facilitator. A file grows by a third on its way up."""

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body data-plotly="PLOTLY">{%app_entry%}
<div hidden><script src="/language.js"></script>{%config%}{%scripts%}{%renderer%}</div>
</body>
</html>"""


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
        pages_folder=str(package_folder("pages")),
        assets_folder=str(package_folder("assets")),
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
    server.before_request(choose_language)
    server.teardown_request(forget_language)
    server.before_request(refuse_other_sites)
    server.before_request(_allow_uploads)
    server.before_request(partial(_check_callback, app))
    server.after_request(responses.compress)
    server.after_request(partial(responses.protect, app))
    server.register_error_handler(InputError, _explain)
    server.add_url_rule("/figure-data/<name>/<int:place>.csv", view_func=figure_panel.figure_data)
    server.add_url_rule(figure_panel.PLOTLY_ADDRESS, view_func=figure_panel.plotly_library)
    server.add_url_rule("/table-data/<page>/<int:place>.csv", view_func=table_data)
    server.add_url_rule("/answers/<page>", view_func=draft_answer, methods=["POST"])
    server.add_url_rule("/thumbnails/<name>.svg", view_func=thumbnail)
    server.add_url_rule("/language.js", view_func=language_script)
    server.add_url_rule("/ranking.csv", view_func=ranking_data)
    server.add_url_rule("/report.html", view_func=own_report)
    server.add_url_rule("/comparison.csv", view_func=comparison_data)
    server.add_url_rule("/preferences.toml", view_func=preferences_file)
    server.add_url_rule("/templates/<name>.toml", view_func=study_template)
    server.add_url_rule("/facilitator", view_func=sign_in, methods=["GET", "POST"])
    for path in ("/join", "/join/", "/join/<code>"):
        server.add_url_rule(path, view_func=_phone_page)
    server.add_url_rule("/api/rooms/<code>/commands", view_func=obey, methods=["POST"])
    server.add_url_rule("/api/rooms/<code>/screens/<name>", view_func=screen)
    server.register_blueprint(phones)
    server.register_blueprint(exports)
    return app


def _explain(error: InputError) -> flask.Response:
    return flask.Response(str(error), error.status, mimetype="text/plain")


def _allow_uploads() -> None:
    if is_trusted():
        flask.request.max_content_length = MAX_UPLOAD_REQUEST_BYTES


def _check_callback(app: dash.Dash) -> None:
    """Dash itself would answer a malformed request with a traceback and status 500."""
    if flask.request.path != "/_dash-update-component":
        return
    try:
        body = flask.request.get_json()
        declared = app.callback_map[body["output"]]
        sent = [(body["inputs"], declared["inputs"]), (body.get("state", []), declared["state"])]
        whole = bool(body["outputs"]) and isinstance(body.get("changedPropIds", []), list)
        whole &= all(
            [(each["id"], each["property"]) for each in given]
            == [(k["id"], k["property"]) for k in wanted]
            for given, wanted in sent
        )
    except (BadRequest, UnsupportedMediaType, LookupError, TypeError, RecursionError):
        whole = False
    if not whole:
        raise InputError("That is not a request that this dashboard makes.")


def _phone_page(code: str = "") -> flask.Response:
    """Plain HTML, since a phone on a hall's Wi-Fi should not have to load Dash."""
    return flask.send_file(package_folder("assets") / "phone" / "join.html")
