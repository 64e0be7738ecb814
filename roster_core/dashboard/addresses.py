"""The pages, by the file name that is also their address."""

from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from roster_core.files.examples import APP_FOLDER

PAGES = {
    "data_entry": ("Data entry", "edit_note"),
    "deterministic": ("Deterministic roster", "calendar_month"),
    "scenarios": ("Scenario rosters", "compare"),
    "stochastic": ("Stochastic roster", "tune"),
    "risk": ("Value and risk", "monitoring"),
    "rota": ("Rota", "autorenew"),
    "repair": ("Check and repair", "build"),
}
FRONT = ""
# The navigation, by what a manager does. The front page heads the first group.
GROUPS = {
    "Plan": ("data_entry",),
    "Make the roster": ("stochastic", "deterministic", "rota"),
    "Run the month": ("repair",),
    "Compare": ("scenarios", "risk"),
}


def page_path(name: str) -> Path:
    return APP_FOLDER / "pages" / f"{name}.py"


def path_of(name: str) -> str:
    return "/" + "/".join(filter(None, [st.get_option("server.baseUrlPath").strip("/"), name]))


def address_of(name: str, query: str = "") -> str:
    """The whole address, as the visitor reaches this server."""
    here = urlsplit(st.context.url or "")
    return here._replace(path=path_of(name), query=query, fragment="").geturl()
