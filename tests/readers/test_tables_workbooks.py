import io
import zipfile

import pytest
import xlsxwriter

from mse_core.errors import InputError
from mse_core.readers import limits
from mse_core.readers.files import read_sheet
from mse_core.readers.sheet import Reading

ROWS = [["mp", "risk", "on"], ["A", 1.234, True], ["B", "5%", False]]
EXPECTED = {"mp": ["A", "B"], "risk": [1.234, 0.05], "on": ["TRUE", "FALSE"]}


def workbook(edit=lambda sheet: None, **sheets):
    target = io.BytesIO()
    with xlsxwriter.Workbook(target) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at + 2, 1, row)
        edit(sheet)
    return target.getvalue()


def test_the_first_sheet_with_a_table_is_read_and_the_others_are_offered():
    content = workbook(About=[["Read me"]], Results=[["Title"], [], *ROWS], More=[["x"], [1]])
    sheet = read_sheet(content, "misnamed.csv")
    assert sheet.frame.to_dict("list") == EXPECTED
    assert sheet.frame.index.tolist() == [6, 7]
    assert sheet.tables == ["Results", "About", "More"]
    assert "--table" in sheet.notes[0]
    assert read_sheet(content, "f", Reading(table="more")).frame.to_dict("list") == {"x": [1]}
    with pytest.raises(InputError, match="Did you mean 'Results'"):
        read_sheet(content, "f", Reading(table="Result"))


def test_a_merged_label_applies_to_each_of_its_rows():
    content = workbook(lambda s: s.merge_range("B4:B5", "A"), S=[["mp", "x"], ["", 1], ["", 2]])
    assert read_sheet(content, "f").frame["mp"].tolist() == ["A", "A"]


def test_an_open_document_spreadsheet_is_read():
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    rows = "".join(
        f"<table:table-row>{''.join(cell(v) + '</table:table-cell>' for v in row)}"
        "</table:table-row>"
        for row in (["year", "cpue"], [2001, 1.234])
    )
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="S">{rows}</table:table>')
    frame = read_sheet(target.getvalue(), "f.ods").frame
    assert frame.to_dict("list") == {"year": [2001], "cpue": [1.234]}


def test_a_huge_sparse_sheet_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_MEMORY", 100_000_000)
    with pytest.raises(InputError, match="stray cells"):
        read_sheet(workbook(lambda sheet: sheet.write("XFD1048576", 1), S=ROWS), "f.xlsx")


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_UNPACKED_BYTES", 1000, "when unpacked"),
        ("MAX_WORKBOOK_CELLS", 5, "5 cells"),
        ("MAX_WORKBOOK_MEMORY", 1, "memory"),
        ("MAX_SECONDS", -1, "seconds"),
    ],
)
def test_each_limit_is_held(monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        read_sheet(workbook(S=ROWS), "f.xlsx")


def test_a_damaged_or_empty_workbook_is_refused():
    for content in (workbook(S=ROWS)[:-200], b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(InputError, match="damaged"):
            read_sheet(content, "f")
    with pytest.raises(InputError, match="empty"):
        read_sheet(workbook(S=[]), "f")
