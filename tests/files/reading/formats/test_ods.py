"""OpenDocument cells, written as LibreOffice stores them."""

import pytest

from roster_core import InputError, read_plan
from roster_core.files.reading.formats.files import File, read_sheets
from roster_core.files.reading.formats.sheets import Intake, column_letters
from tests.support.spreadsheets import ods, ods_cell, ods_of_cells

ERROR = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
DUTIES = File("duties.csv", b"duty,minutes\nA,400\n")


def text_of(cell):
    book = File("a.ods", ods_of_cells({"Sheet": [[cell]]}))
    return read_sheets([book], None, Intake())[0].rows[1][0]


@pytest.mark.parametrize(
    ("stored", "shown", "text"),
    [
        ("PT24H00M00S", "24:00", "24:00"),
        ("PT30H00M00S", "6:00", "30:00"),
        ("PT1800H00M00S", "1800:00", "1800:00"),
        ("PT1800H00M00S", "108000", "1800:00"),
        ("PT1800H30M00S", "", "1800:30"),
        ("-PT1800H30M00S", "-1800:30", "-1800:30"),
        ("P75D", "1800:00", "1800:00"),
        ("P0Y0M1DT2H", "26:00", "26:00"),
        ("PT1104006H00M00S", "6:00", "06:00"),
        ("PT1104006H00M00S", "", "06:00"),
    ],
)
def test_a_duration_keeps_its_days_and_a_moment_loses_them(stored, shown, text):
    cell = ods_cell(shown, f'office:value-type="time" office:time-value="{stored}"')
    assert text_of(cell) == text


@pytest.mark.parametrize(
    ("stored", "text"),
    [
        ("2027-01-04", "2027-01-04"),
        ("2027-01-04T05:59:59.99", "2027-01-04 06:00:00"),
        ("1899-12-30T06:00:00", "06:00"),
        ("1899-12-31T01:10:00", "25:10"),
    ],
)
def test_dates_read_as_they_do_in_excel(stored, text):
    assert text_of(ods_cell("x", f'office:value-type="date" office:date-value="{stored}"')) == text


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (ods_cell("Err:502", ERROR), "drivers!A3 holds the error Err:502"),
        (ods_cell("#NÁZEV?", ERROR), "drivers!A3 holds the error #NÁZEV"),
        (ods_cell("Virhe:502", ERROR), "drivers!A3 holds the error #ERROR!"),
        (ods_cell("", 'table:formula="of:=[.B1]"'), "the formula in drivers!A3 has no value"),
    ],
)
def test_an_error_is_a_fault_and_no_driver(cell, fault):
    book = ods_of_cells({"drivers": [[ods_cell("driver")], [ods_cell("Ann")], [cell]]})
    with pytest.raises(InputError, match=fault):
        read_plan(DUTIES, File("staff.ods", book))


def test_an_error_that_was_saved_as_text_is_a_fault_too():
    with pytest.raises(InputError, match="holds the error Err:502"):
        read_plan(DUTIES, File("drivers.csv", b"driver\nAnn\nErr:502\n"))


def test_a_years_hours_are_carried_whole():
    book = ods({"drivers": [["driver", "carried_minutes"], ["Ann", "1800:00"]]})
    assert read_plan(DUTIES, File("staff.ods", book)).drivers[0].carried_minutes == 108_000


def test_columns_are_lettered_as_in_a_spreadsheet():
    assert [column_letters(n) for n in (0, 25, 26, 701, 702)] == ["A", "Z", "AA", "ZZ", "AAA"]


def test_text_keeps_its_styled_parts_together_and_its_lines_apart():
    inner = "An<text:span>n</text:span><text:line-break/>Lee<text:s/>Day"
    cell = f"<table:table-cell><text:p>{inner}</text:p></table:table-cell>"
    assert text_of(cell) == "Ann Lee Day"
