"""The uploader, and beside it a box for cells that were copied from a spreadsheet."""

from dataclasses import dataclass, field
from itertools import count
from typing import Literal

import streamlit as st

from roster_core.dashboard.components.widgets import literal
from roster_core.files.reading.formats.files import File, Pasted
from roster_core.files.text import clean

Kind = Literal["plan", "roster", "actual", "history"]


@dataclass
class _Pastes:
    """The cells pasted since the uploader got its present `key`, under `Pasted 1` and so on."""

    key: str
    sheets: dict[str, Pasted] = field(default_factory=dict)

    def remove(self, number: str) -> None:
        self.sheets.pop(number, None)


def ask_for_files(kind: Kind, label: str, key: str = "", several: bool = False) -> list[File]:
    """Return the uploaded files, and then the pasted sheets. A new `key` empties both."""
    uploaded = st.file_uploader(label, accept_multiple_files=several, key=f"upload-{kind}-{key}")
    as_list = uploaded if isinstance(uploaded, list) else [uploaded] if uploaded else []
    # A corrected file takes the place of its namesake.
    files = {file.name: File(file.name, file.getvalue()) for file in as_list}
    pastes: _Pastes | None = st.session_state.get(f"pastes-{kind}")
    if pastes is None or pastes.key != key:
        pastes = st.session_state[f"pastes-{kind}"] = _Pastes(key)
    _paste_box(kind, pastes)
    if not (files or pastes.sheets):
        st.session_state.pop(f"review-{kind}", None)
    return [*files.values(), *pastes.sheets.values()]


def is_under_review(kind: Kind) -> bool:
    return f"review-{kind}" in st.session_state


def forget_pasted(kind: Kind) -> None:
    st.session_state.pop(f"pastes-{kind}", None)


def _paste_box(kind: Kind, pastes: _Pastes) -> None:
    cells_key, name_key, box_key = (f"paste-{part}-{kind}" for part in ("cells", "name", "box"))

    def add() -> None:
        if not (text := st.session_state[cells_key]).strip():
            return
        numbered = (f"Pasted {number}" for number in count(1))
        number = next(candidate for candidate in numbered if candidate not in pastes.sheets)
        title = clean(st.session_state.get(name_key, ""))
        name = f"{number}: {title}" if title else number
        pastes.sheets[number] = Pasted(name, text.encode(errors="replace"))
        st.session_state[box_key] = False

    with st.container(horizontal=True, gap="xsmall"):
        box = st.popover(
            "Paste more cells" if pastes.sheets else "Or paste cells",
            icon=":material/content_paste:",
            key=box_key,
            on_change="rerun",
        )
        for number, pasted in pastes.sheets.items():
            st.button(
                f"Remove {literal(pasted.name)}",
                f"remove-{kind}-{number}",
                on_click=pastes.remove,
                args=(number,),
                icon=":material/close:",
            )
    with box, st.form(f"paste-{kind}", clear_on_submit=True, border=False, width=480):
        label = "Copy cells from your spreadsheet, with their headings, and paste them here"
        st.text_area(label, key=cells_key, height=160)
        if kind == "plan":
            st.text_input(
                "What they are, if you like",
                key=name_key,
                placeholder="Such as Drivers, Leave or Saturday",
            )
        st.form_submit_button("Read these cells", on_click=add)
