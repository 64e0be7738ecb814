"""A question of the reader: where it arises, and which entry of `ReadOptions` each answer sets."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from roster_core.domain.errors import Fault
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.options import (
    DUTY,
    KEEP,
    MEANINGS,
    SKIP,
    ReadOptions,
    rows_key,
    scoped,
)

Topic = Literal["sheet", "column", "row", "code", "days", "durations", "dates"]
ROW_ANSWERS = {SKIP: "Skip", KEEP: "Keep"}
_CHOICES = {
    "durations": {
        "minutes": "Minutes",
        "hours": "Hours: 7.5 is 7:30",
        "h.mm": "Hours and minutes: 7.30 is 7:30",
    },
    "dates": {"dmy": "Day first", "mdy": "Month first"},
}


class Answer(NamedTuple):
    """One possible answer. It sets `key` to `value` in the field `option` of `ReadOptions`.

    `key` is empty for a field that holds one value, such as `dates`. An answer with an `example` is
    typed by the manager, and the text is added to `value`. `replaces` is a key that it removes.
    """

    label: str
    option: str
    key: str
    value: str
    example: str = ""
    replaces: str = ""

    def applied_to(self, options: ReadOptions, typed: str = "") -> ReadOptions:
        """Return the options with this answer given."""
        setting: Any = self.value + typed
        if self.key:
            given = getattr(options, self.option)
            setting = {key: given[key] for key in given if key != self.replaces} | {
                self.key: setting
            }
        return replace(options, **{self.option: setting})


class Place(NamedTuple):
    """The cells where some rows and columns cross. Rows count from 1, and columns from 0."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]


def place_in(sheet: Sheet, rows: Iterable[int], columns: Iterable[int] | None = None) -> Place:
    """Where some cells of a sheet, or of a part of one, stand in the file.

    Without `columns`, the whole rows are meant.
    """
    numbers = tuple(rows)
    if columns is None:
        columns = range(max((len(sheet.rows.get(number, ())) for number in numbers), default=0))
    if turned := sheet.turned_rows:
        return Place(
            tuple(turned[index] for index in columns if index < len(turned)),
            tuple(number - 1 for number in numbers),
        )
    return Place(numbers, tuple(sheet.left + index for index in columns))


@dataclass(frozen=True, kw_only=True)
class Question(Fault):
    """A fault that the manager can clear by choosing one of `answers`.

    `sheet` is the name of the sheet in which its `places` lie. `subject` is the heading, code or
    text that it is about, if there is one.
    """

    topic: Topic
    sheet: str
    places: tuple[Place, ...]
    answers: tuple[Answer, ...]
    subject: str = ""

    @property
    def rows(self) -> list[int]:
        """The numbers of all the rows that the question is about."""
        return sorted({number for place in self.places for number in place.rows})


def about_sheet(sheet: Sheet, message: str, label: str, tables: Iterable[str] = ()) -> Question:
    """Ask whether to skip a sheet, or which of `tables` it holds."""
    answers = [Answer(f"Read it as {table}", "tables", sheet.name, table) for table in tables]
    return Question(
        message,
        label,
        topic="sheet",
        sheet=sheet.name,
        places=(place_in(sheet, sheet.rows),),
        answers=(*answers, Answer("Skip it", "tables", sheet.name, SKIP)),
    )


def about_rows(
    sheet: Sheet,
    rows: Iterable[int],
    message: str,
    label: str,
    text: str = "",
    choices: Mapping[str, str] = ROW_ANSWERS,
) -> Question:
    """Ask what to do with rows. `choices` maps the possible answers to their labels.

    If the rows share a cell's `text`, the answer is for all rows with that text, and so also serves
    the next file. Otherwise it names the rows by number.
    """
    numbers = tuple(rows)
    text = "" if rows_key(text) else text
    key = scoped(sheet, text or ",".join(map(str, numbers)))
    place = place_in(sheet, numbers)
    return Question(
        message,
        label,
        place.rows[0],
        topic="row",
        sheet=sheet.name,
        places=(place,),
        answers=tuple(Answer(shown, "rows", key, value) for value, shown in choices.items()),
        subject=text,
    )


