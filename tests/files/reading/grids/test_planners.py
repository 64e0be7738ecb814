"""Leave planners in the shapes that offices give them."""

from datetime import date

import pytest

from roster_core import InputError
from tests.files.reading.grids.office import CREW, MONDAY, days, requests_in, sheet
from tests.files.reading.test_reading import workbook

WEEK = days(MONDAY, 7, "%Y-%m-%d")
NUMBERS = "|".join(map(str, range(1, 32)))
OCTOBER, NOVEMBER = date(2026, 10, 1), date(2026, 11, 1)
EXPECTED = [
    ("Ada", "leave", "2026-11-02", "2026-11-03"),
    ("Ben", "sick", "2026-11-04", "2026-11-04"),
]
SHAPES = {
    "a key above, in which V is a vacation": f"""
        Employee absence schedule
        Absence type key|V|Vacation|P|Personal|S|Sick
        November|Dates of absence{"|" * 30}2026
        |{days(NOVEMBER, 30, "%a")}
        Employee name|{NUMBERS}|Total days
        Ada Quill||V|V{"|" * 29}2
        Ben Tarrow||||S{"|" * 28}1
        November total||1|1|1{"|" * 28}3""",
    "a key with its codes second": f"""
        Vacation|V|Sick|S
        Name|{WEEK}
        Ada Quill|V|V
        Ben Tarrow|||S""",
    "months side by side": f"""
        Urlaub 2026
        Monat|||Oktober{"|" * 31}November
        KW|||40||||41|||||||42|||||||43|||||||44|||||||45
        Tag|||{"|".join(("DFSSMDM" * 9)[:61])}
        Mitarbeiter|Anspruch|Rest|{NUMBERS}|{NUMBERS[:-3]}
        Ada Quill|30|28{"|" * 33}U|U
        Ben Tarrow|30|30{"|" * 35}K""",
    "months stacked, with no year": "\n".join(
        f"{date(2026, month, 1):%B}|{NUMBERS}\n"
        + ("Ada Quill||AL|AL\nBen Tarrow||||sick" if month == 11 else "Ada Quill\nBen Tarrow")
        for month in range(1, 13)
    ),
    "months down the side": f"""
        Leave 2026
        Month|Name|{NUMBERS}
        October|Ada Quill
        |Ben Tarrow
        November|Ada Quill||AL|AL
        |Ben Tarrow||||SL""",
    "months as titles": f"""
        2026|{NUMBERS}
        Oktober
        Ada Quill
        Ben Tarrow
        November
        Ada Quill||U|U
        Ben Tarrow||||K""",
    "mornings and afternoons": f"""
        Nom|{days(MONDAY, 5, "%d/%m/%Y", "||")}
        |{"|".join(["Matin|Après-midi"] * 5)}
        Ada Quill|CP|CP|CP|CP
        Ben Tarrow|||||Maladie|Maladie""",
    "days down": """
        Date|Day|Ada Quill|Ben Tarrow
        2026-11-02|Mon|Holiday
        2026-11-03|Tue|Holiday
        2026-11-04|Wed||Sick""",
    "spells": """
        Staff No|Employee Name|2026-10-01|||2026-11-01|||Days taken
        ||Leave Type|From|To|Leave Type|From|To
        K 17|Ada Quill||||Earned leave|2026-11-02|2026-11-03|2
        K 23|Ben Tarrow||||Sick|2026-11-04||1""",
    "ticks in a row for each kind": f"""
        Name|Type|{WEEK}
        Ada Quill|Leave|x|x
        |Sick
        Ben Tarrow|Leave
        |Sick|||x""",
    "kinds down the side": f"Absence|{WEEK}\nLeave|Ada Quill|Ada Quill\nSick|||Ben Tarrow",
    "attendance": f"""
        Name|{WEEK}
        Ada Quill|L|L|P
        Ben Tarrow|P|P|SL
        P - Present, L - Leave""",
    "months side by side, days down": """
        Urlaub 2026
        Oktober||Ada Quill|Ben Tarrow|November||Ada Quill|Ben Tarrow
        1|Do|||1|So
        2|Fr|||2|Mo|U
        3|Sa|||3|Di|U
        4|So|||4|Mi||K
        5|Mo|||5|Do""",
    "a wall calendar": """
        Leave, November 2026
        Mon|Tue|Wed|Thu|Fri|Sat|Sun
        ||||||1
        2|3|4|5|6|7|8
        Ada Quill AL|Ada Quill (holiday)|Ben Tarrow - sick""",
    "holidays in a row of their own": f"""
        Name|Dept|{WEEK}
        Feiertage||Allerseelen
        Ada Quill|Bus|U|U
        Ben Tarrow|Bus|||K
        Anwesend||1|1|1|2|2|2|2""",
}


