"""What the rows under a table's headings turned out to be."""

from collections import defaultdict
from dataclasses import dataclass, field

# Rows that are skipped for these reasons were not understood, so the account still judges them.
UNREAD = frozenset(
    [
        "above the headings",
        "nothing in the columns read",
        "a section heading",
        "a key to the codes",
        "notes under the table",
        "a page's head or foot",
    ]
)


@dataclass
class ClassifiedRows:
    """The rows of one table, classified. Rows are known by their number in the file.

    entries    the data rows
    days       for each data row, the weekdays that a title above it names
    kinds      for each request under a title such as `Sick leave`, that kind
    skipped    the rows that are left out, under the reason that the manager is shown
    questions  for each doubtful row, the cell that raised the doubt and the question
    """

    entries: dict[int, list[str]] = field(default_factory=dict)
    days: dict[int, str] = field(default_factory=dict)
    kinds: dict[int, str] = field(default_factory=dict)
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    questions: dict[int, tuple[str, str]] = field(default_factory=dict)
