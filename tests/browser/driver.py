"""Serves the dashboard and drives it in Chromium."""

import contextlib
import io
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pandas as pd
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import sync_playwright
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from core.sharing.link import unpack
from tests.support import ROOT

PATIENCE = 120
INTRANET_HOST = "intranet.test"
"""Our own 127.0.0.1, as the browser sees a plain-http server on an intranet. No other name resolves."""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_healthy(url, process):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), opener.open(f"{url}/_stcore/health", timeout=2):
            return
        time.sleep(0.1)
    raise RuntimeError(f"Nothing answers at {url}")


@contextlib.contextmanager
def running(command, **options):
    process = subprocess.Popen(command, **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


@contextlib.contextmanager
def serve(*flags, command=None, base="", cwd=ROOT, env=None):
    """Yield a fresh server's address and process. A traceback in its log is an error."""
    port = free_port()
    command = command or [sys.executable, "-m", "streamlit", "run", ROOT / "app.py"]
    flags = [*flags, f"--server.port={port}", "--server.headless=true", f"--server.baseUrlPath={base}"]
    with tempfile.NamedTemporaryFile() as log, tempfile.TemporaryDirectory() as links:
        # Outside pytest too, no short link may land in the user's data folder.
        env = {"WEARPLAN_LINKS": f"{links}/links.sqlite", **(os.environ if env is None else env)}
        try:
            with running([*command, *flags], cwd=cwd, env=env, stdout=log, stderr=log) as process:
                url = f"http://127.0.0.1:{port}{base}"
                wait_until_healthy(url, process)
                yield url, process
        finally:
            text = Path(log.name).read_text()
            if "Traceback" in text:
                raise AssertionError(text[text.index("Traceback") :][:6000])


@contextlib.contextmanager
def chromium():
    """The system's Chromium, or else Playwright's own."""
    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
        rules = f"MAP {INTRANET_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(
            executable_path=path, args=["--no-proxy-server", f"--host-resolver-rules={rules}"]
        )
        try:
            yield browser
        finally:
            browser.close()


