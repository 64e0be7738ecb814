"""A plan that is made from nothing but a roster."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

from roster_core import InputError, ReadOptions, evaluate, read_roster
from roster_core.domain.calendar.periods import duties_on
from roster_core.files.reading.plans import read_upload
from tests.files.reading.grids.office import MONDAY, days, sheet
from tests.files.reading.test_reading import workbook

WEEK = days(MONDAY, 7, "%Y-%m-%d")


def read(source, *others, **options):
    source = sheet(source) if isinstance(source, str) else source
    reading = read_upload([source, *others], ReadOptions(**options))
    return reading.plan_or_error(), reading.roster


def duties(plan, day=MONDAY):
    return {
        name: (duty.start, duty.end, duty.minutes, duty.drivers)
        for name, duty in duties_on(plan, day).items()
    }


def test_times_names_absences_and_dates():
    source = sheet(f"""
        Name|{WEEK}
        Ada|06:00-14:00|22:00-06:00|AL|AL
        Ben|6.00-14.00|06:00-09:30 / 14:00-18:00
        Cleo|OFF|sick
        Open shifts|14:00-22:00""")
    plan, own = read(source)
    assert (plan.settings.start, plan.settings.until) == (MONDAY, date(2026, 11, 8))
    assert list(plan.shares) == ["Ada", "Ben", "Cleo"]
    assert duties(plan) == {"06:00-14:00": (360, 840, 480, 2), "14:00-22:00": (840, 1320, 480, 1)}
    assert duties(plan, date(2026, 11, 3)) == {
        "22:00-06:00": (1320, 1800, 480, 1),
        "06:00-09:30 / 14:00-18:00": (360, 1080, 450, 1),
    }
    assert [(row.driver, row.kind, row.date.day) for row in plan.requests] == [
        ("Ada", "leave", 4),
        ("Cleo", "sick", 3),
    ]
    assert own.roster.lines["Ada"][:3] == ("06:00-14:00", "22:00-06:00", None)
    assert read_roster(plan, source) == own.roster


def test_any_month_is_covered_exactly_by_its_own_roster():
    for seed in range(20):
        draw, first = random.Random(seed), date(2027, 1 + seed % 12, 1)
        choices = ["06:00-14:00", "06:00-14:00", "09:00-16:30", "", ""]
        lines = {name: draw.choices(choices, k=30) for name in ("Ada", "Ben", "Cleo")}
        rows = (f"{name}|{'|'.join(line)}" for name, line in lines.items())
        plan, own = read("\n".join([f"Name|{days(first, 30, '%Y-%m-%d')}", *rows]))
        for offset, column in enumerate(zip(*lines.values(), strict=True)):
            running = duties_on(plan, first + timedelta(offset))
            assert {name: duty.drivers for name, duty in running.items()} == Counter(
                filter(None, column)
            )
        assert not evaluate(own.plan, own.roster).periods[0].uncovered


def test_a_holiday_leaves_the_usual_week_for_the_next_month():
    cells = ["06:00-14:00" if offset in (0, 7, 21) else "-" for offset in range(28)]
    plan, _ = read(f"Name|{days(MONDAY, 28, '%Y-%m-%d')}\nAda|{'|'.join(cells)}")
    assert [(row.days, row.date, row.minutes) for row in plan.duties] == [
        ({0}, None, None),
        (frozenset(), date(2026, 11, 16), 0),
    ]


def test_codes_take_their_times_from_a_key_a_cell_or_an_answer():
    grid = [["Name", MONDAY, date(2026, 11, 3)], ["Ada", "F", "N 22:00-06:00"], ["Ben", "N", "S"]]
    book = workbook({"Plan": grid, "Key": [["Shift", "Start", "End"], ["F", "06:00", "14:00"]]})
    with pytest.raises(InputError, match="'S' has no clear times"):
        read(book)
    plan, own = read(book, codes={"S": "14:00-22:00"})
    assert duties(plan) == {"F": (360, 840, 480, 1), "N": (1320, 1800, 480, 1)}
    assert own.roster.lines == {"Ada": ("F", "N"), "Ben": ("N", "S")}


def test_a_break_beside_the_times_is_unpaid():
    headings = f"Name|{days(MONDAY, 3, '%Y-%m-%d', '|||')}\n|{'Start|End|Break|' * 3}"
    plan, _ = read(f"{headings}\nAda|06:00|14:30|0:30")
    assert duties(plan) == {"06:00-14:30": (360, 870, 480, 1)}


@pytest.mark.parametrize(("cell", "name"), [("9-5", "09:00-17:00"), ("8:30-4:30", "08:30-16:30")])
def test_office_hours_with_no_am_or_pm(cell, name):
    assert list(duties(read(f"Name|{WEEK}\nAda|{cell}")[0])) == [name]


@pytest.mark.parametrize("cell", ["2-10", "10-6", "06:00", "8", "Early"])
def test_unclear_times_are_asked(cell):
    with pytest.raises(InputError, match=f"'{cell}' .* as 06:00-14:00"):
        read(f"Name|{WEEK}\nAda|9-5|{cell}")


def test_czech_letters_are_not_taken_for_rest():
    with pytest.raises(InputError, match="'R' has no clear times"):
        read(f"Jméno|{WEEK}\nAda|R|O|N|V")


def test_a_list_of_drivers_and_a_planner_may_come_with_it():
    staff = sheet("driver|share\nAda Quill|0.5\nBen Tarrow|1", "drivers.csv")
    leave = sheet(f"Name|{WEEK}\nBen Tarrow|AL", "leave.csv")
    plan, own = read(f"Name|{WEEK}\nQUILL, Ada|06:00-14:00", staff, leave)
    assert (plan.shares, len(plan.requests)) == ({"Ada Quill": 0.5, "Ben Tarrow": 1}, 1)
    assert own.roster.lines["Ada Quill"][0] == "06:00-14:00"


def test_a_rota_of_times():
    plan, own = read("Line|Mon|Tue|Wed|Thu|Fri|Sat|Sun\n1|06:00-14:00\n2||14:00-22:00")
    assert len(plan.crew) == 2
    assert [line[:2] for line in own.rota.lines] == [("06:00-14:00", None), (None, "14:00-22:00")]


def test_last_month_gives_the_duties_of_another():
    dates = {"start": "2026-12-01", "until": "2026-12-31"}
    plan, own = read(f"Name|{WEEK}\nAda|06:00-14:00", settings=dates)
    assert (list(duties(plan, date(2026, 12, 7))), own) == (["06:00-14:00"], None)


@pytest.mark.parametrize(
    "cell", ["09:00-17:00 (30 min break)", "09:00-17:00 Pause 0:30", "9:00-17:00 lunch 12:00-12:30"]
)
def test_a_break_in_the_cell_is_unpaid(cell):
    assert list(duties(read(f"Name|{WEEK}\nAda|{cell}")[0]).values()) == [(540, 1020, 450, 1)]


def test_a_duty_of_24_hours_is_asked_and_can_be_answered():
    text = f"Name|{WEEK}\nAda|07:00-07:00"
    with pytest.raises(InputError, match="no clear times"):
        read(text)
    plan, _ = read(text, codes={"07:00-07:00": "07:00-31:00"})
    assert list(duties(plan).values()) == [(420, 1860, 1440, 1)]


def test_a_date_at_the_end_of_the_calendar_is_refused():
    with pytest.raises(InputError):
        read("Name|9999-12-30|9999-12-31\nAda|06:00-14:00|AL")
