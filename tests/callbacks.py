"""Call the dashboard's callbacks as a browser does, without one."""

import html
import json
import re
from functools import cache

from mse_core.web.server.application import create_app
from mse_core.web.state.result_cache import result_cache
from mse_core.web.state.view import View


@cache
def application():
    return create_app()


@cache
def client():
    return application().server.test_client()


def default_view(study):
    return View.default(result_cache().source(study)).model_dump(mode="json")


@cache
def _dependency(output):
    return next(d for d in client().get("/_dash-dependencies").json if output in d["output"])


def request_for(dependency, values, wildcards=()):
    """The body of a callback request. `values` gives properties by component id."""

    def target(text):
        name, prop = text.rsplit(".", 1)
        if not name.startswith("{"):
            return {"id": name, "property": prop}
        pattern = json.loads(name).items()
        ids = [{k: each if v == ["ALL"] else v for k, v in pattern} for each in wildcards]
        return [{"id": each, "property": prop} for each in ids]

    name = dependency["output"]
    outputs = list(map(target, name[2:-2].split("..."))) if name.startswith("..") else target(name)
    filled = {
        part: [{**each, "value": values.get(each["id"])} for each in dependency[part]]
        for part in ("inputs", "state")
    }
    return {"output": name, "outputs": outputs, **filled, "changedPropIds": []}


def post(output, view, wildcards=(), tab="test"):
    values = {"view": view, "tab": tab, "rebuild": 1}
    body = request_for(_dependency(output), values, wildcards)
    return client().post("/_dash-update-component", json=body)


def settled(output, view, wildcards=()):
    """The reply of the callback that fills `output`, once its results are ready."""
    while True:
        reply = post(output, view, wildcards)
        assert reply.status_code in (200, 204), reply.text
        if "tick" not in (reply.json or {}).get("sideUpdate", {}) if reply.data else True:
            return reply
        for job in result_cache().running("test"):
            job.wait()


def markup_of(region, view):
    """What is drawn in a region: `<page>-answer`, `<page>-stage` or `<page>-controls`."""
    return settled(region, view).json["response"][region]["data-html"]


def text_of(markup):
    """The text between the tags, without what attributes hold."""
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def words(region, view):
    return text_of(markup_of(region, view))
