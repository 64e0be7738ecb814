"""One roster in the shapes that offices give it, each of which must be read exactly."""

from datetime import date, timedelta

import pytest

from roster_core import InputError, ReadOptions
from roster_core.files.reading.plans import read_upload
from roster_core.files.reading.rosters import read_roster_upload
from tests.files.reading.grids.office import MONDAY, days, depot, roster_in, sheet, worked
from tests.files.reading.test_reading import workbook

WEEK = days(MONDAY, 7, "%Y-%m-%d")
NUMBERS = "|".join(map(str, range(1, 32)))
HOURS = "|".join(f"{hour}:00" for hour in range(6, 22))
EXPECTED = {"Ada Quill": "EE.L", "Ben Tarrow": "L.E"}
CODES = "Ada Quill|E1|E1||L1\nBen Tarrow|L1||E1"
TIMES = "Ada Quill|06:00-14:00|06:00-14:00||14:00-22:00\nBen Tarrow|14:00-22:00||06:00-14:00"
PAIRS = "Ada Quill|6:00|14:00|6:00|14:00|||14:00|22:00\nBen Tarrow|14:00|22:00|||6:00|14:00"
FROM_THE_FIRST = "Ada Quill||E1|E1||L1\nBen Tarrow||L1||E1"

# In these every duty has its clock times somewhere on the sheet, so they also give a plan.
WITH_TIMES = {
    "times": f"Name|{WEEK}\n{TIMES}",
    "times and a job": f"|{days(MONDAY, 7, '%A, %d %B')}\n{TIMES.replace(':00|', ':00 Coach|')}",
    "am and pm": """
        Weekly schedule||Week of:|11/2/2026
        Employee|Monday|Tuesday|Wednesday|Thursday|Friday|Saturday|Sunday|Total hours
        Ada Quill|6am - 2pm|6:00 AM - 2:00 PM|OFF|2-10pm||||24
        Ben Tarrow|2p-10p|OFF|6a-2p|||||16
        Total|16|8|8|8||||40""",
    "French hours": """
        Planning semaine 45 - 2026
        Salarié|lun. 2 nov.|mar. 3 nov.|mer. 4 nov.|jeu. 5 nov.|ven. 6 nov.
        Ada Quill|6h-14h|6h00 - 14h00|Repos|14h à 22h
        Ben Tarrow|14h-22h|RH|06h00-14h00""",
    "start and end columns": f"Name|{days(MONDAY, 7, '%a %d/%m/%y', '||')}\n{PAIRS}",
    "each column headed": f"Name|{days(MONDAY, 5, '%d %b in|%d %b out')}\n{PAIRS}",
    "weekday beside date": f"Name|{days(MONDAY, 5, '%a|%d.%m.%Y')}\n{PAIRS}",
    "von, bis and hours": """
        Dienstplan KW 45/2026
        ||Montag|||Dienstag|||Mittwoch|||Donnerstag|||Freitag||Summe
        Mitarbeiter|von|bis|Std.|von|bis|Std.|von|bis|Std.|von|bis|Std.|von|bis|Std.
        Ada Quill|6|14|8|06:00|14:00|8:00|frei||0|14.00|22.00|8||||24
        Ben Tarrow|14:00|22:00|8|||0|06:00|14:00|8|||||||16""",
    "start and end rows": f"""
        Name||{WEEK}
        Ada Quill|Start|06:00|06:00||14:00
        |End|14:00|14:00||22:00
        |Hours|8|8|0|8
        Ben Tarrow|Start|14:00||06:00
        |End|22:00||14:00
        |Hours|8|0|8""",
    "unlabelled rows": f"""
        Name|{WEEK}
        Ada Quill|06:00|06:00|OFF|14:00
        |14:00|14:00||22:00
        Ben Tarrow|14:00||06:00
        |22:00||14:00""",
    "code above times": f"""
        Name|{WEEK}
        Ada Quill|E1|E1||L1
        |06:00-14:00|06:00-14:00||14:00-22:00
        Ben Tarrow|L1||E1
        |14:00-22:00||06:00-14:00""",
    "Czech month with a key": f"""
        Rozpis směn – listopad 2026
        |{"|".join((["Ne", "Po", "Út", "St", "Čt", "Pá", "So"] * 5)[:30])}
        Jméno|{NUMBERS}|Hodin
        Ada Quill||R|R|V|O
        Ben Tarrow||O|V|R

        R = ranní 6:00-14:00, O = odpolední 14:00-22:00, V = volno""",
    "Spanish month with a key beside it": f"""
        Cuadrante noviembre de 2026
        |{"|".join(("DLMXJVS" * 5)[:30])}
        Nombre|{NUMBERS[:-3]}
        Ada Quill||M|M|L|T{"|" * 27}M|Mañana|06:00-14:00
        Ben Tarrow||T|L|M{"|" * 28}T|Tarde|14:00-22:00
        {"|" * 32}L|Libre""",
    "key in columns, and counts": f"""
        Schichtplan|November|2026
        Name|{days(MONDAY, 7, "%d")}
        Ada Quill|F|F|-|S
        Ben Tarrow|S|-|F
        F|1|1|1|0|0|0|0
        Besetzung|2|1|1|1|0|0|0

        Legende:
        F|Frühdienst|06:00|14:00
        S|Spätdienst|14:00|22:00""",
    "departments": f"""
        No.|Name|Grade|{WEEK}
        North depot
        17|Ada Quill|A|06:00-14:00|06:00-14:00||14:00-22:00
        |SOUTH
        23|Ben Tarrow|A|14:00-22:00||06:00-14:00
        |Notes||road works""",
    "days down": """
        November 2026
        Tag||Ada Quill|Ben Tarrow
        1|So
        2|Mo|6-14|14-22
        3|Di|6-14
        4|Mi||6-14
        5|Do|14-22
        Summe||24|16""",
    "days down, two columns each": """
        Date|Ada Quill||Ben Tarrow
        |In|Out|In|Out
        2026-11-02|06:00|14:00|14:00|22:00
        2026-11-03|06:00|14:00
        2026-11-04|||06:00|14:00
        2026-11-05|14:00|22:00""",
    "times down the side": f"""
        Shift|{WEEK}
        06:00-14:00|Ada Quill|Ada Quill|Ben Tarrow
        14:00-22:00|Ben Tarrow|||Ada Quill""",
    "duties across, days down": """
        Datum|Früh 06:00-14:00|Spät 14:00-22:00
        02.11.2026|Ada Quill|Ben Tarrow
        03.11.2026|Ada Quill
        04.11.2026|Ben Tarrow
        05.11.2026||Ada Quill""",
    "dates as titles": """
        Montag, 2. November 2026
        Ada Quill|06:00-14:00
        Ben Tarrow|14:00-22:00
        Dienstag, 3. November 2026
        Ada Quill|06:00-14:00
        Mittwoch, 4. November 2026
        Ben Tarrow|06:00-14:00
        Donnerstag, 5. November 2026
        Ada Quill|14:00-22:00""",
    "an export": """
        Schedule|Position|First Name|Last Name|Start Date|Start Time|End Time|Total Hours
        Depot|Driver|Ada|Quill|2026-11-02|6:00 am|2:00 pm|8
        Depot|Driver|Ben|Tarrow|2026-11-02|2:00 pm|10:00 pm|8
        Depot|Driver|Ada|Quill|2026-11-03|6:00 am|2:00 pm|8
        Depot|Driver|Ben|Tarrow|2026-11-04|6:00 am|2:00 pm|8
        Depot|Driver|Ada|Quill|2026-11-05|2:00 pm|10:00 pm|8""",
    "an export with dates in its times": """
        Employee|Start|End
        Ada Quill|2026-11-02 06:00|2026-11-02 14:00
        Ben Tarrow|2026-11-02 14:00|2026-11-02 22:00
        Ada Quill|2026-11-03 06:00|2026-11-03 14:00
        Ben Tarrow|2026-11-04 06:00|2026-11-04 14:00
        Ada Quill|2026-11-05 14:00|2026-11-05 22:00""",
    "the hours of each day": f"""
        Shift schedule
        For the week of:|11/2/2026
        Monday|{HOURS}|Sick?|Total
        Ada Quill{"|driver" * 8}{"|" * 10}8
        Ben Tarrow{"|" * 8}{"|driver" * 8}||8
        Tuesday|{HOURS}|Sick?|Total
        Ada Quill{"|driver" * 8}
        Wednesday|{HOURS}|Sick?|Total
        Ben Tarrow{"|x" * 8}
        Thursday|{HOURS}|Sick?|Total
        Ada Quill{"|" * 8}{"|x" * 8}""",
    "a wall calendar": """
        November 2026
        Sunday|Monday|Tuesday|Wednesday|Thursday|Friday|Saturday
        1|2|3|4|5|6|7
        |Ada Quill 6am-2pm Ben Tarrow 2pm-10pm|Ada Quill: 6am-2pm|6am-2pm Ben Tarrow
        ||||Ada Quill 2pm-10pm
        8|9|10|11|12|13|14""",
    "a table of shifts below": f"""
        Employee ID|Employee name|{WEEK}|Hours|Rate
        1001|Ada Quill|Day|Day|Off|Swing Shift||||24|12
        1002|Ben Tarrow|Swing Shift||Day|||||16|12

        Shift type|Begin|End|Hours
        Day|6:00 AM|2:00 PM|8
        Half time|8:00 AM|12:00 PM|4
        Swing Shift|2:00 PM|10:00 PM|8""",
    "a remark in a heading": f"Name|Mon 2 Nov|Tue 3 Nov Fair day|Wed 4 Nov|Thu 5 Nov\n{TIMES}",
    "routes under the times": f"""
        |{WEEK}
        Ada Quill|06:00-14:00|06:00-14:00||14:00-22:00
        Route|North|North||Town
        Ben Tarrow|14:00-22:00||06:00-14:00
        Route|Town||North
        Employee 3""",
    "blocks side by side": f"""
        Name|{days(MONDAY, 2, "%Y-%m-%d")}||Name|{days(MONDAY + timedelta(2), 2, "%Y-%m-%d")}
        Ada Quill|06:00-14:00|06:00-14:00||Ben Tarrow|06:00-14:00
        Ben Tarrow|14:00-22:00|||Ada Quill||14:00-22:00""",
    "an export with a cancelled shift": """
        Area|Team Member|Start Date|Start Time|End Date|End Time|Status
        Bus|Ada Quill|2026-11-02|06:00|2026-11-02|14:00|Published
        Bus|Ben Tarrow|2026-11-02|14:00|2026-11-02|22:00|Published
        Bus|Ada Quill|2026-11-03|06:00|2026-11-03|14:00|Published
        Bus|Ben Tarrow|2026-11-03|14:00|2026-11-03|22:00|Cancelled
        Bus|Ben Tarrow|2026-11-04|06:00|2026-11-04|14:00|Published
        Bus|Ada Quill|2026-11-05|14:00|2026-11-05|22:00|Published""",
    "ticks under each shift": f"""
        |{WEEK}
        Early 06:00-14:00
        Ada Quill|x|x
        Ben Tarrow|||x
        Late 14:00-22:00
        Ada Quill||||x
        Ben Tarrow|x""",
    "a list for each person": """
        Ada Quill
        Date|Start|End
        2026-11-02|06:00|14:00
        2026-11-03|06:00|14:00
        2026-11-05|14:00|22:00
        Ben Tarrow
        Date|Start|End
        2026-11-02|14:00|22:00
        2026-11-04|06:00|14:00""",
    "weekdays, and each name once": """
        Week of 2 November 2026
        Name|Day|Shift
        Ada Quill|Monday|06:00-14:00
        |Tuesday|06:00-14:00
        |Thursday|14:00-22:00
        Ben Tarrow|Monday|14:00-22:00
        |Wednesday|06:00-14:00""",
    "only times beside a driver with codes": f"""
        Name|{days(MONDAY, 4, "%Y-%m-%d", "||")}
        Ada Quill|06:00|14:00|06:00|14:00|||14:00|22:00
        Ben Tarrow|14:00|22:00|off||6:00|14:00
        Opening hours|06:00-22:00""",
}
WITH_NAMES = {
    "a grade first": f"GRADE|NAMES|{WEEK}\nsr|Ada Quill|E1|E1||L1\nsr|Ben Tarrow|L1||E1",
    "no headings": f"||{WEEK}\nsr|Ada Quill|E1|E1||L1\nsr|Ben Tarrow|L1||E1",
    "O for off": f"Name|{WEEK}\nAda Quill|E1|E1|O|L1\nBen Tarrow|L1|O|E1|0",
    "start times": f"Name|{WEEK}\nAda Quill|06:00|06:00||14:00\nBen Tarrow|14:00||06:00",
    "a title with two dates": f"From|2026-11-02|To|2026-11-08\nName|{WEEK}\n{CODES}",
    "when it was printed": f"November||Printed 3 Oct 2026\nName|{NUMBERS}\n{FROM_THE_FIRST}",
    "a manager called Jan": f"Month:|11\nManager: Jan Orr\n|{NUMBERS}\n{FROM_THE_FIRST}",
    "a key with times": f"Name|{WEEK}\n{CODES}\n\nAL - annual leave|05:00 - 09:00\nU - union|13:00",
    "uncalculated totals": f"Name|{WEEK}\n{CODES}\nTotal|#UNCALCULATED! in A!B4|#REF!",
    "a vacant line": f"No.|Name|{WEEK}\n1|Ada Quill|E1|E1||L1\n2|Ben Tarrow|L1||E1\n3|||L1",
    "Date in the corner": f"""
        Date|{WEEK}
        Day|{days(MONDAY, 7, "%A")}
        E1|Ada Quill|Ada Quill|Ben Tarrow
        L1|Ben Tarrow|||Ada Quill""",
}


