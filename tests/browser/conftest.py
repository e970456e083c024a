import os
import warnings

import pytest
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect

from tests.browser.driver import Visitor, chromium, serve

expect.set_options(timeout=30_000)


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
        remote = [url for url in visitor.requests if url.startswith(("http", "ws"))]
        assert {url.split("/")[2] for url in remote} == {host}
