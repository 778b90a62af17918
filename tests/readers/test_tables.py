"""Text files as people save them."""

import bz2
import csv
import gzip
import io
import lzma
import zipfile
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core.errors import InputError
from mse_core.readers import limits
from mse_core.readers.files import read_file, read_sheet
from mse_core.readers.limits import MAX_BYTES
from mse_core.readers.sheet import Reading

HEAD, BODY = "year,catch,cpue\n", "2001,1200,1.5\n2002,950,0.75\n2003,80.5,2\n"
CLEAN = HEAD + BODY
EXPECTED = {"year": [2001, 2002, 2003], "catch": [1200, 950, 80.5], "cpue": [1.5, 0.75, 2]}


def read(content, **reading):
    content = content.encode() if isinstance(content, str) else content
    return read_sheet(content, "data.csv", Reading(**reading))


def table(content, **reading):
    return read(content, **reading).frame.to_dict("list")


def zipped(**members):
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return target.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(module.compress(CLEAN.encode()) for module in (gzip, bz2, lzma)),
        zipped(data=CLEAN),
        *(CLEAN.replace("\n", end) for end in ("\r", "\r\n", "\r\r\n", ",\n", "\n\n", "\n,,\n")),
        *(CLEAN.replace(",", by) for by in (";", "\t", "|", " ", "   ", " , ", ",\t", ",,")),
        *(CLEAN.replace(",", by).replace(".", ",") for by in (";", "\t", " ")),
        CLEAN.strip(),
        CLEAN + "\x1a",
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Hake, northern stock\nExported:,2024\n\n" + CLEAN,
        "Hake,,\n,Landings,Index\n" + CLEAN,
        "Stock,Hake,North\n" + CLEAN,
        "# a comment, with, several, commas\n" + CLEAN + "#2004,1,1\n",
        "# " + CLEAN.replace(",", " "),
        "```csv\n" + CLEAN + "```\n",
        HEAD + ",t,kg/h\n" + BODY,
        HEAD + "year,tonnes,kg per hour\n" + BODY,
        CLEAN + "Total,2230.5,\n\nSource: the ministry, 2004\n* provisional\n",
        CLEAN.replace("2003", "\ufeff" + HEAD + "2003"),
        HEAD + BODY.replace("\n", ",\n"),
        '"",year,catch,cpue\n"1",2001,1200,1.5\n"2",2002,950,0.75\n"3",2003,80.5,2\n',
        '"year" "catch" "cpue"\n"4" 2001 1200 1.5\n"5" 2002 950 0.75\n"9" 2003 80.5 2\n',
        CLEAN.replace("1200", '"1,200"'),
        "year;catch;cpue\n2001;1.200;1,5\n2002;950;75 %\n2003;80,50 €;2\n",
    ],
    ids=lambda content: repr(content)[:40] if isinstance(content, str) else "bytes",
)
def test_every_form_reads_as_the_clean_one(content):
    assert table(content) == EXPECTED


def test_rows_keep_their_lines_and_what_is_left_out_is_named():
    sheet = read('Title\n\nrule,risk\n"two\nlines",0.1\n\nB,0.2\nTotal,0.3\n')
    assert sheet.frame.index.tolist() == [4, 7]
    assert sheet.notes == [
        "Left out above the header: line 1 ('Title').",
        "Left out below the table: line 8 ('Total 0.3').",
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("cpue\n1\n2\n", {"cpue": [1, 2]}),
        ("catch rate\n1.5\n2\n", {"catch rate": [1.5, 2]}),
        ("a,b\nx,y\nz,w\n", {"a": ["x", "z"], "b": ["y", "w"]}),
        ("rule,2020,2021\nA,2,1\n", {"rule": ["A"], "2020": [2], "2021": [1]}),
        (",risk\nA,1\nB,2\n", {"row": ["A", "B"], "risk": [1, 2]}),
        ("rule,x\n#1,1\n#2,2\n", {"rule": ["#1", "#2"], "x": [1, 2]}),
        ("rule,x\nnone,1\nF,2\n", {"rule": ["none", "F"], "x": [1, 2]}),
        ("on,x\ntrue,1\nFalse,2\n", {"on": ["TRUE", "FALSE"], "x": [1, 2]}),
        ("by,x\nTotal,1\nA,2\nTotal,3\n", {"by": ["Total", "A", "Total"], "x": [1, 2, 3]}),
        ("a,x\ne\u0301 b,1\né\xa0b,2\n", {"a": ["é b", "é b"], "x": [1, 2]}),
        ("a,a\n1,2\n", {"a (1)": [1], "a (2)": [2]}),
        ("Year;Catch, t\n2001;1,5\n", {"Year": [2001], "Catch, t": [1.5]}),
        ("rule,x\nHCR 1 a,1\nHCR 2 b,2\n", {"rule": ["HCR 1 a", "HCR 2 b"], "x": [1, 2]}),
        ("a,b\n1,1;2;3;4\n2,1;2;3;5\n", {"a": [1, 2], "b": ["1;2;3;4", "1;2;3;5"]}),
        ("mp,x\nA,high\nB,1\nC,2\n", {"mp": ["A", "B", "C"], "x": ["high", "1", "2"]}),
        ("mp,C,,B\n,lo,hi,lo\nA,1,2,3\n", {"mp": ["A"], "C lo": [1], "hi": [2], "B lo": [3]}),
    ],
)
def test_awkward_tables_lose_nothing(content, expected):
    assert table(content) == expected


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Baía São João", "cp1252"), ("Баренцево море треска", "cp1251"), ("まぐろの漁獲量", "cp932")],
)
def test_a_code_page_is_assumed_aloud(word, encoding):
    sheet = read(f"area,catch\n{word},1\n".encode(encoding))
    assert sheet.frame["area"].tolist() == [word]
    assert encoding in sheet.notes[0] and "--encoding" in sheet.notes[0]


