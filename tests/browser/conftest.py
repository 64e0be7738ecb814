import pytest

from tests.conftest import require
from tests.support.browsing import CHROMIUM, chromium, new_visitor, settle
from tests.support.servers import turnus


@pytest.fixture(scope="session")
def browser():
    require(CHROMIUM, "Chromium")
    # No page lives long enough to repay optimising its scripts.
    with chromium("--js-flags=--max-opt=1") as launched:
        yield launched


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with turnus(tmp_path_factory.mktemp("server")) as started:
        yield started
    assert "Traceback" not in started.log.read_text()


@pytest.fixture
def visit(browser):
    """Open an address in a new browser profile."""
    yield lambda url: new_visitor(browser, url)
    for context in browser.contexts:
        context.close()


@pytest.fixture
def page(server, visit):
    opened = visit(server.url)
    settle(opened)
    return opened
