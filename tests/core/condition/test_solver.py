import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.problems import InputError
from core.base.validation import change
from core.condition import Plan, evaluate, solve
from core.condition.evaluation import limit_pricing as pricing
from core.condition.evaluation.group_outcome import Options, carry_on
from core.condition.solver import limit_search as search
from core.condition.solver.group_selection import Combiner
from tests.core.condition.cases import ByHand, limits, panel, random_case, whole, with_units
from tests.support import EXPECTED, case

POLICIES = ("one_limit", "group_limits", "best")
seeds = st.integers(0, 10_000)


@pytest.mark.parametrize("name", ["condition-panel", "condition-panel-best", "condition-pump-station"])
def test_the_known_optima(name):
    result = solve(case(name))
    assert (result.status, result.gap) == ("optimal", 0)
    for figure in EXPECTED[name].keys() - {"kind"}:
        assert result.figures[figure] == pytest.approx(EXPECTED[name][figure], rel=1e-6)
    assert sum(result.costs.values()) == pytest.approx(result.figures["cost"])
    assert evaluate(case(name), Plan(**result.to_data()["plan"])).figures == result.figures


def test_the_printed_cost_and_limit_cannot_come_from_the_printed_data():
    scenario = panel(intervals=2, min_reliability=None)
    always, never, printed = (evaluate(scenario, limits(scenario, limit)) for limit in (0, None, 0.2144))
    assert max(always.figures["cost"], never.figures["cost"]) < 82
    assert printed.figures == never.figures


def floor_between(reliabilities, share):
    """Between two of them, so that rounding cannot decide."""
    levels = np.unique(np.round([0, *reliabilities], 6))
    at = int(share * (len(levels) - 2))
    return (levels[at] + levels[at + 1]) / 2


@pytest.mark.parametrize("seed", range(15))
def test_limits_match_brute_force(seed):
    scenario = random_case(seed, intervals=3 if seed % 5 == 2 else 4)
    groups = [ByHand(scenario, group) for group in scenario.groups]
    common = {limit for group in groups for limit in group.every_limit()}
    priced = {
        "one_limit": [whole(scenario, [group.under(limit) for group in groups]) for limit in common],
        "group_limits": [
            whole(scenario, parts) for parts in product(*(map(group.under, group.every_limit()) for group in groups))
        ],
    }
    for policy, plans in priced.items():
        reliabilities = [reliability for _, reliability in plans]
        for floor in (0, floor_between(reliabilities, 0.6), floor_between(reliabilities, 1)):
            result = solve(change(scenario, policy=policy, min_reliability=floor))
            assert result.status == "optimal"
            assert result.figures["cost"] == pytest.approx(min(cost for cost, lowest in plans if lowest >= floor))
            by_hand = whole(scenario, [group.under(result.plan.limits[group.group.name]) for group in groups])
            assert (result.figures["cost"], result.figures["lowest_reliability"]) == pytest.approx(by_hand)
        (broken,) = solve(change(scenario, policy=policy, min_reliability=1)).broken
        assert broken.used == pytest.approx(max(reliabilities))


