"""Designing a rota, and following one."""

import csv
import json
import random
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

from roster_core import InputError, Options, next_plan, read_plan, read_roster, repair
from roster_core.cli.main import main
from roster_core.domain.plan.rows import Driver, Holiday, Request, Scenario
from roster_core.domain.rota.evaluation import evaluate_rota, usual_week
from roster_core.domain.rota.rota import Rota, rolled_out, with_lines
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.rosters import read_roster_file
from roster_core.files.writing.plans import write_plan
from roster_core.solving.options import Budget
from roster_core.solving.rota.dealing import ring_lines, ring_problem
from roster_core.solving.rota.design import design_rota
from roster_core.solving.search import terms
from roster_core.solving.search.state import new_state
from tests.solving.test_random_plans import SCALE
from tests.support import kernel
from tests.support.patterns import patterned, random_rules, ring_keeps, rota_of, rows_for
from tests.support.plans import day, duty, plan_of, roster_of


def designed(plan, iterations=200_000):
    return design_rota(plan, Budget.of(Options(seconds=120, iterations=iterations)))


def as_text(rota):
    return "".join(name or "." for line in rota.lines for name in line)


@pytest.mark.parametrize("seed", range(60 * SCALE))
def test_small_rotas_against_enumeration(seed):
    draw = random.Random(seed)
    ring = "E" + "".join(draw.choice("EEL..") * draw.randint(1, 3) for _ in range(21))
    lines = [ring[first : first + 7] for first in range(0, 7 * draw.randint(1, 3), 7)]
    rules, days = random_rules(draw), [set(permutations(own)) for own in zip(*lines, strict=True)]
    rings = ("".join(map("".join, zip(*each, strict=True))) for each in product(*days))
    exists = any(ring_keeps(each, rules) for each in rings)
    design = designed(patterned(rows_for(lines), rules, drivers=len(lines), comfort=seed % 4 == 0))
    assert (design.report is not None, design.impossible) == (exists, not exists)
    assert not exists or ring_keeps(as_text(design.report.rota), rules)


@pytest.mark.parametrize("seed", range(12 * SCALE))
def test_the_kernel_agrees_with_the_evaluator_round_the_ring(seed):
    draw, generator, lines = random.Random(seed), np.random.default_rng(seed), 3 + seed % 4
    starts = [draw.choice([300, 600, 900]) for _ in range(lines - 1)]
    rows = [
        duty(f"D{n}", times=400 + 40 * n, start=s, driving=380, type="EL"[s > 500])
        for n, s in enumerate(starts)
    ]
    more = {"week_starts": draw.choice([0, 6]), "scenarios": [Scenario("snow", 1, 15)]}
    plan = patterned(
        rows, random_rules(draw, 0.15), rules=["basic", "eu", "slovakia"][seed % 3], **more
    )
    week = usual_week(plan, plan.settings.week_starts).with_drivers(lines)
    problem = ring_problem(week)
    first = ring_lines(problem, [(row.duty,) * 7 for row in rows] + [(None,) * 7])
    state = new_state(problem, first, generator)
    for temperature in (3000, 300, 30):
        controls = kernel.hot(temperature, comfort=1e-4, breach=1, evenness=1e-6)
        kernel.run_moves(problem, state, controls, 3000)
        rota = Rota(tuple(problem.rosters(state.lines)[0].lines.values()), more["week_starts"])
        report = evaluate_rota(plan, rota)
        assert report.sound == (state.tally[terms.BREACH] == 0)
        assert state.tally == approx(new_state(problem, state.lines, generator).tally)
        weekend = [duty for line in report.duties for duty in line]
        weekend = [weekend[(n - more["week_starts"] + 5) % len(weekend)] for n in range(7 * lines)]
        pairs = zip(weekend[::7], weekend[1::7], strict=True)
        assert report.free_weekends == sum(not (sat or sun) for sat, sun in pairs)


