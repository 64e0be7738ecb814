from roster_core import ReadOptions
from roster_core.files.reading.formats.files import File
from roster_core.files.reading.plans import read_upload
from tests.support.fuzzing import FORMATS, damaged_upload, read_everywhere


def test_damaged_files_of_every_format_are_read_or_refused_with_a_reason():
    uploads = map(damaged_upload, range(72))
    outcomes = {(upload.format, read_everywhere(upload)) for upload in uploads}
    # Damage that every reader refused at the door would test nothing behind it.
    assert outcomes == {(name, is_used) for name in FORMATS for is_used in (True, False)}


def test_a_start_that_holds_no_times_beside_a_break_is_a_fault():
    duties = File("duties.csv", b"Duty,Start,End,Meal break\n21,Depot,Market,0:30\n")
    options = ReadOptions(columns={"Start": "start", "End": "end"})
    assert "start 'Depot' is not a time" in str(read_upload([duties], options).faults[0])


def test_a_start_at_the_calendars_end_is_a_fault_beside_a_grid_of_weekdays():
    texts = {
        "duties.csv": "duty,minutes\nA,400\n",
        "settings.csv": "setting,value\nstart,9999-12-31\n",
        "leave.csv": "Name,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nAnn Lee,AL,,,,,,AL\n",
    }
    reading = read_upload(
        [File(name, text.encode()) for name, text in texts.items()], ReadOptions()
    )
    assert any(fault.table.startswith("settings") for fault in reading.faults)
