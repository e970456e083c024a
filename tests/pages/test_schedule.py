import re

import pytest

from core.base.validation import change
from core.schedule import MODEL, Stop, solve, stops_of, trace
from core.schedule.summary.stops import Job
from pages.views.schedule.board import _toggled
from pages.views.schedule.stops import gantt
from tests.pages.support import charts, figures, open_page, open_tab, run, text, what_if
from tests.support import case

SMALL = change(case("schedule-compressor"), periods=6, plan=None, effort="quick")


def every_component(**cells):
    return [{**component, **cells} for component in SMALL.to_data()["components"]]


def test_the_page_opens_on_a_line_of_the_made_up_plant_with_dates_and_no_warning():
    app = open_page("schedule")
    assert not [*app.warning, *app.info, *app.error]
    assert re.search(
        r"Stop next on \d+ \w+ 2027 to replace .* Over 24 months, this saves \$[\d,]+ against today", text(app)
    )
    assert not re.search(r"(?<!\()period \d", text(app), re.IGNORECASE)
    assert figures(app)["Cost with wear left"].startswith("$")


def test_any_stop_is_shown_job_by_job():
    scenario = MODEL.first_example
    last = stops_of(scenario, trace(scenario, solve(scenario).plan))[-1]
    app = run(open_page("schedule").selectbox(key="schedule-stop").set_value(last.period))
    drawn = charts(app)[-1]
    assert drawn["layout"]["yaxis"]["ticktext"] == [f"Crew {job.crew}: {job.component}" for job in last.by_crew]
    ends = [base + hours for bars in drawn["data"] for base, hours in zip(bars["base"], bars["x"], strict=True)]
    assert max(ends) == pytest.approx(24 * last.length)
    assert "Who does what on" in text(run(app.number_input(key="schedule-periods").set_value(last.period - 3)))


def test_a_stop_that_outlasts_the_models_length_says_by_how_much():
    jobs = tuple(Job(f"Part {n}", "replace", n % 2 + 1, n // 2 / 24, (n // 2 + 1) / 24) for n in range(21))
    chart = gantt(MODEL.first_example, Stop(1, jobs, 11 / 24, True, 10.5 / 24, 0))
    assert chart.title == "Who does what on 31 Jan 2027"
    assert "lasts 11 h. The model counts 10.5 h" in chart.summary
    assert chart.summary.endswith("the other 30 min would cost $200.")
    assert chart.figure.layout.yaxis.ticktext == ("Crew 1", "Crew 2")


def test_the_costs_of_plans_include_their_wear_and_differ_by_what_the_answer_says():
    app = open_page("schedule", tab="Costs")
    saved, ours, apart = (
        float(re.search(rf"{words} \$([\d,]+)", text(app))[1].replace(",", ""))
        for words in ("grouping saves", "Recommended:", "Each on its own interval:")
    )
    assert apart - ours == pytest.approx(saved, abs=1)
    assert charts(app)[0]["data"][-1]["name"] == "Wear left at the end"


def test_without_todays_plan_the_simple_rules_are_the_comparison():
    app = open_page("schedule", SMALL, tab="Costs")
    assert "No maintenance: " in text(app)
    assert "Replace all every" in text(app)
    assert "money buys nothing" in text(open_tab(app, "schedule", "What if"))
    assert "with 3 crews" in text(what_if(app, "schedule", "Crews"))


def test_the_heatmap_shows_ages_or_failures_beside_todays_plan():
    app = open_page("schedule", change(SMALL, start_date="2027-01-01", blocked_periods=[3]))
    app.toggle(key="schedule-beside").set_value(True)
    for view in ("Effective age", "Expected failures"):
        app = run(app.segmented_control(key="schedule-view").set_value(view))
        ours, todays = (chart["data"][0] for chart in charts(app)[:2])
        assert f"Today's plan: {view.lower()}" in text(app)
        assert ours["zmax"] == todays["zmax"] > 0
    assert "Blocked" in [layer.get("name") for layer in charts(app)[0]["data"]]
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
    app, words = open_page("schedule", change(SMALL, **fields)), ""
    for tab in ("Plan", "Costs", "What if"):
        words += text(app := open_tab(app, "schedule", tab))
    assert "What more budget buys" in words
    assert "nan" not in words.replace("maintenance", "")


def test_a_click_replaces_the_cells_action_and_a_second_click_clears_it():
    rows = [{"component": "Seal", "action": "service", "periods": "2-3"}]
    rows = _toggled(rows, "Seal", "replace", 3, keep_none=True)
    assert [(row["action"], row["periods"]) for row in rows] == [("service", "2"), ("replace", "3")]
    assert _toggled(rows, "Seal", "replace", 3, keep_none=True) == rows[:1]
    assert _toggled(rows, "Seal", "none", 3, keep_none=False) == rows[:1]
    assert _toggled([], "Seal", "none", 3, keep_none=True) == [{"component": "Seal", "action": "none", "periods": "3"}]
