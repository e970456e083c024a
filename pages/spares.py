from functools import partial

import streamlit as st

from core.modelling.dials import field_dial
from core.spares import (
    MODEL,
    budgets_up_to,
    exactly,
    growing_stock,
    neighbours,
    next_purchases,
    no_stock,
    price_plan,
    rate_dial,
    rates_around,
)
from pages.ui.charts import cost_breakdown
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.spares import charts as views

page = open_page(MODEL, calculator=True, yardstick=("no stock", no_stock))
scenario, plan = page.scenario, page.plan
priced, names = compute(price_plan, scenario, plan), [stock.name for stock in plan.stock]
compared = page.plans | ({} if page.today else {"No stock": compute(MODEL.evaluate, scenario, no_stock(scenario))})
# Every point of a curve solves the whole storeroom again.
page.slow |= len(names) > 1000


def real_costs() -> None:
    exact = exactly(scenario)
    real = {"Its real cost": compute(MODEL.evaluate, exact, plan), "Best plan by the exact formula": page.solve(exact)}
    plans = {"This plan, as published": page.result, **real}
    page.canvas.chart(cost_breakdown(MODEL, scenario, plans, "What the published formula hides"))


def budget_curve() -> None:
    unlimited = page.solve(scenario.model_copy(update={"budget": None}))
    dial, worth_buying = field_dial(scenario, "budget"), unlimited.figures["purchase"]
    if worth_buying:
        page.curve(dial, budgets_up_to(scenario, worth_buying), partial(views.budget_curve, scenario, dial, unlimited))


if scenario.downtime_model == "published":
    page.later("What the published formula hides", real_costs)

index = 0
if len(names) > 1:
    today = compute(price_plan, scenario, scenario.plan) if scenario.plan else None
    page.canvas.table("What to keep and buy", views.stock_list(scenario, priced, today))
    page.canvas.chart(cost_breakdown(MODEL, scenario, compared))
    page.canvas.chart(views.cost_by_part(scenario, priced))
    page.later("Cost against budget", budget_curve)
    page.canvas.table(
        "What more money should buy next", views.next_list(scenario, *compute(next_purchases, scenario, plan))
    )
    st.divider()
    index = names.index(st.selectbox("Look closer at one part", names, key=page.space.key("part")))

row = int(priced.row[index])
dial = rate_dial(scenario, row)
rate_curve = partial(views.rate_curve, scenario, dial, index)
page.later("Best stock against failure rate", lambda: page.curve(dial, rates_around(scenario, row), rate_curve))

left, right = st.columns(2)
with left:
    page.canvas.chart(views.cost_heatmap(scenario, compute(neighbours, scenario, plan, index)))
with right:
    page.canvas.chart(views.stockout_curve(scenario, priced[index], compute(growing_stock, scenario, plan, index)))
if len(names) == 1:
    page.canvas.chart(cost_breakdown(MODEL, scenario, compared))
page.finish()
