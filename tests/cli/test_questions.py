"""Each question on the command line comes with the options that answer it."""

import shlex

import pytest

from roster_core.cli.answers import option_for
from roster_core.cli.main import main
from roster_core.files.reading.account.questions import Answer

DUTIES = "duty,minutes\nE1,400\nL1,420\n"
SETTINGS = "setting,value\nstart,2027-01-04\nuntil,2027-01-06\n"
ROSTER = "Driver,2027-01-04,2027-01-05,2027-01-06\nAnn,E1,L1,late one\nBo,L1,E1,E1\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write_files(texts):
        for name, text in texts.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return list(texts)

    return write_files


def offered(capsys):
    lines = (line.strip().partition("  (")[0] for line in capsys.readouterr().err.splitlines())
    return [shlex.split(line) for line in lines if line.startswith("--")]


def test_a_printed_option_answers_its_question(write, capsys):
    files = write({"duties.csv": DUTIES, "settings.csv": SETTINGS, "my roster.csv": ROSTER})
    command = ["check", *files, "--out", "out"]
    assert main(command) == 2
    as_duty = ["--code", "my roster.csv:late one=duty:L1"]
    assert as_duty in offered(capsys)
    assert main([*command, *as_duty]) == 0
    assert main([*command, "--code", "late one=L1"]) == 0


def test_a_row_number_in_two_namesakes_is_asked_about_and_each_can_be_meant(write, capsys):
    staff = {"north/drivers.csv": "driver\nAnn\nBo\n", "south/drivers.csv": "driver\nCy\nDi\n"}
    write({"north/duties.csv": "duty,minutes\nE1,400\n", **staff})
    command = ["solve", "north", "south", "--out", "out", "--iterations", "100", "--seconds", "2"]
    assert main([*command, "--row", "3=skip"]) == 2
    assert offered(capsys) == [["--row", f"{name}:3=skip"] for name in staff]
    assert main([*command, "--row", "south/drivers.csv:3=skip"]) == 0
    assert "for 3 drivers" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("a.csv:O'Neill", ["--row", "a.csv:O'Neill=skip"]),
        ('a.csv:$(x) "y"', ["--row", 'a.csv:$(x) "y"=skip']),
        ("-a.csv:3", ["--row=-a.csv:3=skip"]),
    ],
)
def test_an_option_is_quoted_for_the_shell(key, words):
    option = option_for(Answer("Skip", "rows", key, "skip"))
    assert shlex.split(option) == words
    assert "$" not in key or option.startswith("--row '")