@pytest.mark.parametrize("crew", [CREW, []], ids=["listed", "unlisted"])
@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape, crew):
    assert requests_in(SHAPES[shape], crew) == EXPECTED


def test_a_sheet_for_each_month_or_each_person():
    def month(*rows):
        return [["Name", *range(1, 32)], *rows]

    months = {
        "Oct 2026": month(["Ada Quill"]),
        "Nov 2026": month(["Ada Quill", "", "AL", "AL"], ["Ben Tarrow", "", "", "", "SL"]),
    }
    assert requests_in(workbook(months), []) == EXPECTED
    people = {
        name: [["Name:", name], [2026, *range(1, 32)], ["October"], ["November", "", *codes]]
        for name, codes in zip(CREW, (["AL", "AL"], ["", "", "SL"]), strict=True)
    }
    assert requests_in(workbook(people)) == EXPECTED


def test_days_off_and_unpaid_days_are_requests_too():
    assert requests_in(f"Name|{WEEK}\nAda Quill|AL|off|off\nBen Tarrow|unpaid") == [
        ("Ada", "leave", "2026-11-02", "2026-11-02"),
        ("Ada", "off", "2026-11-03", "2026-11-04"),
        ("Ben", "unpaid", "2026-11-02", "2026-11-02"),
    ]


@pytest.mark.parametrize(
    ("rows", "question"),
    [
        ("Ada Quill|x|x", "'x' is no known absence"),
        ("Ada Quill|1|1", "'1' is no known absence"),
        ("Ada Quill|●", "'●' is no known absence"),
        ("Ada Quill|AL|AL 1/2", "part of a day"),
        ("Ada Quill|AL|H\n\nH = Half day leave", "part of a day"),
        ("Ada Quill|AL|R\n\nR = Leave requested", "Leave requested"),
        ("Ada Quill\nBen Tarrow", "colours are not read"),
        ("Ada Quill|x|x|sick", "'x' is no known absence"),
        ("Ada Quil|AL", "is not in the plan"),
    ],
)
def test_what_could_be_misread_is_asked(rows, question):
    with pytest.raises(InputError, match=question):
        requests_in(f"Name|{WEEK}\n{rows}")


def test_a_morning_alone_is_asked_and_can_be_answered():
    text = f"Name|{days(MONDAY, 5, '%Y-%m-%d', '||')}\n|{'|'.join(['AM|PM'] * 5)}\nAda Quill|AL"
    with pytest.raises(InputError, match="part of a day"):
        requests_in(text)
    assert requests_in(text, codes={"AL (half day)": "leave"})[0][:2] == ("Ada", "leave")


def test_a_roster_beside_the_plan_gives_no_requests():
    assert requests_in(sheet(f"Name|{WEEK}\nAda Quill|E1|E1|AL", "november.csv")) == []


def test_a_column_for_each_week_is_not_read_as_one_day():
    with pytest.raises(InputError, match="whole weeks"):
        requests_in("Name|2026-11-02|2026-11-09|2026-11-16\nAda Quill|AL")


def test_a_code_for_a_day_at_work_asks_for_nothing():
    text = f"Name|{WEEK}\nAda Quill|AL|AL|HO\nBen Tarrow|HO||sick"
    assert requests_in(text, codes={"HO": "duty"}) == EXPECTED
