"""What a room is told about its own progress and answers."""

import numpy as np

from mse_core.decision.relaxation import nearest
from mse_core.reports import room_record, room_slides, sector_preferences, shortlist
from mse_core.web.features.rooms import commands
from mse_core.workshop.candidates import Candidates
from mse_core.workshop.feedback import feedback
from mse_core.workshop.progress import status
from mse_core.workshop.room import Vote
from mse_core.workshop.tally import own_valuation, round_of, vote_result
from tests.rooms import CANDIDATES, SETTINGS, answer, seat


def finished(given):
    return given.model_copy(update={"finished": True})


def test_only_finished_answers_and_whole_votes_are_counted_as_given(room_service, code):
    done = seat(room_service, code, "Fishers", finished(answer()))
    started = seat(room_service, code, "Fishers", answer())
    seat(room_service, code, "Guardians")
    assert status(room_service.room(code)) == "Round 1 is open: 1 of 3 have answered, 1 under way"
    room_service.adjust(code, lambda _: {"round": 2, "phase": "closed"})
    assert (
        status(room_service.room(code)) == "Round 2 is closed: 0 of 3 have answered, 2 carried over"
    )
    room_service.adjust(code, lambda _: {"shortlist": ["bold", "timid"], "phase": "vote"})
    room_service.vote(code, done, Vote(ratings={"bold": 1, "timid": 2}))
    room_service.vote(code, started, Vote(ratings={"bold": 1}))
    assert status(room_service.room(code)) == "The vote is open: 1 of 3 have voted, 1 under way"


def test_setting_no_limit_is_not_reported_as_a_number(room_service, code):
    for catch in (0, 0.6, 0.8):
        seat(room_service, code, "Fishers", answer(catch))
    rows = sector_preferences.preferences_by_sector(round_of(room_service.room(code), 1)).rows
    assert [row[2] for row in rows] == ["70 t (set by 2 of 3)", "no limit"]


def test_limits_lead_the_shifts_and_an_untouched_weight_is_not_among_them(room_service, code):
    fisher = seat(room_service, code, "Fishers", answer(0.6))
    room_service.adjust(code, lambda _: {"round": 2})
    room_service.answer(code, fisher, 2, answer(0.59, weights=(3, 1)))
    assert room_slides.section(room_service.room(code), "movement").tables[0].rows == [
        ["Fishers", "Limit on catch", "60 t → 59 t"],
        ["Fishers", "Weight on catch", "50% → 75%"],
    ]


def test_the_report_ties_no_name_to_a_sector_unless_names_are_projected(room_service, code):
    seat(room_service, code, "Guardians", answer(), name="Second")
    seat(room_service, code, "Fishers", answer(), name="First")
    text = room_record.report(room_service.room(code))
    assert ("First, Second" in text, "<td>First</td>" in text) == (True, False)
    room_service.adjust(code, lambda _: {"named": True})
    assert "<td>First</td>" in room_record.report(room_service.room(code))


def test_enough_is_never_reported_beyond_the_best_rule_on_offer(room_service):
    candidates = Candidates(
        **CANDIDATES.model_dump() | {"ranges": {"catch": (20, 200), "safety": (0, 1)}}
    )
    code = room_service.open(candidates, SETTINGS).code
    seat(room_service, code, "Fishers", answer())
    assert (
        sector_preferences.preferences_by_sector(round_of(room_service.room(code), 1)).rows[0][3]
        == "100 t"
    )


def test_a_letter_stays_with_its_rule_when_others_are_removed(room_service, code, monkeypatch):
    def after(*orders):
        for order in orders:
            commands.carry_out(code, *order)
        return room_service.room(code).settings.tags

    monkeypatch.setattr(commands, "room_service", lambda: room_service)
    after(("shortlist", "timid"), ("shortlist", "bold"))
    assert after(("unlist", "timid"), ("shortlist", "middle")) == {"bold": "B", "middle": "C"}
    assert after(("unlist", "bold"), ("shortlist", "timid")) == {"middle": "C", "timid": "A"}


def test_the_ballot_says_where_each_rule_beats_the_others_by_enough_to_show(room_service):
    values = {"catch": [100, 64, 20], "safety": [0.25, 0.81, 0.81001]}
    code = room_service.open(
        Candidates(**CANDIDATES.model_dump() | {"values": values}), SETTINGS
    ).code

    def among(*specs):
        return shortlist.strengths(room_service.adjust(code, lambda _: {"shortlist": specs}))

    assert among("timid") == {}
    assert among("timid", "middle") == {"middle": "Best of these on catch."}
    assert among("middle", "bold") == {
        "bold": "Best of these on catch.",
        "middle": "Best of these on safety.",
    }


