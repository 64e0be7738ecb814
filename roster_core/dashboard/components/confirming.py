"""Showing what a change to a depot would do, and asking the manager to confirm it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import streamlit as st

from roster_core.dashboard.components.reports import show_change_text
from roster_core.dashboard.components.widgets import literal, message
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.dashboard.session.pending import PendingChange
from roster_core.dashboard.session.state import session
from roster_core.depot.commands.matching import NEW_DRIVER, WhoIsThisError
from roster_core.depot.commands.undo import Undo
from roster_core.depot.planning.views import view_of, view_on
from roster_core.depot.preview import ChangedCell, Preview
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import DriverKey
from roster_core.domain.formatting import count, date_span, duration, long_date
from roster_core.domain.roster.changes import Change
from roster_core.domain.rules.compliance import Violation
from roster_core.files.writing.results import change_messages

_EDIT_WAITS = "an edit waits"


def changes_text(before: Depot, depot: Depot, cells: Sequence[ChangedCell]) -> str:
    """The cells that differ from `before`, ready to send.

    Each driver has one message, whatever the periods.
    """
    messages: dict[DriverKey, list[str]] = {}
    for period in depot.periods:
        cells_by_driver: dict[DriverKey, list[ChangedCell]] = {}
        for cell in cells:
            if period.overlaps(cell.date, cell.date):
                cells_by_driver.setdefault(cell.driver, []).append(cell)
        if not cells_by_driver:
            continue
        view = view_of(depot, period.first, period.last)
        for key, drivers_cells in cells_by_driver.items():
            name = view.names.get(key) or depot.person(key).name
            changes = tuple(_change_of(name, cell) for cell in drivers_cells)
            report = replace(view.checked.periods[0], changes=changes)
            absences = {(name, cell.date): _absence_in(before, cell) for cell in drivers_cells}
            text = change_messages(view.plan, report, absences)
            messages.setdefault(key, [name]).append(text.removeprefix(f"{name}\n").rstrip())
    blocks = ["\n".join(lines) for lines in sorted(messages.values())]
    return "\n\n".join(blocks or ["No changes."]) + "\n"


def _absence_in(depot: Depot, cell: ChangedCell) -> str:
    """Why the driver had no duty on that date, if they were away."""
    if cell.before or not depot.periods_between(cell.date, cell.date):
        return ""
    view = view_on(depot, cell.date)
    return view.calendar.absence((view.names.get(cell.driver, ""), view.day_of(cell.date)))


def _change_of(name: str, cell: ChangedCell) -> Change:
    before, after = (shift.name if shift else None for shift in (cell.before, cell.after))
    return Change(name, cell.date, before, after)


def show_preview(pending: PendingChange) -> None:
    """What the change would do, or why the depot refuses it."""
    if pending.is_overtaken:
        message("warning", "Someone else has changed the depot meanwhile. Look at this again.")
    if pending.refusal:
        message("error", "Nothing was changed.", pending.refusal.faults)
    if not (tried := pending.preview):
        return
    st.text("Nothing needs to change." if tried.changes_nothing else _sentence(tried.reason))
    if isinstance(tried.command, Undo):
        taken_back = tried.before.editions_from(tried.command.edition)[0]
        message("note", "This takes back:", [_sentence(taken_back.reason)])
    show_broken(tried.broken)
    if gaps := [f"{gap.duty} on {long_date(gap.date)}" for gap in tried.opened]:
        message("warning", f"{count(len(gaps), 'duty')} would be left open.", gaps)
    _show_shortfalls(tried)
    if pending.notes:
        message("note", "Notes", pending.notes)
    _show_cells(tried)


def _show_shortfalls(tried: Preview) -> None:
    lines = [
        f"{tried.after.name_of(driver)} would end {date_span(period.first, period.last)} "
        f"{duration(-balance)} under their fair share"
        for driver, period, balance in tried.shortfalls
    ]
    if lines:
        title = (
            "The published roster has no duties for these hours. After confirming, plan the period "
            "again or improve it. Or make the driver a spare, or give them a later first day."
        )
        message("warning", title, lines)


def show_broken(broken: Sequence[Violation]) -> None:
    if broken:
        message("error", f"{count(len(broken), 'rule')} would break.", broken)


def agrees_to_break(broken: Sequence[Violation], key: str) -> bool:
    """The second confirmation, if any rule would break. It holds for those very violations."""
    rules = "this rule" if len(broken) == 1 else "these rules"
    label = f"Break {rules} anyway"
    return not broken or st.checkbox(label, key=f"break-{key}-{hash(tuple(broken))}")


def confirm_button(pending: PendingChange, key: str, confirm: Callable[[], None]) -> bool:
    """Draw the button if the change can be made, and return whether it was pressed.

    `confirm` runs before the page is drawn again, so that it applies to the preview that was seen.
    """
    if not pending.preview or pending.preview.changes_nothing:
        return False
    is_agreed = agrees_to_break(pending.preview.broken, key)
    on_click = confirm if is_agreed else None
    return st.button("Confirm", key, type="primary", on_click=on_click, disabled=not is_agreed)


def _sentence(reason: str) -> str:
    return f"{reason[:1].upper()}{reason[1:]}."


def _show_cells(tried: Preview) -> None:
    """A period that comes or goes as a whole is named, and its cells are not listed."""
    old, new = ({(p.first, p.last) for p in side.periods} for side in (tried.before, tried.after))
    for first, last in sorted(old - new):
        message("warning", f"Drivers would lose the whole roster for {date_span(first, last)}.")
    kept = old & new
    if cells := [c for c in tried.cells if any(first <= c.date <= last for first, last in kept)]:
        show_change_text(changes_text(tried.before, tried.after, cells), 260)


def confirm_change(opened: OpenDepot) -> None:
    """Open the dialog for the command that waits, if there is one."""
    if opened.change:
        session().has_dialog_open = True
        dialog = st.dialog(
            "Before drivers see it", width="medium", on_dismiss=opened.discard_change
        )
        dialog(_ask_to_confirm)(opened, opened.change)


def _ask_to_confirm(opened: OpenDepot, pending: PendingChange) -> None:
    with st.container(key="proposal"):
        show_preview(pending)
    can_be_made = bool(pending.preview and not pending.preview.changes_nothing)
    with st.container(horizontal=True, vertical_alignment="center", key="confirm-row"):
        if confirm_button(pending, "confirm-change", pending.confirm):
            st.rerun()
        if st.button("Discard it" if can_be_made else "Close it", key="discard-change"):
            opened.discard_change()
            st.rerun()


def unsaved_edit(opened: OpenDepot) -> None:
    """Show an edit of the tables that the depot has not taken, above whichever page is open."""
    was_waiting = st.session_state.get(_EDIT_WAITS)
    st.session_state[_EDIT_WAITS] = opened.workspace.is_edited
    if not opened.workspace.is_edited:
        return
    if not was_waiting:
        # The tables lie so far down that whoever types in them cannot see the top of the page.
        st.toast(
            "Not saved yet. See the top of the page.", icon=":material/warning:", duration="long"
        )
    pending = opened.table_edit
    refusal = opened.unreadable or (pending.refusal if pending else None)
    with st.container(border=True, key="unsaved"):
        if isinstance(refusal, WhoIsThisError):
            message("warning", "Your change to the drivers is not saved yet.")
            if answers := ask_about_strangers(refusal, "edit"):
                opened.workspace.answer(answers)
                st.rerun()
        elif refusal:
            title = "Your change to the tables is not saved. Mend it, or discard it."
            message("error", title, refusal.faults)
        elif pending:
            message("warning", "Your change to the tables is not saved until you confirm it.")
            show_preview(pending)
        with st.container(horizontal=True, vertical_alignment="center"):
            if pending:
                confirm_button(pending, "confirm-edit", pending.confirm)
            st.button("Discard", on_click=opened.discard_table_edit)


def ask_about_strangers(error: WhoIsThisError, key: str) -> dict[int, str] | None:
    """The key of each row that fits no driver of the depot, once the manager has answered."""
    missing = {
        person.key: f"{person.name} ({person.staff_id})" if person.staff_id else person.name
        for person in error.missing
    }
    return ask_who(error.strangers, missing, key)


def ask_who(
    strangers: Mapping[int, str], missing: Mapping[str, str], key: str
) -> dict[int, str] | None:
    """Ask whether each stranger is one of the missing drivers, whose names are given by key.

    Once the button is pressed, returns that key or NEW_DRIVER by each stranger's place.
    """
    st.markdown("Some names are new, and some drivers are no longer listed. Say who is who.")
    labels = {**missing, NEW_DRIVER: "A new driver"}
    with st.container(horizontal=True):
        answers = {
            place: st.selectbox(
                f"Who is {literal(name)}?",
                labels,
                None,
                labels.__getitem__,
                f"who-{key}-{place}-{name}",
                placeholder="Choose",
                width=260,
            )
            for place, name in strangers.items()
        }
    given = {place: answer for place, answer in answers.items() if answer is not None}
    known = [answer for answer in given.values() if answer != NEW_DRIVER]
    if is_doubled := len(set(known)) < len(known):
        message("error", "Two names cannot be the same driver.")
    is_complete = len(given) == len(strangers)
    label = "That is who they are" if is_complete else "Take the rest as new drivers"
    if st.button(label, key=f"who-{key}", disabled=is_doubled):
        return dict.fromkeys(strangers, NEW_DRIVER) | given
    return None
