import numpy as np
import pytest
import rdata

from mse_core.errors import InputError
from mse_core.readers.r import slick
from mse_core.readers.r.r_files import read_r
from mse_core.readers.r.slick_names import plain
from mse_core.readers.sheet import Reading
from tests.readers import r_fixtures as make
from tests.readers.r_fixtures import chart, data_frame, digits, s4, slick_list, slick_s4


def read(value, table=None):
    return read_r(make.rds(value), "x.slick", Reading(table=table))


def distinct(sheet, column):
    return sheet.frame[column].unique().tolist()


def at(sheet, *place):
    return sheet.frame.set_index([each for each in sheet.frame if each != "value"])["value"][place]


@pytest.mark.parametrize(("build", "second"), [(slick_s4, "high"), (slick_list, "M1 / h9")])
def test_each_value_lands_under_its_own_names(build, second):
    quilt = read(build())
    assert list(quilt.frame) == ["rule", "scenario", "indicator", "value"]
    assert (quilt.title, quilt.labels["Yield"]) == ("Hake", "Mean yield")
    assert at(quilt, "C", second, "Yield") == 231
    assert at(read(build(), "Boxplot"), "C", second, "Yield", 4) == 4231
    assert at(read(build(), "kobe"), "C", second, "Yield", 4, 2027) == 42312
    assert at(read(build(), "Timeseries"), "A", second, "Safety", 3, 2027) // 10 == 3212


def test_only_charts_with_values_are_offered():
    assert read(slick_s4()).tables == ["Quilt", "Boxplot", "Spider", "Kobe", "Timeseries"]
    assert read(slick_list()).tables == ["Quilt", "Boxplot", "Kobe", "Timeseries"]
    blank = chart("Quilt", np.full((2, 3, 2), np.nan))
    assert read(slick_s4(Quilt=blank, Boxplot=None)).tables[0] == "Spider"
    with pytest.raises(InputError, match="none of its charts"):
        read(s4("Slick", Quilt=blank))


def test_a_chart_of_the_wrong_shape_is_reported_and_the_rest_are_read():
    sheet = read(slick_s4(Quilt=chart("Quilt", digits(3, 2))))
    assert sheet.tables[0] == "Boxplot"
    assert "Quilt is left out: its values have the dimensions 3 × 2" in sheet.notes[-1]


def test_a_quilt_may_have_replicates_and_keeps_missing_and_infinite_values():
    values = digits(2, 2, 3, 2)
    values[:, 0, 0, 0] = np.nan, np.inf
    frame = read(slick_s4(Quilt=chart("Quilt", values))).frame
    np.testing.assert_array_equal(frame["value"][:3], [np.nan, np.inf, 1112])
    assert frame["replicate"].tolist() == [1, 2] * 12


def test_a_chart_that_disagrees_with_the_design_has_numbered_scenarios():
    sheet = read(slick_s4(), "Spider")
    assert distinct(sheet, "scenario") == ["OM 1"]
    assert "2 operating models and this chart has 1" in sheet.notes[0]


@pytest.mark.parametrize(
    ("design", "expected"),
    [
        (data_frame({"M": [2, 1]}), ["0.3", "0.2"]),
        (data_frame({"M": [0.2, 0.3]}), ["0.2", "0.3"]),
        (data_frame({"M": [1, 2]}, row_names=["Base", "Harsh"]), ["Base", "Harsh"]),
        (data_frame({"M": [1, 1]}), ["OM 1", "OM 2"]),
        (data_frame({}), ["OM 1", "OM 2"]),
    ],
)
def test_scenarios_are_named_from_the_design(design, expected):
    factors = {"en": data_frame({"Factor": ["M", "M"], "Level": [0.2, 0.3]})}
    sheet = read(slick_s4(OMs=s4("OMs", Factors=factors, Design=design)))
    assert distinct(sheet, "scenario") == expected


def test_missing_and_repeated_names_are_filled_in():
    bare = read(s4("Slick", Quilt=chart("Quilt", digits(1, 2, 3), codes=["Y", "Y", None])))
    assert distinct(bare, "rule") == ["MP 1", "MP 2"]
    assert distinct(bare, "indicator") == ["Y", "Y (2)", "PI 3"]
    assert "fits the 2 rules" in bare.notes[0]


