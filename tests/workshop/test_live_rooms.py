"""Rooms on a real server: what phones, the wall and the report are given."""

import base64
import io
import json
import re
import time
import zipfile

import pandas as pd
import pytest

from mse_core.text.language import speaking, translated
from mse_core.web.state.result_cache import result_cache
from mse_core.workshop.room import Answer
from tests.callbacks import default_view, request_for
from tests.released.comparing import V1, read_json
from tests.rooms import Caller, Visit, answer, text_of

STUDY = "lobster-nsn"
PATH = "<polyline"


def opened_by(server, control, values):
    """The room that a control on the page of rooms leads to."""
    chair = Caller(server.port).sign_in(server.secret)
    listed = chair.call("GET", "/_dash-dependencies")[1]
    dependency = next(k for k in listed if any(each["id"] == control for each in k["inputs"]))
    body = request_for(dependency, values) | {"changedPropIds": [f"{control}.n_clicks"]}
    if control == "room-file":
        body["state"][0]["value"] = "room.json"
    reply = json.dumps(chair.call("POST", "/_dash-update-component", body)[1])
    found = re.search(r"/room/(\w{6})", reply)
    assert found, reply
    return Visit(server, found[1])


def imported(server, content):
    packed = base64.b64encode(json.dumps(content).encode()).decode()
    return opened_by(server, "room-file", {"room-file": f"data:application/json;base64,{packed}"})


def simulated(server, control="plan-open"):
    families = list(result_cache().source(STUDY).candidate_families)
    plan = {"title": "Lobsters", "sectors": "Fishers\nGuardians", "extras": []}
    plan |= {"objectives": ["yield", "abundance"], "families": families}
    values = {f"plan-{name}": value for name, value in plan.items()}
    visit = opened_by(server, control, values | {"view": default_view(STUDY), "tab": "test"})
    visit.command("open-round", 1)
    return visit


def limits(catch=0.0, stock=0.0):
    return Answer(objectives={"yield": {"m": catch}, "abundance": {"m": stock}}, sequence=1)


def accepting(visit):
    return int(re.search(r"(\d+) of \d+ accept", text_of(visit.screen("wall")))[1])


@pytest.mark.parametrize("kept_in", ["database", "file"])
def test_a_room_of_version_1_opens_on_every_screen_and_shows_no_path(server, kept_in):
    released = read_json(V1 / "room.json")
    visit = imported(server, released) if kept_in == "file" else Visit(server, released["code"])
    pages = [visit.report()]
    for slide in ("result", "ranking", "spread", "movement", "proposal", "vote"):
        visit.command("show", slide)
        pages.append(visit.screen("wall"))
    pages += [visit.screen("console", tab) for tab in ("now", "what-if", "rules", "people")]
    assert "786" in text_of(pages[6])
    assert not any(PATH in each for each in pages)
    room = visit.file()
    assert (room["shown"], room["added"], room["votes"]) == ({}, {}, released["votes"])
    assert room["answers"] == released["answers"]


def test_a_proposal_is_shown_voted_on_and_kept_with_its_path_on_another_computer(server):
    visit = simulated(server)
    phone = visit.phone(given=limits())
    visit.command("propose", "constant:tac=123")
    assert PATH in visit.screen("wall")
    spec = visit.file()["settings"]["proposal"]
    assert (list(visit.file()["shown"]), visit.file()["added"]) == ([spec], {})
    visit.command("shortlist", spec)
    visit.command("rename", [spec, "Steady"])
    visit.command("open-vote")
    (listed,) = phone.call("GET", f"{visit.api}/ballot")[1]["rules"]
    assert (listed["rule"], "Steady" in listed["card"], PATH in listed["card"]) == (
        spec,
        True,
        True,
    )
    assert phone.call("PUT", f"{visit.api}/vote?brief", {"ratings": {spec: 2}})[0] == 200
    visit.command("decide", spec)
    visit.report()

    room = visit.file()
    assert (list(room["added"]), room["shown"][spec]["paths"]["quota"]["middle"][-1]) == (
        [spec],
        123,
    )
    assert imported(server, room).file()["shown"] == room["shown"]
    room["shown"][spec]["paths"]["quota"]["middle"][-1] = 77
    assert "77 t" in text_of(imported(server, room).screen("wall")), "it is not simulated again"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("propose", "no such rule"),
        ("propose", {"a": 1}),
        ("shortlist", None),
        ("rename", ["timid", "Not on the ballot"]),
        ("rename", ["bold", "x" * 61]),
        ("rename", ["bold", 7]),
        ("rename", "bold"),
        ("search", True),
        ("language", "xx"),
        ("language", ["es"]),
        ("show", "nothing"),
        ("decide", ["bold"]),
        (["propose"], None),
    ],
)
def test_a_bad_command_is_refused_and_changes_nothing(visit, name, value):
    visit.command("shortlist", "bold")
    before = visit.file()
    assert (visit.attempt(name, value), visit.file()) == (400, before)


