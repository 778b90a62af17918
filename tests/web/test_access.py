"""On a shared server, only the facilitator controls, uploads, exports or simulates at large."""

import pytest

import mse_core
from mse_core.web.features.rooms.exports import FILES
from mse_core.web.server.access import Access
from mse_core.workshop.service import room_service
from tests.callbacks import application, client, default_view, request_for, words
from tests.rooms import CANDIDATES, SETTINGS, answer

TOKEN = {"X-Token": "t" * 32}


@pytest.fixture(autouse=True)
def gate(monkeypatch):
    shared = Access(shared=True)
    monkeypatch.setitem(application().server.extensions, "access", shared)
    return shared


@pytest.fixture
def chair(gate):
    signed_in = application().server.test_client()
    signed_in.get(f"/facilitator?secret={gate.secret}")
    return signed_in


@pytest.fixture
def api():
    return f"/api/rooms/{room_service().open(CANDIDATES, SETTINGS).code}"


def code_of(api):
    return api.rsplit("/", 1)[1]


def put_answer(api, headers, **changes):
    body = answer(0.5).model_dump() | {"round": 1} | changes
    return client().put(f"{api}/answer", json=body, headers=headers)


def test_every_callback_is_for_the_facilitator_or_only_reads_a_view(api):
    """A new callback fails here until it checks, or is listed as harmless."""
    harmless = {"_pages_location", "view", "rebuild", "tick"}
    values = {"room-code": code_of(api), "view": default_view("lobster-nsn")}
    guarded = [
        each
        for each in client().get("/_dash-dependencies").json
        if not each["clientside_function"] and each["inputs"][0]["id"] not in harmless
    ]
    assert len(guarded) >= 5
    for each in guarded:
        reply = client().post("/_dash-update-component", json=request_for(each, values))
        assert reply.status_code == 403, each["output"]


@pytest.mark.parametrize("path", ["/room", "/room/{}", "/room/{}/projector"])
def test_room_pages_show_a_guest_only_the_sign_in_form(api, chair, path):
    pages = next(
        d for d in client().get("/_dash-dependencies").json if "_pages_content" in d["output"]
    )
    body = request_for(pages, {})
    for each, value in zip(body["inputs"], [path.format(code_of(api)), ""], strict=True):
        each["value"] = value
    for who, refused in ((client(), True), (chair, False)):
        text = who.post("/_dash-update-component", json=body).text
        assert ('type=\\"password' in text, code_of(api) not in text) == (refused, refused)


@pytest.mark.parametrize("name", FILES)
def test_only_the_facilitator_exports(api, chair, name):
    address = f"/export/{code_of(api)}/{name}"
    assert (client().get(address).status_code, chair.get(address).status_code) == (403, 200)


def test_only_the_facilitator_commands_and_never_from_another_site(api, chair):
    close = {"path": f"{api}/commands", "json": {"name": "close"}}
    assert client().post(**close).status_code == 403
    assert chair.post(**close, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
    assert room_service().room(code_of(api)).settings.phase == "round"
    assert chair.post(**close).status_code == 204
    assert room_service().room(code_of(api)).settings.phase == "closed"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("open-round", 9),
        ("slide", "x"),
        ("shortlist", "x"),
        ("remove", 4),
        ("named", "no"),
        ([], 1),
    ],
)
def test_a_bad_command_changes_nothing(api, chair, name, value):
    reply = chair.post(f"{api}/commands", json={"name": name, "value": value})
    assert reply.status_code in (400, 409)
    assert room_service().room(code_of(api)).revision == 0


def test_a_guest_cannot_start_a_large_simulation_or_send_a_large_request():
    view = default_view("tarakihi") | {"assumptions": {"recruitment": 0.77}}
    assert "only the facilitator can start" in words("trade-offs-answer", view)
    assert client().post("/_dash-update-component", json=["x" * 1_100_000]).status_code == 413
    assert client().get("/figure-data/trade-offs/0.csv").status_code == 403


def test_a_guest_may_see_what_was_simulated_before_the_server_started():
    mse_core.simulate("abalone", assume={"poaching": 0.77})
    view = default_view("abalone") | {"assumptions": {"poaching": 0.77}}
    assert "72 of 72 rules acceptable" in words("trade-offs-answer", view)


def test_a_participant_changes_only_their_own_answer_and_sees_no_other(api, chair):
    assert put_answer(api, TOKEN).status_code == 403
    client().post(f"{api}/participants", json={"sector": "Fishers", "name": "First"}, headers=TOKEN)
    other = {"X-Token": "u" * 32}
    client().post(f"{api}/participants", json={"sector": "Guardians"}, headers=other)
    assert put_answer(api, other | {"X-Assisted": "1"}).status_code == 403
    assert put_answer(api, other, number=1).status_code == 400
    assert chair.get(f"{api}/state", headers={"X-Assisted": "1"}).status_code == 403
    assert put_answer(api, other).json["outlook"]["count"] == "You could accept 2 of 3 rules."
    assert list(room_service().room(code_of(api)).answers[1]) == [2]
    assert "First" not in client().get(api, headers=other).text


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"objectives": {"catch": {}}}, 400),
        ({"objectives": {"catch": {"m": 0.9, "l": 0.1}, "safety": {}}}, 400),
        ({"objectives": {"catch": {"m": float("nan")}, "safety": {}}}, 400),
        ({"objectives": {"catch": {"better": "less"}, "safety": {}}}, 400),
        ({"round": 2}, 409),
        ({"padding": "x" * 30_000}, 413),
    ],
)
def test_a_bad_answer_is_refused(api, changes, status):
    client().post(f"{api}/participants", json={"sector": "Fishers"}, headers=TOKEN)
    assert put_answer(api, TOKEN, **changes).status_code == status
    assert room_service().room(code_of(api)).answers == {}


def test_guessing_codes_or_the_secret_is_stopped_but_those_inside_carry_on(api, gate):
    client().post(f"{api}/participants", json={"sector": "Fishers"}, headers=TOKEN)
    statuses = [client().get("/api/rooms/222222").status_code for _ in range(21)]
    assert statuses == [404] * 20 + [429]
    assert client().get(api).status_code == 429
    assert client().get(f"/facilitator?secret={gate.secret}").status_code == 429
    assert put_answer(api, TOKEN).status_code == 200


def test_a_phone_that_floods_the_server_is_slowed(api):
    client().post(f"{api}/participants", json={"sector": "Fishers"}, headers=TOKEN)
    statuses = [client().get(f"{api}/state", headers=TOKEN).status_code for _ in range(151)]
    assert statuses == [200] * 150 + [429]
