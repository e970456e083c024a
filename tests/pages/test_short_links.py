from core.base.validation import change
from core.sharing.link import link_query
from core.sharing.short_links import store
from pages.ui.sharing import address
from tests.pages.support import enter, linked, open_page, text
from tests.support import case

MACHINE = change(case("spares-single-machine"), name="From a short link")


def test_an_unknown_key_says_so_and_shows_no_defaults():
    app = open_page("spares", query={"k": "a" * 26})
    assert "does not know this short link" in text(app)
    assert not app.metric
    assert not app.sidebar.text_input


def test_a_key_for_another_page_names_that_page():
    assert "for the Spares page" in text(open_page("condition", query={"k": store(link_query(MACHINE))}))


def test_a_short_link_stays_in_the_address_until_an_input_changes():
    app = open_page("spares", query={"k": store(link_query(MACHINE, MACHINE))}, tab="Trust")
    assert list(app.query_params) == ["k"]
    app = enter(app, "spares-budget", 90)
    assert (linked(app), linked(app, "b")) == (change(MACHINE, budget=90), MACHINE)
    assert "k" not in app.query_params


def test_inputs_too_long_for_an_address_leave_it_empty_and_are_kept(monkeypatch):
    monkeypatch.setattr(address, "fits_address", lambda query: False)
    app = open_page("spares", query={"k": store(link_query(MACHINE))}, tab="Trust")
    app = enter(enter(app, "spares-budget", 90), "spares-horizon", 2)
    assert not app.query_params
    assert app.session_state["workspace-spares"].draft.scenario()[0] == change(MACHINE, budget=90, horizon=2)
