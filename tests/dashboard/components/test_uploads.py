"""The preview of an upload, its questions, and pasted cells."""

import re
from html import unescape

from roster_core.files.tables import tables_of
from tests.dashboard.apps import open_tab, press, settled, text_of, visit, widget, workspace_of
from tests.support.plans import day, duty, plan_of

DUTIES = "North depot\nDuty,Start,End,Bus\nE1,05:40,13:20,7101\nL1,13:10,21:00,7102\n"
DRIVERS = "driver\nAda Quill\nBen Tarrow\nCleo Varn\n"
LEAVE = "Name,2027-01-04,2027-01-05,2027-01-06\nAda Quill,AL,,\nBen Tarrow,,ZK,\nCleo Varn,,,ZK\n"


def upload_page():
    return open_tab(visit("data_entry"), "Upload and download")


def upload(app, **texts):
    files = [(f"{name}.csv", text.encode(), "text/csv") for name, text in texts.items()]
    app.file_uploader[-1].set_value(files)
    return settled(app)


def paste(app, text, name=None):
    app.text_area[-1].set_value(text)
    if name:
        widget(app.text_input, "What they are, if you like").set_value(name)
    return press(app, "Read these cells")


def fates(app):
    """What became of each cell of the sheet on show, by its text."""
    html = "".join(element.proto.body for element in app.get("html"))
    cells = re.findall(r'<td class="(\w+)" title="[^"]*">(?:<b.*?</b>)?(.*?)</td>', html)
    return {unescape(text): fate for fate, text in cells}


def answer(app, number, label):
    box = widget(app.selectbox, f"Answer to question {number}")
    box.set_value(box.options.index(label))
    return settled(app)


def labels(widgets):
    return [element.label for element in widgets]


def test_a_file_that_loads_unaided_shows_what_was_left_out_and_asks_nothing():
    app = upload(upload_page(), duties=DUTIES)
    shown = fates(app)
    assert {text for text in shown if shown[text] == "harmless"} == {
        *("North depot", "Bus", "7101", "7102")
    }
    assert shown["E1"] == shown["21:00"] == "used"
    assert "Left out: A1 (above the headings)" in text_of(app)
    assert "before it can go on" not in text_of(app)
    assert "Use this plan" in labels(app.button)


def test_one_answer_serves_like_rows_outlives_another_file_and_can_be_taken_back():
    app = upload(upload_page(), duties=DUTIES, drivers=DRIVERS, leave=LEAVE)
    assert (fates(app)["ZK"], fates(app)["AL"]) == ("question", "used")
    assert "Use this plan" not in labels(app.button)
    answer(app, 1, "sick")
    assert "“ZK” in leave.csv means sick" in [text.value for text in app.text]
    assert "1 question" in text_of(press(app, "Take back"))
    paste(answer(app, 1, "training"), "date\truns as\n2027-01-01\tSun\n", "Holidays")
    plan = workspace_of(press(app, "Use this plan")).plan
    assert [(row.driver, row.date.day, row.kind) for row in plan.requests] == [
        ("Ada Quill", 4, "leave"),
        ("Ben Tarrow", 5, "training"),
        ("Cleo Varn", 6, "training"),
    ]
    assert len(plan.holidays) == 1


def test_skipping_a_row_by_hand_leaves_that_row_of_other_files():
    app = upload(upload_page(), duties=DUTIES, drivers=DRIVERS)
    widget(app.selectbox, "Look at one of the 2 sheets").set_value("drivers.csv")
    widget(settled(app).text_input, "Rows, by number or by a cell's text").set_value("3, 4")
    assert fates(press(app, "Skip them"))["Ben Tarrow"] == "harmless"
    plan = workspace_of(press(app, "Use this plan")).plan
    assert [row.driver for row in plan.drivers] == ["Ada Quill"]
    assert [row.duty for row in plan.duties] == ["E1", "L1"]


def test_several_pastes_make_a_plan_and_a_comma_stays_in_its_name():
    app = paste(upload_page(), "Duty\tMinutes\r\n<b>A</b>\t400\r\n")
    assert fates(app)["<b>A</b>"] == "used"
    paste(paste(app, "nonsense\t1\n"), "Driver\nQuill, Ada\nVarn, Cleo\n")
    plan = workspace_of(press(press(app, "Remove ` Pasted 2 `"), "Use this plan")).plan
    assert [(row.duty, row.minutes, row.days) for row in plan.duties] == [("<b>A</b>", 400, set())]
    assert [row.driver for row in plan.drivers] == ["Quill, Ada", "Varn, Cleo"]


def test_cells_with_no_headings_are_explained_by_hand():
    app = paste(upload_page(), "S1\t450\nS2\t420\n")
    widget(app.selectbox, "Headings are in row").set_value("0")
    for example, column in (("S1", "duty"), ("450", "minutes")):
        boxes = settled(app).selectbox
        next(box for box in boxes if box.label.endswith(f"` {example} `")).set_value(column)
    plan = workspace_of(press(settled(app), "Use this plan")).plan
    assert [(row.duty, row.minutes) for row in plan.duties] == [("S1", 450), ("S2", 420)]


def test_a_code_of_a_pasted_roster_is_mapped_to_a_duty():
    plan = plan_of(duty("E1", times=400), crew=["Ann", "Bo"], start=day(0), until=day(2))
    grid = f"Driver\t{day(0)}\t{day(1)}\t{day(2)}\nAnn\tearly\t\tE1\nBo\t\tearly\t\n"
    app = answer(paste(visit("repair", tables_of(plan)), grid), 1, "duty E1")
    lines = workspace_of(press(app, "Use this roster")).work.loaded.roster.lines
    assert lines == {"Ann": ("E1", None, "E1"), "Bo": (None, "E1", None)}


def test_a_history_is_asked_about_in_the_same_way():
    app = open_tab(visit("data_entry"), "Scenarios")
    paste(app, "date\tduty\tminutes\n06/11/2010\tT1\t350\n07/11/2010\tT1\t400\n")
    assert "first settle what is asked" in text_of(press(app, "Make the scenarios"))
    press(press(app, "` Day first `"), "Make the scenarios")
    assert [str(row.date) for row in workspace_of(app).work.history] == ["2010-11-06", "2010-11-07"]


def test_of_a_long_sheet_only_a_window_and_the_faulty_row_are_drawn():
    rows = "".join(f"D{number},{'x' if number == 700 else 400}\n" for number in range(2, 1001))
    app = upload(upload_page(), duties=f"duty,minutes\n{rows}")
    assert {text for text in fates(app) if text.startswith("D")} == {
        f"D{number}" for number in (*range(2, 51), 700)
    }
    assert "700 ⚠" in text_of(app)
    widget(app.number_input, "From row, of 1,000").set_value(990)
    assert "D1000" in fates(settled(app))


def test_a_row_that_cannot_be_read_is_skipped_or_its_text_is_explained():
    app = upload(upload_page(), duties="duty,minutes\nA,400\nB,long\n")
    assert "Read duties: 1 row" in text_of(press(app, "` Skip `"))
    widget(press(app, "Take back").text_input, "Where a cell says").set_value("long")
    widget(settled(app).text_input, "Read it as").set_value("9:00")
    plan = workspace_of(press(settled(app), "Use this plan")).plan
    assert [row.minutes for row in plan.duties] == [400, 540]
