import pytest
from pytest import approx

from mse_core.errors import InputError
from mse_core.reports import room_record, room_slides
from mse_core.reports.room_drawings import attendance
from mse_core.workshop.room import Participant, Vote
from mse_core.workshop.service import Closed
from mse_core.workshop.tally import round_of, vote_result
from tests.rooms import answer, seat, text_of


def change(room_service, code, **changes):
    room_service.adjust(code, lambda _: changes)


def test_the_same_token_never_makes_a_second_participant(room_service, code):
    numbers = [room_service.join(code, "token", Participant(sector="Fishers")) for _ in range(3)]
    assert (numbers, len(room_service.room(code).participants)) == ([1, 1, 1], 1)


def test_a_late_answer_does_not_undo_a_newer_one(room_service, code):
    number = seat(room_service, code, "Fishers", answer(0.5, sequence=7))
    room_service.answer(code, number, 1, answer(0.1, sequence=6))
    assert room_service.room(code).answers[1][number].objectives["catch"].m == 0.5


@pytest.mark.parametrize("settings", [{"phase": "closed"}, {"round": 2}])
def test_an_answer_needs_its_round_open(room_service, code, settings):
    number = seat(room_service, code, "Fishers")
    change(room_service, code, **settings)
    with pytest.raises(Closed, match="Round 1 is not open"):
        room_service.answer(code, number, 1, answer())


def test_an_answer_with_no_weight_is_refused_and_the_last_one_stands(room_service, code):
    number = seat(room_service, code, "Fishers", answer(0.3))
    with pytest.raises(InputError, match="All weights are zero"):
        room_service.answer(code, number, 1, answer(sequence=2, weights=(0, 0)))
    assert room_service.room(code).answers[1][number] == answer(0.3)


def test_someone_removed_no_longer_counts_or_answers_until_restored(room_service, code):
    seat(room_service, code, "Fishers", answer())
    number = seat(room_service, code, "Guardians", answer(safety=0.9))
    room_service.amend(code, number, removed=True)
    assert round_of(room_service.room(code), 1).overall.unanimous.all()
    with pytest.raises(Closed, match="removed"):
        room_service.answer(code, number, 1, answer(sequence=2))
    room_service.amend(code, number, removed=False)
    assert round_of(room_service.room(code), 1).overall.share.tolist() == [0.5, 0.5, 1]


def test_an_answer_carries_into_the_next_round_and_earlier_rounds_stay(room_service, code):
    seat(room_service, code, "Fishers", answer(0.7))
    guardian = seat(room_service, code, "Guardians", answer(safety=0.8))
    row, missed = round_of(room_service.room(code), 1).easing
    assert (row, [each.indicator for each in missed]) == (1, ["catch"])
    report = text_of(room_record.report(room_service.room(code)))
    assert "No rule suits everyone" in report
    assert "Fishers 1 of 1 cannot accept it, on catch." in report
    change(room_service, code, round=2)
    room_service.answer(code, guardian, 2, answer(safety=0.2))
    shares = [round_of(room_service.room(code), number).overall.share.tolist() for number in (1, 2)]
    assert shares == [[0.5, 0.5, 0.5], [1, 0.5, 0.5]]


def test_the_vote_counts_by_sector_or_by_person(room_service, code):
    change(room_service, code, shortlist=["bold", "middle"], phase="vote")
    for sector, bold, middle in [("Fishers", 3, 0), ("Fishers", 3, 1), ("Guardians", 0, 2)]:
        room_service.vote(
            code, seat(room_service, code, sector), Vote(ratings={"bold": bold, "middle": middle})
        )
    found = {each.rule: each.can_live_with for each in vote_result(room_service.room(code))}
    assert list(found.items()) == [("middle", 0.75), ("bold", 0.5)]
    change(room_service, code, by_sector=False)
    first = vote_result(room_service.room(code))[0]
    assert (first.rule, first.can_live_with, first.counts) == ("bold", approx(2 / 3), [1, 0, 0, 2])


def test_names_reach_the_projector_only_when_the_facilitator_chooses(room_service, code):
    seat(room_service, code, "Fishers", answer(0.3), name="Ngāi Tahu")

    def projected():
        room = room_service.room(code)
        slides = [room_slides.slide(room, name) for name in room_slides.TITLES if name != "join"]
        return repr([attendance(room), *slides])

    assert "Ngāi Tahu" not in projected()
    change(room_service, code, named=True)
    assert "Ngāi Tahu" in projected()