@pytest.mark.parametrize("crew", [["Ada Quill", "Ben Tarrow"], []], ids=["listed", "unlisted"])
@pytest.mark.parametrize("shape", WITH_TIMES | WITH_NAMES)
def test_a_roster_for_a_plan(shape, crew):
    lines = worked(roster_in((WITH_TIMES | WITH_NAMES)[shape], depot(crew)).roster)
    assert {name: line for name, line in lines.items() if not name.startswith("Driver")} == EXPECTED


@pytest.mark.parametrize("shape", WITH_TIMES)
def test_a_roster_alone(shape):
    options = ReadOptions(settings={"start": "2026-11-02"})
    reading = read_upload([sheet(WITH_TIMES[shape])], options)
    plan = reading.plan_or_error()
    by_times = {(360, 840): "E", (840, 1320): "L"}
    letters = {row.duty: by_times[row.start, row.end] for row in plan.duties if row.start}
    assert {
        driver: "".join(letters.get(name, ".") for name in line).rstrip(".")
        for driver, line in reading.roster.roster.lines.items()
    } == EXPECTED


SECOND = MONDAY + timedelta(7)
WEEKDAYS = "Mon|Tue|Wed|Thu|Fri|Sat|Sun"


@pytest.mark.parametrize(
    "text",
    [
        f"Week 1\nName|{WEEKDAYS}\nAda Quill|E1\nWeek 2\nName|{WEEKDAYS}\nAda Quill||L1",
        f"Name|{WEEKDAYS}\nWeek 1\nAda Quill|E1\nWeek 2\nAda Quill||L1",
        f"Name|{WEEKDAYS}\nw/c 2 Nov\nAda Quill|E1\nw/c 9 Nov\nAda Quill||L1",
        f"KW 45|{WEEKDAYS}\nAda Quill|E1\nKW 46|{WEEKDAYS}\nAda Quill||L1",
        f"Week ending 8/11/26\n|{WEEKDAYS}\nAda Quill|E1\n"
        f"Week ending 15/11/26\n|{WEEKDAYS}\nAda Quill||L1",
        f"From Monday 2 November 2026\nWeek|Name|{WEEKDAYS}\n1|Ada Quill|E1\n1|Ben Tarrow|RD\n"
        "2|Ada Quill||L1\n2|Ben Tarrow|RD",
        f"Name|{WEEKDAYS}|Hours|{WEEKDAYS}|Hours\nAda Quill|E1|||||||8||L1||||||8",
        f"November 2026\nName|{days(MONDAY, 5, '%d')}|{days(SECOND, 5, '%d')}\n"
        "Ada Quill|E1||||||L1",
        f"Nov 2026\nName|{days(MONDAY, 7, '%d')}\nAda Quill|E1\n"
        f"Name|{days(SECOND, 7, '%d')}\nAda Quill||L1",
    ],
)
def test_two_weeks(text):
    assert worked(roster_in(text).roster)["Ada Quill"] == "E.......L"