def test_names_may_be_in_a_metadata_table():
    table = {"fr": data_frame({"Code": ["Y"], "Label": ["Prise"]})}
    sheet = read(slick_s4(Quilt=s4("Quilt", Metadata=table, Value=digits(2, 3, 1))))
    assert sheet.labels == {"Y": "Prise"}


def test_markup_goes_and_inequalities_stay():
    sheet = read(slick_s4())
    assert sheet.labels["Safety"] == "P(SB>SBlim)"
    assert sheet.descriptions == {
        "A": "Slow",
        "B": "Medium",
        "C": "Fast",
        "Yield": "Mean catch",
        "Safety": "SB<SBMSY and F>FMSY never",
    }
    assert plain("B<sub>0</sub> &lt; 1<br>[see](https://example.org)") == "B0 < 1 see"
    assert plain("0.4*F_MSY*B_0") == "0.4*F_MSY*B_0"


@pytest.mark.parametrize(
    ("limit", "rows", "years", "last"),
    [
        (192, 192, [2024, 2025, 2026, 2027], 42324),
        (191, 96, [2026, 2027], 42324),
        (95, 24, [2026, 2027], 27324),
        (23, 12, [2027], 27324),
    ],
)
def test_a_long_chart_loses_history_then_replicates_then_years(
    monkeypatch, limit, rows, years, last
):
    monkeypatch.setattr(slick, "MAX_ROWS", limit)
    sheet = read(slick_s4(), "Timeseries")
    assert (len(sheet.frame), distinct(sheet, "year")) == (rows, years)
    assert sheet.frame["value"].iloc[-1] == last
    assert any("To stay within" in note for note in sheet.notes) == (rows < 192)


@pytest.mark.parametrize(
    "times", [[1970.0, 1970.5, 1971.0], make.r([0.0, 364.0, 365.0], {"class": "Date"})]
)
def test_seasons_are_averaged_within_their_year(times):
    sheet = read(slick_s4(Kobe=chart("Kobe", digits(1, 2, 3, 2, 3), Time=times)), "Kobe")
    assert sheet.frame[["year", "value"]][:2].to_numpy().tolist() == [
        [1970, 11111.5],
        [1971, 11113],
    ]


def test_two_slick_objects_and_a_table_can_share_a_file():
    content = make.rda(table=make.flr_table(), new=slick_s4(), old=slick_list())
    tables = read_r(content, "x.rda", Reading()).tables
    assert (tables[0], tables[5], tables[-1]) == ("new$Quilt", "old$Quilt", "table")


@pytest.mark.filterwarnings("ignore:Missing constructor", "ignore:Unknown encoding")
def test_the_real_skipjack_quilt_is_what_rdata_alone_reads(samples):
    sheet = read_r((samples / "WSKJ.rda").read_bytes(), "WSKJ.rda", Reading())
    expected = rdata.read_rda(samples / "WSKJ.rda")["WSKJ"].Quilt.Value
    np.testing.assert_array_equal(sheet.frame["value"], expected.transpose(1, 0, 2).ravel())
    assert distinct(sheet, "rule") == ["CE", "IR", "SP", "SPAH"]
    assert distinct(sheet, "scenario")[1] == "Qnt25 / h7"
    assert sheet.title.startswith("Western Atlantic Skipjack")


def test_the_real_bluefin_file_gives_each_of_its_charts(samples):
    content = (samples / "ABT.slick").read_bytes()
    rows = {"Quilt": 1152, "Boxplot": 2304, "Kobe": 82944, "Timeseries": 81408}
    for table, count in rows.items():
        sheet = read_r(content, "ABT.slick", Reading(table=table))
        assert len(sheet.frame) == count
        assert distinct(sheet, "scenario")[0] == "1 / A / --"


def test_the_meanings_of_a_scenarios_levels_are_noted():
    levels = {"Factor": ["M", "M"], "Level": ["lo", "hi"], "Description": ["lo: M is 0.2", ""]}
    models = s4("OMs", Factors=data_frame(levels), Design=data_frame({"M": [1, 2]}))
    assert "Scenarios are named by M. lo: M is 0.2." in read(slick_s4(OMs=models)).notes


def test_the_files_own_subtitle_and_introduction_are_kept_as_notes():
    texts = {
        "Subtitle": {"es": "Borrador", "en": "Draft"},
        "Introduction": "All **scaled** to 100.",
    }
    assert read(slick_s4(**texts)).notes[1:3] == [
        "The file's subtitle: Draft",
        "The file's introduction: All scaled to 100.",
    ]
