"""Small rooms, and phones that talk to a real server."""

import html
import http.client
import json
import re
import secrets

from mse_core.workshop.candidates import Candidates
from mse_core.workshop.room import Answer, Participant

CANDIDATES = Candidates(
    origin={"study": "made-up", "title": "A made-up fishery", "facts": {"Seed": "1"}},
    objectives=["catch", "safety"],
    indicators={
        "catch": {"label": "Catch", "better": "more", "unit": "t"},
        "safety": {"label": "Safety", "better": "more", "unit": "share", "event": True},
    },
    ranges={"catch": (20, 100), "safety": (0.25, 1)},
    families={"kind": "Kind"},
    rules=["bold", "middle", "timid"],
    rule_families=["kind"] * 3,
    sentences=["Be bold.", "Take the middle way.", "Be timid."],
    values={"catch": [100, 64, 20], "safety": [0.25, 0.81, 1]},
)
SETTINGS = {"title": "Trial", "sectors": ["Fishers", "Guardians"], "round": 1, "phase": "round"}


def answer(catch=0.0, safety=0.0, sequence=1, weights=(1, 1)):
    """With these values of m."""
    stances = {"catch": {"m": catch}, "safety": {"m": safety}}
    for stance, weight in zip(stances.values(), weights, strict=True):
        stance["weight"] = weight
    return Answer(objectives=stances, sequence=sequence)


def seat(room_service, code, sector, given=None, name=""):
    number = room_service.join(code, secrets.token_hex(16), Participant(name=name, sector=sector))
    if given:
        room_service.answer(code, number, room_service.room(code).settings.round, given)
    return number


def text_of(markup):
    bare = re.sub(r"(?s)<(script|style)\b.*?</\1>|<[^>]*>", " ", str(markup).replace("<wbr>", ""))
    return " ".join(html.unescape(bare).split())


class Caller:
    def __init__(self, port, headers=None):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        self.headers = {"Content-Type": "application/json", "X-Token": secrets.token_hex(16)}
        self.headers |= headers or {}

    def call(self, method, path, body=None):
        self.connection.request(method, path, body and json.dumps(body), self.headers)
        self.reply = self.connection.getresponse()
        content = self.reply.read()
        is_json = self.reply.headers.get_content_type() == "application/json" and content
        return self.reply.status, json.loads(content) if is_json else content

    def sign_in(self, secret):
        self.call("GET", f"/facilitator?secret={secret}")
        self.headers["Cookie"] = self.reply.headers["Set-Cookie"].split(";")[0]
        return self


class Visit:
    """One room on a real server, as its facilitator sees it."""

    def __init__(self, server, code):
        self.server, self.code, self.api = server, code, f"/api/rooms/{code}"
        self.chair = Caller(server.port).sign_in(server.secret)

    def get(self, path):
        status, content = self.chair.call("GET", path)
        assert status == 200, content
        return content

    def attempt(self, name, value=None):
        return self.chair.call("POST", f"{self.api}/commands", {"name": name, "value": value})[0]

    def command(self, name, value=None):
        assert self.attempt(name, value) == 204

    def screen(self, name, tab="now"):
        return "".join(self.get(f"{self.api}/screens/{name}?tab={tab}")["parts"].values())

    def report(self):
        return self.get(f"/export/{self.code}/report.html").decode()

    def file(self):
        return self.get(f"/export/{self.code}/room.json")

    def phone(self, sector="Fishers", given=None, name="", headers=None):
        phone = Caller(self.server.port, headers)
        joining = {"sector": sector, "name": name}
        assert phone.call("POST", f"{self.api}/participants?brief", joining)[0] == 200
        if given:
            assert self.save(phone, given) == 200
        return phone

    def save(self, phone, given):
        return phone.call("PUT", f"{self.api}/answer?brief", given.model_dump() | {"round": 1})[0]
