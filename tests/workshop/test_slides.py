"""What a room is told about its own progress and answers."""

import re
from types import SimpleNamespace

import numpy as np

from mse_core.decision.relaxation import nearest
from mse_core.reports import room_data, room_record, room_slides, sector_preferences
from mse_core.reports.room_cards import cards_of
from mse_core.text.warnings import signed
from mse_core.web.components.static_html import markup
from mse_core.web.features.rooms import commands, console, phone_summaries, screens
from mse_core.workshop.candidates import Candidates
from mse_core.workshop.progress import progress_of, status
from mse_core.workshop.room import Vote
from mse_core.workshop.rules import RoomRules
from mse_core.workshop.tally import round_of
from tests.rooms import CANDIDATES, SETTINGS, answer, seat, text_of


def changed(room_service, **changes):
    return room_service.open(Candidates(**CANDIDATES.model_dump() | changes), SETTINGS)


def by_sector(room):
    return sector_preferences.preferences_by_sector(RoomRules(room), round_of(room, 1)).rows


def shown(room, name):
    slide = room_slides.slide(room, name)
    return slide.title, text_of(slide.body)


def finished(given):
    return given.model_copy(update={"finished": True})


def test_only_finished_answers_and_whole_votes_are_counted_as_given(room_service, code):
    def progress():
        room = room_service.room(code)
        return status(room), [progress_of(room, each) for each in room.present]

    done = seat(room_service, code, "Fishers", finished(answer()))
    started = seat(room_service, code, "Fishers", answer())
    seat(room_service, code, "Guardians")
    assert progress() == ("Round 1: 1 of 3 have answered", ["answered", "under way", "not yet"])
    room_service.adjust(code, lambda _: {"round": 2, "phase": "closed"})
    assert progress() == ("Round 2: 0 of 3 have answered", [*["carried over"] * 2, "not yet"])
    room_service.adjust(code, lambda _: {"shortlist": ["bold", "timid"], "phase": "vote"})
    room_service.vote(code, done, Vote(ratings={"bold": 1, "timid": 2}))
    room_service.vote(code, started, Vote(ratings={"bold": 1}))
    assert progress() == ("1 of 3 have voted", ["answered", "under way", "not yet"])


def test_setting_no_limit_is_not_reported_as_a_number(room_service, code):
    for catch in (0, 0.6, 0.8):
        seat(room_service, code, "Fishers", answer(catch))
    assert [text_of(row[2]) for row in by_sector(room_service.room(code))] == [
        "≥ 70 t (2/3)",
        "none",
    ]


def test_limits_lead_the_shifts_and_an_untouched_weight_is_not_among_them(room_service, code):
    fisher = seat(room_service, code, "Fishers", answer(0.6))
    room_service.adjust(code, lambda _: {"round": 2})
    room = room_service.answer(code, fisher, 2, answer(0.59, weights=(3, 1)))
    shifts = sector_preferences.shifts_between(
        RoomRules(room), round_of(room, 1), round_of(room, 2)
    )
    assert [list(map(text_of, row)) for row in shifts] == [
        ["Fishers", "Catch", "≥ 60 t", "≥ 59 t"],
        ["Fishers", "Catch: weight", "50%", "75%"],
    ]


def test_the_report_ties_no_name_to_a_sector_unless_names_are_projected(room_service, code):
    seat(room_service, code, "Guardians", answer(), name="Second")
    seat(room_service, code, "Fishers", answer(), name="First")
    text = room_record.report(room_service.room(code))
    assert ("First, Second" in text, "<td>First</td>" in text) == (True, False)
    room_service.adjust(code, lambda _: {"named": True})
    assert "<td>First</td>" in room_record.report(room_service.room(code))


def test_enough_is_never_reported_beyond_the_best_rule_on_offer(room_service):
    code = changed(room_service, ranges={"catch": (20, 200), "safety": (0, 1)}).code
    seat(room_service, code, "Fishers", answer())
    assert text_of(by_sector(room_service.room(code))[0][3]) == "100 t"