def test_a_rule_that_a_full_ballot_refuses_is_not_added_to_the_room(server):
    visit = simulated(server)
    for spec in visit.file()["ballot"]["rules"][:8]:
        visit.command("shortlist", spec)
    assert visit.attempt("shortlist", "constant:tac=123") == 400
    assert visit.file()["added"] == {}


def test_a_search_finds_a_rule_that_at_least_as_many_accept_as_any_on_the_grid(server):
    visit = simulated(server)
    for catch in (0.6, 0.8, 0.9):
        visit.phone("Fishers", limits(catch=catch))
    for stock in (0.5, 0.7, 0.9):
        visit.phone("Guardians", limits(stock=stock))
    grid = pd.read_csv(io.BytesIO(visit.get(f"/export/{visit.code}/result/0.csv")))
    for start in (None, "constant:tac=123"):
        visit.command("propose", start)
        visit.command("search", True)
        while "Searching" in visit.screen("console", "what-if"):
            time.sleep(0.2)
        assert 6 > round(6 * grid["acceptable_share"].max()) <= accepting(visit)


def test_a_practice_room_is_marked_wherever_it_appears(server, visit):
    practice, mark = simulated(server, "plan-practise"), 'class="practice"'
    assert "8 of 8 have answered" in practice.screen("wall")
    for room, marked in ((practice, True), (visit, False)):
        assert (mark in room.screen("wall"), mark in room.screen("console", "people")) == (
            marked,
        ) * 2
        assert Caller(server.port).call("GET", room.api)[1]["practice"] is marked
        assert ("Practice room" in room.report()) is marked
    pages = next(k for k in visit.get("/_dash-dependencies") if "_pages_content" in k["output"])
    body = request_for(pages, {"_pages_location": "/room"})
    body["inputs"][1]["value"] = ""
    page = json.dumps(visit.chair.call("POST", "/_dash-update-component", body)[1])
    listed = re.findall(r"/room/(\w{6})(.*?)</li>", page)
    marks = {code: "Practice" in rest for code, rest in listed}
    assert (marks[practice.code], marks[visit.code]) == (True, False)


def test_a_phone_is_shown_its_best_rule_or_the_way_back_in(visit):
    phone = visit.phone()
    assert phone.call("GET", f"{visit.api}/best") == (200, {})
    visit.save(phone, answer(0.7))
    assert phone.call("GET", f"{visit.api}/best")[1]["sentence"] == "Be bold."
    visit.save(phone, answer(0.65, 0.8, sequence=2))
    assert phone.call("GET", f"{visit.api}/best")[1]["limits"] == {"catch": 0.63}


def test_a_phone_is_told_how_many_rules_its_limits_leave(visit):
    phone, left = visit.phone(), []
    for sequence, least in enumerate([(0, 0), (0.64, 0), (0.65, 0), (0.64, 0.81), (0.65, 0.81)]):
        visit.save(phone, answer(*least, sequence=sequence))
        left.append(phone.call("GET", f"{visit.api}/state?brief")[1]["acceptable"])
    assert left == [3, 2, 1, 1, 0]


def test_a_phones_ballot_says_which_rules_meet_its_limits(visit):
    phone = visit.phone(given=answer(0.7))
    for spec in ("timid", "bold"):
        visit.command("shortlist", spec)
    assert phone.call("GET", f"{visit.api}/ballot")[1] == {"rules": []}
    visit.command("open-vote")
    rules = phone.call("GET", f"{visit.api}/ballot")[1]["rules"]
    assert [(each["rule"], each["meets"]) for each in rules] == [("timid", False), ("bold", True)]


def test_only_members_are_given_cards(server, visit):
    asked = [("GET", "best"), ("GET", "ballot"), ("POST", "question")]
    stranger = Caller(server.port)
    assert [stranger.call(how, f"{visit.api}/{what}")[0] for how, what in asked] == [403] * 3


def test_a_taken_name_is_queried_and_can_then_be_kept(server, visit):
    first, second, path = visit.phone(name="Ana"), Caller(server.port), f"{visit.api}/participants"
    joining = {"name": " ANA ", "sector": "Fishers", "unique": True}
    assert second.call("POST", path, joining)[0] == 422
    assert first.call("POST", path, joining)[1]["you"]["number"] == 1
    assert second.call("POST", path, joining | {"unique": False})[1]["you"]["number"] == 2


