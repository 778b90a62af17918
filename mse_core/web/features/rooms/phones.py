"""The routes that a participant's phone calls. A phone is known by a token that it makes itself."""

from typing import Any

import flask
from pydantic import Field, StrictBool, StrictInt

from mse_core.decision.elicitation import QUESTIONS
from mse_core.errors import InputError, Strict, parse
from mse_core.simulation.pool import shared_pool
from mse_core.sources.source import Text
from mse_core.text.language import mark
from mse_core.web.features.rooms import phone_content, phone_summaries
from mse_core.web.server.access import Allowance, Forbidden, access, require_facilitator
from mse_core.web.server.responses import is_loopback
from mse_core.workshop.progress import is_at_the_vote
from mse_core.workshop.repository import NoSuchRoom
from mse_core.workshop.room import RATINGS, WEIGHTS, Answer, Name, Participant, Room, Stance, Vote
from mse_core.workshop.service import room_service
from mse_core.workshop.tally import count_acceptable

MAX_BODY_BYTES = 20_000
_TOKEN_LENGTHS = range(32, 129)
_POLLS_A_SECOND = 100

phones = flask.Blueprint("phones", __name__, url_prefix="/api/rooms/<code>")
_joins = Allowance(120, 60, mark("Too many people have joined from this device. Wait a minute."))
_requests = Allowance(150, 10, mark("This phone is sending too fast. It will try again shortly."))


class Joining(Strict):
    name: Name = ""
    sector: Name
    assisted: StrictBool = False
    unique: StrictBool = False
    """Refuse a name that is already taken, so that the phone can ask about it."""


class Answering(Answer):
    round: StrictInt = Field(ge=0, le=1000)


class Choosing(Strict):
    objectives: dict[str, Stance] = Field(max_length=50)
    choices: tuple[tuple[Text, Text, StrictBool], ...] = Field((), max_length=QUESTIONS)
    """Two rules, and whether the first was preferred. If not, neither was."""


def _body() -> Any:
    flask.request.max_content_length = MAX_BODY_BYTES
    try:
        return flask.request.get_json(silent=True)
    except RecursionError:
        return None


def _token() -> str:
    return flask.request.headers.get("X-Token", "")


def _caller(code: str) -> tuple[Room, int | None]:
    """The room, and who is asking. Strangers who keep guessing codes are shut out for a while."""
    address, guesses = flask.request.remote_addr, access().guesses
    try:
        room = room_service().room(code)
    except NoSuchRoom:
        guesses.spend(address)
        raise
    number = room_service().number_of(room, _token())
    if assisted := flask.request.headers.get("X-Assisted"):
        guesses.check(address)
        require_facilitator()
        number = next(
            (n for n, p in room.participants.items() if p.assisted and str(n) == assisted), None
        )
        if number is None:
            raise Forbidden("Only people without a phone can be answered for.")
    if number is None:
        guesses.check(address)
        if not is_loopback(address):
            _requests.spend(address)
        return room, None
    _requests.spend((room.code, number))
    return room_service().room(code), number


def _member(code: str) -> int:
    number = _caller(code)[1]
    if number is None:
        raise Forbidden("Join the room first.")
    return number


@phones.get("")
def describe(code: str) -> dict[str, Any]:
    """What never changes, with the state."""
    room, number = _caller(code)
    return {
        "code": room.code,
        "title": room.settings.title,
        "sectors": room.settings.sectors,
        "objectives": phone_content.objectives(room),
        "practice": room.settings.practice,
        "questions": QUESTIONS,
        "rules": len(room.candidates.rules),
        "weights": list(WEIGHTS.items()),
        "ratings": RATINGS,
        "state": _state(room, number),
    }


@phones.get("/state")
def state(code: str) -> dict[str, Any]:
    return _state(*_caller(code))


@phones.post("/participants")
def join(code: str) -> dict[str, Any]:
    room, number = _caller(code)
    joining = parse(Joining, _body(), "You cannot join yet")
    if len(_token()) not in _TOKEN_LENGTHS:
        raise InputError("The X-Token header must hold 32 to 128 random characters.")
    if joining.assisted:
        require_facilitator()
    if number is None and not is_loopback(flask.request.remote_addr):
        _joins.spend(flask.request.remote_addr)
    person = Participant(**joining.model_dump(exclude={"unique"}))
    number = room_service().join(room.code, _token(), person, joining.unique)
    return _state(room_service().room(code), number)


@phones.put("/answer")
def answer(code: str) -> dict[str, Any]:
    number, given = _member(code), parse(Answering, _body(), "This answer cannot be used")
    shared_pool().spare_a_core(1)
    kept = Answer(objectives=given.objectives, finished=given.finished, sequence=given.sequence)
    return _state(room_service().answer(code, number, given.round, kept), number)


@phones.put("/vote")
def vote(code: str) -> dict[str, Any]:
    number = _member(code)
    return _state(
        room_service().vote(code, number, parse(Vote, _body(), "This vote cannot be used")), number
    )


@phones.post("/question")
def question(code: str) -> dict[str, Any]:
    _member(code)
    room, given = room_service().room(code), parse(Choosing, _body(), "This choice cannot be used")
    (limits := Answer(objectives=given.objectives)).check(room.candidates)
    return phone_content.question(room, limits, given.choices)


@phones.get("/best")
def best(code: str) -> dict[str, Any]:
    number, room = _member(code), room_service().room(code)
    return phone_content.best(room, room.answer_of(number, room.settings.round))


@phones.get("/ballot")
def ballot(code: str) -> dict[str, Any]:
    number, room = _member(code), room_service().room(code)
    return phone_content.ballot(room, room.answer_of(number, room.settings.round))


def _state(room: Room, number: int | None) -> dict[str, Any]:
    """Nothing here tells of anyone else's answers. With ?brief it has no words, and is quick."""
    settings = room.settings
    state: dict[str, Any] = {
        "phase": settings.phase,
        "round": settings.round,
        "voting": is_at_the_vote(room),
        "revision": room.revision,
        "poll": max(2, len(room.participants) / _POLLS_A_SECOND),
        "you": None,
    }
    if number is None:
        return state
    given = room.answer_of(number, settings.round)
    decided = settings.decision if settings.revealed else None
    you = room.participants[number].model_dump() | {"number": number, "name": room.name_of(number)}
    state |= {
        "you": you,
        "answer": given.model_dump() if given else None,
        "answered": number in room.answers.get(settings.round, ()),
        "vote": room.votes[number].model_dump() if number in room.votes else None,
    }
    if "brief" not in flask.request.args:
        return state | phone_summaries.summaries(room, given)
    listed = settings.shortlist if settings.phase == "vote" else ()
    return state | {
        "acceptable": count_acceptable(room.candidates, given) if given else None,
        "ballot": [[spec, settings.tags[spec], settings.names.get(spec)] for spec in listed],
        "chosen": decided,
    }
