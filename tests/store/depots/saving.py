"""A stored synthetic depot that has every kind of fact, and ways to compare depots."""

from dataclasses import replace
from datetime import date
from typing import get_args

from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.duties import CancelDuty, GiveDuty
from roster_core.depot.commands.periods import ClosePeriod, Publish
from roster_core.depot.commands.scenarios import TakeOnScenario
from roster_core.depot.commands.tables import publish_plan
from roster_core.depot.commands.undo import Undo
from roster_core.depot.preview import preview
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import Fact
from roster_core.domain.plan.rows import (
    ActualTime,
    Driver,
    DutyType,
    EarlierDuty,
    Holiday,
    Request,
    Scenario,
)
from roster_core.domain.rota.rota import Rota
from tests.support.depots import LATE, dec, jan, key, renaming
from tests.support.plans import duty, plan_of, roster_of

PLAN = replace(
    plan_of(
        duty("E", "Mon-Sun", "05:00-13:00", type="early", driving=400),
        replace(LATE, type="late"),
        crew=[
            Driver("a", carried_minutes=30, id="7", phone="+421 900", line=1),
            Driver("b", qualifications=frozenset({"coach", "tram"}), line=2),
            Driver("c", contract_hours=37.5),
            "d",
            Driver("e", share=1 / 3),
        ],
        requests=[
            Request("e", dec(30), "leave", jan(1), minutes=200),
            Request("e", dec(28), "prefers_off", date(2099, 1, 1), days=frozenset({0, 6})),
            Request("d", dec(28), "off", start=600, end=660),
        ],
        holidays=[Holiday(jan(1), 6)],
        earlier=[
            EarlierDuty("a", dec(27), "E"),
            EarlierDuty("a", dec(27), minutes=480, type="week total"),
        ],
        scenarios=[Scenario("mild", 0.7, 0), Scenario("snow", 0.3, 10)],
        start=dec(28),
        until=dec(31),
        time_zone="Europe/Bratislava",
        limits={"max_days_off": None},
        forbidden_sequences=(("late", "early"),),
    ),
    types=(DutyType("early", fair=True),),
    actual=(ActualTime("a", dec(29), "E", 300, 800), ActualTime("c", dec(29), "L", minutes=0)),
)
ROTA = Rota((("E", "E", None, None, "E", "E", None), (None, None, "E", "E", None, None, "E")))
FIRST = publish_plan(PLAN, roster_of(a="EE..", b="..EE", c="LL..", d="..LL", e="...."), ROTA)
LATER = [
    lambda _: Publish(jan(1), jan(4), roster_of(a="EE..", b="..EE", c="..LL", d="LL..")),
    lambda depot: ReportAbsence(key(depot, "b"), dec(31), jan(3)),
    lambda depot: GiveDuty(key(depot, "a"), dec(31), "E"),
    lambda _: TakeOnScenario("snow", jan(3)),
    lambda _: CancelDuty(jan(4), "L"),
    lambda depot: GiveDuty(key(depot, "e"), jan(2), "L"),
    lambda depot: Undo(depot.edition),
    lambda depot: renaming(depot, jan(1), "c", "Žofia '; <b>"),
    lambda _: ClosePeriod(dec(28)),
]


def create(depots, owner="owner"):
    return depots.create(owner, "", "North", preview(Depot(), FIRST))


def save(depots, depot_id, make_command):
    depot = depots.open(depot_id)
    return depots.save(depot_id, preview(depot, make_command(depot)), "manager@depot.example")


def with_history(depots):
    depot_id = create(depots)
    for make_command in LATER:
        save(depots, depot_id, make_command)
    return depot_id


def facts_of(depot):
    undated = {fact for kind in get_args(Fact) for fact in depot.all_of(kind)}
    return undated | set(depot.facts_between(date.min, date.max))
