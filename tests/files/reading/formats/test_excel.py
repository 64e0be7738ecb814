import pytest

from roster_core import InputError
from roster_core.files.reading.formats import excel
from roster_core.files.reading.formats.files import File, read_sheets
from roster_core.files.reading.formats.sheets import Intake
from tests.support import spreadsheets


def rows_of(data):
    return read_sheets([File("book", data)], None, Intake())[0].rows


@pytest.mark.parametrize("save", [spreadsheets.xlsx, spreadsheets.xls])
def test_a_number_too_large_for_its_date_format_stays_a_number(save, monkeypatch):
    monkeypatch.setattr(spreadsheets, "typed", lambda text: (int(text), spreadsheets.DATE))
    assert rows_of(save({"a": [["46391", "905123456"]]})) == {1: ["2027-01-04", "905123456"]}


@pytest.mark.parametrize("save", [spreadsheets.xlsx, spreadsheets.xls, spreadsheets.ods])
def test_a_workbook_that_was_cut_off_is_called_damaged(save):
    with pytest.raises(InputError, match="damaged"):
        rows_of(save({"a": [["duty"]]})[:300])


def test_a_fault_of_our_own_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr(excel, "clock", None)
    with pytest.raises(TypeError):
        rows_of(spreadsheets.xlsx({"a": [["06:00"]]}))
