"""Synthetic lists of duties, staff and leave as offices make them, with the right values."""

from datetime import date, datetime, time

import pytest

from roster_core import ReadOptions, read_plan
from tests.files.reading.layout.test_shapes import EVERY_DAY, WORKDAYS, week
from tests.files.reading.test_reading import file, workbook

NOVEMBER = {"start": "2026-11-02", "until": "2026-11-30"}
DUTIES = file("duty,days,start,end\nE1,Mon-Fri,06:00,14:00\n")
STAFF = file("id,driver\n4711,Eva Roth\n4712,Jan Lang\n", "drivers.csv")
EARLY_AND_LATE = {("E", 360, 840, 480): EVERY_DAY, ("L", 840, 1320, 480): EVERY_DAY}
ON_WORKDAYS = dict.fromkeys(EARLY_AND_LATE, WORKDAYS)

DUTY_LISTS = {
    "a switch": (
        "Shift,Start,End,Enabled\nE,06:00,14:00,1\nL,14:00,22:00,1\nN,22:00,06:00,0\n",
        EARLY_AND_LATE,
    ),
    "noon": ("Shift,Time\nE,6am-noon\nOff,Off\n", {("E", 360, 720, 360): EVERY_DAY}),
    "a and p": ("Run,On,Off\nE,600A,2:00p\nL,200P,1000P\n", EARLY_AND_LATE),
    "no leading zero": ("Run,Report,Clear\nE,600,1400\nL,1400,2200\n", EARLY_AND_LATE),
    "Uhr": ("Dienst;Beginn;Ende\nE;6 Uhr;14 Uhr\nL;14.00 Uhr;22:00 Uhr\n", EARLY_AND_LATE),
    "fractions of a day": (
        "shift,start,end\nE,0.25,0.583333\nL,0.583333,0.916667\n",
        EARLY_AND_LATE,
    ),
    "a 12-hour clock": ("Shift,Start,End\nE,9:00,5:00\n", {("E", 540, 1020, 480): EVERY_DAY}),
    "a row of units": ("Duty,Work\n,(h)\nE,7.5\n", {("E", None, None, 450): EVERY_DAY}),
    "lunch in hours": (
        "Shift,Start,End,Lunch\nE,06:00,14:00,1\n",
        {("E", 360, 840, 420): EVERY_DAY},
    ),
    "whole hours": ("Schicht;Zeit\nE;06-14\nL;14-22\n", EARLY_AND_LATE),
    "whole hours with Uhr": ("Dienst;Arbeitszeit\nE;6 - 14 Uhr\nL;14 bis 22 Uhr\n", EARLY_AND_LATE),
    "dotted ranges": ("Shift,Times\nE,6.00-14.00\nL,14.00-22.00\n", EARLY_AND_LATE),
    "am and pm": ("Shift name,Timing\nE,6am - 2pm\nL,2 PM to 10 PM\n", EARLY_AND_LATE),
    "French": (
        "Service;Jours;Horaire\nE;du lundi au vendredi;6h-14h\nL;lundi à vendredi;14h00-22h00\n",
        ON_WORKDAYS,
    ),
    "Spanish": (
        "Turnos de lunes a viernes\nTurno;Entrada;Salida\nE;6:00;14:00\nL;14:00;22:00\nLibre;;\n",
        ON_WORKDAYS,
    ),
    "Dutch": (
        "Dienst;Dagen;Begintijd;Eindtijd\nE;maandag t/m vrijdag;06:00;14:00\n"
        "L;werkdagen;14:00;22:00\n",
        ON_WORKDAYS,
    ),
    "hours in two columns": (
        "shift_id,shift_name,start_hour,end_hour\n1,E,6,14\n2,L,14,22\n",
        EARLY_AND_LATE,
    ),
    "a database's prefix": (
        "tbl_code,tbl_shift,tbl_start,tbl_end\n1,E,06:00:00,14:00:00\n2,L,14:00:00,22:00:00\n",
        EARLY_AND_LATE,
    ),
    "rest and leave codes": (
        "Shift,Start,End,Hours\nE,06:00,14:00,8\nOFF,-,-,0\nL,14:00,22:00,8\nAL,,,\n",
        EARLY_AND_LATE,
    ),
    "rest from midnight to midnight": (
        "Shift,Start,End\nE,06:00,14:00\nL,14:00,22:00\nRest,00:00,00:00\n",
        EARLY_AND_LATE,
    ),
    "null for no second piece": (
        "run,on1,off1,on2,off2\nE,06:00,14:00,NULL,NULL\nL,14:00,18:00,18:00,22:00\n",
        EARLY_AND_LATE,
    ),
    "American dates in the times": (
        "dutyid,start,finish\nE,3/5/2025 6:00 AM,3/5/2025 2:00 PM\n"
        "L,3/5/2025 2:00 PM,3/5/2025 10:00 PM\n",
        EARLY_AND_LATE,
    ),
    "places under From and To": (
        "Duty,From,To,Sign on,Sign off\nE,Depot,Mill,06:00,14:00\nL,Mill,Depot,14:00,22:00\n",
        EARLY_AND_LATE,
    ),
    "a lunch break": (
        "Duty,Start,End,Lunch (min)\nE,06:00,14:00,30\nL,14:00,22:00,\n",
        {("E", 360, 840, 450): EVERY_DAY, ("L", 840, 1320, 480): EVERY_DAY},
    ),
    "24 hours": ("Dienst;Zeit\nE;07:00-07:00\n", {("E", 420, 1860, 1440): EVERY_DAY}),
    "24 stated hours": (
        "Shift,Start,End,Hours\nE,07:00,07:00,24:00\n",
        {("E", 420, 1860, 1440): EVERY_DAY},
    ),
    "steps under each duty": (
        "Weekday duties\nDuty,Sign on,Sign off,Paid time,Activity,Departs,Arrives\n"
        "E,06:00,14:00,8:00,,,\n,,,,Route 4,06:10,09:50\n,,,,Route 9,10:20,13:50\n\n"
        "L,14:00,22:00,8:00,,,\n,,,,Route 4,14:10,21:50\n",
        ON_WORKDAYS,
    ),
    "notes below": (
        "Duty,Start,End\nE,06:00,14:00\nL,14:00,22:00\n\nAll duties sign on at the depot\n"
        "Printed 28/10/2026 09:15\n",
        EARLY_AND_LATE,
    ),
}


