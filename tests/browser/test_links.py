"""Short links from the click to a restart, and the links that earlier releases made."""

import os
import sqlite3
from contextlib import closing
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from playwright.sync_api import expect

from core.base.validation import change
from core.plant.register import read_register
from core.registry import model_named
from core.sharing.files import load_scenario, read_scenario
from core.sharing.link import link_query, make_link, query_text
from core.sharing.short_links import key_of, store, store_path
from pages.ui.markup import md
from tests.browser.driver import INTRANET_HOST, serve
from tests.pages.support import plain
from tests.support import ROOT, case


def stored():
    if not store_path().exists():
        return set()
    with closing(sqlite3.connect(store_path())) as database:
        return {key for (key,) in database.execute("SELECT key FROM links")}


def on_the_intranet(url):
    return url.replace("127.0.0.1", INTRANET_HOST)


def test_a_storerooms_link_is_short_and_opens_on_a_server_started_later(server, visit):
    storeroom = change(case("spares-storeroom-500"), name="Main store")
    baseline = change(storeroom, name="Last year")
    before = stored()
    visitor = visit(make_link(storeroom, on_the_intranet(server), baseline))
    assert visitor.page.evaluate("navigator.clipboard") is None
    assert stored() == before
    link, figures = visitor.copy_link(), visitor.figures()
    assert len(link) < 120
    assert stored() - before == {key_of(query_text(link_query(storeroom, baseline)))}

    with serve(base="/wearplan") as (other, _):
        visitor = visit(link.replace(on_the_intranet(server), other))
        assert visitor.figures() == figures
        expect(visitor.page.get_by_role("button", name="Go back to the baseline")).to_be_visible()
        assert read_scenario(visitor.download("Save scenario", menu="Save or open")) == storeroom
        assert visitor.page.url.endswith(f"?{urlsplit(link).query}")
        visitor.page.get_by_role("button", name="Copy link").click()
        expect(visitor.page.get_by_text("works on this server only")).to_be_visible()


def test_a_registers_link_is_short_too(server, manager):
    register = read_register((ROOT / "tests" / "frozen" / "register-v1" / "register.json").read_bytes())
    manager.open(make_link(register := change(register, name="Our plant"), server))
    link, answer = manager.copy_link(), manager.answer()
    assert link.startswith(f"{server}/plant?k=")
    assert manager.open(link).answer() == answer
    assert read_register(manager.download("Save register", menu="Save or open")) == register


def test_a_store_that_takes_nothing_gives_the_long_link(server, manager):
    storeroom = case("spares-storeroom-500")
    link = make_link(change(storeroom, parts=storeroom.to_data()["parts"][:100], plan=None), server)
    assert len(link) > 2_000
    manager.open(link)
    store({"s": "so that there is a file"})
    with store_path().open("r+b", buffering=0) as file:
        # This byte makes SQLite treat the file as read-only, even for root.
        os.pwrite(file.fileno(), b"\x03", 18)
        try:
            manager.page.get_by_role("button", name="Copy link").click()
            expect(manager.page.get_by_text("this is the long one")).to_be_visible()
            assert manager.copy_link() == link
        finally:
            os.pwrite(file.fileno(), b"\x01", 18)


@pytest.mark.parametrize(
    ("kind", "body", "status"),
    [
        ("text/plain", query_text(link_query(case("spares-single-machine"))), 415),
        ("application/x-wearplan-link", "s=not-a-token", 400),
        ("application/x-wearplan-link", "note=anything", 400),
    ],
    ids=["a form", "no token", "no link"],
)
def test_only_a_whole_link_from_the_button_is_stored(server, kind, body, status):
    before = stored()
    with pytest.raises(HTTPError) as refused:
        build_opener(ProxyHandler({})).open(Request(f"{server}/short-link", body.encode(), {"Content-Type": kind}))
    with refused.value:
        assert (refused.value.code, stored()) == (status, before)


@pytest.mark.parametrize("file", sorted(ROOT.glob("tests/frozen/v1/*.link")), ids=lambda file: file.stem)
def test_a_link_of_the_first_release_opens(file, server, manager):
    link, scenario = urlsplit(file.read_text().strip()), load_scenario(file.with_suffix(".json"))
    model = model_named(scenario.model)
    shown = manager.open(f"{server}{link.path}?{link.query}").figures()
    figures = model.solve(scenario).figures
    expected = {model.figures[name].label: name for name in figures if name in model.figures}
    assert len(shown) >= 3
    for label, text in shown.items():
        assert plain(text) == plain(md(model.figures[expected[label]].show(figures[expected[label]], scenario)))
    expect(manager.page.get_by_role("button", name="Go back to the baseline")).to_be_visible()
    expect(manager.page.get_by_test_id("stAlertContentError")).to_have_count(0)
