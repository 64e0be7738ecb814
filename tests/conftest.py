import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from roster_core.solving.search.loading import load_kernel
from tests.support.servers import ROOT, postgres_on

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled_search():
    """So that no test's time limit goes on compiling."""
    load_kernel()


def require(tool, name):
    """Skip where a tool is missing, but never in CI."""
    if not tool:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return tool


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "depots").is_dir():
        pytest.skip("operators' duties have no licence, and are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def postgres():
    installed = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), shutil.which("initdb")]
    with postgres_on(Path(require(installed[0], "PostgreSQL")).parent) as server:
        yield server