def test_the_rules_that_conflict_are_named_with_the_lines_that_would_do():
    """Two lines share seven duties and seven days off, but no rest may be as long as the work."""
    rules = {"min_days_in_row": 4, "max_days_off": 3, "max_days_in_row": 9, "min_days_off": 2}
    design = designed(patterned(rows_for(["EEEEEEE"]), rules, drivers=2))
    assert (design.report, design.impossible) == (None, True)
    assert "(min_days_in_row) and most days off together (max_days_off)." in design.reasons[1]
    assert "max_days_in_row" not in design.reasons[1]
    tight = designed(plan_of(duty("E", times=400, count=2), drivers=2))
    assert tight.reasons[-1] == "A rota exists with 3 lines."
    assert designed(plan_of(duty("E", times=400, count=2))).lines == 3


def test_no_time_is_not_a_proof():
    design = design_rota(plan_of(duty("E", times=400), drivers=2), Budget.of(Options(seconds=1e-9)))
    assert (design.report, design.impossible) == (None, False)
    assert "one may exist" in design.reasons[0]


LINES = ("EEEEE..", "LLL..EE", "...LLLL")
ROWS = duty("E", times="06:00-14:00"), duty("L", times="10:00-18:00")


def followed(plan, rota):
    plan = with_lines(plan, rota)
    roster = rolled_out(plan, rota)
    return roster, repair(plan, roster, plan.settings.start, seconds=1.5)


def test_a_month_begins_in_the_middle_of_a_line_and_the_next_goes_on():
    crew = [Driver("a", line=3), Driver("b", line=1), Driver("c", line=2), "relief"]
    plan, rota = plan_of(*ROWS, crew=crew, start=day(4), until=day(15)), rota_of(*LINES)
    roster = rolled_out(plan, rota)
    assert roster == roster_of(
        a="LLLEEEEE..LL", b="E..LLL..EE..", c=".EE...LLLLEE", relief="." * 12
    )
    assert (
        "".join(c or "." for c in rolled_out(next_plan(plan, roster), rota).lines["a"])
        == "L..EE...LLLL"
    )
    with pytest.raises(InputError, match="b and c all have line 1"):
        with_lines(replace(plan, drivers=(*plan.drivers[:2], Driver("c", line=1))), rota)


@pytest.mark.parametrize("seed", range(6 * SCALE))
def test_relief_takes_over_and_nobody_else_changes(seed):
    draw, lines = random.Random(seed), ["EEEEE..", "LLL..EE", "...LLLL", "......."] * 2
    rows = [replace(row, count=2) for row in ROWS]
    away = draw.sample("abcdefgh", 2)
    leave = [
        Request(who, day(first := draw.randrange(14)), "leave", day(first + 12)) for who in away
    ]
    plan = plan_of(*rows, crew="abcdefghrs", requests=leave, until=day(27), comfort=True)
    _, result = followed(plan, rota_of(*lines))
    assert result.evaluation.sound
    for change in result.periods[0].changes:
        absent = any(r.driver == change.driver and r.date <= change.date <= r.until for r in leave)
        assert absent or change.driver in "rs"
    assert result.periods[0].changeovers == 2 * sum(
        map(bool, result.roster.lines["r"] + result.roster.lines["s"])
    )


