"""Released rooms open whole, from the database and from a room file, and can be carried on."""

import base64
import io
import json
import re
import secrets
import tomllib
import zipfile

import pandas as pd
import pytest

from tests.released.comparing import (
    RECORDED,
    V1,
    assert_holds,
    assert_same_table,
    read_json,
    table,
)
from tests.released.visiting import Client, numbers_in, visible_text

ROOMS = read_json(V1 / "rooms.json")
ROOM_FILE = read_json(V1 / "room.json")
DATA, FIGURES = RECORDED / "room" / "data", RECORDED / "room" / "figures"
PHONE = read_json(RECORDED / "room" / "phone.json")
WORDING = (
    r"/(help|sentence|caution|strength|decision|revision|poll|missed/\d+|gives/\d+/0)$"
    r"|/outlook/(count|gives|best)$|^/ratings/|^/weights/\d+/1$"
)
"""What a phone is told in words, and counters that mean nothing by themselves."""


def imported(facilitator):
    """The code of a new copy of the room file. Its own is taken, by the room in the database."""
    packed = base64.b64encode((V1 / "room.json").read_bytes()).decode()
    values = {"contents": f"data:application/json;base64,{packed}", "filename": "room.json"}
    reply = json.dumps(facilitator.trigger(lambda each: each["id"] == "room-file", values))
    found = re.search(r"/room/([A-Z0-9]{6})", reply)
    assert found, reply
    assert found[1] != ROOMS["finished"]
    return found[1]


@pytest.fixture(params=["database", "room file"])
def code(request, facilitator):
    return ROOMS["finished"] if request.param == "database" else imported(facilitator)


def archive(facilitator, code):
    return zipfile.ZipFile(io.BytesIO(facilitator.get(f"/export/{code}/data.zip")))


def assert_same_sheet(name, found, released, code):
    if name == "room":  # its items are labels
        facts = {str(each).replace(ROOMS["finished"], code) for each in released["value"]}
        assert "item" in found
        assert facts <= set(map(str, found["value"]))
    else:
        assert_same_table(found, released)


def test_the_room_is_whole(facilitator, code):
    found = json.loads(facilitator.get(f"/export/{code}/room.json"))
    assert_holds(found, ROOM_FILE | {"code": code}, free="^/(format|revision)$")


def test_the_csv_data_are_the_same(facilitator, code):
    found = archive(facilitator, code)
    for name in ("room", "participants", "answers", "ranking", "votes", "rules"):
        assert_same_sheet(name, table(found.read(f"{name}.csv")), table(DATA / f"{name}.csv"), code)
    answers = sorted(DATA.rglob("*.toml"))
    assert len(answers) == 8
    for path in answers:
        text = found.read(path.relative_to(DATA).as_posix()).decode()
        assert_holds(tomllib.loads(text), tomllib.loads(path.read_text("utf-8")))


def test_the_workbook_is_the_same(facilitator, code):
    found, released = (
        pd.read_excel(io.BytesIO(content), sheet_name=None, engine="calamine")
        for content in (
            facilitator.get(f"/export/{code}/data.xlsx"),
            (RECORDED / "room" / "data.xlsx").read_bytes(),
        )
    )
    assert len(released) == 6
    for name, sheet in released.items():
        assert_same_sheet(name, found[name], sheet, code)


def test_the_figures_data_are_the_same(facilitator, code):
    paths = sorted(FIGURES.rglob("*.csv"))
    assert len(paths) == 6
    for path in paths:
        found = facilitator.get(f"/export/{code}/{path.relative_to(FIGURES).as_posix()}")
        assert_same_table(found, path)


def test_the_report_has_the_decision_the_notes_and_the_people(facilitator, code):
    text, settings = (
        visible_text(facilitator.get(f"/export/{code}/report.html")),
        ROOM_FILE["settings"],
    )
    kept = [settings["title"], settings["decision"], *settings["notes"].splitlines()]
    kept += [*settings["sectors"], *settings["shortlist"], "Ana", "=Bo"]
    assert [each for each in kept if each not in text] == []
    assert "Ana again" not in text  # who was removed
    assert {"786", "2.66", "15"} <= numbers_in(text)  # what the chosen rule gives


@pytest.mark.parametrize("number", [1, 2])
def test_a_rounds_preferences_files_repeat_its_ranking(cli, desk, number):
    released = table(DATA / "ranking.csv").query(f"round == {number}").drop(columns="round")
    arguments = ["--scenario", "poor-recruitment", "--assume", "observation=1.5"]
    for path in sorted((DATA / "preferences" / f"round-{number}").iterdir()):
        arguments += ["--preferences", path]
    for rule in ROOM_FILE["ballot"]["rules"]:
        arguments += ["--rule", rule]
    assert_same_table(cli("rank", "bay", *arguments)[1], released)