def test_a_letter_stays_with_its_rule_when_others_are_removed(room_service, code):
    def after(*orders):
        for order in orders:
            commands.carry_out(code, *order)
        return room_service.room(code).settings.tags

    after(("shortlist", "timid"), ("shortlist", "bold"))
    assert after(("unlist", "timid"), ("shortlist", "middle")) == {"bold": "B", "middle": "C"}
    assert after(("unlist", "bold"), ("shortlist", "timid")) == {"middle": "C", "timid": "A"}


def test_the_ballot_says_where_each_rule_beats_the_others_by_enough_to_show(room_service):
    room = changed(room_service, values={"catch": [100, 64, 20], "safety": [0.25, 0.81, 0.81001]})

    def among(*specs):
        return [card.name for card in cards_of(RoomRules(room), specs)]

    assert among("timid") == ["The rule"]
    assert among("timid", "middle") == ["In between", "Best on catch"]
    assert among("middle", "bold") == ["Best on safety", "Best on catch"]


def test_a_rule_gains_nothing_from_being_skipped_and_the_record_counts_who_skipped_it(
    room_service, code
):
    room_service.adjust(code, lambda _: {"shortlist": ["bold", "timid"], "phase": "vote"})
    for sector, ratings in [
        ("Fishers", {"bold": 3, "timid": 1}),
        ("Fishers", {"bold": 3, "timid": 0}),
        ("Guardians", {"timid": 1}),
    ]:
        room_service.vote(code, seat(room_service, code, sector), Vote(ratings=ratings))
    room = room_service.room(code)
    title, words = shown(room, "vote")
    assert title == "B leads"
    assert words.index("2 of 3 (50%)") < words.index("2 of 3 (75%)")
    assert room_data.slide_tables(room, "vote")[0]["Did not rate it"].tolist() == [0, 0.5]
    seat(room_service, code, "Guardians")
    room = room_service.adjust(code, lambda _: {"decision": "bold"})
    report = text_of(room_record.report(room))
    assert "B. Best on safety 1 2 0 0 0 75% A. Best on catch 0 0 0 2 1 50%" in report
    assert "3 of 4 have voted" in report
    assert "All against" not in report
    room = room_service.vote(code, 3, Vote(ratings={"bold": 0}, sequence=1))
    assert "All against: Guardians" in shown(room, "vote")[1]


def test_a_split_room_is_shown_the_rule_between_its_sides(room_service, code):
    seat(room_service, code, "Fishers", answer(0.7))
    seat(room_service, code, "Guardians", answer(safety=0.9))
    found = round_of(room_service.room(code), 1)
    assert (found.compromise, found.overall.order[-1]) == (1, 1)
    seat(room_service, code, "Guardians")
    room_service.amend(code, 1, removed=True)
    assert round_of(room_service.room(code), 1).compromise is None


def test_a_rule_riskier_than_the_study_suggests_carries_a_warning(room_service, code):
    def cautions(room):
        rules = RoomRules(room)
        return [
            signed(k for k in rules.warnings(spec) if k.about_rule) for spec in CANDIDATES.rules
        ]

    room = changed(room_service, risk={"indicator": "safety", "limit": 0.81})
    assert cautions(room) == ["⚠ Safety: 25%, where the study suggests at least 81%.", "", ""]
    assert cautions(room_service.room(code)) == ["", "", ""]


def test_an_easing_is_previewed_by_the_rule_that_would_win_and_a_safe_winner_is_preferred(
    room_service,
):
    """Easing catch to 63 t lets in 'middle' alone; 61 t lets in 'timid' too, which then wins."""

    def offered(limit, weights=(1, 1)):
        values = {"catch": [100, 64, 62], "safety": [0.1, 0.3, 1]}
        risk = {"indicator": "safety", "limit": limit}
        room = changed(room_service, values=values, risk=risk)
        found = phone_summaries.summaries(room, answer(0.65, 0.25, weights=weights))["outlook"]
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
    assert "gives up under A, by its answers in round 1" in room_record.report(room)
    report = text_of(room_record.report(room_service.adjust(code, lambda _: {"decision": "bold"})))
    assert "gives up under B, by its answers in round 1" in report
    assert "Guardians 1 of 1 cannot accept it, on safety." in report