@pytest.mark.parametrize("name", DUTY_LISTS)
def test_lists_of_duties(name):
    text, expected = DUTY_LISTS[name]
    assert week(text) == expected


def test_numbers_under_the_weekdays_count_drivers_beside_a_dutys_own_times():
    text = "Shift,Start,End,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nE,06:00,14:00,2,2,2,2,2,1,0\n"
    found = [
        (sorted(row.days), row.count or 1, row.minutes) for row in read_plan(file(text)).duties
    ]
    assert found == [(WORKDAYS, 2, None), ([5], 1, None)]


def test_duties_with_no_names_are_named_by_their_times():
    text = "Day,Start,End\nMonday,06:00,14:00\nTuesday,06:00,14:00\n"
    assert week(text, "shifts.csv") == {("06:00-14:00", 360, 840, 480): [0, 1]}


def test_duties_whose_starts_have_their_own_dates_run_on_those_dates_only():
    text = (
        "shift,start,end\nE,2026-11-02 06:00,2026-11-02 14:00\n"
        "E,2026-11-04 07:00,2026-11-04 15:00\n"
    )
    found = [(row.date, row.start) for row in read_plan(file(text)).duties]
    assert found == [(date(2026, 11, 2), 360), (date(2026, 11, 4), 420)]


STAFF_LISTS = {
    "a footer": "Name,Hours\nEva Roth,40\nJan Lang,20\nTotal weekly hours,60\n\nPrepared by,AB\n",
    "side by side": "Name,Hours,,Name,Hours\nEva Roth,40,,Jan Lang,20\n",
    "a flag": "First,Last,FTE,is_active\nEva,Roth,1,true\nJan,Lang,0.5,true\nAl,Ek,1,false\n",
    "a key": "Name,Hours\nEva Roth,40\nVacant,40\nJan Lang,20\n\nKey\nFT,Full time\n",
    "leavers": "Name,Hours\nEva Roth,40\nJan Lang,20\n\nLeavers\nOla Berg,40\n",
    "a shared prefix": (
        "MA_Nr;MA_Vorname;MA_Nachname;MA_Wochenstunden\n1;Eva;Roth;40\n2;Jan;Lang;20\n"
    ),
    "an export": (
        "employee_id,first_name,last_name,email,hire_date,job_title,fte,manager\n"
        "11,Eva,Roth,e@example.org,2019-03-01,Driver,1.0,\n"
        "12,Jan,Lang,j@example.org,2021-08-16,Driver,0.5,Eva Roth\n"
    ),
    "camel case": (
        "EmployeeID,EmployeeFirstName,EmployeeLastName,WeeklyHours\n1,Eva,Roth,38\n2,Jan,Lang,19\n"
    ),
    "a title and a count": (
        "Mitarbeiterliste Betriebshof Nord\nStand: 01.10.2026\n\nNr.;Name;Vorname;Pensum\n"
        "1;Roth;Eva;100\n2;Lang;Jan;50\n\nAnzahl;2\n"
    ),
    "French": "Matricule;Nom;Prénom;Heures hebdomadaires\n31;Roth;Eva;35\n32;Lang;Jan;17,5\n",
    "Spanish": (
        "Nombre;Apellidos;Horas semanales;Estado\nEva;Roth;40;Activo\nJan;Lang;20;Activo\n"
        "Ana;Sol;40;Inactivo\n"
    ),
    "Italian": "Cognome;Nome;Ore settimanali\nRoth;Eva;39\nLang;Jan;19,5\n",
    "sections": (
        "Name,Contracted hours,Mobile\nNORTH DEPOT\nEva Roth,40,0700 1\n\nSOUTH DEPOT\n"
        "Jan Lang,20,0700 2\nTotal,60\n"
    ),
    "a note below": (
        "Name,Hours,Grade\nEva Roth,40,A\nJan Lang,20,B\n\n"
        "Hours are those of the contract in force on 1 October\n"
    ),
    "an emergency contact": (
        "Name,Contact_Name,Contact_Phone,FTE\nEva Roth,Al Roth,1,1\nJan Lang,Bo Lang,2,0.5\n"
    ),
}


