"""A second change that comes while the first is being taken in."""

import tomllib

from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

from pages.ui.inputs.workspace import Workspace
from pages.ui.server import finish_callbacks
from tests.pages.support import box, open_page, run
from tests.support import ROOT, case


def test_one_users_runs_never_overlap():
    assert tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())["runner"]["fastReruns"] is False


def test_no_change_is_lost_to_the_next_one(monkeypatch):
    def set_value(space, name, value):
        space.draft.values[name] = value
        get_script_run_ctx().script_requests.request_rerun(RerunData(page_name="spares"))

    finish_callbacks()
    monkeypatch.setattr(Workspace, "set_value", set_value)
    app = open_page("spares", case("spares-single-machine"), tab="Trust")
    box(app, "spares-budget").set_value("90")
    box(app, "spares-horizon").set_value("2")
    values = run(app).session_state["workspace-spares"].draft.values
    assert (values["budget"], values["horizon"]) == (90, 2)