def test_rules_that_no_one_accepts_are_not_ranked_and_the_nearest_are_offered(room_service, code):
    number = seat(room_service, code, "Fishers", answer(safety=0.9))
    room = room_service.room(code)
    assert round_of(room, 1).options == ["timid"]
    assert nearest(round_of(room, 1).common, np.arange(2), 5, CANDIDATES.risky) == [1, 0]
    room = room_service.answer(code, number, 1, answer(0.9, 0.9, sequence=2))
    assert round_of(room, 1).leaders(3) == []
    assert shown(room, "result")[0] == "No rule suits everyone yet"
    assert "0 of 1 accept" in text_of(room_record.report(room))


def test_a_rule_that_more_people_accept_than_the_first_is_pointed_out(room_service, code):
    for _ in range(2):
        seat(room_service, code, "Fishers", answer(0.7))
    seat(room_service, code, "Guardians", answer(safety=0.9, weights=(0, 1)))
    listed = text_of(markup(console.parts(room_service.room(code), "rules", "")["console-main"]))
    assert re.search(r"Accepted by most people[^%]* 100 t 25% 2 of 3 accept", listed)
    assert (
        round_of(room_service.adjust(code, lambda _: {"by_sector": False}), 1).most_accepted is None
    )


def test_a_divided_room_is_led_by_the_compromise_and_its_ranking_is_left_alone(room_service, code):
    """'middle' misses catch by 6 t and safety by 9 points. Each other rule suits one sector."""
    seat(room_service, code, "Fishers", answer(0.7))
    seat(room_service, code, "Guardians", answer(safety=0.9))
    room = room_service.room(code)
    title, words = shown(room, "result")
    assert title == "No rule suits everyone yet"
    assert re.search("Nearest compromise.* 64 t .* 81% .*0 of 2 accept", words)
    assert round_of(room, 1).options[0] == "middle"
    ranking = room_data.tables(room)["ranking"]
    assert (ranking["rule"].iloc[-1], ranking["acceptable_share"].tolist()) == (
        "middle",
        [0.5, 0.5, 0],
    )


def test_the_options_and_the_ballot_drawn_from_them_hold_no_near_copies(room_service):
    rules = ["bold", "nearly bold", "middle", "nearly middle", "timid"]
    values = {"catch": [100, 99, 64, 63, 20], "safety": [0.25, 0.26, 0.81, 0.815, 1]}
    code = changed(
        room_service, rules=rules, rule_families=["kind"] * 5, sentences=rules, values=values
    ).code
    seat(room_service, code, "Fishers", answer())
    options = round_of(room_service.room(code), 1).options
    assert sorted(each.removeprefix("nearly ") for each in options) == ["bold", "middle", "timid"]
    commands.carry_out(code, "draw-up", None)
    assert list(room_service.room(code).settings.shortlist) == options
    commands.carry_out(code, "unlist", options[0])
    commands.carry_out(code, "draw-up", None)
    assert list(room_service.room(code).settings.shortlist) == options[1:]


def test_a_big_rooms_screens_hold_back_answers_briefly_and_commands_never(
    room_service, code, monkeypatch
):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr(screens, "time", clock)
    monkeypatch.setattr(screens, "_SMALL_ROOM", 0)
    number = seat(room_service, code, "Fishers")
    first = screens._steadied(room_service.room(code))
    answered = room_service.answer(code, number, 1, answer())
    assert screens._steadied(answered) is first
    clock.monotonic = lambda: 1.0
    assert screens._steadied(answered) is answered
    closed = room_service.adjust(code, lambda _: {"phase": "closed"})
    assert screens._steadied(closed) is closed
