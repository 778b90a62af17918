import pytest
from babel.numbers import parse_decimal
from hypothesis import given
from hypothesis import strategies as st

from mse_core.text.language import LANGUAGES, speaking
from mse_core.text.numbers import difference, number, percent, quantity


@pytest.mark.parametrize(
    ("language", "written"),
    [
        ("en", ["12,345 t", "−1.5", "12.5%", "99.99%", "2030"]),
        ("es", ["12.345 t", "−1,5", "12,5\xa0%", "99,99\xa0%", "2030"]),
        ("fr", ["12\u202f345 t", "−1,5", "12,5\xa0%", "99,99\xa0%", "2030"]),
        ("pt", ["12.345 t", "−1,5", "12,5%", "99,99%", "2030"]),
        ("id", ["12.345 t", "−1,5", "12,5%", "99,99%", "2030"]),
        ("unknown", ["12,345 t", "−1.5", "12.5%", "99.99%", "2030"]),
    ],
)
def test_numbers_are_written_the_local_way(language, written):
    with speaking(language):
        found = [quantity(12345, "t"), number(-1.5), percent(0.125), percent(0.9999)]
        assert [*found, quantity(2030, "year")] == written
    assert number(1.5) == "1.5"


@given(st.floats(1e-6, 1e9), st.sampled_from(list(LANGUAGES)))
def test_a_local_reader_reads_back_the_same_number(value, language):
    with speaking(language):
        read = parse_decimal(number(value), locale=language)
    assert float(read) == pytest.approx(value, rel=0.005)


def test_a_difference_between_shares_is_in_points():
    assert [difference(-0.052, "share"), difference(104.2, "t")] == ["−5.2 points", "+104 t"]
