"""The plan format: each table's columns, how they are read and written, and their other names."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from roster_core.domain.duties import DutyRow
from roster_core.domain.entries import (
    NO_SERVICE,
    Driver,
    DutyType,
    EarlierDuty,
    Holiday,
    Request,
    Scenario,
)
from roster_core.domain.words import WEEKDAYS, clock
from roster_core.files import cells
from roster_core.files.text import fold


class Kind(NamedTuple):
    read: Callable[[str], Any]
    write: Callable[[Any], str]


def say_number(value: float) -> str:
    return str(int(value)) if value % 1 == 0 and abs(value) < 1e12 else repr(float(value))


def say_fraction(value: float) -> str:
    """`1/3`, where decimals would run on."""
    text = say_number(value)
    simple = Fraction(value).limit_denominator(100)
    return str(simple) if len(text) > 8 and float(simple) == value else text


def keyword(synonyms: Mapping[str, str]) -> Kind:
    """One of some words, or its synonyms. Anything else is left for the plan's own check."""
    words = {
        fold(word): name for name, others in synonyms.items() for word in (name, *others.split(","))
    }
    return Kind(lambda text: words.get(fold(text) or text, text), str)


TEXT = Kind(str, str)
DURATION = Kind(cells.minutes, str)
CLOCK = Kind(cells.time_of_day, clock)
DATE = Kind(cells.calendar_date, date.isoformat)
DAYS = Kind(cells.weekdays, cells.say_weekdays)
WEEKDAY = Kind(cells.weekday, WEEKDAYS.__getitem__)
FRACTION = Kind(cells.fraction, say_fraction)
PERCENT = Kind(cells.percent, lambda percent: f"{say_number(percent)}%")
SHARE = Kind(cells.share, say_fraction)
NAMES = Kind(cells.names, lambda names: ", ".join(sorted(names)))
WHOLE = Kind(cells.whole_number, str)
HOURS = Kind(cells.hours, say_number)
YES = Kind(cells.switch, lambda yes: "yes" if yes else "no")
SERVICE = Kind(
    lambda text: NO_SERVICE if fold(text) in ("none", "no service") else cells.weekday(text),
    (*WEEKDAYS, "none").__getitem__,
)
REQUEST = keyword(
    {
        "off": "day off,rest,rest day,absent,unavailable,unpaid,unpaid leave,voľno,volno",
        "leave": "paid leave,annual leave,vacation,holiday,holidays,dovolenka,dovolená",
        "sick": "sickness,sick leave,pn,nemoc",
        "training": "course,školenie,školení",
        "pin": "pinned,fixed,pevne,pevná služba",
        "prefers_off": "prefer off,wish,želanie,přání",
    }
)


@dataclass(frozen=True)
class Column:
    """`english` and `slavic` (Slovak and Czech) list other headings, the likeliest first."""

    name: str
    kind: Kind
    english: str = ""
    slavic: str = ""
    required: bool = False

    @property
    def headings(self) -> list[str]:
        return [self.name, *filter(None, f"{self.english},{self.slavic}".split(","))]


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: tuple[Column, ...]
    other_names: str = ""
    row_type: Callable[..., Any] = dict

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def _duty(required: bool) -> Column:
    english = "duty name,duty id,duty no,duty number,shift,run,run id,run number,turn"
    return Column("duty", TEXT, english, "turnus,služba,zmena,směna,číslo turnusu", required)


def _scenario(required: bool) -> Column:
    return Column(
        "scenario", TEXT, "scenario name,case", "scenár,scénář,variant,varianta", required
    )


DRIVER = Column(
    "driver",
    TEXT,
    "driver name,name,employee,operator,driver id,line",
    "vodič,řidič,meno,jméno,šofér",
    required=True,
)
DATED = Column("date", DATE, "from,first day,start date,date from,day", "dátum,od", required=True)
MINUTES = Column(
    "minutes",
    DURATION,
    "working time,work time,work,working,worked,planned,plan,duration,length,total,paid time,paid,"
    "actual,credit,hours,time,min,mins",
    "minúty,pracovný čas,pracovní doba,pracovná doba,"
    "trvanie,trvání,dĺžka,délka,hodiny,spolu,celkem",
)
START = Column(
    "start",
    CLOCK,
    "start time,sign on,sign on time,sign in,report,report time,begin,from",
    "začiatok,začátek,nástup,od",
)
END = Column(
    "end",
    CLOCK,
    "end time,sign off,sign off time,sign out,finish,finish time,to,until",
    "koniec,konec,ukončenie,ukončení,do",
)
DRIVING = Column(
    "driving", DURATION, "driving time,drive time", "vedenie vozidla,řízení,doba řízení"
)

