"""Everything that has been gathered from an upload so far."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from roster_core.domain.errors import Fault
from roster_core.domain.plan.driver_names import plain_name
from roster_core.domain.plan.rows import Driver
from roster_core.files.reading.account.ledger import Ledger
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.tables import Row, Tables


class RosterCell(NamedTuple):
    """One cell of a grid as it was read, at a row and a column of `sheet`.

    `written_name` and `code` are as the file has them. `duty` is empty for rest or an absence.
    """

    sheet: Sheet
    row: int
    column: int
    written_name: str
    driver: str
    date: date
    code: str
    duty: str


@dataclass
class Extract:
    """What the code for each shape hands on.

    tables  the rows of each table, still as text
    places  for each of those rows, its sheet's label and its row number, for faults
    notes   what was skipped, renamed or assumed
    faults  what is wrong, including the questions that the manager must answer
    ledger  what was done with the cells of the sheets

    `sheets` has the sheet behind each label in `places`. `roster_cells` are the cells of the grids.
    """

    tables: Tables = field(default_factory=lambda: defaultdict(list))
    places: dict[str, list[tuple[str, int]]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    sheets: dict[str, Sheet] = field(default_factory=dict)
    roster_cells: list[RosterCell] = field(default_factory=list)

    def add(self, table: str, row: Row, label: str, number: int) -> None:
        """Add a row to a table. A fault in it will be reported under `label` and `number`."""
        self.tables[table].append(row)
        self.places[table].append((label, number))

    def names_by_id(self) -> dict[str, str]:
        """The plain name of each driver so far who has an id."""
        drivers = (
            Driver(row.get("driver", ""), id=row.get("id", "")) for row in self.tables["drivers"]
        )
        return {driver.id: plain_name(driver) for driver in drivers if driver.id}

    def merge(self, trial: "Extract") -> None:
        """Take over the notes, faults and ledger of a trial reading that was chosen."""
        self.notes += trial.notes
        self.faults += trial.faults
        self.sheets |= trial.sheets
        self.roster_cells += trial.roster_cells
        self.ledger.merge(trial.ledger)