def test_a_holiday_and_a_vacant_line_are_covered():
    rows = duty("E", "Mon-Fri", 400), duty("L", "Mon-Fri", 400), duty("S", "Sun", 400)
    crew = [Driver("a", line=1), "relief"]
    plan = plan_of(*rows, crew=crew, holidays=[Holiday(day(2), 6)], until=day(5))
    _, result = followed(plan, rota_of("EEEEE..", "LLLLL..", "......S"))
    assert result.roster == roster_of(a="EESEE.", relief="LL.LL.")


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (
            "Line,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1.0,E,E,,,,,\n2,,,,,,,\n3,R,L,,,,,",
            {"a": 1, "b": 2, "c": 3},
        ),
        (
            "Valid from 2 November 2026\n,M,T,W,T,F,S,S\nLine 11,E,E\nLine 12,-\nLine 13,,L",
            {"a": 11, "b": 12, "c": 13},
        ),
        ("Wk;Name;Mo;Tu;We;Th;Fr;Sa;Su\n1;c;E;E\n2;;OFF\n3;a;;L", {"a": 3, "b": None, "c": 1}),
    ],
)
def test_a_rota_as_depots_write_it(text, lines, tmp_path):
    (path := tmp_path / "rota.csv").write_text(text)
    loaded = read_roster_file(plan_of(*ROWS, crew="abc", weeks=2), path, ReadOptions())
    assert loaded.rota.lines == rota_of("EE.....", ".......", ".L.....").lines
    assert {entry.driver: entry.line for entry in loaded.plan.drivers} == lines


@pytest.mark.parametrize(
    ("text", "drivers"),
    [
        ("line\nAnn\nBob", [("Ann", None), ("Bob", None)]),
        ("line,share\n1,1\n2,1", [("1", None), ("2", None)]),
        ("driver,line\nAnn,Line 2\nBob,relief", [("Ann", 2), ("Bob", None)]),
        ("driver,line\nAnn,46A\nBob,12", [("Ann", None), ("Bob", None)]),
    ],
)
def test_a_column_headed_line(text, drivers, tmp_path):
    (tmp_path / "duties.csv").write_text("duty,minutes\nE,400")
    (tmp_path / "drivers.csv").write_text(text)
    assert [(entry.driver, entry.line) for entry in read_plan(tmp_path).drivers] == drivers


def test_the_commands_design_check_and_follow_a_rota(tmp_path):
    plan = plan_of(*ROWS, crew="abc", until=day(9), week_starts=6, limits={"max_days_off": 3})
    write_plan(plan, source := tmp_path / "plan.zip")

    def run(*arguments):
        status = main([*map(str, arguments), "--out", str(tmp_path / arguments[0])])
        return status, json.loads((tmp_path / arguments[0] / "summary.json").read_text())

    assert run("rota", source, "--seconds", 3, "--workbook")[1]["rota"]["free_weekends"] == 1
    rota = tmp_path / "rota" / "rota.csv"
    assert next(csv.reader(rota.open())) == [
        "line",
        "Sun",
        "Mon",
        "Tue",
        "Wed",
        "Thu",
        "Fri",
        "Sat",
    ]
    assert run("repair", source, rota, "--from", day(0), "--next-plan")[0] == 0
    assert [e.line for e in read_plan(tmp_path / "repair" / "next-plan.xlsx").drivers] == [2, 3, 1]
    assert run("check", source, rota)[0] == 0
    status, summary = run("check", source, rota, "--set", "max_days_in_row=2")
    assert (status, summary["rota"]["rules"]["max_days_in_row"]) == (1, "broken")
    assert run("rota", source, "--seconds", 3, "--set", "max_days_in_row=1")[1]["impossible"]


def test_dublin_s_rota_rolls_out_to_its_roster_and_can_be_bettered(shared):
    plan, files = read_plan(shared / "depots" / "dublin-published"), shared / "files"
    loaded = read_roster_file(plan, files / "dublin-published-rota.csv", ReadOptions())
    assert loaded.roster == read_roster(plan, files / "dublin-published-roster.csv")
    theirs, ours = evaluate_rota(plan, loaded.rota), designed(plan).report
    assert (theirs.sound, theirs.free_weekends, theirs.days_off_together) == (True, 4, 0.5)
    assert (
        ours.same_duty >= theirs.same_duty and ours.start_move_minutes <= theirs.start_move_minutes
    )
    assert (ours.days_off_together >= 0.5, ours.free_weekends) == (True, 4)


def test_musliu_s_problems(shared):
    for folder in sorted((shared / "rotas").iterdir()):
        assert designed(read_plan(folder)).report.sound
