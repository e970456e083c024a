from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from core.modelling.dials import Dial, field_dial
from core.spares import (
    MODEL,
    Scenario,
    around_max,
    budgets_up_to,
    exactly,
    lead_time_dial,
    neighbours,
    next_purchases,
    no_stock,
    on_its_own,
    price_plan,
    rate_dial,
    values_around,
)
from pages.ui.charts import cost_breakdown
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.spares import curves, one_part, storeroom

page = open_page(MODEL, calculator=True, yardstick=("no stock", no_stock))
scenario, stock = page.scenario, page.plan.stock
# Under a shared limit, every point of a curve solves the whole storeroom again.
page.slow |= len(stock) > 1000 and (scenario.budget is not None or scenario.warehouse_capacity is not None)


def plan() -> None:
    if len(stock) == 1 and not scenario.reorders:
        page.canvas.chart(one_part.cost_heatmap(scenario, compute(neighbours, scenario, page.plan, 0)))
        return
    priced = compute(price_plan, scenario, page.plan)
    today = compute(price_plan, scenario, scenario.plan) if scenario.plan else None
    if len(stock) == 1:
        page.canvas.chart(one_part.cost_against_max(scenario, page.plan, compute(around_max, scenario, page.plan)))
    else:
        page.canvas.chart(storeroom.main_chart(scenario, priced, today))
    page.canvas.table("What to keep and buy", storeroom.stock_list(scenario, priced, today))
    if page.result.figures.get("overstock"):
        page.canvas.table("What is overstocked", storeroom.overstock_list(scenario, priced))


def costs() -> None:
    compared = page.plans
    if not page.today and (empty := no_stock(scenario)):
        compared["No stock"] = compute(MODEL.evaluate, scenario, empty)
    page.canvas.chart(cost_breakdown(MODEL, scenario, compared))
    if len(stock) > 1:
        priced = compute(price_plan, scenario, page.plan)
        page.canvas.chart(storeroom.cost_by_part(scenario, priced, list(page.result.costs)))
    if "exact_cost" in page.result.figures:
        page.later("What the published formula hides", real_costs)


def real_costs() -> None:
    exact = exactly(scenario)
    plans = {
        "This plan, as published": page.result,
        "Its real cost": compute(MODEL.evaluate, exact, page.plan),
        "Best plan by the exact formula": page.solve(exact),
    }
    page.canvas.chart(cost_breakdown(MODEL, scenario, plans, "What the published formula hides"))


def stock_curve(key: str, dial_of: Callable[[Scenario, int], Dial]) -> None:
    grades = scenario.grades()
    name = stock[0].name
    if len(stock) > 1:
        titles = {name: storeroom.part_name(scenario, rows[0]) for name, rows in grades.items()}
        name = st.selectbox(
            "Part", titles, format_func=lambda part: titles[part], key=page.space.key(key), persist_state="page"
        )
    chosen, own = stock[list(grades).index(name)], on_its_own(scenario, name)
    dial = dial_of(own, own.row_of(chosen, own.grades()[name]) or 0)
    chart = partial(curves.stock_curve, own, dial, list(own.grades()).index(name))
    replace(page, scenario=own).curve(dial, values_around(own, dial), chart)


def budget_curve() -> None:
    unlimited = page.solve(scenario.model_copy(update={"budget": None}))
    dial, worth_buying = field_dial(scenario, "budget"), unlimited.figures.get("purchase")
    if not worth_buying:
        st.markdown("Nothing is worth buying, so the budget makes no difference.")
        return
    page.curve(dial, budgets_up_to(scenario, worth_buying), partial(curves.budget_curve, scenario, dial, unlimited))
    if scenario.budget is not None:
        now, better = compute(next_purchases, scenario, page.plan)
        if len(now.row):
            page.canvas.table("What more money should buy next", storeroom.next_list(scenario, now, better))


what_ifs: dict[str, Callable[[], None]] = {"Failure rate": partial(stock_curve, "part", rate_dial)}
if scenario.reorders:
    what_ifs["Lead time"] = partial(stock_curve, "late-part", lead_time_dial)
if len(stock) > 1:
    what_ifs["Budget"] = budget_curve
page.show(plan, costs, what_ifs)
