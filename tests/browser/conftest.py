import os
import warnings

import pytest
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect

from tests.browser.driver import Visitor, chromium, serve

expect.set_options(timeout=30_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a server run in one process, so that it is started once."""
    for item in items:
        if {"server", "watched"} & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group("served"))


@pytest.fixture(scope="session")
def browser():
    started = False
    try:
        with chromium() as launched:
            started = True
            yield launched
    except PlaywrightError:
        if started or os.environ.get("CI"):
            raise
        message = "BROWSER TESTS SKIPPED: no Chromium. Install it, or run .venv/bin/playwright install chromium"
        warnings.warn(message, stacklevel=1)
        pytest.skip(message)


@pytest.fixture(scope="session")
def server(browser):
    with serve() as (url, _):
        yield url


@pytest.fixture(scope="session")
def kept_tab(browser):
    return Visitor(browser)


@pytest.fixture
def manager(kept_tab, server):
    """For the shared server. Each address that it opens is a new session, in half the time that a new tab takes."""
    yield kept_tab
    assert kept_tab.hosts() == {server.split("/")[2]}


@pytest.fixture
def visit(browser):
    """Open an address as a new visitor. No visitor may ask anything of another server."""
    visitors = []

    def open_page(url, **options):
        visitors.append((Visitor(browser, **options), url.split("/")[2]))
        return visitors[-1][0].open(url)

    yield open_page
    for visitor, host in visitors:
        visitor.context.close()
        assert visitor.hosts() == {host}