def test_a_rule_gains_nothing_from_being_skipped_and_the_slide_counts_who_skipped_it(
    room_service, code
):
    room_service.adjust(code, lambda _: {"shortlist": ["bold", "timid"], "phase": "vote"})
    for sector, ratings in [
        ("Fishers", {"bold": 3, "timid": 1}),
        ("Fishers", {"bold": 3, "timid": 0}),
        ("Guardians", {"timid": 1}),
    ]:
        room_service.vote(code, seat(room_service, code, sector), Vote(ratings=ratings))
    section = shortlist.section(room_service.room(code))
    assert section.lead == "Rule B leads: 2 of 3 voters (75% with equal sectors) can live with it."
    assert [row[2:] for row in section.tables[0].rows] == [["1", "2", "0"], ["0", "2", "1"]]
    assert section.charts[0].table()["Did not rate it"].tolist() == [0, 0.5]
    seat(room_service, code, "Guardians")
    notes = shortlist.section(room_service.adjust(code, lambda _: {"decision": "bold"})).notes[1]
    assert "2 of 3 voters (50% with equal sectors) can live with it. Rule B led the vote" in notes
    assert "1 did not vote" in notes
    room_service.vote(code, 3, Vote(ratings={"bold": 0}, sequence=1))
    room = room_service.room(code)
    assert shortlist.support_for(room, vote_result(room), "bold").endswith(
        "No one from Guardians can live with A."
    )


def test_a_split_room_is_shown_the_rule_between_its_sides(room_service, code):
    seat(room_service, code, "Fishers", answer(0.7))
    seat(room_service, code, "Guardians", answer(safety=0.9))
    found = round_of(room_service.room(code), 1)
    assert (found.compromise, found.overall.order[-1]) == (1, 1)
    seat(room_service, code, "Guardians")
    room_service.amend(code, 1, removed=True)
    assert round_of(room_service.room(code), 1).compromise is None


def test_a_rule_riskier_than_the_study_suggests_carries_a_warning():
    candidates = Candidates(
        **CANDIDATES.model_dump() | {"risk": {"indicator": "safety", "limit": 0.81}}
    )
    warning = "⚠ Safety: 25%, where the study suggests at least 81%."
    assert [candidates.caution(row) for row in range(3)] == [warning, "", ""]
    assert CANDIDATES.caution(0) == ""


def test_an_easing_is_previewed_by_the_rule_that_would_win_and_a_safe_winner_is_preferred():
    """Easing catch to 63 t lets in 'middle' alone; 61 t lets in 'timid' too, which then wins."""

    def offered(limit, weights=(1, 1)):
        values = {"catch": [100, 64, 62], "safety": [0.1, 0.3, 1]}
        risk = {"indicator": "safety", "limit": limit}
        candidates = Candidates(**CANDIDATES.model_dump() | {"values": values, "risk": risk})
        found = feedback(candidates, own_valuation(candidates, answer(0.65, 0.25, weights=weights)))
        return found["easing"] | found["raising"], found["gives"].removeprefix(
            "Your best rule would then give "
        )

    assert offered(0.3) == ({"catch": 0.63}, "catch 64 t and safety 30%.")
    assert offered(0.9) == ({"catch": 0.61}, "catch 62 t and safety 100%.")
    assert offered(0.9, (5, 0)) == ({"catch": 0.61, "safety": 0.9}, "catch 62 t and safety 100%.")


def test_each_table_of_what_sectors_give_up_names_its_rule(room_service, code):
    seat(room_service, code, "Fishers", answer(0.7))
    seat(room_service, code, "Guardians", answer(safety=0.9))
    room = room_service.adjust(
        code, lambda _: {"shortlist": ["middle", "bold"], "decision": "middle"}
    )
    assert room_slides.section(room, "result").tables[0].head[1].endswith("rule ranked first (B)")
    against = room_slides.section(room, "result").tables[0].rows[1]
    assert against == ["Guardians", "1 of 1 cannot accept its safety."]
    assert "Gives up under the chosen rule" in room_record.report(room)


def test_rules_that_no_one_accepts_are_not_ranked_and_the_nearest_are_offered(room_service, code):
    number = seat(room_service, code, "Fishers", answer(safety=0.9))
    room = room_service.room(code)
    assert [row[1] for row in room_slides.section(room, "ranking").tables[0].rows] == ["Be timid."]
    assert nearest(round_of(room, 1).common, np.arange(2), 5, CANDIDATES.risky) == [1, 0]
    room = room_service.answer(code, number, 1, answer(0.9, 0.9, sequence=2))
    assert "there is no ranking" in room_record.report(room)


def test_a_rule_that_more_people_accept_than_the_first_is_pointed_out(room_service, code):
    for _ in range(2):
        seat(room_service, code, "Fishers", answer(0.7))
    seat(room_service, code, "Guardians", answer(safety=0.9, weights=(0, 1)))
    assert (
        room_slides.section(room_service.room(code), "ranking")
        .notes[1]
        .startswith("By heads, no. 2 does better: 2 of 3 accept it.")
    )
    assert (
        round_of(room_service.adjust(code, lambda _: {"by_sector": False}), 1).most_accepted is None
    )
