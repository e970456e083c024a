import os
import warnings
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect

from tests.browser.driver import Visitor, chromium, serve

expect.set_options(timeout=30_000)

# Stops any look-up or connection beyond this machine before it is made, in the server and in its workers.
WATCHDOG = """
import os, sys

def watch(event, args):
    if event in ("socket.connect", "socket.sendto"):
        host = args[1][0] if isinstance(args[1], tuple) else None
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = args[0]
    else:
        return
    if host not in (None, "127.0.0.1", "localhost", "::1"):
        with open(os.environ["OUTSIDE_LOG"], "a") as log:
            print(event, host, file=log)
        raise OSError("no request may leave this machine")

sys.addaudithook(watch)
with open(os.environ["OUTSIDE_LOG"] + ".watched", "a") as log:
    print(os.getpid(), file=log)
"""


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
def watched(browser, tmp_path_factory):
    """The shared server's address, under /wearplan; its process; and the log of what it tried to reach."""
    folder = tmp_path_factory.mktemp("watchdog")
    (folder / "sitecustomize.py").write_text(WATCHDOG)
    (log := folder / "outside.log").touch()
    watching = {**os.environ, "PYTHONPATH": str(folder), "OUTSIDE_LOG": str(log)}
    with serve(base="/wearplan", env=watching) as (url, process):
        assert str(process.pid) in Path(f"{log}.watched").read_text().split()
        yield url, psutil.Process(process.pid), log
    assert log.read_text() == ""


@pytest.fixture(scope="session")
def server(watched):
    return watched[0]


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
