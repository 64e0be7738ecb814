"""The pages, by the file name that is also their address."""

from pathlib import Path

from roster_core.files.examples import APP_FOLDER

PAGES = {
    "data_entry": ("Data entry", "edit_note"),
    "deterministic": ("Deterministic roster", "calendar_month"),
    "scenarios": ("Scenario rosters", "compare"),
    "stochastic": ("Stochastic roster", "tune"),
    "risk": ("Value and risk", "monitoring"),
    "repair": ("Check and repair", "build"),
}
FRONT = ""


def page_path(name: str) -> Path:
    return APP_FOLDER / "pages" / f"{name}.py"
