"""A small synthetic depot, and helpers that write its files as an office would."""

from datetime import date, timedelta

from roster_core import ReadOptions, read_plan
from roster_core.files.reading.formats.files import File
from roster_core.files.reading.rosters import read_roster_file
from tests.support.plans import duty, plan_of

# Monday 2 November 2026.
MONDAY = date(2026, 11, 2)
CREW = ["Ada Quill", "Ben Tarrow"]


def sheet(text, name="export.csv"):
    """A file from indented lines with bars between the cells."""
    lines = (line.strip() for line in text.strip("\n").splitlines())
    quoted = (",".join(f'"{cell}"' for cell in line.split("|")) for line in lines)
    return File(name, "\n".join(quoted).encode())


def days(first, count, style, between="|"):
    """A row of headings for `count` days from `first`, each in the `strftime` style."""
    return between.join(f"{first + timedelta(offset):{style}}" for offset in range(count))


def depot(crew=CREW, **settings):
    duties = duty("E1", times="06:00-14:00"), duty("L1", times="14:00-22:00")
    return plan_of(*duties, crew=crew, until=MONDAY + timedelta(13), **settings)


def worked(roster):
    """Each driver's line as text, with a duty's first letter or a dot for each day."""
    return {
        driver: "".join(name[0] if name else "." for name in line).rstrip(".")
        for driver, line in roster.lines.items()
    }


def roster_in(source, plan=None, **options):
    source = sheet(source) if isinstance(source, str) else source
    return read_roster_file(plan or depot(), source, ReadOptions(**options))


def requests_in(source, crew=CREW, **options):
    """The requests that a planner adds to the depot, as (first name, kind, first day, last day)."""
    source = sheet(source) if isinstance(source, str) else source
    files = [sheet("duty|start|end\nE1|06:00|14:00", "duties.csv"), source]
    files += [sheet("\n".join(["driver", *crew]), "drivers.csv")] if crew else []
    plan = read_plan(*files, options=ReadOptions(settings={"start": str(MONDAY)}, **options))
    return [
        (row.driver.split()[0], row.kind, str(row.date), str(row.until or row.date))
        for row in plan.requests
    ]
