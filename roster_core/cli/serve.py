"""What a host runs."""

import os
import runpy
import sys
from argparse import Namespace
from collections.abc import Sequence

from roster_core.cli.terminal import say
from roster_core.domain.errors import InputError
from roster_core.files.examples import APP_FOLDER


def serve(options: Sequence[str]) -> int:
    """Run Streamlit, on the local machine only unless it is given an address."""
    told = "STREAMLIT_SERVER_ADDRESS" in os.environ or any(
        option.startswith("--server.address") for option in options
    )
    local = [] if told else ["--server.address", "127.0.0.1"]
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *local, *options]
    runpy.run_module("streamlit", run_name="__main__")
    return 0


def list_plans(_: Namespace) -> int:
    """For the host, when a manager has lost a link."""
    from roster_core.store.database import Store, StoreError, default_url
    from roster_core.store.plans import Plans

    try:
        found = Plans(Store(os.environ.get("TURNUS_DATABASE_URL") or default_url())).listed()
    except (StoreError, OSError) as error:
        raise InputError(str(error)) from error
    lines = [f"/?plan={each.id}  {each.name} ({each.dates})" for each in found]
    say(*lines or ["The database in TURNUS_DATABASE_URL, or the default one, has no named plans."])
    return 0