@pytest.mark.parametrize("name", STAFF_LISTS)
def test_lists_of_staff(name):
    plan = read_plan(DUTIES, file(STAFF_LISTS[name], "export 3.csv"))
    assert plan.shares == {"Eva Roth": 1, "Jan Lang": 0.5}


def absences(source, settings=NOVEMBER):
    plan = read_plan(DUTIES, STAFF, source, options=ReadOptions(settings=settings))
    return [(r.driver, r.kind, str(r.date), str(r.until or r.date)) for r in plan.requests]


EVA = ("Eva Roth", "leave", "2026-11-02", "2026-11-13")
JAN = ("Jan Lang", "sick", "2026-11-16", "2026-11-16")
LEAVE_LISTS = {
    "the date of the entry": (
        "leave.csv",
        "Date,Name,Start,End\n1.10.2026,Eva Roth,2.11.2026,13.11.2026\n",
        [EVA],
    ),
    "one row that looks like a grid's dates": (
        "a.csv",
        "Name,Leave from,Leave to,Why\nEva Roth,2.11.2026,13.11.2026,AL\n",
        [EVA],
    ),
    "kinds as sections": (
        "leave.csv",
        "Name,From,To\nEva Roth,2.11.2026,13.11.2026\n\nSick leave\nJan Lang,16.11.2026,\n",
        [EVA, JAN],
    ),
    "a reason beside the kind": (
        "a.csv",
        "Name,From,To,Reason,Leave\nEva Roth,2.11.2026,13.11.2026,Wedding,Annual\n",
        [EVA],
    ),
    "total hours": ("leave.csv", "Name,From,To,Hours\nEva Roth,2.11.2026,13.11.2026,80\n", [EVA]),
    "a list of dates": (
        "leave.csv",
        'Name,Dates\nEva Roth,"2-13 Nov, 23 Nov"\n',
        [EVA, ("Eva Roth", "leave", "2026-11-23", "2026-11-23")],
    ),
    "no year": (
        "a.csv",
        "Staff Name,Absence Type,First Day,Last Day\nEva Roth,Annual,2 Nov,13 Nov\n"
        "Jan Lang,Sickness absence,Mon 16th Nov,Nov 16\n",
        [EVA, JAN],
    ),
    "German with no year": (
        "a.csv",
        "Mitarbeiter;von;bis;Art;Tage\nRoth, Eva;2.11.;13.11.;Erholungsurlaub;10\n"
        "Lang, Jan;16.11.;16.11.;krank;1\n",
        [EVA, JAN],
    ),
    "slashes with no year": ("leave.csv", "Name,From,To\nEva Roth,11/2,11/13\n", [EVA]),
    "one cell": ("Urlaubsliste.csv", "Name;Zeitraum\nEva Roth;02.11.-13.11.2026\n", [EVA]),
    "one cell of one month": (
        "a.csv",
        "Holiday bookings 2026\nName,Dates\nEva Roth,2-13 Nov\n",
        [EVA],
    ),
    "start date and end date": (
        "Annual leave 2026.csv",
        "Name,Start date,End date,Days\nEva Roth,2026-11-02,2026-11-13,10\nTotal,,,10\n",
        [EVA],
    ),
    "a database": (
        "tbl.csv",
        "request_id,employee_id,leave_type,start_date,end_date,status,approved_by,created_at\n"
        "1,4711,Vacation,2026-11-02T00:00:00,2026-11-13T23:59:59,APPROVED,Jan Lang,2026-11-01\n"
        "2,4712,Medical Leave,2026-11-16,2026-11-16,APPROVED,Eva Roth,2026-11-17\n"
        "3,4712,Vacation,2026-11-23,2026-11-24,REJECTED,Eva Roth,2026-11-03\n",
        [EVA, JAN],
    ),
    "unknown headings": (
        "a.csv",
        "Kto,Začiatok voľna,Koniec voľna,Čo\nEva Roth,2.11.2026,13.11.2026,dovolenka\n"
        "Jan Lang,16.11.2026,16.11.2026,PN\n",
        [EVA, JAN],
    ),
    "French": (
        "a.csv",
        "Nom;Prénom;Motif;Du;Au;Statut\nRoth;Eva;Congés payés;02/11/2026;13/11/2026;Validé\n"
        "Lang;Jan;Maladie;16/11/2026;16/11/2026;Validé\n",
        [EVA, JAN],
    ),
    "Spanish": (
        "vacaciones.csv",
        "Empleado;Desde;Hasta\nEva Roth;2 de noviembre de 2026;13 de noviembre de 2026\n",
        [EVA],
    ),
    "sickness by its title": (
        "a.csv",
        "Sick leave, November\nEmp No,Date\n4712,2026-11-16\n",
        [JAN],
    ),
    "the name written once": (
        "leave.csv",
        "Name,From,To\nEva Roth,2.11.2026,13.11.2026\n,23.11.2026,24.11.2026\n",
        [EVA, ("Eva Roth", "leave", "2026-11-23", "2026-11-24")],
    ),
    "several spells in a row": (
        "leave.csv",
        "Name,From,To,From,To\nEva Roth,2.11.2026,13.11.2026,23.11.2026,24.11.2026\nJan Lang,,,,\n",
        [EVA, ("Eva Roth", "leave", "2026-11-23", "2026-11-24")],
    ),
    "months as sections": (
        "leave.csv",
        "Name,From,To\nNovember\nEva Roth,2.11.2026,13.11.2026\nDecember\n",
        [EVA],
    ),
}


