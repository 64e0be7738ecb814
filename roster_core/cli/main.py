"""Parsing the command line."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from typing import TypeVar

from roster_core.cli import commands
from roster_core.cli.answers import fault_lines
from roster_core.cli.serve import list_plans, serve
from roster_core.cli.standby import run_standby
from roster_core.cli.terminal import say
from roster_core.domain.errors import InputError
from roster_core.domain.roster.evaluation import NEVER
from roster_core.files import cells
from roster_core.files.reading.options import UNITS
from roster_core.solving.options import DEFAULT_SECONDS, MODELS

BAD_INPUT = 2

Value = TypeVar("Value")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status, which is BAD_INPUT if the input is unusable."""
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    if arguments[:1] == ["serve"]:
        return serve(arguments[1:])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    parsed = _parser().parse_args(arguments)
    try:
        return int(parsed.run(parsed))
    except InputError as error:
        say(
            "The input cannot be used:",
            *(f"  {line}" for line in fault_lines(error.faults)),
            error=True,
        )
        return BAD_INPUT


def _argument_type(read: Callable[[str], Value]) -> Callable[[str], Value]:
    """Wrap a cell parser as an argparse type, so that its error message reaches the user."""

    def parse(text: str) -> Value:
        try:
            return read(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"'{text}' {error}") from None

    return parse


def _changeover_price(text: str) -> float:
    return NEVER if text.lower() == "never" else cells.number(text)


def _name_and_value(text: str) -> tuple[str, str]:
    """Split `NAME=VALUE` at its last equals sign."""
    name, equals, value = text.rpartition("=")
    if not equals:
        raise ValueError("has no = sign")
    return name.strip(), value.strip()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="turnus", description="Even rosters for bus drivers.")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    about = "list the depots and named plans on this server, with their edit links"
    subparsers.add_parser("plans", help=about, description=about).set_defaults(run=list_plans)
    subparsers.add_parser("serve", help="open the dashboard; takes Streamlit's options")

    def command(
        name: str, run: Callable[[argparse.Namespace], int], about: str
    ) -> argparse.ArgumentParser:
        """Add a command that reads a plan, with the arguments that such commands share."""
        subparser = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        subparser.set_defaults(run=run)
        subparser.add_argument(
            "plan",
            nargs="+",
            metavar="PLAN",
            help="a folder, zip, workbook or CSV files, or a roster",
        )
        if name in ("check", "repair"):
            about = "rows, a grid, or a rota; given alone, it is also the plan"
            # With `nargs="?"`, an option between PLAN and ROSTER would leave ROSTER unmatched.
            subparser.add_argument("roster", metavar="ROSTER", help=about).required = False
        subparser.add_argument("--out", required=True, metavar="DIR", help="the folder to write to")
        if name != "check":
            subparser.add_argument(
                "--seconds",
                type=_argument_type(cells.number),
                default=DEFAULT_SECONDS,
                metavar="N",
                help="the time limit (default %(default)g)",
            )
            subparser.add_argument("--seed", type=int, default=0, metavar="N")
        if name == "rota":
            subparser.add_argument("--workbook", action="store_true", help="also write rota.xlsx")
        elif name not in ("tradeoff", "standby"):
            subparser.add_argument(
                "--workbook", action="store_true", help="also write roster.xlsx and payroll.xlsx"
            )
            subparser.add_argument("--calendars", action="store_true", help="also write calendars/")
            subparser.add_argument(
                "--next-plan", action="store_true", help="also write next-plan.xlsx"
            )
        _add_reading_options(subparser)
        return subparser

    solve = command("solve", commands.run_solve, "make a roster")
    solve.add_argument("--model", choices=MODELS, default="deterministic")
    solve.add_argument("--scenario", metavar="NAME", help="for the scenario model")
    solve.add_argument("--iterations", type=int, metavar="N", help="limit the search's moves")
    command("tradeoff", commands.run_tradeoff, "trace even hours against changeovers")
    command("rota", commands.run_rota, "design a rota")
    command("standby", run_standby, "plan standby drivers against sickness")
    command("check", commands.run_check, "judge an existing roster")
    repair = command("repair", commands.run_repair, "mend a roster with the fewest changes")
    repair.add_argument(
        "--from",
        dest="start",
        required=True,
        metavar="DATE",
        help="the first day that may change",
    )
    repair.add_argument(
        "--most-changes", type=int, metavar="N", help="make it as even as N changes allow"
    )
    repair.add_argument("--scenario", metavar="NAME", help="the scenario that has come from DATE")
    for subparser in (solve, repair):
        subparser.add_argument(
            "--lambda",
            dest="price",
            type=_argument_type(_changeover_price),
            default=NEVER,
            metavar="N|never",
            help="the price of a changeover in minutes² (default never)",
        )
    return parser


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading files",
        "SHEET: before a heading, row or code limits the option to that file or sheet.",
    )
    for flag, form, about in (
        (
            "--column",
            "HEADING=COLUMN",
            "read a heading as a column, scenario:NAME, on:DAYS or skip",
        ),
        ("--table", "SHEET=TABLE", "read a file or sheet as a table, or skip it"),
        ("--set", "SETTING=VALUE", "override a setting, such as weeks=4 or start=2027-01-04"),
        ("--days", "SHEET=DAYS", "the weekdays of a sheet's duties, or a grid's first date"),
        ("--row", "ROW=ANSWER", "rows, by number or by a cell's text: heading, skip or keep"),
        (
            "--code",
            "CODE=MEANING",
            "a code: rest, leave, unpaid, sick, training, duty, duty:NAME or 06:00-14:00",
        ),
    ):
        group.add_argument(
            flag,
            action="append",
            default=[],
            type=_argument_type(_name_and_value),
            metavar=form,
            help=about,
        )
    group.add_argument("--durations", choices=UNITS, help="the unit of plain numbers")
    group.add_argument("--dates", choices=("dmy", "mdy"), help="how to read 02/11/2026")
    group.add_argument(
        "--job", action="append", default=[], metavar="TYPE", help="a drivers' TODS job type"
    )
    group.add_argument("--encoding", metavar="NAME", help="for text that is not Unicode")
    group.add_argument(
        "--unpaid", action="append", default=[], metavar="TYPE", help="an unpaid TODS event type"
    )