@pytest.mark.parametrize("seed", range(8))
def test_the_best_rule_matches_a_plain_recursion(seed):
    scenario = random_case(seed, sizes=(1 + seed // 3,), intervals=5 - seed // 3, policy="best")
    free = solve(scenario)
    (broken,) = solve(change(scenario, min_reliability=1)).broken
    for floor in (0, (free.figures["lowest_reliability"] + broken.used) / 2 - 1e-6, broken.used - 1e-6):
        bounded = change(scenario, min_reliability=floor)
        assert solve(bounded).figures["cost"] == pytest.approx(ByHand(bounded, bounded.groups[0]).best_cost())
    beyond = change(scenario, min_reliability=broken.used + 1e-6)
    assert ByHand(beyond, beyond.groups[0]).best_cost() == math.inf


@given(seeds, st.floats(0, 0.95))
def test_a_finer_rule_is_never_dearer_and_a_lower_floor_never_costs_more(seed, floor):
    scenario = random_case(seed, min_reliability=floor)
    policies = POLICIES[: 3 if len(scenario.groups) == 1 else 2]
    results = [solve(change(scenario, policy=policy)) for policy in policies]
    results.append(solve(change(scenario, policy=policies[-1], min_reliability=floor / 2)))
    costs = [result.figures.get("cost", math.inf) for result in results]
    assert all(finer <= coarser * (1 + 1e-9) for coarser, finer in pairwise(costs))


@given(seeds, st.sampled_from(POLICIES), st.sampled_from([1 / 8760, 0.1, 8760]))
def test_units_of_time_and_money_do_not_matter(seed, policy, time):
    scenario = random_case(seed, sizes=(2,) if policy == "best" else None, policy=policy)
    units = [
        unit
        | {name: unit[name] * time for name in ("scale", "age")}
        | {name: unit[name] * 1e9 for name in ("repair_cost", "replace_cost")}
        for unit in scenario.to_data()["units"]
    ]
    before = solve(scenario).figures
    after = solve(change(scenario, units=units, interval=time, shutdown_cost=scenario.shutdown_cost * 1e9)).figures
    assert after["cost"] == pytest.approx(before["cost"] * 1e9)
    assert after["replacements"] == pytest.approx(before["replacements"])


@given(seeds, st.sampled_from(POLICIES))
def test_the_nearest_floor_works_when_typed_back(seed, policy):
    scenario = random_case(seed, sizes=(2,) if policy == "best" else None, policy=policy, min_reliability=1)
    result = solve(scenario)
    (broken,) = result.broken
    assert (result.plan, broken.field) == (None, "min_reliability")
    assert solve(change(scenario, min_reliability=broken.nearest)).status == "optimal"


@pytest.mark.parametrize("name", ["condition-panel", "condition-pump-station"])
def test_the_limit_is_from_the_middle_of_its_range(name):
    scenario = case(name)
    result = solve(scenario)
    limit = next(iter(result.plan.limits.values()))
    hazards = [own for group in scenario.groups for own in ByHand(scenario, group).every_limit() if own]
    low, high = max(own for own in hazards if own < limit), min(own for own in hazards if own > limit)
    assert 0.35 < (limit - low) / (high - low) < 0.65
    assert len(f"{limit:.12g}".lstrip("0.")) <= 4


@pytest.mark.parametrize("shape", [0.7, 1])
def test_age_alone_never_justifies_the_work_at_shape_one_or_below(shape):
    result = solve(with_units(panel(min_reliability=None), shape=shape, sensitivity=0))
    assert result.plan.limits == {"Panel": None}
    assert result.figures["cost"] == pytest.approx(2 * 2 * 2.4**shape * 2**1.5)
    assert "Age alone never justifies" in result.notes[0]
    assert f"costs {result.figures['cost']:.1f}" in result.notes[0]


def test_a_reading_still_may():
    assert solve(with_units(panel(min_reliability=None), shape=1, sensitivity=3)).figures["replacements"] > 1


def test_the_best_rule_is_refused_at_once_with_what_would_work():
    with pytest.raises(InputError, match=r"policy.*one group, and there are 2. Choose a limit for each group"):
        solve(change(case("condition-pump-station"), policy="best"))
    with pytest.raises(InputError, match=r"policy.*too many situations.*at most \d+ intervals"):
        solve(random_case(0, sizes=(4,), intervals=52, policy="best"))


def test_progress_rises_and_can_stop_the_search():
    for scenario in (case("condition-panel-best"), change(case("condition-pump-station"), policy="group_limits")):
        steps = []
        solve(scenario, steps.append)
        done = [step.done for step in steps]
        assert all(0 <= before <= after + 1e-9 <= 1 for before, after in pairwise(done))
        with pytest.raises(ZeroDivisionError):
            solve(scenario, lambda step: 1 / 0)
    assert any(step.best for step in steps)


@pytest.fixture
def sampled(monkeypatch):
    """Call it to treat every group as too large to follow exactly."""

    def switch():
        monkeypatch.setattr(pricing, "EXACT_PLAN_WORK", 0)
        monkeypatch.setattr("core.condition.evaluation.evaluate.UNIT_INTERVALS", 1e6)
        monkeypatch.setitem(search.BUDGETS, "standard", replace(search.BUDGETS["standard"], unit_intervals=1e5))

    return switch


@pytest.mark.parametrize("policy", POLICIES[:2])
def test_the_sampled_search_is_labelled_repeatable_safe_and_close(policy, sampled, monkeypatch):
    scenario = change(case("condition-pump-station"), policy=policy, min_reliability=0.85)
    best = solve(scenario)
    sampled()
    result = solve(scenario)
    assert (result.status, result.gap) == ("feasible", None)
    assert "simulated" in result.notes[0]
    assert solve(scenario) == result
    (broken,) = solve(change(scenario, min_reliability=0.9999)).broken
    assert solve(change(scenario, min_reliability=broken.nearest)).status == "feasible"
    monkeypatch.undo()
    truth = evaluate(scenario, result.plan).figures
    assert 0.85 <= result.figures["lowest_reliability"] <= truth["lowest_reliability"]
    assert truth["cost"] <= 1.005 * best.figures["cost"]


@pytest.mark.parametrize("seed", range(10))
def test_sampled_costs_agree_with_exact_ones(seed, sampled):
    scenario = random_case(seed, intervals=8)
    exact = evaluate(scenario, limits(scenario, 0.25)).figures
    sampled()
    figures = evaluate(scenario, limits(scenario, 0.25)).figures
    low, high = figures["cost_interval"]
    assert abs(figures["cost"] - exact["cost"]) <= high - low + 1e-9 * exact["cost"]
    assert high - low < 0.03 * exact["cost"]


def test_a_group_of_eight_is_sampled_without_being_asked():
    unit = panel().to_data()["units"][0]
    scenario = panel(units=[unit | {"name": f"C{at}"} for at in range(8)], intervals=4, effort="quick")
    assert "cost_interval" in evaluate(scenario, limits(scenario, 0.0002)).figures


@pytest.mark.parametrize("seed", range(6))
def test_branch_and_bound_matches_every_combination(seed):
    random = np.random.default_rng(seed)
    scenario, safety = panel(), random.random((4, 6, 1))
    groups = [
        Options(
            10 * own[:, 0] + random.random(6),
            random.uniform(0.7, 1, (6, 3)),
            0.9 + own * random.uniform(0.08, 0.1, (6, 3)),
        )
        for own in safety
    ]
    plans = {
        choice: whole(
            scenario, [(g.own_cost[at], g.calm[at], g.lowest[at]) for g, at in zip(groups, choice, strict=True)]
        )
        for choice in product(range(6), repeat=4)
    }
    floor = float(np.quantile([lowest for _, lowest in plans.values()], 0.7))
    choice, proven = Combiner(groups, floor, 10, carry_on).best([], 1e6)
    assert proven
    assert plans[tuple(choice)][0] == min(cost for cost, lowest in plans.values() if lowest >= floor)
