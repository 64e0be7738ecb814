"""Matching the names in a list of requests to the plan's drivers."""

from dataclasses import replace

from roster_core.files.reading.account.questions import Answer, about_code, place_in
from roster_core.files.reading.account.signs import name_key
from roster_core.files.reading.grids.names import NameMatcher
from roster_core.files.reading.grids.planners import drivers_in
from roster_core.files.reading.options import DRIVER, SKIP, scoped
from roster_core.files.reading.rows.extract import Extract
from roster_core.files.settings_table import setting_name

# A question offers at most so many drivers to choose from, those with a word in common first.
MOST_OFFERED = 30


def match_drivers(extract: Extract) -> None:
    """Spell each request's driver as the list of drivers does: `NOVAK, Jan` is `Jan Novák`.

    A name that fits no driver is a question, and its requests wait for the answer.
    """
    matcher = NameMatcher(drivers_in(extract))
    shown = [driver.driver for driver in matcher.drivers]
    # With the setting `drivers`, the plan may also have drivers whom no list names.
    settings = (setting_name(row.get("setting", "")) for row in extract.tables["settings"])
    is_whole_staff = shown and "drivers" not in settings
    unknown = dict[tuple[str, str], list[int]]()
    for row, (label, number) in zip(
        extract.tables["requests"], extract.places["requests"], strict=True
    ):
        name = row.get("driver", "")
        if not name or name in matcher.names.fitting or label not in extract.sheets:
            continue
        if matcher.knows(name):
            row["driver"] = matcher.shown(name)
        elif is_whole_staff:
            unknown.setdefault((label, name), []).append(number)
            row.clear()
    by_word = dict[str, list[str]]()
    for driver in shown if unknown else ():
        for word in name_key(driver).split():
            by_word.setdefault(word, []).append(driver)
    for (label, name), numbers in unknown.items():
        sheet = extract.sheets[label]
        alike = [d for word in name_key(name).split() for d in by_word.get(word, [])[:MOST_OFFERED]]
        offered = list(dict.fromkeys([*alike, *shown[:MOST_OFFERED]]))[:MOST_OFFERED]
        key = scoped(sheet, name)
        answers = [Answer(f"It is {driver}", "codes", key, DRIVER + driver) for driver in offered]
        answers.append(Answer("It is another driver", "codes", key, DRIVER, shown[0]))
        skip = Answer("Skip these rows", "rows", scoped(sheet, ",".join(map(str, numbers))), SKIP)
        question = about_code(sheet, place_in(sheet, numbers), name, "", label, ())
        message = f"driver '{name}' is not in the plan"
        extract.faults.append(replace(question, message=message, answers=(*answers, skip)))
