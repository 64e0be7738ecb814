"""Telling a table's data rows from its titles, totals, page headers and cancelled entries."""

from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns.column import NO_VALUE, try_parse
from roster_core.files.reading.formats.sheets import cell_at, error_in
from roster_core.files.reading.layout.find_blocks import has_values
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import KEEP, SKIP, ReadOptions, answer_for
from roster_core.files.reading.rows.classified_rows import ClassifiedRows
from roster_core.files.reading.rows.classify_duty_rows import DutyRows
from roster_core.files.reading.rows.sections import Sections
from roster_core.files.text import is_total


def classify_rows(layout: Layout, options: ReadOptions) -> ClassifiedRows:
    """Decide for each row under the headings whether it is data, is skipped, or needs an answer."""
    return _RowClassifier(layout, options).run()


class _RowClassifier:
    """Classifies the rows of one table from top to bottom, collecting them in `classified`."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self.layout, self.options, self.classified = layout, options, ClassifiedRows()
        self.is_duties = layout.table is schema.DUTIES
        self.duties = DutyRows(layout, self.classified)
        self.sections = Sections(layout, self.classified)
        data_rows = [
            row for row in layout.body.values() if sum(map(bool, row)) > 1 and has_values(row)
        ]
        statuses = {layout.cell(row, "status") for row in data_rows or layout.body.values()}
        self.has_one_status = len(statuses) == 1
        ticks = {try_parse(cells.switch, status) for status in statuses - {""}}
        self.has_only_ticks = ticks == {True} and layout.table is schema.REQUESTS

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
            row = (
                self.sections.with_name_from_above(row) if layout.table is schema.REQUESTS else row
            )
            if answer != KEEP:
                self.sections.follow(number, row)
            if (
                self.is_duties
                and not days_answered
                and answer != KEEP
                and (title := self.duties.days_of_title(number, row, days, answer))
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
                if self.sections.kind:
                    classified.kinds[number] = self.sections.kind
        return classified

    def _reason_to_skip(self, number: int, row: list[str]) -> str:
        """The reason why a row is not data, such as "a total", or "" if it is data."""
        first_cell, has_one_text = next(filter(None, row)), len(set(filter(None, row))) == 1
        if error_in(first_cell):
            return ""
        if tuple(row) in self.layout.top_rows:
            return "headings again"
        if self.sections.reason:
            return self.sections.reason
        if self.layout.table is not schema.SETTINGS and is_total(first_cell):
            return "a total"
        if self.is_duties and (reason := self.duties.reason_among_duties(row)):
            return reason
        if not any(cell_at(row, index) for index in self.layout.column_index.values()):
            return "nothing in the columns read"
        if (
            first_cell.startswith(("#", "```"))
            and has_one_text
            and len(self.layout.column_index) > 1
        ):
            return "a comment"
        mentions_page = vocabulary.mentions("page", first_cell) and any(
            map(str.isdigit, " ".join(row))
        )
        if mentions_page and (
            has_one_text
            or (" " in first_cell and not has_values(row[1:]) and len(self.layout.column_index) > 1)
        ):
            return "a page's head or foot"
        if self.is_duties and not has_values(row[1:]) and (has_one_text or not has_values(row)):
            is_phrase = len(first_cell.split()) > 2 and not any(
                self.layout.cell(row, column) for column in ("scenario", "days")
            )
            if is_phrase or (
                has_one_text
                and self.duties.names_have_digits
                and not any(map(str.isdigit, first_cell))
            ):
                return "a section heading"
        is_staff_list = self.layout.table is schema.DRIVERS and "driver" not in self.layout.headings
        # Labels of three letters are kept, because Max and Min are also people's names.
        label = first_cell.rstrip("0123456789:= ")
        is_summary = len(label) > 3 and vocabulary.is_one("summary", label)
        if is_staff_list and (is_summary or first_cell.casefold().startswith("total ")):
            return "a summary"
        if is_staff_list and vocabulary.is_one("nobody", self.layout.cell(row, "driver")):
            return "a vacancy"
        if has_one_text and is_staff_list and self.sections.is_no_name(number, first_cell):
            return "a section heading"
        is_request = self.layout.table is schema.REQUESTS and "kind" not in self.layout.headings
        if is_request and has_one_text and not has_values(row):
            return "a section heading"
        return self._reason_from_status(number, row) or (
            self.duties.reason_from_summary(number, row, first_cell) if self.is_duties else ""
        )

    def _reason_from_status(self, number: int, row: list[str]) -> str:
        """The reason to skip a row whose status is refused or cancelled, else "".

        A status that is undecided raises a question. So does an unknown one, unless every row has
        it.
        """
        status = self.layout.cell(row, "status")
        flag = try_parse(cells.switch, status)
        if flag is False or vocabulary.is_one("refused", status):
            return f"its status is {status}"
        if not status and self.has_only_ticks:
            question = (
                "is not ticked in this row, so it may not be in force; keep such rows, or skip them"
            )
            heading = self.layout.headings[self.layout.column_index["status"]]
            self.classified.questions[number] = heading, question
        settled = flag or vocabulary.is_one("granted", status) or status in NO_VALUE
        if not settled and (vocabulary.is_one("undecided", status) or not self.has_one_status):
            self.classified.questions[number] = (
                status,
                "is a status that may not be in force; keep such rows, or skip them",
            )
        return ""