def test_a_week_of_day_numbers_goes_on_into_the_next_month():
    plan = depot(start=date(2026, 10, 26))
    text = "October 2026\n" + "\n".join(
        f"Name|{days(MONDAY + timedelta(offset), 7, '%d')}\nAda Quill|{duty}"
        for offset, duty in ((-7, "E1"), (0, "L1"))
    )
    assert worked(roster_in(text, plan).roster)["Ada Quill"] == "E......L"


def test_a_key_on_another_sheet_explains_the_codes():
    key = [["Code", "Meaning"], ["F", "Early", "06:00", "14:00"], ["Z", "Sick leave"]]
    grid = [["Name", MONDAY, MONDAY + timedelta(1)], ["Ada Quill", "F", "Z"]]
    loaded = roster_in(workbook({"Key": key, "November": grid}))
    assert worked(loaded.roster)["Ada Quill"] == "E"
    assert [absence.kind for absence in loaded.absences] == ["sick"]


@pytest.mark.parametrize("name", ["QUILL, Ada 550120", "Ada Quill (PT)", "quill ada"])
def test_a_name_is_found_among_other_words(name):
    assert worked(roster_in(f"Name|{WEEK}\n{name}|E1").roster)["Ada Quill"] == "E"


@pytest.mark.parametrize("between", ["/", " & ", ", ", " and ", "\n"])
@pytest.mark.parametrize("crew", [["Ada Quill", "Ben Tarrow"], []])
def test_several_names_in_a_cell(between, crew):
    rows = [["Duty", *(MONDAY + timedelta(n) for n in range(3))]]
    rows.append(["E1", f"Ada Quill{between}Ben Tarrow", "Ada Quill", "Ben Tarrow"])
    lines = worked(roster_in(workbook({"Plan": rows}), depot(crew)).roster)
    assert (lines["Ada Quill"], lines["Ben Tarrow"]) == ("EE", "E.E")


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (f"Name|{WEEK}\nAda Quill|E1\n|L1", "no name"),
        (f"Name|{WEEK}\nAda Quill|E1|06:00-14:00 cancelled", "is no duty"),
        (f"Name|{WEEK}\nAda Quill|E1|06:00-10:00", "is no duty"),
        (f"Employee|{WEEK}\nAda Quill|E1|V", "'V' is no duty"),
        (f"Name|{WEEK}\nAda Quill|x|x", "'x' is no duty"),
        (f"Name|{WEEK}\nAda Quill|E1|R\n\nR = Reserve", "Reserve"),
        ("Date|Ada Quill|Ben Tarrow\n2026-11-02|E1\nFair day|E1|L1\n2026-11-04|L1", "has no date"),
        (f"Name|{WEEK}\nAda Quil|E1", "is not in the plan"),
        (f"November 2026\nName|{NUMBERS}\nAda Quill{'|' * 31}E1", "the month does not have"),
        ("Monday 2 November 2026\nName|6|7|8|9|10|11\nAda Quill|E1|E1", "first column's date"),
        (f"Name|{WEEKDAYS}\nAda Quill|E1\nName|{WEEKDAYS}\nAda Quill|L1", "several weeks"),
    ],
)
def test_what_could_be_misread_is_asked(text, question):
    with pytest.raises(InputError, match=question):
        roster_in(text)


