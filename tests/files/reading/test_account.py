"""Every cell is used, harmless or in question, and every question has an answer that clears it."""

import json
import random
from datetime import date

import pytest

from roster_core import InputError, ReadOptions, read_roster
from roster_core.files.reading.account.ledger import Fate
from roster_core.files.reading.actual_times import read_actual_upload
from roster_core.files.reading.history import read_history_upload
from roster_core.files.reading.plans import read_upload
from roster_core.files.reading.rosters import read_roster_file, read_roster_upload
from roster_core.files.reading.saved_answers import answers_to_save, options_from_saved, signature
from tests.files.reading.test_office_lists import DUTIES, NOVEMBER, STAFF
from tests.files.reading.test_reading import file, workbook

OPTIONS = ReadOptions(settings=NOVEMBER)
PLAN = read_upload([DUTIES, STAFF], OPTIONS).plan


def answered(files, label, typed=""):
    """Read files that raise one question, and again with the answer that has this label."""
    reading = read_upload(files, OPTIONS)
    (question,) = reading.questions
    assert reading.plan is None
    (answer,) = [answer for answer in question.answers if answer.label == label]
    return read_upload(files, answer.applied_to(OPTIONS, typed)).plan_or_error()


def test_each_cell_has_its_fate_and_reason():
    text = "Winter\nDuty,Bus,Start,End,Usual driver\nE1,12,06:00,14:00,Eva Roth\nTotal,1\n"
    reading = read_upload([file(text), STAFF], OPTIONS)
    fates = {text: verdict for *_, text, verdict in reading.account.sheets[0].cells()}
    assert {
        text: verdict[:2] for text, verdict in fates.items() if text in ("Winter", "06:00", "Total")
    } == {
        "Winter": (Fate.HARMLESS, "above the headings"),
        "06:00": (Fate.USED, "start"),
        "Total": (Fate.HARMLESS, "a total"),
    }
    assert fates["12"].fate is Fate.HARMLESS
    assert (fates["Eva Roth"].fate, fates["Eva Roth"].question.subject) == (
        Fate.QUESTION,
        "Usual driver",
    )


def test_lists_side_by_side_keep_their_places():
    text = "Weekdays,,,,Sunday\nDuty,Start,End,,Duty,Start,End\n1,06:00,14:00,,1,07:00,15:00\n"
    (sheet,) = read_upload([file(text)], OPTIONS).account.sheets
    assert [sheet.verdict(3, column).reason for column in (0, 2, 4, 5)] == [
        "duty",
        "end",
        "duty",
        "start",
    ]
    assert sheet.verdict(3, 3) is None


def test_like_rows_share_one_question_and_one_answer():
    staff = file("Name,Weekly hours\nEva,40\nJan,n/a\nOla,n/a\n", "staff.csv")
    assert read_upload([DUTIES, staff], OPTIONS).questions[0].rows == [3, 4]
    assert answered([DUTIES, staff], "Full time").shares == {"Eva": 1, "Jan": 1, "Ola": 1}
    assert answered([DUTIES, staff], "Skip these drivers").shares == {"Eva": 1}
    assert answered([DUTIES, staff], "Type it", "10").shares == {"Eva": 1, "Jan": 0.25, "Ola": 0.25}


@pytest.mark.parametrize(
    ("text", "label", "expected"),
    [
        (
            "Name,Start date,End date\nEva Roth,2026-11-02,2026-11-03\n",
            "Read it as sick",
            ("Eva Roth", "sick", 2),
        ),
        (
            "Name,From,To\nEva Roth,2026-11-02,2026-11-03\n",
            "Every row is leave",
            ("Eva Roth", "leave", 2),
        ),
        ("Name,Date,Type\nEva Roth,2026-11-02,Jury\n", "unpaid", ("Eva Roth", "unpaid", 2)),
        ("Name,Date,Type\nE. Roth,2026-11-02,AL\n", "It is Eva Roth", ("Eva Roth", "leave", 2)),
        ("Name,Date,Type\nEva Roth,11/02/2026,AL\n", "Month first", ("Eva Roth", "leave", 2)),
        (
            "Name,Date,Type\nEva Roth,2026-11-02,AL\nJan Lang,soon,AL\n",
            "Skip",
            ("Eva Roth", "leave", 2),
        ),
    ],
)
def test_a_list_of_absences_comes_in_by_hand(text, label, expected):
    (request,) = answered([DUTIES, STAFF, file(text, "a.csv")], label).requests
    assert (request.driver, request.kind, request.date.day) == expected