class Visitor:
    """One person's browser, with nothing shared with another's."""

    def __init__(self, browser, width=1300, height=1100, scheme="light", **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=scheme, **options)
        self.context.set_default_timeout(PATIENCE * 250)
        self.page = self.context.new_page()
        self.requests, self.runs = [], 0
        self.context.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", self._listen)

    def _listen(self, websocket):
        # The page's own "running" flag misses fast runs, so the server's finish messages are counted.
        def count(frame):
            message = ForwardMsg.FromString(frame)
            if message.WhichOneof("type") == "script_finished":
                self.runs += message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN

        self.requests.append(websocket.url)
        websocket.on("framereceived", count)

    @contextlib.contextmanager
    def rerun(self):
        """Wait for the run that the actions in the block cause."""
        before, deadline = self.runs, time.monotonic() + PATIENCE
        yield
        while self.runs == before:
            assert time.monotonic() < deadline, "No run finished"
            self.page.wait_for_timeout(30)
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        self.page.wait_for_function(
            """() => document.querySelector('[data-test-script-state=notRunning]')
               && ![...document.querySelectorAll('[data-stale=true], [data-testid=stSkeleton]')]
                     .some(element => element.checkVisibility())""",
            timeout=PATIENCE * 1000,
        )

    def open(self, url):
        with self.rerun():
            self.page.goto(url)
        return self

    def hosts(self):
        """All that this browser has asked anything of."""
        return {url.split("/")[2] for url in self.requests if url.startswith(("http", "ws"))}

    def follow_own_link(self):
        """Copy the link and open it as a new session, which must show the same. Returns its scenario."""
        link, shown = self.copy_link(), (self.answer(), self.figures())
        self.open(link)
        assert (self.answer(), self.figures()) == shown
        return unpack(parse_qs(urlsplit(link).query)["s"][0])

    def click(self, name, role="button"):
        """Click something that reruns the page."""
        with self.rerun():
            self.page.get_by_role(role, name=name).first.click()

    def field(self, key):
        return self.page.locator(f".st-key-{key} input")

    def enter(self, key, value):
        self.field(key).fill(str(value))
        with self.rerun():
            self.field(key).press("Enter")

    def answer(self):
        return self.page.locator(".st-key-answer").inner_text().replace("\u2060", "")

    def figures(self):
        """The headline figures as shown, by label."""
        cards = self.page.get_by_test_id("stMetric")
        cards.first.wait_for()
        texts = [cards.get_by_test_id(part).all_inner_texts() for part in ("stMetricLabel", "stMetricValue")]
        return {label.strip(): value.strip() for label, value in zip(*texts, strict=True)}

    def open_tables(self, tab=None):
        summary = self.page.locator("summary", has_text="Your data")
        if not summary.evaluate("summary => summary.parentElement.open"):
            with self.rerun():
                summary.click()
            self.page.wait_for_timeout(600)
        if tab:
            self.open_tab(tab)

    def open_tab(self, name):
        tab = self.page.get_by_role("tab", name=name, exact=True).last
        if tab.get_attribute("aria-selected") != "true":
            with self.rerun():
                tab.click()

    def what_if(self, name):
        """Pick one of the page's curves, or a tool."""
        self.open_tab("What if")
        pill = self.page.locator(".st-key-what-if").get_by_role("radio", name=name, exact=True).first
        if not pill.is_checked():
            with self.rerun():
                pill.click()

    def choose_example(self, words):
        """The first whose title has these words."""
        self.page.get_by_role("combobox", name="Example").click()
        with self.rerun():
            self.page.get_by_role("option").filter(has_text=words).first.click()

    def edit_cell(self, table, row, column, value):
        """`table` is such as "schedule-components". The grid is a canvas, so the cell is reached by keyboard."""
        grid = self.page.locator(f"[class*='st-key-{table}-grid'] .dvn-scroller")
        box = self.page.locator("#portal input, #portal textarea")
        for _ in range(4):  # A busy machine can miss a click or a key.
            grid.scroll_into_view_if_needed()
            grid.click(position={"x": 70, "y": 52})
            self.page.wait_for_timeout(300)
            closing = ["Escape"] if box.count() else []
            for key in [*closing, "Control+Home", *["ArrowDown"] * row, *["ArrowRight"] * column, "Enter"]:
                self.page.keyboard.press(key)
                self.page.wait_for_timeout(120)
            with contextlib.suppress(PlaywrightTimeout):
                box.wait_for(timeout=3000)
                break
        box.fill(str(value))
        self.page.wait_for_timeout(200)
        with self.rerun():
            box.press("Enter")

    def copy_link(self):
        """Press the button, and read the clipboard by pasting, which works on plain http too."""
        self.page.get_by_role("button", name="Copy link").click()
        self.page.get_by_role("button", name="Copied").wait_for()
        self.page.evaluate("document.body.append(Object.assign(document.createElement('textarea'), {id: 'pad'}))")
        self.page.locator("#pad").focus()
        self.page.keyboard.press("Control+V")
        return self.page.locator("#pad").evaluate("pad => (pad.remove(), pad.value)")

    def download(self, name, menu=None):
        """Opening and closing the menu "Download" both rerun the page."""
        settled = self.rerun if menu == "Download" else contextlib.nullcontext
        if menu:
            with settled():
                self.page.get_by_test_id("stPopoverButton").filter(has_text=menu).first.click()
        with self.page.expect_download() as download:
            self.page.get_by_role("button").filter(has=self.page.get_by_text(name, exact=True)).last.click()
        if menu:
            with settled():
                self.page.keyboard.press("Escape")
        return Path(download.value.path()).read_bytes()

    def csv(self, name):
        return pd.read_csv(io.BytesIO(self.download(name, menu="Download")), encoding="utf-8-sig")

    def screenshot(self, path):
        """The whole page. Streamlit scrolls inside the window, so the window is made as tall as the content."""
        size = self.page.viewport_size
        height = self.page.get_by_test_id("stMainBlockContainer").evaluate("block => block.scrollHeight")
        self.page.set_viewport_size({**size, "height": max(height, size["height"])})
        self.page.wait_for_timeout(1500)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