@pytest.mark.parametrize("name", LEAVE_LISTS)
def test_lists_of_leave(name):
    file_name, text, expected = LEAVE_LISTS[name]
    assert absences(file(text, file_name)) == expected


def test_dates_with_no_year_cross_the_new_year_and_a_title_gives_its_own():
    january = {"start": "2027-01-01", "until": "2027-01-31"}
    text = "Name,From,To\nEva Roth,28 Dec,5 Jan\n"
    assert absences(file(text, "leave.csv"), january)[0][2:] == ("2026-12-28", "2027-01-05")
    assert absences(file(text, "leave 2025.csv"), january)[0][2:] == ("2025-12-28", "2026-01-05")


def test_times_within_one_day_make_a_part_of_that_day():
    text = "Name,Type,Start,End\nEva Roth,Leave,2026-11-02 08:00,2026-11-02 12:30\n"
    (request,) = read_plan(DUTIES, STAFF, file(text, "a.csv")).requests
    assert (request.date, request.start, request.end) == (date(2026, 11, 2), 480, 750)


def test_a_workbook_with_a_cover_merged_titles_and_a_key():
    def merge(book):
        book["Shifts"].merge_cells("A1:D1")
        book["Leave log"].merge_cells("A3:A4")

    sheets = {
        "Cover": [["North depot"], ["Issued", datetime(2026, 10, 20)], ["Version", 3]],
        "Shifts": [
            ["Monday to Friday"],
            ["Code", "Shift", "From", "To"],
            [1, "E1", time(6), time(14)],
        ],
        "Team": [["Full name", "Hours per week"], ["Eva Roth", 40], ["Jan Lang", 20]],
        "Leave log": [
            ["Leave log 2026"],
            ["Employee", "Start date", "End date", "Type of leave", "Days"],
            ["Eva Roth", date(2026, 11, 2), date(2026, 11, 3), "Vacation", 2],
            [None, date(2026, 11, 9), date(2026, 11, 9), "Sick day", 1],
        ],
        "Leave types": [["Code", "Meaning"], ["AL", "Annual leave"], ["SL", "Sick leave"]],
    }
    plan = read_plan(workbook(sheets, merge), options=ReadOptions(settings=NOVEMBER))
    assert [(row.duty, sorted(row.days), row.start) for row in plan.duties] == [
        ("E1", WORKDAYS, 360)
    ]
    assert plan.shares == {"Eva Roth": 1, "Jan Lang": 0.5}
    assert [(r.kind, r.date.day, r.until.day) for r in plan.requests] == [
        ("leave", 2, 3),
        ("sick", 9, 9),
    ]
