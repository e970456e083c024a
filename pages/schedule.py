import streamlit as st

from core.schedule import (
    MODEL,
    best_regular_replacement,
    budget_dial,
    budget_ends,
    budgets_between,
    run_to_failure,
    trace,
)
from pages.ui.charts import cost_breakdown
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.schedule import charts as views
from pages.views.schedule.board import schedule_board

page = open_page(MODEL, yardstick=("no maintenance", run_to_failure))
scenario = page.scenario
traces = {title: trace(scenario, result.plan) for title, result in page.plans.items() if result.plan}

schedule_board(page, traces)
page.canvas.table("Work list", views.work_list(scenario, page.plan))

every, regular = compute(best_regular_replacement, scenario, text="Pricing the simple alternatives")
simple = {views.regular_title(scenario, every): regular, "No maintenance": run_to_failure(scenario)}
alternatives = {title: MODEL.evaluate(scenario, plan) for title, plan in simple.items()}
page.canvas.chart(cost_breakdown(MODEL, scenario, page.plans | alternatives))

left, right = st.columns(2)
with left:
    page.canvas.chart(views.cost_by_component(scenario, traces))
with right:
    page.canvas.chart(views.cost_by_period(scenario, traces))
page.canvas.chart(views.availability(scenario, traces))


def budget_curve() -> None:
    cheapest, richest = map(page.solve, budget_ends(scenario))
    if cheapest.plan and richest.plan:
        low, high = cheapest.figures["cost"], richest.figures["cost"]
        dial = budget_dial(scenario)
        page.curve(
            dial, budgets_between(low, high), lambda points: views.budget_curve(scenario, dial, points, page.plans)
        )


page.later("What more budget buys", budget_curve)
page.finish()
