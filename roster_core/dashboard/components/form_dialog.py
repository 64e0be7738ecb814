"""A small form in a dialog, which previews its change and ends with the button that makes it.

A dialog is redrawn without the page behind it, and works on the depot as that page last saw it.
If a colleague's edition has come first, saving finds out, and the manager is asked again.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from roster_core.dashboard.components.confirming import confirm_button, show_preview
from roster_core.dashboard.components.widgets import PAGE_IS_NEW, literal, message
from roster_core.dashboard.session.open_depot import OpenDepot, open_depot
from roster_core.dashboard.session.pending import PendingChange
from roster_core.dashboard.session.state import memo, session
from roster_core.depot.commands.base import Command
from roster_core.depot.preview import Preview, preview
from roster_core.domain.errors import InputError
from roster_core.store.errors import StoreError

OPEN_FORM = "open form"


@dataclass
class Form:
    """`title` is plain text. `state` holds what the form remembers until it is closed."""

    title: str
    draw: Callable[[], None]
    state: dict[Any, Any] = field(default_factory=dict)


def open_form(title: str, draw: Callable[[], None]) -> None:
    st.session_state[OPEN_FORM] = Form(title, draw)


def close_form() -> None:
    st.session_state.pop(OPEN_FORM, None)


def form_state() -> dict[Any, Any]:
    form: Form = st.session_state[OPEN_FORM]
    return form.state


def show_form() -> None:
    """Draw the form that is open. It gives way to another page, and to a change that waits."""
    opened = open_depot()
    if st.session_state.get(PAGE_IS_NEW) or (opened and opened.change):
        close_form()
    if form := st.session_state.get(OPEN_FORM):
        session().has_dialog_open = True
        st.dialog(literal(form.title), width="medium", on_dismiss=close_form)(_draw)()


def _draw() -> None:
    # Confirming closes the form, and the whole page must then run to save the change.
    if not (form := st.session_state.get(OPEN_FORM)):
        st.rerun()
    try:
        form.draw()
    except InputError as error:
        message("error", "This cannot be done.", error.faults)
    except StoreError as error:
        message("error", "The depot could not be read. Nothing was changed.", [error])


def preview_of(opened: OpenDepot, command: Command) -> Preview:
    """Raises InputError if the depot refuses the command."""
    key = "preview", opened.edition, repr(command)
    return memo(key, lambda: preview(opened.depot, command))


def preview_and_confirm(opened: OpenDepot, command: Command) -> None:
    """Show what the command would do, and save it as an edition once the manager confirms."""
    pending = PendingChange(command, preview=preview_of(opened, command))
    with st.container(key="proposal"):
        show_preview(pending)

    def confirm() -> None:
        pending.confirm()
        opened.change, opened.question = pending, None
        close_form()

    with st.container(horizontal=True, vertical_alignment="center", key="confirm-row"):
        confirm_button(pending, "confirm-form", confirm)
