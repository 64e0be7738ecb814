"""What a host can set, and the resources that one server shares among its visitors."""

import os
from collections.abc import Mapping
from typing import Any

import streamlit as st

from roster_core.dashboard.jobs import JobQueue
from roster_core.files.sheets import MEGABYTE
from roster_core.store.database import Store, StoreError, default_url


def secrets() -> Mapping[str, Any]:
    """A secrets file that cannot be parsed raises, so that a typo never switches sign-in off."""
    return st.secrets if st.secrets.load_if_toml_exists() else {}


def setting(name: str, default: str = "") -> str:
    """From the environment, or else from the top level of Streamlit's secrets."""
    value = os.environ.get(name) or secrets().get(name, default)
    return ",".join(value) if isinstance(value, list) else str(value)


def most_seconds() -> int:
    return int(setting("TURNUS_MOST_SECONDS", "300"))


def store() -> Store:
    try:
        url = setting("TURNUS_DATABASE_URL") or default_url()
    except OSError as error:
        raise StoreError("This server has no folder that it can save to.") from error
    return _store(url, int(setting("TURNUS_STORE_MB", "2048")))


@st.cache_resource(show_spinner=False, max_entries=2)
def _store(url: str, megabytes: int) -> Store:
    return Store(url, megabytes * MEGABYTE)


@st.cache_resource(show_spinner=False)
def job_queue() -> JobQueue:
    return JobQueue(int(setting("TURNUS_WORKERS", "2")), int(setting("TURNUS_QUEUE", "30")))
