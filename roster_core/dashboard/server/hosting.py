"""What a host can set, and the resources that one server shares among its visitors."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import streamlit as st

from roster_core.depot.record.depot import Depot
from roster_core.files.reading.formats.sheets import MEGABYTE
from roster_core.runtime.host_settings import host_setting, read_secrets, remember_environment
from roster_core.runtime.jobs import JobQueue
from roster_core.store.database import Store, StoreError, default_url
from roster_core.store.depots.depots import DepotEntry, Depots, EditionEntry
from roster_core.store.editions import PlanEdition, unpack_edition
from roster_core.store.plans import Plans


class SecretsError(StoreError):
    """The secrets cannot be read, so the server knows neither whom to admit nor where to save."""


def secrets() -> Mapping[str, Any]:
    """The host's secrets as they are now.

    A file that cannot be read raises SecretsError, so that a slip never switches sign-in off.
    Turnus reads the files itself, because Streamlit stops watching one for good after a save that
    is not UTF-8. Only secrets that are mounted as a folder are left to Streamlit.
    """
    paths = [Path(name) for name in st.get_option("secrets.files")]
    try:
        if all(path.suffix == ".toml" for path in paths):
            return read_secrets(paths)
        return st.secrets.to_dict()
    except (OSError, ValueError) as error:
        if getattr(error, "error_id", "") == "no-secrets-found":
            return {}
        logging.getLogger(__name__).error("The secrets cannot be read: %s", error)
        raise SecretsError(
            "This server is closed, because its secrets.toml cannot be read. Its host must mend "
            "the file, and save it as UTF-8 with no byte-order mark. The log has the cause."
        ) from None


def protect_environment() -> None:
    """Keep Streamlit's copies of the secrets from passing for the host's environment."""
    already_copied: Mapping[str, Any] = {}
    # Only with these two options does Streamlit read the secrets before it imports app.py.
    cross_site = st.get_option("server.xsrfCookieSameSite").lower() == "none"
    if cross_site and not st.get_option("server.enableXsrfProtection"):
        with suppress(SecretsError):
            already_copied = secrets()
    remember_environment(leaving_out=already_copied)


def setting(name: str, default: str = "") -> str:
    """A host's setting, from the environment or else from the top level of the secrets."""
    return host_setting(name, secrets(), default)


def on_community_cloud() -> bool:
    """Whether the visitor comes through the proxy of Streamlit Community Cloud."""
    host = urlsplit(st.context.url or "").hostname or ""
    default = "yes" if host.endswith(".streamlit.app") else "no"
    return setting("TURNUS_COMMUNITY_CLOUD", default).lower() in ("yes", "true")


def most_seconds() -> int:
    """The longest time limit that a visitor may choose for a solve."""
    return int(setting("TURNUS_MOST_SECONDS", "300"))


def store() -> Store:
    """The database that the settings name. All visitors share its connections."""
    try:
        url = setting("TURNUS_DATABASE_URL") or default_url()
    except OSError as error:
        raise StoreError("This server has no folder that it can save to.") from error
    return _store(url, int(setting("TURNUS_STORE_MB", "2048")))


def plans() -> Plans:
    return Plans(store())


def depots() -> Depots:
    return Depots(store())


class SharedDepot(NamedTuple):
    depot: Depot
    newest_edition: EditionEntry


def shared_depot(entry: DepotEntry) -> SharedDepot:
    """The depot at the entry's edition or a later one. One cached copy serves every visitor."""
    return _open_depot(store(), entry.id, entry.edition)


@lru_cache(maxsize=8)
def _open_depot(database: Store, depot_id: str, _least_edition: int) -> SharedDepot:
    depot = Depots(database).open(depot_id)
    (newest,) = Depots(database).history(depot_id, depot.edition, depot.edition)
    return SharedDepot(depot, newest)


@lru_cache(maxsize=32)
def edition(plan: str, number: int) -> PlanEdition:
    """A published edition of a plan. It never changes, so one cached copy serves every visitor."""
    return unpack_edition(plans().edition(plan, number))


@st.cache_resource(show_spinner=False, max_entries=2)
def _store(url: str, megabytes: int) -> Store:
    return Store(url, megabytes * MEGABYTE)


@st.cache_resource(show_spinner=False)
def job_queue() -> JobQueue:
    return JobQueue(int(setting("TURNUS_WORKERS", "2")), int(setting("TURNUS_QUEUE", "30")))