def test_a_chosen_encoding_is_used():
    assert table("a,b\nŁódź,1\n".encode("cp1250"), encoding="cp1250")["a"] == ["Łódź"]


@pytest.mark.parametrize(
    ("content", "reading", "message"),
    [
        ("", {}, "is empty"),
        (HEAD, {}, "no rows of data"),
        (BODY, {}, "column names above line 1"),
        (CLEAN + "2004,7", {}, r"line 5 \('2004 7'\), has 2 cells .* cut off"),
        ("rule,a,b\nfirst,1,2\nsecond,3,4\nthi", {}, "line 4"),
        (CLEAN.replace("950", "1,950"), {}, "line 3 .* has 4 cells"),
        ("year,cpue\n2001,1,5\n2002,1,25\n", {}, "line 2 .* has 3 cells"),
        (CLEAN.replace("950", '"950'), {}, "line 3: a quotation mark"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], {}, "cut off"),
        (zipped(a=CLEAN, b=CLEAN), {}, "archive of 2 files"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "not a table"),
        ("<!DOCTYPE html>\n<html>", {}, "not a table"),
        (CLEAN, {"encoding": "klingon"}, "Unknown encoding"),
        (CLEAN, {"encoding": "zlib"}, "Unknown encoding"),
        ("a,b\néèê,1\n".encode() + b"\xe9,2\n", {}, "line 3, is not valid utf-8"),
        (b"a,b\n\xe9,1\n", {"encoding": "utf-8"}, "line 2, is not valid utf-8"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)
def test_a_refusal_names_its_cause(content, reading, message):
    with pytest.raises(InputError, match=message):
        read(content, **reading)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("MAX_UNPACKED_BYTES", "when unpacked"),
        ("MAX_ROWS", "2 rows"),
        ("MAX_COLUMNS", "2 columns"),
        ("MAX_CELLS", "2 cells"),
        ("MAX_DISTINCT_VALUES", "2 different values"),
        ("MAX_LINE_CHARACTERS", "2 characters"),
    ],
)
def test_each_limit_is_held(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=message):
        read(gzip.compress(CLEAN.encode()))


def test_a_file_that_is_too_large_or_absent_is_refused(tmp_path):
    with pytest.raises(InputError, match="60 MB"):
        read(bytes(MAX_BYTES + 1))
    with pytest.raises(InputError, match="Cannot read"):
        read_file(tmp_path / "absent.csv")


@given(
    st.lists(st.floats(allow_nan=False), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (",", ","), (";", ","), ("\t", "."), ("\t", ",")]),
)
def test_floats_come_back_exactly(values, form):
    text, values = io.StringIO(), [0.5, *values]
    rows = [(2000 + at, repr(value).replace(".", form[1])) for at, value in enumerate(values)]
    csv.writer(text, delimiter=form[0]).writerows([("year", "value"), *rows])
    assert table(text.getvalue())["value"] == values


@given(st.binary(max_size=60) | st.text('ab12,;.\t "#\n\n%-', max_size=60))
def test_anything_is_read_or_refused(content):
    with suppress(InputError):
        frame = read(content).frame
        assert frame.columns.is_unique and frame.notna().any(axis=1).all()


@pytest.mark.parametrize("name", ["ICES_NS_cod_stats.csv", "IOTC_albacore_performance.dat.gz"])
def test_real_files_agree_with_pandas(samples, name):
    frame = read_file(samples / name).frame
    expected = pd.read_csv(samples / name, low_memory=False).dropna(how="all")
    assert frame.index.tolist() == (expected.index + 2).tolist()
    assert (frame.isna().to_numpy() == expected.isna().to_numpy()).all()
    for column in expected.select_dtypes("number"):
        pd.testing.assert_series_equal(
            frame[column], expected[column].astype(float), check_index=False, rtol=1e-14
        )
