"""The server checks whatever a browser sends."""

import gzip
import re
import socket

import pytest

from mse_core.errors import InputError
from mse_core.web.server.application import MAX_UPLOAD_REQUEST_BYTES
from mse_core.web.state.view import View, unpack
from tests.callbacks import client, default_view, words


def changed(path, value):
    view = part = default_view("lobster-nsn")
    *parents, key = path.split(".")
    for name in parents:
        part = part[name]
    part[key] = value
    return view


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("study", "tarakhi", "Did you mean 'tarakihi'?"),
        ("study", "mse_core/studies/builtin/tarakihi.toml", "Unknown study"),
        ("scenario", "other", "Unknown scenario"),
        ("preferences.objectives.yield", {"m": 0.9, "l": 0.2}, "m (0.9) must not be above l (0.2)"),
        ("preferences.objectives.yield.weight", -1, "greater than or equal to 0"),
        ("preferences.objectives.yield.weight", "1", "valid number"),
        ("preferences.objectives.yeild", {}, "Did you mean 'yield'?"),
        ("preferences.require", ["safety>=nan"], "finite number"),
        ("preferences.method", "monetary", "needs a [money] table"),
        ("rule", "target:years=1e9", "from 1 to 10"),
        ("rule", "survey", "needs a survey of biomass"),
        ("shortlist", ["target:*"], "one rule is needed"),
        ("shortlist", ["target"] * 100, "at most 8"),
        ("replicates", 10**9, "unknown key 'replicates'"),
    ],
)
def test_a_bad_value_gets_a_message_that_names_it(path, value, message):
    assert message in words("trade-offs-answer", changed(path, value))


@pytest.mark.parametrize("packed", ["", "!!!", "e30", "W10", "A" * 40_000, ["a", "b"], "é"])
def test_a_damaged_link_is_bad_input(packed):
    with pytest.raises(InputError):
        unpack(packed)


def test_a_link_holds_the_whole_view():
    view = View(**changed("preferences.name", "Ngāi Tahu"))
    assert unpack(view.link("/rule").split("=", 1)[1]) == view


def test_a_huge_request_is_refused():
    reply = client().post(
        "/_dash-update-component", json={"output": "x" * MAX_UPLOAD_REQUEST_BYTES}
    )
    assert reply.status_code == 413


def test_another_sites_name_for_this_computer_is_refused():
    assert client().get("/", headers={"Host": "example.test"}).status_code == 400
    assert client().get("/", headers={"Host": "localhost:8050"}).status_code == 200


def test_libraries_are_served_compressed_from_this_host():
    scripts = re.findall(r'src="([^"]+)"', client().get("/").text)
    assert all(each.startswith("/") for each in scripts)
    renderer = next(each for each in scripts if "dash_renderer" in each)
    packed = client().get(
        renderer, headers={"Accept-Encoding": "gzip"}, environ_base={"REMOTE_ADDR": "127.0.0.2"}
    )
    assert gzip.decompress(packed.data) == client().get(renderer).data


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, error = cli("serve", "--port", str(port), "--no-browser")
    assert status == 2
    assert f"Cannot use port {port}" in error
