"""What a room is told about its own progress and answers."""

from mse_core.decision.relaxation import near_misses
from mse_core.reports import briefing, record, shortlist, wishes
from mse_core.web.rooms import commands
from mse_core.workshop.ballot import Ballot
from mse_core.workshop.outlook import outlook
from mse_core.workshop.progress import status
from mse_core.workshop.room import Vote
from mse_core.workshop.tally import own_valuation, round_of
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
    rows = wishes.preferences_by_sector(round_of(hall.room(code), 1)).rows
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
    assert wishes.preferences_by_sector(round_of(hall.room(code), 1)).rows[0][3] == "100 t"


def test_a_letter_stays_with_its_rule_when_others_are_removed(hall, code, monkeypatch):
    def after(*orders):
        for order in orders:
            commands.carry_out(code, *order)
        return hall.room(code).settings.tags

    monkeypatch.setattr(commands, "hall", lambda: hall)
    after(("shortlist", "timid"), ("shortlist", "bold"))
    assert after(("unlist", "timid"), ("shortlist", "middle")) == {"bold": "B", "middle": "C"}
    assert after(("unlist", "bold"), ("shortlist", "timid")) == {"middle": "C", "timid": "A"}


def test_the_ballot_says_where_each_rule_beats_the_others_by_enough_to_show(hall):
    values = {"catch": [100, 64, 20], "safety": [0.25, 0.81, 0.81001]}
    code = hall.open(Ballot(**BALLOT.model_dump() | {"values": values}), SETTINGS).code

    def among(*specs):
        return shortlist.strengths(hall.adjust(code, lambda _: {"shortlist": specs}))

    assert among("timid") == {}
    assert among("timid", "middle") == {"middle": "Best of these on catch."}
    assert among("middle", "bold") == {
        "bold": "Best of these on catch.",
        "middle": "Best of these on safety.",
    }


def test_a_rule_gains_nothing_from_being_skipped_and_the_slide_counts_who_skipped_it(hall, code):
    hall.adjust(code, lambda _: {"shortlist": ["bold", "timid"], "phase": "vote"})
    for sector, ratings in [
        ("Fishers", {"bold": 3, "timid": 1}),
        ("Fishers", {"bold": 3, "timid": 0}),
        ("Guardians", {"timid": 1}),
    ]:
        hall.vote(code, seat(hall, code, sector), Vote(ratings=ratings))
    section = shortlist.vote_section(hall.room(code))
    assert section.lead == "Rule B leads: 2 of 3 voters (75% with equal sectors) can live with it."
    assert [row[2:] for row in section.tables[0].rows] == [["1", "2", "0"], ["0", "2", "1"]]
    assert section.charts[0].table()["Did not rate it"].tolist() == [0, 0.5]
    seat(hall, code, "Guardians")
    notes = shortlist.section(hall.adjust(code, lambda _: {"decision": "bold"})).notes[1]
    assert "2 of 3 voters (50% with equal sectors) can live with it. Rule B led the vote" in notes
    assert "1 did not vote" in notes
    hall.vote(code, 3, Vote(ratings={"bold": 0}, sequence=1))
    assert shortlist.support_for(hall.room(code), "bold").endswith(
        "No one from Guardians can live with A."
    )


def test_a_split_room_is_shown_the_rule_between_its_sides(hall, code):
    seat(hall, code, "Fishers", answer(0.7))
    seat(hall, code, "Guardians", answer(safety=0.9))
    found = round_of(hall.room(code), 1)
    assert (found.compromise, found.overall.order[-1]) == (1, 1)
    seat(hall, code, "Guardians")
    hall.amend(code, 1, removed=True)
    assert round_of(hall.room(code), 1).compromise is None


def test_a_rule_riskier_than_the_study_suggests_carries_a_warning():
    ballot = Ballot(**BALLOT.model_dump() | {"risk": {"indicator": "safety", "limit": 0.81}})
    warning = "⚠ Safety: 25%, where the study suggests at least 81%."
    assert [ballot.caution(row) for row in range(3)] == [warning, "", ""]
    assert BALLOT.caution(0) == ""


def test_an_easing_is_previewed_by_the_rule_that_would_win_and_a_safe_winner_is_preferred():
    """Easing catch to 63 t lets in 'middle' alone; 61 t lets in 'timid' too, which then wins."""

    def offered(limit, weights=(1, 1)):
        values = {"catch": [100, 64, 62], "safety": [0.1, 0.3, 1]}
        risk = {"indicator": "safety", "limit": limit}
        ballot = Ballot(**BALLOT.model_dump() | {"values": values, "risk": risk})
        found = outlook(ballot, own_valuation(ballot, answer(0.65, 0.25, weights=weights)))
        return found["easing"] | found["raising"], found["gives"].removeprefix(
            "Your best rule would then give "
        )

    assert offered(0.3) == ({"catch": 0.63}, "catch 64 t and safety 30%.")
    assert offered(0.9) == ({"catch": 0.61}, "catch 62 t and safety 100%.")
    assert offered(0.9, (5, 0)) == ({"catch": 0.61, "safety": 0.9}, "catch 62 t and safety 100%.")


def test_each_table_of_what_sectors_give_up_names_its_rule(hall, code):
    seat(hall, code, "Fishers", answer(0.7))
    seat(hall, code, "Guardians", answer(safety=0.9))
    room = hall.adjust(code, lambda _: {"shortlist": ["middle", "bold"], "decision": "middle"})
    assert briefing.section(room, "result").tables[0].head[1].endswith("rule ranked first (B)")
    against = briefing.section(room, "result").tables[0].rows[1]
    assert against == ["Guardians", "1 of 1 cannot accept its safety."]
    assert "Gives up under the chosen rule" in record.report(room)


def test_rules_that_no_one_accepts_are_not_ranked_and_the_nearest_are_offered(hall, code):
    number = seat(hall, code, "Fishers", answer(safety=0.9))
    room = hall.room(code)
    assert [row[1] for row in briefing.section(room, "ranking").tables[0].rows] == ["Be timid."]
    assert near_misses(round_of(room, 1).common, BALLOT.risky, 5) == [1, 0]
    room = hall.answer(code, number, 1, answer(0.9, 0.9, sequence=2))
    assert "there is no ranking" in record.report(room)


def test_a_rule_that_more_people_accept_than_the_first_is_pointed_out(hall, code):
    for _ in range(2):
        seat(hall, code, "Fishers", answer(0.7))
    seat(hall, code, "Guardians", answer(safety=0.9, weights=(0, 1)))
    assert (
        briefing.section(hall.room(code), "ranking")
        .notes[1]
        .startswith("By heads, no. 2 does better: 2 of 3 accept it.")
    )
    assert round_of(hall.adjust(code, lambda _: {"by_sector": False}), 1).most_accepted is None
