from functools import partial

import streamlit as st

from core import intervals
from core.intervals import MODEL, Advice
from core.modelling.dials import field_dial
from pages.ui.charts import cost_breakdown
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.intervals import charts, lists
from pages.views.intervals.today import todays_interval

page = open_page(MODEL, calculator=True, yardstick=("running to failure", intervals.no_planned_work))
scenario = page.scenario
alone = len(scenario.components) == 1


def advice() -> list[Advice]:
    return compute(intervals.advise, scenario, page.plan, text="Working out the list")


def plan() -> None:
    rows = advice()
    if alone:
        todays_interval(page.space, scenario)
    page.canvas.chart(charts.cost_by_interval(scenario, rows[0]) if alone else charts.today_and_advised(scenario, rows))
    for title, table in lists.advice_tables(scenario, rows).items():
        page.canvas.table(title, table)


def costs() -> None:
    page.canvas.chart(cost_breakdown(MODEL, scenario, page.plans))
    if not alone:
        page.canvas.chart(charts.cost_by_component(scenario, page.plan))


def another_interval() -> None:
    rows = {row.name: row for row in advice()}
    key = page.space.key("curve-of")
    chosen = st.selectbox("What would other intervals cost for", list(rows), key=key, persist_state="page")
    page.canvas.chart(charts.cost_by_interval(scenario, rows[chosen]))


def budgets() -> None:
    unlimited = page.solve(intervals.without_budget(scenario))
    if unlimited.figures.get("planned_spend"):
        dial = field_dial(scenario, "budget")
        build = partial(charts.cost_by_budget, scenario, dial, unlimited)
        page.curve(dial, intervals.budgets_up_to(scenario, unlimited), build)
    else:
        st.info("The best plan spends nothing on planned work, so no budget would change it.")


def lives() -> None:
    dial = intervals.life_dial(scenario)
    page.curve(dial, intervals.LIFE_FACTORS, partial(charts.cost_by_life, scenario, dial))


page.show(plan, costs, ({} if alone else {"Interval": another_interval}) | {"Budget": budgets, "Lives": lives})
