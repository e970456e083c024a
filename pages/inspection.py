from functools import partial

import streamlit as st

from core.inspection import (
    MODEL,
    SPEEDS,
    every_period,
    first_damage_dial,
    growth_dial,
    inspection_costs,
    instructions,
    state_chances,
)
from core.modelling.dials import field_dial
from pages.ui.charts import TODAY, cost_breakdown
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.inspection import charts as views
from pages.views.inspection.heatmap import decision_table

page = open_page(MODEL, yardstick=("inspecting every period", every_period))
scenario = page.scenario

steps = compute(instructions, scenario, page.plan, text="Listing the findings")
page.canvas.chart(decision_table(scenario, steps))
chances = compute(state_chances, scenario, page.plan, text="Following the wear")
page.canvas.chart(views.states_over_time(scenario, chances, steps))


def compare_ways_to_inspect() -> None:
    plans = {TODAY: page.today} if page.today else {}
    plans[f"Every {scenario.noun}"] = compute(MODEL.evaluate, scenario, every_period(scenario), text="Pricing")
    for policy, title in views.POLICIES.items():
        plans[title] = page.solve(scenario.model_copy(update={"policy": policy}))
    page.canvas.chart(cost_breakdown(MODEL, scenario, plans))


page.later("Where the money goes", compare_ways_to_inspect)

curves = [
    ("If inspections cost more or less", field_dial(scenario, "inspection_cost"), inspection_costs(scenario)),
    ("If damage grows faster or slower", growth_dial(scenario), SPEEDS),
    ("If damage starts sooner or later", first_damage_dial(scenario), SPEEDS),
]
for place, (title, dial, values) in zip([st.container(), *st.columns(2)], curves, strict=True):
    if dial:
        with place:
            page.later(title, partial(page.curve, dial, values, partial(views.cost_curve, title, scenario, dial)))
page.finish()
