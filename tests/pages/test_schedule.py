import pytest

from core.base.validation import change
from pages.views.schedule.board import _toggled
from tests.pages.support import charts, figures, open_page, run, text
from tests.support import case

SMALL = change(case("schedule-compressor"), periods=6, plan=None, effort="quick")


def every_component(**cells):
    return [{**component, **cells} for component in SMALL.to_data()["components"]]


def test_without_todays_plan_the_simple_rules_are_the_comparison():
    words = text(open_page("schedule", SMALL))
    assert "No maintenance: " in words
    assert "Replace all every" in words
    assert "money buys nothing" in words


def test_the_heatmap_shows_ages_or_failures_beside_todays_plan():
    app = open_page("schedule", change(SMALL, start_date="2027-01-01", blocked_periods=[3]))
    app.toggle(key="schedule-beside").set_value(True)
    for view in ("Effective age", "Expected failures"):
        app = run(app.segmented_control(key="schedule-view").set_value(view))
        ours, todays = (chart["data"][0] for chart in charts(app)[:2])
        assert view in ours["colorbar"]["title"]["text"]
        assert ours["zmax"] == todays["zmax"] > 0
    assert "No stop allowed" in [layer.get("name") for layer in charts(app)[0]["data"]]
    assert "Jan" in charts(app)[0]["layout"]["xaxis"]["ticktext"][0]


def test_no_wear_out_means_no_stops():
    app = open_page("schedule", change(SMALL, components=every_component(shape=1)))
    assert "Plan no stops" in text(app)
    assert "never justifies" in text(app)


def test_hours_typed_for_months_are_pointed_out():
    app = open_page("schedule", change(SMALL, breakdown_time=15, budget=None))
    assert "Time lost per breakdown" in text(app)
    assert not any(value.startswith("-") for value in figures(app).values())


@pytest.mark.parametrize(
    "fields",
    [
        {"periods": 1},
        {"stop_cost": 0, "downtime_cost": 0, "breakdown_time": 0},
        {
            "components": every_component(failure_cost=0, service_cost=0, repair_cost=0, replace_cost=0),
            "downtime_cost": 0,
            "stop_cost": 0,
        },
        {"components": every_component(service_cost=None, repair_cost=None, replace_cost=None)},
    ],
)
def test_edge_cases_draw_the_whole_page(fields):
    app = open_page("schedule", change(SMALL, **fields))
    assert "What more budget buys" in text(app)
    assert "nan" not in text(app).replace("maintenance", "")


def test_a_click_replaces_the_cells_action_and_a_second_click_clears_it():
    rows = [{"component": "Seal", "action": "service", "periods": "2-3"}]
    rows = _toggled(rows, "Seal", "replace", 3, keep_none=True)
    assert [(row["action"], row["periods"]) for row in rows] == [("service", "2"), ("replace", "3")]
    assert _toggled(rows, "Seal", "replace", 3, keep_none=True) == rows[:1]
    assert _toggled(rows, "Seal", "none", 3, keep_none=False) == rows[:1]
    assert _toggled([], "Seal", "none", 3, keep_none=True) == [{"component": "Seal", "action": "none", "periods": "3"}]