@pytest.mark.parametrize(
    "row", ["Q,06:00,14:00,0", "Q,00:00,00:00,", "Urlaub,,,7:42"], ids=["zero", "midnight", "leave"]
)
def test_a_duty_that_is_none_is_asked(row):
    duties = file(f"Duty,Start,End,Work\nE1,06:00,14:00,8:00\n{row}\n")
    assert [row.duty for row in answered([duties], "Skip").duties] == ["E1"]
    assert len(answered([duties], "Keep").duties) == 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Leave record.csv", "Zzz,Yyy\nOla Berg,1.2.2020\n"),
        ("a.csv", "Zzz,Yyy\nEva Roth,blue\nJan Lang,green\n"),
    ],
)
def test_a_skipped_sheet_that_may_matter_is_asked(name, text):
    assert answered([DUTIES, STAFF, file(text, name)], "Skip it") == PLAN


def test_an_unknown_list_of_people_is_asked_where_the_plan_has_no_drivers():
    people = file("Lp.,Kierowca\n1,Ola Berg\n2,Eva Roth\n3,Jan Lang\n", "lista.csv")
    options = OPTIONS
    for label in ("Read it as drivers", "Kierowca is driver"):
        (question,) = read_upload([DUTIES, people], options).questions
        options = next(a for a in question.answers if a.label == label).applied_to(options)
    assert list(read_upload([DUTIES, people], options).plan.shares) == [
        "Ola Berg",
        "Eva Roth",
        "Jan Lang",
    ]


@pytest.mark.parametrize(
    ("unit", "last"), [("calendar_days", 7), ("working_days", 9), ("weeks", 25)]
)
def test_a_length_gives_the_last_day_once_its_unit_is_known(unit, last):
    leave = file("Name,Start,Days\nEva Roth,2026-11-05,3\n", "leave.csv")
    assert answered([DUTIES, STAFF, leave], f"Read it as {unit}").requests[0].until.day == last


def test_a_text_that_cannot_be_read_can_be_retyped_for_all_its_rows():
    staff = file("Name,FTE\nEva,1\nJan,half\nOla,half\n", "staff.csv")
    assert answered([DUTIES, staff], "Read it as", "0.5").shares == {
        "Eva": 1,
        "Jan": 0.5,
        "Ola": 0.5,
    }


def test_dotted_clock_times_are_one_question():
    duties = file("Dienst;Beginn;Ende\nF;6.00;14.30\nS;13.45;22.00\n")
    plan = answered([duties], "Hours and minutes: 7.30 is 7:30")
    assert [(row.start, row.end) for row in plan.duties] == [(360, 870), (825, 1320)]


def test_holidays_can_all_run_as_one_day():
    holidays = file("Date,Name\n2026-11-17,Freedom day\n", "public holidays.csv")
    assert answered([DUTIES, holidays], "Every date runs as Sun").holidays[0].runs_as == 6


