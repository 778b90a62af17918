"""What a room is told about its own progress and answers."""

from mse_core.reports import briefing, record
from mse_core.workshop.ballot import Ballot
from mse_core.workshop.progress import status
from mse_core.workshop.room import Vote
from mse_core.workshop.tally import round_of
from tests.rooms import BALLOT, SETTINGS, answer, seat


def finished(given):
    return given.model_copy(update={"finished": True})


def test_only_finished_answers_and_whole_votes_are_counted_as_given(hall, code):
    done = seat(hall, code, "Fishers", finished(answer()))
    started = seat(hall, code, "Fishers", answer())
    seat(hall, code, "Guardians")
    assert status(hall.room(code)) == "Round 1 is open: 1 of 3 have answered, 1 under way"
    hall.adjust(code, lambda _: {"round": 2, "phase": "closed"})
    assert status(hall.room(code)) == "Round 2 is closed: 0 of 3 have answered, 2 carried over"
    hall.adjust(code, lambda _: {"shortlist": ["bold", "timid"], "phase": "vote"})
    hall.vote(code, done, Vote(ratings={"bold": 1, "timid": 2}))
    hall.vote(code, started, Vote(ratings={"bold": 1}))
    assert status(hall.room(code)) == "The vote is open: 1 of 3 have voted, 1 under way"


def test_setting_no_limit_is_not_reported_as_a_number(hall, code):
    for catch in (0, 0.6, 0.8):
        seat(hall, code, "Fishers", answer(catch))
    rows = briefing.preferences_by_sector(round_of(hall.room(code), 1)).rows
    assert [row[2] for row in rows] == ["70 t (set by 2 of 3)", "no limit"]


def test_limits_lead_the_shifts_and_an_untouched_weight_is_not_among_them(hall, code):
    fisher = seat(hall, code, "Fishers", answer(0.6))
    hall.adjust(code, lambda _: {"round": 2})
    hall.answer(code, fisher, 2, answer(0.59, weights=(3, 1)))
    assert briefing.section(hall.room(code), "movement").tables[0].rows == [
        ["Fishers", "Limit on catch", "60 t → 59 t"],
        ["Fishers", "Weight on catch", "50% → 75%"],
    ]


def test_the_report_ties_no_name_to_a_sector_unless_names_are_projected(hall, code):
    seat(hall, code, "Guardians", answer(), name="Second")
    seat(hall, code, "Fishers", answer(), name="First")
    text = record.report(hall.room(code))
    assert ("First, Second" in text, "<td>First</td>" in text) == (True, False)
    hall.adjust(code, lambda _: {"named": True})
    assert "<td>First</td>" in record.report(hall.room(code))


def test_enough_is_never_reported_beyond_the_best_rule_on_offer(hall):
    ballot = Ballot(**BALLOT.model_dump() | {"ranges": {"catch": (20, 200), "safety": (0, 1)}})
    code = hall.open(ballot, SETTINGS).code
    seat(hall, code, "Fishers", answer())
    assert briefing.preferences_by_sector(round_of(hall.room(code), 1)).rows[0][3] == "100 t"
