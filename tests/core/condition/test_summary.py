import numpy as np
import pytest

from core.base.validation import change
from core.condition import MODEL, age_text, evaluate, solve
from core.condition.summary.shopfloor import cards
from core.condition.variants import by_age_alone, limit_curve, other_policy, without_load_sharing
from tests.core.condition.cases import ByHand, limits, panel, random_case, with_units
from tests.support import case

BOTTLING, PANEL, PUMPS = MODEL.examples.values()


def test_the_panels_rule_in_words():
    result = solve(PANEL)
    assert MODEL.answer(PANEL, result) == (
        "Replace each unit once it reaches the age listed for its reading: 300 hours at “Good”, and 100 to 200 hours "
        "at “Hot”. Today, replace nothing."
    )
    assert MODEL.decisions(PANEL, result.plan)["Circuit 2"] == (
        "Today: Keep. Good: From 300 hours. Warm: From 200 hours. Hot: At any age."
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_listed_ages_are_those_that_the_limit_replaces(seed):
    scenario = random_case(seed, sizes=(3,), intervals=8)
    group = ByHand(scenario, scenario.groups[0])
    for card in cards(scenario, limits(scenario, 0.17)):
        unit = card.unit
        assert card.replace_today == (
            (unit.age, unit.state) != (0, 0) and group.hazard(unit, unit.age, unit.state) >= 0.17
        )
        for reading in range(2):
            first, last = card.replacing(reading) or (np.inf, 0)
            for age in (*range(1, 8), *(unit.age + np.arange(1, 8))):
                assert (first - 1e-9 <= age <= last + 1e-9) == (group.hazard(unit, age, reading) >= 0.17)


def test_below_shape_one_a_limit_replaces_young_units():
    scenario = with_units(panel(), shape=0.5)
    assert cards(scenario, limits(scenario, 0.0024))[0].instruction(0, "hour") == "Up to 300 hours"


def test_the_best_rule_says_what_to_do_today_and_lists_every_situation():
    units = panel().to_data()["units"]
    scenario = panel(policy="best", intervals=6, units=[units[0], units[1] | {"age": 2050, "state": 2}])
    result = solve(scenario)
    assert MODEL.answer(scenario, result).endswith("Today, replace Circuit 2.")
    frame = MODEL.outputs(scenario, result)["rules"]
    assert len(frame) == len(result.plan.rules)
    assert frame.iloc[0].tolist() == [1, 0, "Reading 0", "Keep", 2050, "Reading 2", "Replace"]


@pytest.mark.parametrize("group", [None, "Fans"])
def test_each_point_of_the_curve_is_that_limits_evaluation(group):
    best = solve(PUMPS)
    curve = limit_curve(PUMPS, best.plan, group)
    assert curve.cost[curve.allowed].min() == pytest.approx(best.figures["cost"])
    for point in curve.iloc[[0, 5, 20, -1]].itertuples():
        limit = None if np.isinf(point.limit) else point.limit
        result = evaluate(PUMPS, limits(PUMPS, best.plan.limits["Pumps"] if group else limit, limit))
        assert (point.cost, point.lowest_reliability) == pytest.approx(
            (result.figures["cost"], result.figures["lowest_reliability"])
        )
        assert point.allowed == (not result.broken)


def test_age_alone_is_the_best_fixed_age():
    """Without a floor, equal new units are replaced together every so many intervals."""
    scenario = with_units(panel(min_reliability=None, intervals=12), sensitivity=0.5, repair_cost=40)
    group, costs = ByHand(scenario, scenario.groups[0]), []
    for every in range(1, 13):
        chances, total = {group.start: 1.0}, 0
        for interval in range(12):
            ahead = {}
            for state, chance in chances.items():
                after, cost, stops = group.act(state, [interval > 0 and interval % every == 0] * 2)
                total += chance * (cost + 10 * stops)
                for later, move in group.following(after):
                    ahead[later] = ahead.get(later, 0) + chance * move
            chances = ahead
        costs.append(total)
    assert by_age_alone(scenario).figures["cost"] == pytest.approx(min(costs))


def test_the_other_policy_is_the_finer_or_the_plainer_one():
    found = [other_policy(scenario)[0] for scenario in (panel(intervals=4), panel(intervals=4, policy="best"), PUMPS)]
    assert found == ["best", "one_limit", "group_limits"]
    assert other_policy(random_case(0, sizes=(5,), intervals=40)) is None


def test_ignoring_load_sharing_promises_what_the_real_panel_cannot_keep():
    scenario = case("condition-panel")
    promised, real = without_load_sharing(scenario)
    assert promised == solve(change(scenario, load_exponent=0, transitions=scenario.transitions[:1]))
    assert real.plan == promised.plan
    assert promised.figures["lowest_reliability"] >= 0.9 > real.figures["lowest_reliability"]


def test_the_saving_is_said_only_against_a_plan_that_keeps_the_floor_and_costs_more():
    best, today = solve(BOTTLING), evaluate(BOTTLING, BOTTLING.plan)
    saving = today.figures["cost"] - best.figures["cost"]
    assert MODEL.answer_against(BOTTLING, best, today).endswith(f"rule saves ${saving:,.0f} against today's plan.")
    broken = evaluate(change(BOTTLING, min_reliability=0.999999), BOTTLING.plan)
    for other in (best, broken, None):
        assert MODEL.answer_against(BOTTLING, best, other) == MODEL.answer(BOTTLING, best)


def test_days_that_make_whole_weeks_are_said_in_weeks():
    assert "32 to 56 weeks at “Good”" in MODEL.answer(BOTTLING, MODEL.solve(BOTTLING))
    assert [age_text(7, "day"), age_text(30, "day", 14), age_text(14, "month")] == [
        "1 week",
        "14 to 30 days",
        "14 months",
    ]