@pytest.mark.parametrize(
    "column",
    ["Vertrag\nEva,Vollzeit\nJan,Teilzeit", "Grad\nEva,100%\nJan,50%", "Day off\nEva,Monday\nJan,"],
)
def test_a_column_about_a_drivers_time_is_asked(column):
    assert len(answered([DUTIES, file(f"Name,{column}\n", "staff.csv")], "Skip it").shares) == 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("contacts.csv", "Name,Tel\nEva Roth,1\nJan Lang,2\n"),
        ("log.csv", "Change log\n2026-10-01,First draft\n2026-10-20,Times checked\n"),
        ("sat.csv", "Valid from,2026-11-02,Printed,28.10.2026 09:15:00\nDuty,Work\nS1,7:00\n"),
        ("sat.csv", "Office hours,08:00-16:00\nDuty,Work,Category\nS1,7:00,Training\n"),
        ("leave.csv", "Name,From,To,Resuming on\nEva Roth,2.11.2026,3.11.2026,4.11.2026\n"),
        ("leave.csv", "Name,From,To,Date of request\nEva Roth,3.11.2026,4.11.2026,2.11.2026\n"),
    ],
)
def test_what_only_looks_like_data_raises_no_question(name, text):
    assert read_upload([DUTIES, STAFF, file(text, name)], OPTIONS).faults == ()


@pytest.mark.parametrize(
    "column", ["Sollstunden\nEva,168\nJan,84", "Days per week\nEva,5\nJan,2.5"]
)
def test_any_amount_of_work_can_be_a_share(column):
    staff = file(f"Name,{column}\n", "staff.csv")
    assert answered([DUTIES, staff], "Read it as share").shares == {"Eva": 1, "Jan": 0.5}


def test_types_that_are_days_and_minutes_that_are_pay_are_asked():
    typed = file("Shift,Start,End,Type\nA,06:00,14:00,Weekend\n")
    assert answered([typed], "Read it as days").duties[0].days == {5, 6}
    paid = file("Shift,Start,End,Total\nA,06:00,14:00,120.50\n")
    assert answered([paid], "Skip it").week()[0]["A"].minutes == 480


@pytest.mark.parametrize(
    "text",
    [
        "Name,Start date,End date,Entitlement\nEva Roth,2026-01-01,2026-12-31,25\n",
        "Name,Date,Approved\nEva Roth,2026-11-02,Y\nJan Lang,2026-11-02,\n",
        "Name,Date,Sick\nEva Roth,2026-11-02,x\nJan Lang,2026-11-02,\n",
    ],
    ids=["a leave year", "no tick", "a tick for sickness"],
)
def test_what_may_be_no_leave_is_asked(text):
    reading = read_upload([DUTIES, STAFF, file(text, "leave.csv")], OPTIONS)
    assert (reading.plan, [question.sheet for question in reading.questions]) == (
        None,
        ["leave.csv"],
    )


def test_rows_that_became_one_driver_and_a_duty_that_fills_the_gaps_are_asked():
    plan, days = read_upload([DUTIES], OPTIONS).plan, "2026-11-02,2026-11-03,2026-11-04"
    grades = file(f"Grade,{days}\nsr,E1,E1,OFF\nsr,OFF,OFF,E1\n", "r.csv")
    (question,) = read_roster_upload(plan, grades, OPTIONS).questions
    assert (question.topic, question.rows) == ("row", [3])
    zeros = file(f"Name,{days}\nAda,E1,Z0,Z0\nBo,Z0,E1,E1\n", "r.csv")
    (question,) = read_roster_upload(plan, zeros, OPTIONS).questions
    rest = next(answer for answer in question.answers if answer.value == "rest")
    lines = read_roster(plan, zeros, options=rest.applied_to(OPTIONS)).lines
    assert lines["Ada"][:3] == ("E1", None, None)


def test_a_list_with_no_headings_keeps_its_first_row():
    names, duties = file("Eva\nJan\n", "drivers.txt"), file("E1,06:00,14:00\nL1,14:00,22:00\n")
    assert list(answered([DUTIES, names], "There are no headings").shares) == ["Eva", "Jan"]
    plan = read_upload([duties], ReadOptions(rows={"duties.csv:0": "heading"})).plan
    assert [(row.duty, row.start) for row in plan.duties] == [("E1", 360), ("L1", 840)]


TWO_DUTIES = file("duty,minutes\nA,400\nB,410\n")