@pytest.mark.parametrize(
    "change",
    [
        {"choices": [["bold", "other", True]]},
        {"choices": [["bold", "timid", 1]]},
        {"choices": [["bold", "timid"]]},
        {"choices": [["bold", "timid", True]] * 7},
        {"objectives": {"catch": {}}},
        {"objectives": {"catch": {"m": 2}, "safety": {}}},
        {"objectives": {"catch": {"m": float("nan")}, "safety": {}}},
        {"objectives": None},
    ],
)
def test_a_bad_choice_is_refused(visit, change):
    body = {"objectives": answer().model_dump()["objectives"]} | change
    assert visit.phone().call("POST", f"{visit.api}/question", body)[0] == 400


@pytest.mark.parametrize("given", [answer(0.7), answer(0.9, 0.9)])
def test_nothing_is_asked_of_someone_whose_limits_leave_no_choice(visit, given):
    body = {"objectives": given.model_dump()["objectives"]}
    reply = visit.phone().call("POST", f"{visit.api}/question", body)
    assert reply == (200, {"weights": {"catch": 2, "safety": 2}, "rules": [], "cards": []})


def test_choices_end_in_a_preferences_file_by_which_rank_finds_the_same_best(server, cli, tmp_path):
    visit = simulated(server)
    phone, ballot = visit.phone(), visit.file()["ballot"]
    catch = dict(zip(ballot["rules"], ballot["values"]["yield"], strict=True))
    body = {"objectives": limits().model_dump()["objectives"], "choices": []}
    while (asked := phone.call("POST", f"{visit.api}/question", body)[1])["rules"]:
        assert [PATH in card for card in asked["cards"]] == [True, True]
        body["choices"].append([*sorted(asked["rules"], key=catch.get, reverse=True), True])
    assert asked["weights"]["yield"] > asked["weights"]["abundance"]
    stances = {name: {"weight": weight} for name, weight in asked["weights"].items()}
    assert visit.save(phone, Answer(objectives=stances)) == 200
    best = phone.call("GET", f"{visit.api}/state")[1]["outlook"]["rule"]

    archive = zipfile.ZipFile(io.BytesIO(visit.get(f"/export/{visit.code}/data.zip")))
    file = archive.extract("preferences/round-1/participant-1.toml", tmp_path)
    status, ranking, errors = cli("rank", STUDY, "--preferences", file)
    assert status == 0, errors
    assert pd.read_csv(io.StringIO(ranking))["rule"][0] == best


def test_the_wall_and_report_follow_the_rooms_language_and_a_phone_its_own(visit):
    spanish = visit.phone(given=answer(0.7), headers={"Accept-Language": "es-CL"})
    english = visit.phone("Guardians", answer(safety=0.9))
    visit.command("finish")
    visit.command("language", "pt")
    visit.chair.headers["Accept-Language"] = "id"
    for page in (visit.screen("wall"), visit.report()):
        assert in_language("pt", "No rule suits everyone yet") in page
        assert 'lang="pt"' in page
    assert (
        in_language("es", "Your best rule") in spanish.call("GET", f"{visit.api}/best")[1]["card"]
    )
    assert "Your best rule" in english.call("GET", f"{visit.api}/best")[1]["card"]


def in_language(language, words):
    with speaking(language):
        assert translated(words) != words
        return translated(words)


def test_what_people_type_stays_text(server, visit):
    typed, room = '"><i>{x}</i>', visit.file()
    room["settings"] |= {"title": typed, "sectors": [typed, "Guardians"], "notes": typed}
    room["ballot"]["indicators"]["catch"] |= {"label": typed, "help": typed}
    room["ballot"]["sentences"][0] = typed
    visit = imported(server, room)
    visit.command("open-round", 1)
    phone = visit.phone(typed, answer(0.7), name=typed)
    visit.phone("Guardians", answer(safety=0.9))
    for order in [("named", True), ("shortlist", "bold"), ("rename", ["bold", typed])]:
        visit.command(*order)
    pages = [visit.screen("wall"), phone.call("GET", f"{visit.api}/best")[1]["card"]]
    visit.command("draw-up")
    pages += [visit.screen("console", tab) for tab in ("now", "what-if", "rules", "people")]
    visit.command("open-vote")
    phone.call("PUT", f"{visit.api}/vote", {"ratings": {"bold": 0}})
    pages.append(phone.call("GET", f"{visit.api}/ballot")[1]["rules"][0]["card"])
    for order in [
        *(("show", k) for k in ("result", "ranking", "spread", "vote")),
        ("decide", "bold"),
    ]:
        visit.command(*order)
        pages.append(visit.screen("wall"))
    for page in [*pages, visit.report()]:
        assert "<i>{x}" not in page
        assert typed in text_of(page)
