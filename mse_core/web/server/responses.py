"""What happens to every response: compression and protective headers."""

import gzip
import threading

import dash
import flask
from cachetools import LRUCache

_WORTH_COMPRESSING = 2_000
_TEXT = ("text/", "application/json", "application/javascript", "image/svg")
_LIBRARIES = ("/_dash-component-suites/", "/libraries/")

_compressed: LRUCache[tuple[str, int], bytes] = LRUCache(100)
_lock = threading.Lock()


def is_loopback(address: str | None) -> bool:
    return address in ("127.0.0.1", "::1")


def compress(response: flask.Response) -> flask.Response:
    """Libraries are compressed once and kept. Replies to this computer need no compressing."""
    request = flask.request
    if (
        response.status_code != 200
        or "gzip" not in request.accept_encodings
        or not (response.mimetype or "").startswith(_TEXT)
    ):
        return response
    is_library = request.path.startswith(_LIBRARIES)
    if is_loopback(request.remote_addr):
        return response
    response.direct_passthrough = False
    content = response.get_data()
    if len(content) < _WORTH_COMPRESSING:
        return response
    if is_library:
        with _lock:
            key = (request.path, len(content))
            if key not in _compressed:
                _compressed[key] = gzip.compress(content, 3)
            response.set_data(_compressed[key])
    else:
        response.set_data(gzip.compress(content, 3))
    response.headers["Content-Encoding"] = "gzip"
    response.vary.add("Accept-Encoding")
    return response


def protect(app: dash.Dash, response: flask.Response) -> flask.Response:
    """Forbid the browser to contact any other host, or to show these pages inside another site."""
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    if response.mimetype == "text/html":
        scripts = " ".join(app.csp_hashes())
        response.headers["Content-Security-Policy"] = (
            f"default-src 'self' data: blob:; script-src 'self' 'unsafe-eval' {scripts}; "
            "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; form-action 'self'"
        )
    return response
