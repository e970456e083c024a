from collections.abc import Sequence
from typing import TypeVar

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

T = TypeVar("T")

page = open_page(MODEL)
scenario, key = page.scenario, page.space.key
# Today's plan changes none of the comparisons, so it must not be part of their cache keys.
system = scenario.model_copy(update={"plan": None, "name": ""})


def pick(label: str, options: Sequence[T], name: str, first: int = 0, width: int = 240) -> T:
    return st.selectbox(label, options, first, key=key(name), width=width, persist_state="page")


def plan() -> None:
    unit_cards, names, rules = cards(scenario, page.plan), [unit.name for unit in scenario.units], page.plan.rules
    with st.container(horizontal=True):
        unit = names.index(pick("Show the decisions for", names, "shown-unit"))
        if rules and len(names) > 1:
            interval = pick(
                "At inspection", range(1, scenario.intervals + 1), "shown-interval", scenario.intervals // 2, 140
            )
            situations = heatmaps.partner_situations(scenario, rules, unit, interval)
            partners = pick("When its partners are", list(situations), "shown-partners", width=420)
            chart = heatmaps.rule_map(scenario, unit_cards[unit], situations[partners], interval, partners)
        else:
            chart = heatmaps.limit_map(scenario, unit_cards[unit])
    page.canvas.chart(chart)
    page.canvas.table("When to replace each unit", views.shop_floor(scenario, unit_cards))
    st.caption(views.shop_floor_caption(page.plan))


def costs() -> None:
    never = compute(MODEL.evaluate, system, never_replace(scenario), text="Pricing never replacing")
    by_age = compute(by_age_alone, system, text="Finding the best ages without readings")
    other = compute(other_policy, system, text="Trying another kind of rule")
    page.canvas.chart(views.cost_by_rule(scenario, page.result, page.today, never, by_age, other))


def other_limits() -> None:
    group = None
    if scenario.policy == "group_limits" and len(scenario.groups) > 1:
        group = pick("Vary the limit of", [group.name for group in scenario.groups], "varied-group")
    curve = compute(limit_curve, system, page.plan if page.plan.limits else None, group, text="Pricing other limits")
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


curves = {"Sooner or later": other_limits, "More reliability": price_of_reliability}
if scenario.load_exponent or len(scenario.transitions) > 1:
    curves["No load sharing"] = ignoring_load_sharing
page.show(plan, lambda: page.later("What readings are worth", costs), curves)
