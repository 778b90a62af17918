"""The routes that a participant's phone calls. A phone is known by a token that it makes itself."""

import threading
from typing import Any

import flask
import numpy as np
from cachetools import LRUCache, cached
from pydantic import Field, StrictBool, StrictInt

from mse_core.errors import InputError, Strict, parse
from mse_core.figures.utility_curve import histogram
from mse_core.reports.shortlist import decision, outcomes, strengths
from mse_core.simulation.pool import shared_pool
from mse_core.text import sentences
from mse_core.web.server.access import Allowance, Forbidden, access, require_facilitator
from mse_core.web.server.responses import is_loopback
from mse_core.workshop.candidates import Candidates
from mse_core.workshop.feedback import feedback
from mse_core.workshop.progress import is_at_the_vote
from mse_core.workshop.repository import NoSuchRoom
from mse_core.workshop.room import RATINGS, WEIGHTS, Answer, Name, Participant, Room, Vote
from mse_core.workshop.service import room_service
from mse_core.workshop.tally import (
    answer_key,
    highest_step,
    opinion_of,
    own_valuation,
    valuation_of,
)

MAX_BODY_BYTES = 20_000
_TOKEN_LENGTHS = range(32, 129)
_POLLS_A_SECOND = 100
_LEAST_TRAVEL = 10
"""Sliders run from just short of the worst rule to the best, but have at least this many steps."""

phones = flask.Blueprint("phones", __name__, url_prefix="/api/rooms/<code>")
_joins = Allowance(120, 60, "Too many people have joined from this device. Wait a minute.")
_requests = Allowance(150, 10, "This phone is sending too fast. It will try again shortly.")


class Joining(Strict):
    name: Name = ""
    sector: Name
    assisted: StrictBool = False


class Answering(Answer):
    round: StrictInt = Field(ge=0, le=1000)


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
        "objectives": room.candidates.evaluation.results.remember(
            "cards", lambda: _cards(room.candidates)
        ),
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
    number = room_service().join(room.code, _token(), Participant(**joining.model_dump()))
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


def _cards(candidates: Candidates) -> list[dict[str, Any]]:
    plain, cards = valuation_of(candidates, {name: {} for name in candidates.objectives}), []
    for (name, indicator), index in zip(plain.objectives.items(), plain.index, strict=True):
        values, axis = plain.column(name), plain.axis(name)
        high = max(highest_step(index), _LEAST_TRAVEL)
        low = min(max(int(100 * index.min()) - 1, 0), high - _LEAST_TRAVEL)
        bars = histogram((100 * index - low) / (high - low))
        cards.append({
            "id": name, "label": indicator.label, "help": indicator.help,
            "better": indicator.better,
            "steps": [indicator.show(axis.natural(step / 100)) for step in range(101)],
            "offered": [indicator.show(values.min()), indicator.show(values.max())],
            "low": low, "high": high, "bars": np.round(bars, 2).tolist(),
        })  # fmt: skip
    return cards


def _state(room: Room, number: int | None) -> dict[str, Any]:
    """Nothing here tells of anyone else's answers."""
    settings = room.settings
    state = {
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
    return state | {
        "you": you,
        "answer": given.model_dump() if given else None,
        "answered": number in room.answers.get(settings.round, ()),
        "outlook": _feedback(room.candidates, given) if given else None,
        "vote": room.votes[number].model_dump() if number in room.votes else None,
        "shortlist": _rules(room, settings.shortlist, given) if settings.phase == "vote" else [],
        "decided": _rules(room, (decided,), given)[0] if decided else None,
        "decision": decision(room) if settings.revealed else None,
    }


@cached(LRUCache(5000), key=answer_key, lock=threading.Lock())
def _feedback(candidates: Candidates, answer: Answer) -> dict[str, Any]:
    valuation = own_valuation(candidates, answer)
    opinion_of(candidates, answer, valuation)  # which the projector will want next
    return feedback(candidates, valuation)


@cached(
    LRUCache(5000),
    key=lambda candidates, answer, specs: (answer_key(candidates, answer), specs),
    lock=threading.Lock(),
)
def _verdicts(
    candidates: Candidates, answer: Answer, specs: tuple[str, ...]
) -> list[dict[str, Any]]:
    valuation = own_valuation(candidates, answer)
    rows = np.array([candidates.evaluation.rows[spec] for spec in specs])
    best = valuation.best_among(rows) if len(rows) > 1 else None
    return [
        {"missed": sentences.failures(valuation, row), "best": row == best} for row in rows.tolist()
    ]


def _rules(room: Room, specs: tuple[str, ...], answer: Answer | None) -> list[dict[str, Any]]:
    table, candidates = outcomes(room, list(specs), ""), room.candidates
    verdicts = _verdicts(candidates, answer, specs) if answer else [{}] * len(specs)
    strong = strengths(room) if len(specs) > 1 else {}
    return [
        {
            "rule": spec,
            "tag": room.settings.tags.get(spec, ""),
            "sentence": candidates.sentences[candidates.evaluation.rows[spec]],
            "caution": candidates.caution(candidates.evaluation.rows[spec]),
            "strength": strong.get(spec, ""),
            "gives": list(zip(table.head[1:], values, strict=True)),
            **verdict,
        }
        for (spec, *values), verdict in zip(table.rows, verdicts, strict=True)
    ]
