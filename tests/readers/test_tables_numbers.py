"""Numbers, years and column names."""

import math

import numpy as np
import pandas as pd
import pytest

from mse_core.errors import InputError
from mse_core.readers.files import read_sheet
from mse_core.readers.sheet import Reading
from mse_core.readers.tables.columns import find_column, numbers, tidy, years


def sheet_of(*cells, by=";", other="1", **reading):
    rows = [f'{other}{by}"{cell}"' for cell in cells]
    return read_sheet("\n".join([f"id{by}x", *rows]).encode(), "f.csv", Reading(**reading))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((f"1{by}234{by}567.5", 1234567.5) for by in ", \xa0\u202f'’"),
        *((f"1{by}234,5", 1234.5) for by in ". '"),
        ("12,34,567", 1234567),
        ("0,123", 0.123),
        ("1234,567", 1234.567),
        ("−2", -2),
        ("7%", 0.07),
        ("1,1 %", 0.011),
        ("-NZ$1,234.50", -1234.5),
        ("12 EUR", 12),
        ("1,5E-3", 0.0015),
        (" .5 ", 0.5),
        ("１２", 12),
        ("-Inf", -math.inf),
    ],
)
def test_a_number_is_read_however_it_is_dressed(cell, value):
    assert sheet_of(cell).frame["x"].tolist() == [value]


@pytest.mark.parametrize("cell", ["", "NA", "n/a", "NaN", "NULL", "#N/A", "#DIV/0!", "-", "."])
def test_missing_values_leave_a_column_numeric(cell):
    np.testing.assert_array_equal(sheet_of("1", cell, "2").frame["x"], [1, np.nan, 2])


@pytest.mark.parametrize("cell", ["1,23,4", "1 2", "1_000", "<5", "12¹", "--1", "%", "R1", "1,5"])
def test_what_is_not_a_number_is_named(cell):
    with pytest.raises(InputError, match=f"f.csv, line 3: x must be a number.*'{cell}'"):
        numbers(sheet_of("2.5", cell, "3.5"), "x")


@pytest.mark.parametrize(("cell", "by"), [("1,234", ";"), ("1.234", ";"), ("1,234", "\t")])
def test_an_ambiguous_mark_stops_until_it_is_chosen(cell, by):
    with pytest.raises(InputError, match=f"line 3: '{cell}' .* --decimal"):
        sheet_of("7", cell, by=by)
    for mark in ".,":
        expected = 1.234 if mark in cell else 1234
        assert sheet_of(cell, by=by, decimal=mark).frame["x"].item() == expected


def test_another_column_settles_the_mark():
    assert sheet_of("1.234", other="0,5").frame["x"].item() == 1234
    assert sheet_of("1.234", other="0.5").frame["x"].item() == 1.234
    assert "thousands" in sheet_of("1,234", by=",").notes[0]


def test_a_list_in_a_comma_file_never_turns_points_into_thousands():
    with pytest.raises(InputError, match="ambiguous"):
        sheet_of("1.234", by=",", other='"1,2"')


def test_a_fishing_year_counts_as_its_first():
    forms = ["2009/10", "2009-10", "2009–2010", "2009", "2009.0", "FY2009", "2009*", "2009-04-01"]
    found = years(sheet_of(*forms, "1999/00", "NA"), "x")
    np.testing.assert_array_equal(found, [2009] * len(forms) + [1999, np.nan])


@pytest.mark.parametrize("cell", ["2009.5", "2009-2012", "09/10", "soon", "-1", "Inf"])
def test_what_is_not_a_year_is_named(cell):
    with pytest.raises(InputError, match="line 3: x must be a year"):
        years(sheet_of("2008", cell, "2010"), "x")


def test_columns_are_found_by_their_plain_names():
    frame = pd.DataFrame(columns=["Catch (t)", "CATCH_RATE [kg/h]", "Año", "x (1)", "x (2)"])
    assert find_column(frame, "landings", "catch") == "Catch (t)"
    assert find_column(frame, "catch rate") == "CATCH_RATE [kg/h]"
    assert find_column(frame, "ano") == "Año"
    assert find_column(frame, "year") is None
    with pytest.raises(InputError, match="could each be 'x'"):
        find_column(frame, "x")


def test_a_frame_from_elsewhere_is_typed_alike():
    frame = pd.DataFrame(
        {
            " year ": pd.Categorical(["2001", "NA", "2002"]),
            "n": pd.array([1, None, 2], dtype="Int32"),
            "on": pd.array([True, None, False], dtype="boolean"),
            "mp": ["A ", "", "1.234"],
        }
    )
    assert tidy(frame).to_dict("list") == {
        "year": [2001, 2002],
        "n": [1, 2],
        "on": ["TRUE", "FALSE"],
        "mp": ["A", "1.234"],
    }
    assert tidy(frame).dtypes.astype(str).tolist() == ["float64", "float64", "str", "str"]
