"""Recognising the rows of a list of duties that are titles, codes, steps or summaries."""

from statistics import mean

from roster_core.domain.formatting import DAY
from roster_core.files import cells, schema, vocabulary
from roster_core.files.reading.columns.column import try_parse
from roster_core.files.reading.layout.find_blocks import has_values
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.layout.find_titles import days_in_title
from roster_core.files.reading.rows.classified_rows import ClassifiedRows
from roster_core.files.text import is_total, unguard


class DutyRows:
    """Judges the rows of one list of duties. Its questions go to `classified`."""

    def __init__(self, layout: Layout, classified: ClassifiedRows) -> None:
        self.layout, self.classified = layout, classified
        # If every duty's name has a digit, a lone word such as LATES must be a section heading.
        data_rows = [
            row for row in layout.body.values() if sum(map(bool, row)) > 1 and has_values(row)
        ]
        first_cells = (next(filter(None, row)) for row in data_rows)
        self.names_have_digits = all(
            any(map(str.isdigit, text)) or is_total(text) or vocabulary.mentions("summary", text)
            for text in first_cells
        )

    def days_of_title(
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
            self.layout.cell(row, "duty")
            and any(
                self.layout.cell(row, name) for name in self.layout.column_index if name != "duty"
            )
            and len(filled) > 1
        ):
            return ""
        text = " ".join(dict.fromkeys(filter(None, row)))
        title = days_in_title(text, self.layout.german)
        seasonal = vocabulary.mentions("season", text) and not (
            title.endswith("Sun") or tuple(row) in self.layout.top_rows
        )
        if seasonal and answer is None and len(text.split()) < 7:
            question = (
                "may name other days or seasons; skip it if the duties under it run as those above"
            )
            self.classified.questions[number] = next(filter(None, row)), question
        return title if title != current_days or tuple(row) not in self.layout.top_rows else ""

    def reason_among_duties(self, row: list[str]) -> str:
        """The reason to skip a code for rest or leave, or a step of the duty above, else "".

        The steps of a duty change nothing if its own row has its start, end and working time.
        """
        name = self.layout.cell(row, "duty")
        if name:
            is_code = schema.REQUEST.read(name) in ("off", "leave", "unpaid", "sick")
            numbers = (
                self.layout.cell(row, target)
                for target in self.layout.column_index
                if target != "duty"
            )
            is_timed = any(digit in "123456789" for text in numbers for digit in text)
            return (
                "a code for a day without a duty"
                if is_code and not (is_timed or self.layout.is_written_by_turnus)
                else ""
            )
        above = next(reversed(self.classified.entries.values()), [])
        start, end = (
            try_parse(cells.time_of_day, self.layout.cell(above, side)) for side in ("start", "end")
        )
        if start is None or end is None or not self.layout.cell(above, "minutes"):
            return ""
        if any(self.layout.cell(row, target) for target in ("start", "end", "minutes")):
            return ""
        times = [try_parse(cells.time_of_day, text) for text in row if ":" in text]
        inside = (
            time is not None and (time - start) % DAY <= (end - start) % DAY for time in times
        )
        return "a step of the duty above" if times and all(inside) else ""

    def reason_from_summary(self, number: int, row: list[str], first_cell: str) -> str:
        """Return "a summary" if a row among the duties is their sum or average, else "".

        A label such as `Average` is not enough, since a duty may have that name. The row must also
        lack the clock times that others have, or match their sum or mean. Weaker signs raise a
        question.
        """
        name = self.layout.cell(row, "duty")
        if self.layout.is_written_by_turnus or unguard(first_cell) != first_cell:
            return ""
        if name and any(map(str.isdigit, name)) and not vocabulary.mentions("summary", first_cell):
            return ""
        labelled_summary = vocabulary.mentions("summary", first_cell) and not self.layout.cell(
            row, "scenario"
        )
        if name and not labelled_summary and not self.names_have_digits:
            return ""
        above = list(self.classified.entries.values())[-2000:]
        untimed = not self.layout.cell(row, "start") and any(
            self.layout.cell(earlier, "start") for earlier in above
        )
        hours = try_parse(cells.hours, self.layout.cell(row, "minutes"))
        hours_above = [
            value
            for earlier in above
            if (value := try_parse(cells.hours, self.layout.cell(earlier, "minutes")))
        ]
        is_sum_or_mean = (
            hours
            and len(hours_above) > 1
            and any(abs(hours / aggregate(hours_above) - 1) < 0.003 for aggregate in (sum, mean))
        )
        if (labelled_summary and (untimed or is_sum_or_mean)) or (
            not name and is_sum_or_mean and not self.layout.cell(row, "start")
        ):
            return "a summary"
        has_exact_heading = (
            self.layout.headings[self.layout.column_index.get("duty", 0)] == "duty"
            and not self.names_have_digits
        )
        if (labelled_summary and not has_exact_heading) or (is_sum_or_mean and untimed):
            self.classified.questions[number] = (
                first_cell,
                "may be a summary, and no duty; skip the row, or keep it",
            )
        return ""
