import streamlit as st

from core.condition import (
    MODEL,
    by_age_alone,
    cards,
    floors_to_try,
    limit_curve,
    never_replace,
    other_policy,
    without_load_sharing,
)
from core.modelling.dials import field_dial
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.condition import charts as views
from pages.views.condition import heatmap as heatmaps

page = open_page(MODEL)
scenario, plan, key = page.scenario, page.plan, page.space.key
# Today's plan changes none of the comparisons, so it must not be part of their cache keys.
system = scenario.model_copy(update={"plan": None, "name": ""})

unit_cards = cards(scenario, plan)
page.canvas.table("When to replace each unit", views.shop_floor(scenario, unit_cards))
st.caption(views.shop_floor_caption(plan))

pickers = st.container(horizontal=True)
names = [unit.name for unit in scenario.units]
unit = names.index(pickers.selectbox("Show the decisions for", names, key=key("shown-unit"), width=240))
if plan.rules and len(names) > 1:
    intervals = range(1, scenario.intervals + 1)
    interval = pickers.selectbox("At inspection", intervals, len(intervals) // 2, key=key("shown-interval"), width=140)
    situations = heatmaps.partner_situations(scenario, plan.rules, unit, interval)
    partners = pickers.selectbox("When its partners are", situations, key=key("shown-partners"), width=420)
    page.canvas.chart(heatmaps.rule_map(scenario, unit_cards[unit], situations[partners], interval, partners))
else:
    page.canvas.chart(heatmaps.limit_map(scenario, unit_cards[unit]))

never = compute(MODEL.evaluate, system, never_replace(scenario), text="Pricing never replacing")


def what_readings_are_worth() -> None:
    by_age = compute(by_age_alone, system, text="Finding the best ages without readings")
    other = compute(other_policy, system, text="Trying another kind of rule")
    page.canvas.chart(views.cost_by_rule(scenario, page.result, page.today, never, by_age, other))


def other_limits() -> None:
    group = None
    if scenario.policy == "group_limits" and len(scenario.groups) > 1:
        groups = [group.name for group in scenario.groups]
        group = st.selectbox("Vary the limit of", groups, key=key("varied-group"), width=240)
    curve = compute(limit_curve, system, plan if plan.limits else None, group, text="Pricing other limits")
    page.canvas.chart(views.cost_against_limit(scenario, page.result, curve, group))


def price_of_reliability() -> None:
    dial = field_dial(scenario, "min_reliability")
    floors = floors_to_try(scenario, page.result)
    page.curve(dial, floors, lambda points: views.price_of_reliability(scenario, dial, points))


def ignoring_load_sharing() -> None:
    promised, real = compute(without_load_sharing, system, text="Solving without load sharing")
    in_words, in_numbers = views.load_sharing(scenario, page.result, promised, real)
    page.canvas.table("If load sharing were ignored", in_words)
    page.canvas.offer("If load sharing were ignored", in_numbers)
    st.caption(views.LOAD_SHARING_CAPTION)


page.later("What readings are worth", what_readings_are_worth)
page.later("Cost and reliability at other limits", other_limits)
left, right = st.columns(2)
with left:
    page.later("What more reliability costs", price_of_reliability)
with right:
    page.canvas.chart(views.reliability_over_time(scenario, page.plans | {views.NEVER: never}))
if scenario.load_exponent or len(scenario.transitions) > 1:
    page.later("If load sharing were ignored", ignoring_load_sharing)
page.finish()
