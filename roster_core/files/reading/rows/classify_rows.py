"""Telling a table's data rows from its titles, totals, page headers and cancelled entries."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import mean

from roster_core.domain.formatting import DAY
from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns.column import NO_VALUE, try_parse
from roster_core.files.reading.formats.sheets import cell_at, error_in
from roster_core.files.reading.layout.find_blocks import has_values
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.layout.find_titles import days_in_title
from roster_core.files.reading.options import KEEP, SKIP, ReadOptions, answer_for
from roster_core.files.text import is_total, unguard

# Rows that are skipped for these reasons were not understood, so the account still judges them.
UNREAD = frozenset(
    [
        "above the headings",
        "nothing in the columns read",
        "a section heading",
        "a page's head or foot",
    ]
)
_NAME_TARGETS = ("driver", "first_name", "last_name")


@dataclass
class ClassifiedRows:
    """The rows of one table, classified. Rows are known by their number in the file.

    entries    the data rows
    days       for each data row, the weekdays that a title above it names
    skipped    the rows that are left out, under the reason that the manager is shown
    questions  for each doubtful row, the cell that raised the doubt and the question
    """

    entries: dict[int, list[str]] = field(default_factory=dict)
    days: dict[int, str] = field(default_factory=dict)
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    questions: dict[int, tuple[str, str]] = field(default_factory=dict)


def classify_rows(layout: Layout, options: ReadOptions) -> ClassifiedRows:
    """Decide for each row under the headings whether it is data, is skipped, or needs an answer."""
    return _RowClassifier(layout, options).run()


class _RowClassifier:
    """Classifies the rows of one table from top to bottom, collecting them in `classified`."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self.layout, self.options, self.classified = layout, options, ClassifiedRows()
        self.column_index = {
            target: index for index, target in enumerate(layout.targets) if target != SKIP
        }
        self.is_duties = layout.table is schema.DUTIES
        # Turnus writes exact headings, and no summary rows.
        self.is_written_by_turnus = layout.is_written_by_turnus
        rows = layout.sheet.rows
        self.top_rows = {tuple(row) for number, row in rows.items() if number <= layout.heading_row}
        # If every duty's name has a digit, a lone word such as LATES must be a section heading.
        data_rows = [
            row for row in layout.body.values() if sum(map(bool, row)) > 1 and has_values(row)
        ]
        first_cells = (next(filter(None, row)) for row in data_rows)
        self.names_have_digits = all(
            any(map(str.isdigit, text)) or is_total(text) or vocabulary.mentions("summary", text)
            for text in first_cells
        )
        statuses = {self._cell(row, "status") for row in data_rows or layout.body.values()}
        self.has_one_status = len(statuses) == 1
        self.name_above: dict[int, str] = {}
        full_rows = [row for row in layout.body.values() if len(set(filter(None, row))) > 1]
        self.has_full_rows = bool(full_rows)
        self.full_rows_are_in_capitals = any(
            self._cell(row, "driver").isupper() for row in full_rows
        )

    def _cell(self, row: list[str], target: str) -> str:
        return cell_at(row, self.column_index[target]) if target in self.column_index else ""

    def run(self) -> ClassifiedRows:
        layout, classified, seen = self.layout, self.classified, set[tuple[str, ...]]()
        days_answered = answer_for(self.options.days, layout.sheet.names) is not None
        classified.skipped["above the headings"] = [
            number_above
            for number_above in layout.sheet.rows
            if number_above < layout.heading_rows[0]
        ]
        days = layout.days
        for number, row in layout.body.items():
            answer = self.options.for_row(layout.sheet, number)
            row = self._with_name_from_above(row) if layout.table is schema.REQUESTS else row
            if (
                self.is_duties
                and not days_answered
                and answer != KEEP
                and (title := self._days_of_title(number, row, days, answer))
            ):
                days = title
                classified.skipped[f"a title: {title}"].append(number)
            elif answer == SKIP:
                classified.skipped["as you said"].append(number)
            elif answer != KEEP and (reason := self._reason_to_skip(number, row)):
                classified.skipped[reason].append(number)
            elif layout.table in (schema.DUTIES, schema.DRIVERS) and (days, *row) in seen:
                classified.skipped["the same as an earlier row"].append(number)
            else:
                seen.add((days, *row))
                classified.entries[number], classified.days[number] = row, days
        return classified

    def _with_name_from_above(self, row: list[str]) -> list[str]:
        """Fill in a request's driver, who is often written only beside the first request."""
        places = [self.column_index[name] for name in _NAME_TARGETS if name in self.column_index]
        if any(cell_at(row, index) for index in places) or not self._cell(row, "date"):
            self.name_above = {index: cell_at(row, index) for index in places}
            return row
        width = max(len(row), len(self.layout.targets))
        return [self.name_above.get(index) or cell_at(row, index) for index in range(width)]

    def _days_of_title(
        self, number: int, row: list[str], current_days: str, answer: str | None
    ) -> str:
        """If the row is a title such as `Saturday duties`, the weekdays that it names, else "".

        A title that names a season, such as `School holidays`, also raises a question.
        """
        filled = {text for text in row if text}
        if (
            len(filled) > 2
            or has_values(row)
            or any(row == self.layout.sheet.rows.get(n) for n in self.layout.heading_rows)
        ):
            return ""
        if (
            self._cell(row, "duty")
            and any(self._cell(row, name) for name in self.column_index if name != "duty")
            and len(filled) > 1
        ):
            return ""
        text = " ".join(dict.fromkeys(filter(None, row)))
        title = days_in_title(text, self.layout.german)
        seasonal = vocabulary.mentions("season", text) and not (
            title.endswith("Sun") or tuple(row) in self.top_rows
        )
        if seasonal and answer is None and len(text.split()) < 7:
            question = (
                "may name other days or seasons; skip it if the duties under it run as those above"
            )
            self.classified.questions[number] = next(filter(None, row)), question
        return title if title != current_days or tuple(row) not in self.top_rows else ""

    def _reason_to_skip(self, number: int, row: list[str]) -> str:
        """The reason why a row is not data, such as "a total", or "" if it is data."""
        first_cell, has_one_text = next(filter(None, row)), len(set(filter(None, row))) == 1
        if error_in(first_cell):
            return ""
        if tuple(row) in self.top_rows:
            return "headings again"
        if self.layout.table is not schema.SETTINGS and is_total(first_cell):
            return "a total"
        if self.is_duties and (reason := self._reason_among_duties(row)):
            return reason
        if not any(cell_at(row, index) for index in self.column_index.values()):
            return "nothing in the columns read"
        if first_cell.startswith(("#", "```")) and has_one_text and len(self.column_index) > 1:
            return "a comment"
        mentions_page = vocabulary.mentions("page", first_cell) and any(
            map(str.isdigit, " ".join(row))
        )
        if mentions_page and (
            has_one_text
            or (" " in first_cell and not has_values(row[1:]) and len(self.column_index) > 1)
        ):
            return "a page's head or foot"
        if self.is_duties and not has_values(row[1:]) and (has_one_text or not has_values(row)):
            is_phrase = len(first_cell.split()) > 2 and not any(
                self._cell(row, column) for column in ("scenario", "days")
            )
            if is_phrase or (
                has_one_text and self.names_have_digits and not any(map(str.isdigit, first_cell))
            ):
                return "a section heading"
        is_staff_list = self.layout.table is schema.DRIVERS and "driver" not in self.layout.headings
        # Labels of three letters are kept, because Max and Min are also people's names.
        label = first_cell.rstrip("0123456789:= ")
        if is_staff_list and len(label) > 3 and vocabulary.is_one("summary", label):
            return "a summary"
        if has_one_text and is_staff_list and self._is_no_name(number, first_cell):
            return "a section heading"
        is_request = self.layout.table is schema.REQUESTS and "kind" not in self.layout.headings
        if is_request and has_one_text and not has_values(row):
            return "a section heading"
        return self._reason_from_status(number, row) or (
            self._reason_from_summary(number, row, first_cell) if self.is_duties else ""
        )

    def _is_no_name(self, number: int, text: str) -> bool:
        """Whether a lone text in a list of staff is a sentence, or heads a group of drivers.

        Capitals, where the other names have none, raise a question.
        """
        if len(text.split()) > 6 or text.endswith(":") or text.startswith("*"):
            return True
        if self.has_full_rows and vocabulary.mentions("group", text):
            return True
        if self.has_full_rows and text.isupper() and not self.full_rows_are_in_capitals:
            question = "may be a heading, and no driver; skip the row, or keep it"
            self.classified.questions[number] = text, question
        return False

    def _reason_among_duties(self, row: list[str]) -> str:
        """The reason to skip a code for rest or leave, or a step of the duty above, else "".

        The steps of a duty change nothing if its own row has its start, end and working time.
        """
        name = self._cell(row, "duty")
        if name:
            is_code = schema.REQUEST.read(name) in ("off", "leave", "unpaid", "sick")
            numbers = (self._cell(row, target) for target in self.column_index if target != "duty")
            is_timed = any(digit in "123456789" for text in numbers for digit in text)
            return (
                "a code for a day without a duty"
                if is_code and not (is_timed or self.is_written_by_turnus)
                else ""
            )
        above = next(reversed(self.classified.entries.values()), [])
        start, end = (
            try_parse(cells.time_of_day, self._cell(above, side)) for side in ("start", "end")
        )
        if start is None or end is None or not self._cell(above, "minutes"):
            return ""
        if any(self._cell(row, target) for target in ("start", "end", "minutes")):
            return ""
        times = [try_parse(cells.time_of_day, text) for text in row if ":" in text]
        inside = (
            time is not None and (time - start) % DAY <= (end - start) % DAY for time in times
        )
        return "a step of the duty above" if times and all(inside) else ""

    def _reason_from_status(self, number: int, row: list[str]) -> str:
        """The reason to skip a row whose status is refused or cancelled, else "".

        A status that is undecided raises a question. So does an unknown one, unless every row has
        it.
        """
        status = self._cell(row, "status")
        flag = try_parse(cells.switch, status)
        if flag is False or vocabulary.is_one("refused", status):
            return f"its status is {status}"
        settled = flag or vocabulary.is_one("granted", status) or status in NO_VALUE
        if not settled and (vocabulary.is_one("undecided", status) or not self.has_one_status):
            self.classified.questions[number] = (
                status,
                "is a status that may not be in force; keep such rows, or skip them",
            )
        return ""

    def _reason_from_summary(self, number: int, row: list[str], first_cell: str) -> str:
        """Return "a summary" if a row among the duties is their sum or average, else "".

        A label such as `Average` is not enough, since a duty may have that name. The row must also
        lack the clock times that others have, or match their sum or mean. Weaker signs raise a
        question.
        """
        name = self._cell(row, "duty")
        if self.is_written_by_turnus or unguard(first_cell) != first_cell:
            return ""
        if name and any(map(str.isdigit, name)) and not vocabulary.mentions("summary", first_cell):
            return ""
        labelled_summary = vocabulary.mentions("summary", first_cell) and not self._cell(
            row, "scenario"
        )
        if name and not labelled_summary and not self.names_have_digits:
            return ""
        above = list(self.classified.entries.values())[-2000:]
        untimed = not self._cell(row, "start") and any(
            self._cell(earlier, "start") for earlier in above
        )
        hours = try_parse(cells.hours, self._cell(row, "minutes"))
        hours_above = [
            value
            for earlier in above
            if (value := try_parse(cells.hours, self._cell(earlier, "minutes")))
        ]
        is_sum_or_mean = (
            hours
            and len(hours_above) > 1
            and any(abs(hours / aggregate(hours_above) - 1) < 0.003 for aggregate in (sum, mean))
        )
        if (labelled_summary and (untimed or is_sum_or_mean)) or (
            not name and is_sum_or_mean and not self._cell(row, "start")
        ):
            return "a summary"
        has_exact_heading = (
            self.layout.headings[self.column_index.get("duty", 0)] == "duty"
            and not self.names_have_digits
        )
        if (labelled_summary and not has_exact_heading) or (is_sum_or_mean and untimed):
            self.classified.questions[number] = (
                first_cell,
                "may be a summary, and no duty; skip the row, or keep it",
            )
        return ""