def test_a_row_number_that_fits_two_files_is_asked_and_one_file_needs_no_name():
    options = ReadOptions(rows={"3": "skip"})
    assert [row.duty for row in read_upload([TWO_DUTIES], options).plan.duties] == ["A"]
    (question,) = read_upload([TWO_DUTIES, STAFF], options).faults
    assert [answer.label for answer in question.answers] == ["duties.csv", "drivers.csv"]
    plan = read_upload([TWO_DUTIES, STAFF], question.answers[1].applied_to(options)).plan
    assert ([row.duty for row in plan.duties], list(plan.shares)) == (["A", "B"], ["Eva Roth"])


def test_a_row_number_that_fits_the_plan_and_the_roster_is_asked():
    options = ReadOptions(rows={"3": "skip"}, settings=NOVEMBER)
    reading = read_upload([TWO_DUTIES], options, shared_options=True)
    roster = file("driver,date,duty\na,2026-11-02,A\nb,2026-11-02,B\n", "r.csv")
    with pytest.raises(InputError, match=r"row 3 is in duties\.csv and r\.csv"):
        read_roster_file(reading.plan, roster, options, reading.layouts)


def test_an_answer_for_one_tab_leaves_the_others_alone():
    rows = [["Duty", "Work", "Net"], ["A", 400, 390], ["B", 410, 400]]
    book = workbook({"Sat": rows, "Sun": rows})
    options = ReadOptions(rows={"plan.xlsx: Sat:3": "skip"}, columns={"Sun:Net": "minutes"})
    found = [(row.duty, row.days, row.minutes) for row in read_upload([book], options).plan.duties]
    assert found == [("A", {5}, 400), ("A", {6}, 390), ("B", {6}, 400)]


def test_saved_answers_follow_the_headings_to_a_file_of_another_name():
    text = "Duty,Start,End,Break\nE1,06:00,14:00,0:30\nE2,07:00,15:00,0:30\n"
    first = read_upload([file(text, "may.csv")], ReadOptions()).layouts
    options = ReadOptions(columns={"may.csv:Break": "unpaid"}, rows={"may.csv:2,3": "keep"})
    later = read_upload([file(text, "june.csv")], ReadOptions()).layouts
    saved = answers_to_save(first, "plan", options)
    assert options_from_saved(later, "plan", saved) == ReadOptions(
        columns={"june.csv:Break": "unpaid"}
    )


def test_answers_that_a_release_saved_still_load():
    source = file("Duty,Start,End,Break\nE1,06:00,14:00,0:30\n")
    layouts = read_upload([source], ReadOptions()).layouts
    released = {
        "table": None,
        "days": {},
        "rows": {"Max": "skip"},
        "columns": {"Break": "unpaid"},
        "codes": {"ZZ": "rest"},
        "plain": {"durations": None, "dates": "dmy", "encoding": None},
    }
    key = "d8533af74e3c9d479851f4b8cab50448adb0f513ae898af4282f6013488870d6"
    assert signature(layouts[0], "plan") == key
    options = options_from_saved(layouts, "plan", {key: json.dumps(released)})
    assert read_upload([source], options).plan.duties[0].minutes == 450


def test_a_history_and_actual_times_ask_about_a_second_sheet_of_records():
    rows = [["Driver", "Date", "Duty", "Minutes"], ["Eva Roth", date(2026, 11, 2), "E1", 490]]
    book = workbook(
        {"Week 1": rows, "Week 2": [rows[0], ["Jan Lang", date(2026, 11, 9), "E1", 500]]}
    )
    for outcome in (read_history_upload(book, OPTIONS), read_actual_upload(PLAN, book, OPTIONS)):
        assert (outcome.loaded, [q.sheet for q in outcome.questions]) == (
            None,
            ["plan.xlsx: Week 2"],
        )


NAMES = ["Eva Roth", "Jan Lang", "Ola Berg", "Per Holm"]
ODD_HEADINGS = ["", "Zz", "Extra", "Info 2", "Notes"]


