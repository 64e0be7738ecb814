"""What the rows above a row of staff or of requests say about it: a title, or a driver's name."""

from roster_core.files import schema, vocabulary
from roster_core.files.reading.formats.sheets import cell_at
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.layout.find_titles import kind_in_titles
from roster_core.files.reading.rows.classified_rows import ClassifiedRows

_NAME_TARGETS = ("driver", "first_name", "last_name")


def _style_of(name: str) -> tuple[bool, bool]:
    return name.isupper(), " " in name


class Sections:
    """Follows the sections of one table from top to bottom. Its questions go to `classified`.

    `reason` says why the rows of the present section are no data. `kind` is its kind of request.
    """

    def __init__(self, layout: Layout, classified: ClassifiedRows) -> None:
        self.layout, self.classified = layout, classified
        self.reason = self.kind = ""
        self.name_above: dict[int, str] = {}
        full_rows = [row for row in layout.body.values() if len(set(filter(None, row))) > 1]
        self.has_full_rows = bool(full_rows)
        self.styles_of_names = {_style_of(self.layout.cell(row, "driver")) for row in full_rows}

    def follow(self, number: int, row: list[str]) -> None:
        """Note what a row says about those under it: their kind, or that they are no data.

        Notes, a key to the codes and a list of leavers end at the next title.
        """
        if self.layout.headings == self.layout.targets:
            return
        title, is_after_gap = next(filter(None, row)), number - 1 not in self.layout.sheet.rows
        is_staff = self.layout.table is schema.DRIVERS and self.classified.entries
        if is_staff and is_after_gap and vocabulary.mentions("footer", title):
            self.reason = "notes under the table"
        elif len(set(filter(None, row))) == 1:
            self._begin(title, is_after_gap)

    def _begin(self, title: str, is_after_gap: bool) -> None:
        if vocabulary.is_one("legend", title):
            self.reason = "a key to the codes"
        elif vocabulary.is_one("refused", title):
            self.reason = f"under the title {title}"
        elif is_after_gap or self.has_full_rows:
            self.reason = ""
        if self.layout.table is schema.REQUESTS:
            self.kind = kind_in_titles([title]) or self.kind

    def with_name_from_above(self, row: list[str]) -> list[str]:
        """Fill in a request's driver, who is often written only beside the first request."""
        places = [
            self.layout.column_index[name]
            for name in _NAME_TARGETS
            if name in self.layout.column_index
        ]
        if any(cell_at(row, index) for index in places) or not self.layout.cell(row, "date"):
            self.name_above = {index: cell_at(row, index) for index in places}
            return row
        width = max(len(row), len(self.layout.targets))
        return [self.name_above.get(index) or cell_at(row, index) for index in range(width)]

    def is_no_name(self, number: int, text: str) -> bool:
        """Whether a lone text in a list of staff is a sentence, or heads a group of drivers.

        Capitals or a single word raise a question, if no other name is written so.
        """
        if len(text.split()) > 6 or text.endswith(":") or text.startswith("*"):
            return True
        if self.has_full_rows and vocabulary.mentions("group", text):
            return True
        if self.has_full_rows and _style_of(text) not in self.styles_of_names:
            question = "may be a heading, and no driver; skip the row, or keep it"
            self.classified.questions[number] = text, question
        return False
