from functools import partial

import streamlit as st

from core import redundancy
from core.modelling.dials import field_dial
from core.redundancy import MODEL
from pages.ui.charts import cost_breakdown
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.redundancy import charts as views
from pages.views.redundancy import variants as variant_views

page = open_page(MODEL)
scenario, limits = page.scenario, redundancy.set_limits(page.scenario)


def plan() -> None:
    page.canvas.chart(views.block_diagram(scenario, page.plan, scenario.plan))
    page.canvas.table("What to install", views.design_table(scenario, page.plans))


def costs() -> None:
    if page.today:
        page.canvas.chart(cost_breakdown(MODEL, scenario, page.plans))
    page.canvas.chart(views.cost_by_subsystem(scenario, page.plan))
    if limits:
        page.canvas.chart(views.limit_use(scenario, page.result))


def failure_rates() -> None:
    chosen = st.selectbox(
        "Whose failure rate might differ from your figure?",
        list(scenario.rows_by_subsystem()),
        None,
        placeholder="All subsystems together",
        key=page.space.key("scaled"),
        width=400,
        persist_state="page",
    )
    dial = redundancy.failure_rate_dial(scenario, chosen)
    page.curve(dial, redundancy.RATE_FACTORS, partial(variant_views.units_by_failure_rate, scenario, dial, chosen))


def looser_limits() -> None:
    results = {field: page.solve(redundancy.loosened(scenario, field)) for field in limits}
    page.canvas.chart(variant_views.looser_limits(scenario, page.result, results))


def protection() -> None:
    dial = field_dial(scenario, "protection")
    price, risk = st.columns(2)
    with price:
        build = partial(variant_views.price_of_protection, scenario, dial)
        points = page.curve(dial, redundancy.protection_levels(scenario), build)
    with risk:
        page.canvas.chart(variant_views.risk_by_protection(scenario, dial, points))
    none = page.solve(redundancy.protected(scenario, 0))
    worst = page.solve(redundancy.protected(scenario, redundancy.full_protection(scenario)))
    table = variant_views.side_by_side(scenario, none, page.result, worst)
    page.canvas.table("No protection, yours, and the worst case", table)
    page.canvas.offer("Protection side by side", variant_views.side_by_side_csv(scenario, none, page.result, worst))


def overrun_risks() -> None:
    if limits and page.result.figures["overrun_risk"]:
        drawn = compute(redundancy.drawn_risks, scenario, page.plan, text="Drawing overruns")
        page.canvas.table("The chance of breaking each limit", views.risk_table(scenario, page.plan, drawn))


curves = {"Failure rates": failure_rates}
if limits:
    curves["Looser limits"] = looser_limits
if redundancy.can_overrun(scenario):
    curves["Overruns"] = protection
page.show(plan, costs, curves, trust=overrun_risks)
