"""Starting the dashboard."""

import os
import runpy
import sys
from collections.abc import Sequence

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
