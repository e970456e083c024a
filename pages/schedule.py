from functools import partial

import streamlit as st

from core import schedule
from core.base.dates import Timeline
from core.modelling.calendar_file import calendar_bytes
from core.modelling.dials import field_dial
from core.schedule import MODEL
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.schedule import charts as views
from pages.views.schedule import stops as stop_views
from pages.views.schedule.board import schedule_board

page = open_page(MODEL, yardstick=("no maintenance", schedule.run_to_failure))
scenario, timeline = page.scenario, Timeline.of_ends(page.scenario)


def calendar_file() -> bytes:
    stops = schedule.stops_of(scenario, schedule.trace(scenario, page.plan))
    return calendar_bytes(scenario, schedule.appointments(scenario, stops))


def plan() -> None:
    traces = {title: schedule.trace(scenario, result.plan) for title, result in page.plans.items() if result.plan}
    schedule_board(page, traces)
    if not (stops := schedule.stops_of(scenario, next(iter(traces.values())))):
        return
    page.canvas.table("The stops", stop_views.stop_list(scenario, stops))
    by_period = {stop.period: stop for stop in stops}
    period = st.selectbox(
        "Look at one stop",
        list(by_period),
        format_func=timeline.name,
        key=page.space.key("stop"),
        persist_state="page",
        width=260,
    )
    page.canvas.chart(stop_views.gantt(scenario, by_period.get(period, stops[0])))


def costs() -> None:
    text = "Pricing the simple alternatives"
    every, regular = compute(schedule.best_regular_replacement, scenario, text=text)
    plans = {title: result.plan for title, result in page.plans.items() if result.plan} | {
        "Each on its own interval": compute(schedule.own_interval_plan, scenario, text=text),
        f"Replace all {timeline.every(every)}": regular,
        "No maintenance": schedule.run_to_failure(scenario),
    }
    priced = schedule.with_wear_priced(scenario) if scenario.objective == "cost" else scenario
    results = {title: MODEL.evaluate(priced, each) for title, each in plans.items()}
    page.canvas.chart(views.plans_compared(scenario, results))
    traced = schedule.trace(scenario, page.plan)
    left, right = st.columns(2)
    with left:
        page.canvas.chart(views.cost_by_component(scenario, traced))
    with right:
        page.canvas.chart(views.cost_by_period(scenario, traced))


def crews() -> None:
    dial = field_dial(scenario, "crews")
    page.curve(dial, schedule.crew_numbers(scenario), partial(views.crews_curve, scenario, dial))


def budget() -> None:
    cheapest, richest = map(page.solve, schedule.budget_ends(scenario))
    if cheapest.plan and richest.plan:
        budgets = schedule.budgets_between(cheapest.figures["cost"], richest.figures["cost"])
        dial = schedule.budget_dial(scenario)
        page.curve(dial, budgets, lambda points: views.budget_curve(scenario, dial, points, page.plans))


curves = {"Crews": crews, "Budget": budget}
page.actions.offer_calendar(
    calendar_file, timeline.lacking or ("" if page.result.figures["stops"] else "The plan has no stops.")
)
page.show(plan, costs, curves if scenario.stop_downtime_cost else dict(reversed(curves.items())))
