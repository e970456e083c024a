"""On an intranet: behind nginx with a sign-in, and with no request to the outside."""

import base64
import contextlib
import os
import shutil
import signal
import socket
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from core.base.validation import change
from core.registry import MODEL_NAMES
from core.sharing.files import read_scenario
from core.sharing.link import MOST_LENGTH, SAFE_LENGTH, make_link
from tests.browser.driver import INTRANET_HOST, PATIENCE, free_port, running, wait_until_healthy
from tests.support import ROOT, case


@contextlib.contextmanager
def nginx(upstream):
    """Debian's nginx on loopback, with the very settings that the docs give as its second host. Also its logs."""
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    if not program:
        assert not os.environ.get("CI"), "CI needs nginx"
        pytest.skip("nginx is not installed")
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "users").write_text("manager:{PLAIN}test-only\n")
        site = (ROOT / "docs" / "nginx.conf").read_text()
        for theirs, ours in {
            "127.0.0.1:8501": upstream.split("/")[2],
            "/etc/nginx/wearplan.htpasswd": f"{folder}/users",
            "listen 80": f"listen 127.0.0.1:{port}",
            "wearplan.example.com": INTRANET_HOST,
        }.items():
            assert theirs in site
            site = site.replace(theirs, ours)
        temporary = "".join(
            f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        log = Path(folder, "log")
        Path(folder, "nginx.conf").write_text(
            f"daemon off; pid {folder}/pid; error_log {log}; events {{}} http {{ {temporary} access_log {log};"
            f"server {{ listen 127.0.0.1:{port} default_server; return 200; }}\n{site} }}"
        )
        with running([program, "-c", f"{folder}/nginx.conf", "-e", "stderr"]) as process:
            wait_until_healthy(f"http://127.0.0.1:{port}", process)
            yield f"http://{INTRANET_HOST}:{port}/wearplan", log


def status_in_packets(url, password="test-only"):
    """Ask for a page as a real network delivers it. On loopback a request would arrive whole."""
    link, login = urlsplit(url), base64.b64encode(f"manager:{password}".encode()).decode()
    request = f"GET {link.path}?{link.query} HTTP/1.1\r\nHost: {link.netloc}\r\nAuthorization: Basic {login}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", link.port), timeout=PATIENCE) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for start in range(0, len(request), 1_460):
            connection.sendall(request[start : start + 1_460].encode())
            time.sleep(0.005)
        return int(connection.recv(100).split()[1])


def test_the_longest_link_opens_when_it_comes_in_packets(server):
    assert status_in_packets(f"{server}/spares?s={'A' * MOST_LENGTH}") == 200


def test_nginx_passes_the_longest_link_and_logs_none_of_it(server):
    link = f"spares?s={'A' * MOST_LENGTH}"
    with nginx(server) as (front, log):
        assert status_in_packets(f"{front}/{link}") == 200
        assert status_in_packets(f"{front}/{link}", "mistyped") == 401
        assert "health" in log.read_text()
        assert "AAAA" not in log.read_text()


def test_it_listens_on_this_machine_only(watched):
    listening = [link.laddr.ip for link in watched[1].net_connections() if link.status == psutil.CONN_LISTEN]
    assert listening == ["127.0.0.1"]


def test_neither_browser_nor_server_asks_anything_of_the_outside(watched, manager):
    url, _, log = watched
    manager.open(f"{url}/")
    for title in [*map(str.capitalize, MODEL_NAMES), "Fit your data"]:
        with manager.rerun():
            manager.page.get_by_test_id("stTopNavLink").filter(has_text=title).click()
        expect(manager.page).to_have_title(f"{title} · Wearplan")
    # Left alone, Streamlit would ask a public service for its own address before turning this origin away.
    with pytest.raises(InvalidStatus):
        connect(f"{url.replace('http', 'ws')}/_stcore/stream", origin=f"http://{INTRANET_HOST}", proxy=None)
    assert manager.hosts() == {url.split("/")[2]}
    assert log.read_text() == ""


def test_links_uploads_and_downloads_work_behind_nginx(server, visit):
    example = case("spares-storeroom-500")
    scenario = change(example, parts=example.to_data()["parts"][:400], budget=None, warehouse_capacity=None)
    with nginx(server) as (front, _):
        visitor = visit(f"{front}/", http_credentials={"username": "manager", "password": "test-only"})
        upload = {"name": "saved.json", "mimeType": "application/json", "buffer": scenario.to_json().encode()}
        with visitor.rerun():
            visitor.page.locator("input[type=file]").set_input_files(upload)
        assert not visitor.page.evaluate("isSecureContext")
        link, figures = visitor.copy_link(), visitor.figures()
        assert link.startswith(f"{front}/spares?k=")
        assert visitor.page.url == make_link(scenario, front)
        assert len(visitor.page.url) > SAFE_LENGTH
        assert read_scenario(visitor.download("Save scenario", menu="Save or open")) == scenario
        assert visitor.open(visitor.page.url).figures() == figures
        assert visitor.open(link).figures() == figures


def test_a_dead_worker_gives_one_message_and_the_next_solve_works(watched, manager):
    url, server, _ = watched
    manager.page.goto(make_link(change(case("schedule-line-200x60"), effort="thorough"), url))
    expect(manager.page.get_by_text("Best so far")).to_be_visible(timeout=PATIENCE * 1000)
    for starter in server.children():
        for worker in starter.children():
            with contextlib.suppress(psutil.Error):
                worker.send_signal(signal.SIGKILL)
    expect(manager.page.get_by_text("stopped before it ended")).to_have_count(1)
    expect(manager.field("schedule-periods")).to_have_value("60")
    manager.page.get_by_role("button", name="Try again").click()
    expect(manager.page.get_by_text("stopped before it ended")).to_have_count(0)
    manager.enter("schedule-periods", 2)
    assert "Uptime" in manager.figures()
