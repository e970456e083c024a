import json

import pytest

from core.base.validation import change
from core.condition import MODEL
from tests.core.condition.cases import limits, with_units
from tests.pages.support import charts, edit_table, figures, linked, open_page, open_tab, report, run, text

BOTTLING, PANEL, PUMPS = MODEL.examples.values()
SHORT = change(PANEL, intervals=6)


def pick(app, name, value):
    return run(app.selectbox(f"condition-{name}").set_value(value))


def test_the_report_on_the_panel_has_every_comparison_whichever_tab_is_open():
    app = open_page("condition", PANEL, tab="What if")
    assert figures(app)["Expected cost"] == "380"
    [curve] = charts(app)
    assert [shape["type"] for shape in curve["layout"]["shapes"]].count("rect") == 1
    page = report(app)
    found = ("Keep or replace", "saves 72.8", "Best rule: 278.3", "limit is 0.00195", "92 % adds 116.1", "39 %, below")
    places = [page.index(words) for words in found]
    assert places == sorted(places)
    assert charts(app) == [curve]


def test_the_heatmap_marks_today_and_follows_the_chosen_unit():
    app = pick(open_page("condition", change(PUMPS, policy="group_limits")), "shown-unit", "Pump 2")
    heatmap, *_, today = charts(app)[0]["data"]
    assert heatmap["hovertext"][today["y"][0]][today["x"][0]] == "Fair, 250 hours: Keep"
    app = pick(open_tab(app, "condition", "What if"), "varied-group", "Fans")
    assert "Only the limit for Fans varies." in text(app)
    assert "Keep or replace Pump 2" in text(open_tab(app, "condition", "Plan"))


def test_the_best_rule_is_looked_up_by_partner_and_can_be_adopted():
    app = open_page("condition", change(SHORT, policy="best"))
    app = pick(app, "shown-interval", 1)
    assert app.selectbox("condition-shown-partners").options == ["Circuit 2: 0 hours, Good"]
    app = run(next(button for button in app.button if button.label.startswith("Adopt")).click())
    rules = linked(app).plan.rules
    assert linked(edit_table(app, "condition", "units", {0: {"repair_cost": 3}})).plan.rules == rules


def test_the_best_rule_for_two_groups_says_what_would_work():
    assert "Choose a limit for each group" in text(open_page("condition", change(PUMPS, policy="best")))


def test_a_floor_out_of_reach_offers_the_nearest():
    app = open_page("condition", change(SHORT, min_reliability=0.999))
    assert "The most that can be reached is 98.03 %" in text(app)
    assert figures(run(app.button("condition-nearest-0").click()))["Lowest reliability"] == "98 %"


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (with_units(change(SHORT, min_reliability=None), shape=0.6, state=1), "Age alone never justifies"),
        (change(SHORT, intervals=1), "Replace nothing in this plan"),
        (change(SHORT, policy="best", units=SHORT.to_data()["units"][:1], min_reliability=0.5), "Keep or replace"),
        (change(SHORT, groups=[{"name": "Panel", "load": 0}]), "Never replace: 0"),
        (change(SHORT, transitions=[[[1]]], readings=None, plan=limits(SHORT, 0).model_dump()), "save nothing"),
    ],
)
def test_awkward_cases_draw(scenario, words):
    assert words in report(open_page("condition", scenario))


def test_users_names_stay_text():
    names = ["<b>x</b>", "![a](b)", "$5-$6"]
    units = [
        unit | {"name": name, "group": names[0]} for unit, name in zip(SHORT.to_data()["units"], names, strict=False)
    ]
    app = open_page("condition", change(SHORT, readings=names, units=units, groups=[{"name": names[0], "load": 4}]))
    assert "Keep or replace <b>x</b>" in text(app)
    assert "<b>x" not in json.dumps(charts(app))


def test_a_bad_matrix_row_is_named_and_kept():
    app = edit_table(open_page("condition", SHORT), "condition", "transitions", {3: {"to_2": 0.6}})
    assert "beside a partner at “Warm”: the chances of moving from “Good” add up to 1.1" in text(app)
    assert app.session_state["workspace-condition"].draft.tables["transitions"][3]["to_2"] == 0.6