def test_a_phone_is_known_by_its_old_token(upgraded):
    phone, room = Client(upgraded, ROOMS["token"]), f"/api/rooms/{ROOMS['finished']}"
    assert_holds(phone.json("GET", room), PHONE, WORDING)
    state = phone.json("GET", f"{room}/state")
    assert_holds(state, PHONE["state"], WORDING)
    assert numbers_in(state["outlook"]["count"]) >= {"11", "12"}
    assert Client(upgraded, secrets.token_hex(16)).json("GET", f"{room}/state")["you"] is None


def test_a_phone_carries_on_in_a_round_that_was_left_open(upgraded):
    phone, room = Client(upgraded, ROOMS["token"]), f"/api/rooms/{ROOMS['open']}"
    released = read_json(RECORDED / "open-room" / "phone.json")
    assert_holds(phone.json("GET", room), released, WORDING)
    answer = released["state"]["answer"] | {"sequence": 2, "finished": False}
    phone.json("PUT", f"{room}/answer", answer | {"round": 1})
    state = phone.json("GET", f"{room}/state")
    assert_holds(state, released["state"] | {"answer": answer}, WORDING)


@pytest.fixture
def spare(facilitator):
    """A copy of the finished room to change: its code, and a function that commands it."""
    code = imported(facilitator)

    def command(name, value=None):
        body = {"name": name, "value": value}
        status, content = facilitator.call("POST", f"/api/rooms/{code}/commands", body)
        assert status == 204, content

    return code, command


def test_a_new_phone_joins_answers_and_votes(upgraded, spare):
    code, command = spare
    phone, room, was = Client(upgraded, secrets.token_hex(16)), f"/api/rooms/{code}", PHONE["state"]
    answer = was["answer"] | {"round": 3}
    assert phone.call("PUT", f"{room}/answer", answer)[0] == 403
    state = phone.json("POST", f"{room}/participants", {"name": "Ana", "sector": "Commercial"})
    assert_holds(state["you"], was["you"] | {"number": 6})
    assert phone.call("PUT", f"{room}/answer", answer)[0] == 409

    command("open-round", 3)
    state = phone.json("PUT", f"{room}/answer", answer)
    expected = {key: was[key] for key in ("answer", "answered", "outlook")}
    assert_holds(state, expected | {"phase": "round", "round": 3}, WORDING)

    command("open-vote")
    state = phone.json("PUT", f"{room}/vote", was["vote"])
    assert_holds(state, {"phase": "vote", "vote": was["vote"], "decided": None})
    assert [each["rule"] for each in state["shortlist"]] == ROOM_FILE["settings"]["shortlist"]
    assert_holds(state["shortlist"][1], was["decided"] | {"best": True}, WORDING)

    command("close")
    assert phone.call("PUT", f"{room}/vote", was["vote"] | {"sequence": 9})[0] == 409


def test_the_facilitator_answers_for_someone_with_no_phone(facilitator, spare):
    code, command = spare
    command("open-round", 3)
    facilitator.headers["X-Token"] = secrets.token_hex(16)
    joining = {"name": "Di", "sector": "Customary", "assisted": True}
    assert_holds(
        facilitator.json("POST", f"/api/rooms/{code}/participants", joining)["you"], joining
    )
    facilitator.headers |= {"X-Token": secrets.token_hex(16), "X-Assisted": "3"}
    answer = PHONE["state"]["answer"]
    state = facilitator.json("PUT", f"/api/rooms/{code}/answer", answer | {"round": 3})
    assert_holds(state, {"you": {"name": "Tāne", "number": 3}, "answer": answer})


def test_the_facilitators_commands_do_what_they_did(facilitator, spare):
    code, command = spare
    plain = {"slide": "spread", "named": True, "by_sector": False, "joining": False}
    plain |= {"pair": ["risk", "yield"], "notes": "Changed."}
    first, *others = ROOM_FILE["settings"]["shortlist"]
    command("unlist", first)
    command("shortlist", "constant:tac=900")
    command("decision", "constant:tac=900")
    command("reveal", False)
    for name, value in plain.items():
        command(name, value)
    command("remove", 1)
    command("restore", 5)
    command("move", [2, "Customary"])

    settings = {"shortlist": [*others, "constant:tac=900"], "decision": "constant:tac=900"}
    people = {"1": {"removed": True}, "2": {"sector": "Customary"}, "5": {"removed": False}}
    expected = {"settings": plain | settings | {"revealed": False}, "participants": people}
    assert_holds(facilitator.json("GET", f"/export/{code}/room.json"), expected)
    command("delete")
    assert facilitator.call("GET", f"/api/rooms/{code}/state")[0] == 404