DUTIES = Table(
    "duties",
    (
        _duty(required=True),
        Column("days", DAYS, "day,weekdays,weekday,day type,runs on", "dni,dny,deň,typ dňa"),
        _scenario(required=False),
        MINUTES,
        START,
        END,
        Column(
            "in_service", DURATION, "service time,revenue time", "jazda,jízda,na linke,na lince"
        ),
        Column("deadhead", DURATION, "dead running", "prejazd,přejezd,pristavenie,přistavení"),
        Column("handling", DURATION, "preparation", "manipulácia,manipulace"),
        Column("standing", DURATION, "layover,waiting", "státie,stání,čakanie,čekání,prestoj"),
        DRIVING,
        Column("route", TEXT, "route id,route number", "linka,trasa"),
        Column("requires", NAMES, "requirements,qualification,needs", "vyžaduje,kvalifikácia"),
        Column("date", DATE, "", "dátum,datum"),
        Column("first_day", DATE, "valid from", "platí od"),
        Column("last_day", DATE, "valid to,valid until", "platí do"),
        Column("count", WHOLE, "drivers needed", "počet vodičov,počet řidičů"),
        Column("type", TEXT, "duty type,shift type", "typ,druh"),
    ),
    "duty,shifts,runs,turnusy,služby",
    DutyRow,
)
SCENARIOS = Table(
    "scenarios",
    (
        _scenario(required=True),
        Column("probability", FRACTION, "prob,weight,likelihood,chance", "pravdepodobnosť,váha"),
        Column("longer_by", PERCENT),
        Column("on_route", TEXT),
        Column("from_time", CLOCK),
        Column("to_time", CLOCK),
    ),
    "scenáre,scénáře",
    Scenario,
)
DRIVERS = Table(
    "drivers",
    (
        DRIVER,
        Column("share", SHARE, "fte,contract,part time", "úväzok,úvazek,podiel,podíl"),
        Column("carried_minutes", DURATION, "carried,carried over,balance", "prenos,převod,saldo"),
        Column(
            "qualifications", NAMES, "qualification,skills,licences", "kvalifikácia,kvalifikace"
        ),
        Column("routes", NAMES, "known routes,route knowledge", "linky"),
        Column(
            "contract_hours", HOURS, "contract hrs,contracted hours,weekly hours,hours per week"
        ),
        Column("max_week_hours", HOURS),
        Column("first_day", DATE, "start date", "nástup"),
        Column("last_day", DATE, "end date,leaving date"),
        Column("spare", YES),
    ),
    "staff,employees,vodiči,řidiči",
    Driver,
)
REQUESTS = Table(
    "requests",
    (
        DRIVER,
        DATED,
        Column("until", DATE, "to,last day,end date,date to", "do"),
        Column("kind", REQUEST, "type,request,reason", "druh,typ,dôvod,důvod", required=True),
        _duty(required=False),
        MINUTES,
        Column("days", DAYS, "weekdays", "dni,dny"),
        Column("start", CLOCK, "start time,from time"),
        Column("end", CLOCK, "end time,to time"),
    ),
    "leave,holidays,absences,požiadavky,požadavky,žiadosti",
    Request,
)
HOLIDAYS = Table(
    "holidays",
    (DATED, Column("runs_as", SERVICE, "as,timetable", "premáva ako,jede jako,ako,jako", True)),
    "public holidays,sviatky,svátky",
    Holiday,
)
EARLIER = Table(
    "earlier",
    (DRIVER, DATED, _duty(required=False), MINUTES, START, END, DRIVING),
    "earlier duties",
    EarlierDuty,
)
TYPES = Table(
    "types", (Column("type", TEXT, required=True), Column("fair", YES)), "duty types", DutyType
)
SETTINGS = Table(
    "settings",
    (
        Column("setting", TEXT, "key,parameter,option", "nastavenie,nastavení", required=True),
        Column("value", TEXT, "", "hodnota", required=True),
    ),
    "options,nastavenia,nastavení",
)
PLAN_TABLES = {
    table.name: table
    for table in (DUTIES, SCENARIOS, DRIVERS, REQUESTS, HOLIDAYS, EARLIER, TYPES, SETTINGS)
}

# Tables that are read beside a plan.
HISTORY = Table("history", (DATED, _duty(required=True), MINUTES))
ROSTER = Table("roster", (_scenario(required=False), DRIVER, DATED, _duty(required=True)))