def with_stray_data(draw, tables, main):
    """Add Per Holm's absence to one of `tables` in some stray way, or to a sheet of its own.

    Return the sheets. The absence is on 4 November.
    """
    heading = draw.choice(ODD_HEADINGS)
    code = draw.choice(["AL", "sick", "Urlaub", "dovolenka", "unpaid"])
    day = draw.choice(["2026-11-04", "4.11.2026", "4 Nov 2026", "4 Nov", date(2026, 11, 4)])
    record = draw.sample([draw.choice(["Per Holm", "HOLM, Per"]), day, code], 3)
    block = [[f"{heading} {n}" for n in "abc"]] * draw.randrange(2) + [record]
    way, rows = draw.choice(["sheet", "below", "above", "beside", "column", "code"]), tables[main]
    width = max(map(len, rows))
    if way == "sheet":
        tables[draw.choice(["Sheet9", "Misc", "Notes"])] = block
    elif way == "below":
        rows += [[]] * draw.randrange(3) + [
            [None] * draw.choice([0, 1, width + 1]) + r for r in block
        ]
    elif way == "above":
        rows[:0] = [*block, []]
    elif way == "beside":
        number = draw.randrange(len(rows))
        rows[number] += [None] * (width + draw.randrange(2) - len(rows[number])) + record
    elif way == "column":
        rows[0] += [None] * (width - len(rows[0])) + [heading]
        number = draw.randrange(1, 3)  # These rows have neither Per Holm nor his date.
        rows[number] += [None] * (width - len(rows[number])) + [
            draw.choice(["Per Holm", day, "sick"])
        ]
    else:
        days = [date(2026, 11, n) for n in range(2, 9)]
        cells = ["Per Holm", None, None, draw.choice([code, "QZ", "J"])]
        tables["Planner"] = [["Name", *days], cells, ["Eva Roth", "AL"]]
    return way, tables


def plan_tables():
    return {
        "Duties": [["Duty", "Start", "End"], *([f"E{n}", "06:00", "14:00"] for n in range(4))],
        "Staff": [["Name", "Weekly hours"], *([name, 40] for name in NAMES)],
        "Leave": [
            ["Name", "From", "To"],
            *([name, "16.11.2026", "17.11.2026"] for name in NAMES[:3]),
        ],
    }


def is_away(plan):
    return any(r.driver == "Per Holm" and r.date == date(2026, 11, 4) for r in plan.requests)


def test_stray_data_in_a_plan_is_read_or_asked():
    assert read_upload([workbook(plan_tables())], OPTIONS).plan
    for seed in range(120):
        draw = random.Random(seed)
        way, tables = with_stray_data(
            draw, plan_tables(), draw.choice(["Duties", "Staff", "Leave"])
        )
        reading = read_upload([workbook(tables)], OPTIONS)
        assert reading.questions or is_away(reading.plan), (way, tables)


@pytest.mark.parametrize("answer", ["E1", "duty:E1"])
@pytest.mark.parametrize(
    "text",
    [
        "driver,date,duty\nEva Roth,2026-11-02,early\n",
        "Name,2026-11-02,2026-11-03\nEva Roth,early,\n",
    ],
)
def test_a_code_can_be_a_duty(text, answer):
    roster = read_roster(PLAN, file(text, "r.csv"), options=ReadOptions(codes={"early": answer}))
    assert roster.lines["Eva Roth"][:2] == ("E1", None)


def test_stray_data_in_a_roster_is_read_or_asked():
    plan = read_upload([workbook(plan_tables())], OPTIONS).plan
    days = [date(2026, 11, n) for n in (2, 3, 4)]
    shapes = (
        lambda: [["Name", *days], *([name, *[f"E{n}"] * 3] for n, name in enumerate(NAMES[:3]))],
        lambda: [["Driver", "Date", "Duty"], *([NAMES[0], day, "E1"] for day in days)],
    )
    assert all(
        read_roster_upload(plan, workbook({"Nov": rows()}), OPTIONS).loaded for rows in shapes
    )
    for seed in range(120):
        draw = random.Random(seed)
        way, tables = with_stray_data(draw, {"Nov": draw.choice(shapes)()}, "Nov")
        reading = read_roster_upload(plan, workbook(tables), OPTIONS)
        assert reading.questions or (reading.loaded and is_away(reading.loaded.plan)), (way, tables)