def about_column(
    sheet: Sheet, place: Place, heading: str, message: str, label: str, targets: Iterable[str] = ()
) -> Question:
    """Ask whether to skip a column, or which of `targets` it is."""
    key = scoped(sheet, heading)
    answers = [Answer(f"Read it as {target}", "columns", key, target) for target in targets]
    return Question(
        f"the column '{heading}' {message}",
        label,
        place.rows[0],
        topic="column",
        sheet=sheet.name,
        places=(place,),
        answers=(*answers, Answer("Skip it", "columns", key, SKIP)),
        subject=heading,
    )


def about_code(
    sheet: Sheet,
    place: Place,
    code: str,
    message: str,
    label: str,
    meanings: Iterable[str] = MEANINGS,
    duties: Iterable[str] = (),
    can_skip: bool = False,
) -> Question:
    """Ask what a code means: one of `meanings` or of the plan's `duties`.

    With `can_skip`, the rows that have the code may be skipped instead.
    """
    key = scoped(sheet, code)
    answers = [
        Answer(meaning.replace(":", " ").strip(), "codes", key, meaning) for meaning in meanings
    ]
    answers += [Answer(f"duty {duty}", "codes", key, DUTY + duty) for duty in duties]
    if can_skip:
        rows = ",".join(map(str, place.rows)) if rows_key(code) else code
        answers.append(Answer("Skip these rows", "rows", scoped(sheet, rows), SKIP))
    return Question(
        f"'{code[:40]}' {message}",
        label,
        place.rows[0],
        topic="code",
        sheet=sheet.name,
        places=(place,),
        answers=tuple(answers),
        subject=code,
    )


def about_days(sheet: Sheet, place: Place, message: str, label: str, example: str) -> Question:
    """Ask for the weekdays of a sheet's duties, or for a grid's first date, such as `example`."""
    answers = (
        Answer("Type it", "days", sheet.name, "", example),
        Answer("Skip the sheet", "tables", sheet.name, SKIP),
    )
    return Question(
        message,
        label,
        place.rows[0],
        topic="days",
        sheet=sheet.name,
        places=(place,),
        answers=answers,
    )


def about_notation(
    sheet: Sheet, place: Place, option: Literal["durations", "dates"], message: str, label: str
) -> Question:
    """Ask for the unit of plain numbers, or for the order of day and month."""
    answers = tuple(Answer(shown, option, "", value) for value, shown in _CHOICES[option].items())
    return Question(
        message,
        label,
        place.rows[0],
        topic=option,
        sheet=sheet.name,
        places=(place,),
        answers=answers,
    )


def grouped(faults: Iterable[Fault]) -> list[Fault]:
    """Drop repeated faults, and join like questions so that one answer serves them all.

    Questions are alike if they have the same sheet, topic, subject and message.
    """
    groups: dict[object, list[Fault]] = {}
    for fault in faults:
        key: object = fault
        if isinstance(fault, Question):
            key = fault.sheet, fault.topic, fault.subject, fault.message
        groups.setdefault(key, []).append(fault)
    return [_joined(questions_in(group)) or group[0] for group in groups.values()]


def _joined(questions: tuple[Question, ...]) -> Question | None:
    if len(questions) < 2:
        return None
    first = questions[0]
    places = tuple(place for question in questions for place in question.places)
    numbers = ",".join(map(str, sorted({number for place in places for number in place.rows})))
    answers = tuple(
        answer._replace(key=f"{first.sheet}:{numbers}")
        if answer.option == "rows" and rows_key(answer.key.removeprefix(f"{first.sheet}:"))
        else answer
        for answer in first.answers
    )
    return replace(first, places=places, answers=answers)


def questions_in(faults: Iterable[Fault]) -> tuple[Question, ...]:
    """Those of the faults that an answer can clear."""
    return tuple(fault for fault in faults if isinstance(fault, Question))