@pytest.mark.parametrize("answer", ["duty:L1", "L1", "14:00-22:00"])
def test_a_code_is_mapped_to_a_duty_by_name_or_by_times(answer):
    loaded = roster_in(f"Name|{WEEK}\nAda Quill|E1|late", codes={"late": answer})
    assert worked(loaded.roster)["Ada Quill"] == "EL"


def test_the_answers_to_a_misspelt_name_include_the_driver():
    source = sheet(f"Name|{WEEK}\nAda Quil|E1")
    (question,) = read_roster_upload(depot(), source, ReadOptions()).questions
    (answer,) = (answer for answer in question.answers if answer.label == "It is Ada Quill")
    reading = read_roster_upload(depot(), source, answer.applied_to(ReadOptions()))
    assert worked(reading.loaded.roster)["Ada Quill"] == "E"


def test_the_last_days_of_a_month_may_be_a_short_grid():
    weeks = (days(date(2026, 10, first), count, "%d") for first, count in ((23, 7), (30, 2)))
    text = "October 2026\n" + "\n".join(f"Name|{week}\nAda Quill|E1" for week in weeks)
    assert (
        worked(roster_in(text, depot(start=date(2026, 10, 23))).roster)["Ada Quill"] == "E......E"
    )


def test_a_grid_may_begin_at_the_end_of_the_month_that_it_names():
    first = date(2026, 10, 31)
    text = f"October 2026\nName|{days(first, 28, '%d')}\nAda Quill|E1|L1"
    assert worked(roster_in(text, depot(start=first)).roster)["Ada Quill"] == "EL"


@pytest.mark.parametrize("shape", ["times", "start and end columns", "key in columns, and counts"])
@pytest.mark.parametrize("name", ["Cleo Varn", "CV", "Max", "Key"])
def test_a_further_driver_is_never_lost_wherever_the_row_stands(shape, name):
    rows = [row.strip() for row in WITH_TIMES[shape].strip().splitlines()]
    ada = next(number for number, row in enumerate(rows) if row.startswith("Ada Quill"))
    further = rows[ada].replace("Ada Quill", name)
    for position in range(ada, len(rows) + 1):
        for gap in ([], [""]):
            text = "\n".join([*rows[:position], *gap, further, *rows[position:]])
            reading = read_roster_upload(depot([]), sheet(text), ReadOptions())
            assert reading.questions or worked(reading.loaded.roster).get(name) == "EE.L", text
