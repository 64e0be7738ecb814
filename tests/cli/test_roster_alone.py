"""A roster as the only input. The figures are worked out in `tests/support/own_roster.py`."""

import re

import pytest

from roster_core.cli.main import main
from tests.support.own_roster import FIGURES, ROSTER


def table_in(output):
    rows = (re.split(r"\s{2,}", line) for line in output.splitlines())
    return {name: texts for name, *texts in rows if name in FIGURES}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roster.csv").write_text(ROSTER)
    (tmp_path / "settings.csv").write_text("setting,value\nname,North\n")
    (tmp_path / "duties.csv").write_text("duty,minutes\nA,400\n")


@pytest.mark.parametrize("others", [[], ["settings.csv"], ["settings.csv", "--dates", "dmy"]])
def test_check_judges_it(capsys, others):
    assert main(["check", *others, "roster.csv", "--out", "out"]) == 1
    assert table_in(capsys.readouterr().out) == {name: [own] for name, own in FIGURES.items()}


def test_solve_sets_it_beside_a_new_one(capsys):
    assert main(["solve", "roster.csv", "--seconds", "5", "--out", "out"]) == 0
    output = capsys.readouterr().out
    assert {name: own for name, (own, _) in table_in(output).items()} == FIGURES
    assert table_in(output)["Broken rules"] == ["1", "0"]
    assert re.search("Turnus's roster does better than yours on [^.]*the rules", output)


def test_a_plan_alone_is_not_checked(capsys):
    assert main(["check", "duties.csv", "--out", "out"]) == 2
    assert "name the roster's file after it" in capsys.readouterr().err


def test_duties_that_were_not_understood_are_not_replaced_by_the_rosters(tmp_path, capsys):
    (tmp_path / "north.csv").write_text("xq,zv\nA,400\nB,420\n")
    assert main(["check", "north.csv", "roster.csv", "--out", "out"]) == 2
    assert "--column north.csv:zv=minutes" in capsys.readouterr().err
