"""Small pieces that every page uses. Users' text goes through these, and never into Markdown."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from roster_core.charts.style import Chart, Spec, spec_with_named_data
from roster_core.dashboard.session.state import workspace

MOST_LINES = 200
PAGE_IS_NEW = "page is new"
MEDIA_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "ics": "text/calendar",
    "turnus": "application/octet-stream",
    "txt": "text/plain",
    "zip": "application/zip",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

Value = TypeVar("Value")
# Functions that each draw a part of a page, by that part's title.
Views = Mapping[str, Callable[[], object]]


def literal(text: str) -> str:
    """Wrap a user's text in a code span, so that a label does not read it as Markdown."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    # Streamlit replaces its icon and emoji shortcodes even there.
    return f"{fence} {text.replace(':material', ':' + chr(0x2060) + 'material')} {fence}"


def headline(text: str) -> None:
    st.html(f'<p class="turnus-headline">{escape(text)}</p>')


def message(kind: str, title: str, lines: Iterable[object] = ()) -> None:
    """Show a box with a title and a list, as plain text. `kind` is error, warning or note."""
    texts = [str(line) for line in lines]
    if len(texts) > MOST_LINES:
        texts[MOST_LINES:] = [f"and {len(texts) - MOST_LINES:,} more"]
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    role = "status" if kind == "note" else "alert"
    body = f"<strong>{escape(title)}</strong>" + (f"<ul>{items}</ul>" if items else "")
    st.html(f'<div class="turnus-message turnus-{kind}" role="{role}">{body}</div>')


def chart(drawn: Chart | Spec, name: str, **selecting: Any) -> None:
    with st.container(key=f"chart-{name}"):
        st.vega_lite_chart(spec_with_named_data(drawn), width="stretch", **selecting)


def lazy_tabs(key: str, views: Views) -> None:
    """Draw a row of tabs, and fill only the one that is open."""
    tabs = st.tabs(list(views), key=f"tabs-{key}", on_change="rerun")
    for tab, draw in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def table(rows: Sequence[Sequence[object]], columns: Sequence[str]) -> None:
    """A sortable, searchable table. Headings go in as labels, so they may repeat."""
    keys = [f"c{n}" for n in range(len(columns))]
    frame = pd.DataFrame(rows, columns=keys)
    labels = {
        key: st.column_config.Column(name, width=_width(name, frame[key].tolist()))
        for key, name in zip(keys, columns, strict=True)
    }
    st.dataframe(frame, hide_index=True, column_config=labels, placeholder="")


def _width(heading: str, cells: list[object]) -> int:
    """A column's width in pixels. Without one, Streamlit keeps the previous table's widths."""
    return min(560, 24 + 8 * max(len(str(cell)) for cell in (heading, *cells)))


def download(label: str, name: str, make: Callable[[], bytes], key: str | None = None) -> None:
    """Draw a download button. `make` builds the file, and is called only on a click."""
    st.download_button(
        label,
        make,
        name,
        MEDIA_TYPES[name.rpartition(".")[2]],
        key=key,
        on_click="ignore",
        icon=":material/download:",
    )


def bound(
    name: str, shown: object, store: Callable[[Any], None], *variant: object, **default: object
) -> dict[str, Any]:
    """Keyword arguments that make a widget show the value `shown`, and pass changes to `store`.

    Values live in the workspace and not in widgets, so that page switches, links and drafts all
    agree. `name` and `variant` form the widget's key. `default` repeats `shown` as the widget's own
    argument, such as `index=2`. The browser needs that when it first draws the widget after a later
    run of the page, as happens during a solve.
    """
    key = "-".join(map(str, (name, *variant)))
    # The value is set only when needed, since setting it wipes what the visitor is typing. It is
    # needed after a page switch, when the browser treats the widget as a new one.
    fresh = key not in st.session_state or st.session_state.get(PAGE_IS_NEW)
    if fresh or st.session_state[key] != shown:
        st.session_state[key], default = shown, {}
    return {"key": key, "on_change": lambda: store(st.session_state[key]), **default}


def control(name: str, default: object) -> dict[str, Any]:
    """Keyword arguments that tie a widget to the workspace's control of this name."""
    current_workspace = workspace()
    shown = current_workspace.controls.get(name, default)
    return bound(name, shown, partial(current_workspace.set_control, name), value=shown)


def choose(
    label: str,
    name: str,
    options: Sequence[Value],
    show: Callable[[Value], str] = str,
    width: int = 320,
    default: Value | None = None,
) -> Value:
    """Draw a choice that the workspace remembers under `name`, and return the chosen option.

    It is a select box, because Streamlit does not read a select box's options as Markdown.
    """
    current_workspace = workspace()
    remembered = current_workspace.controls.get(name, default)
    shown = remembered if remembered in options else options[0]
    arguments = bound(
        name, shown, partial(current_workspace.set_control, name), index=options.index(shown)
    )
    chosen: Value = st.selectbox(label, options, format_func=show, width=width, **arguments)
    return chosen
