import itertools
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

from core.base.problems import InputError
from core.base.validation import change, parse
from core.maths.knapsack import search as knapsack
from core.spares import MODEL, Plan, Scenario, evaluate, simulate, solve
from core.spares.evaluation.pricing import worthwhile
from core.spares.solver import solve as solver
from tests.core.spares.storerooms import FAMILIES, random_part, storeroom
from tests.support import assert_simulation_agrees

seeds = st.integers(0, 10**6)


def small(seed):
    """Up to five parts, with grades, owned units, caps and both formulas."""
    random, parts = np.random.default_rng(seed), []
    for index in range(random.integers(1, 6)):
        for grade in range(random.choice([1, 1, 2])):
            extras = {
                "option": f"G{grade}",
                "max_spares": int(random.integers(0, 4)),
                "on_hand": int(random.choice([0, 0, 2])),
                "space": float(random.choice([0, 1, random.uniform(0.1, 3)])),
                "max_stockout": random.uniform(0.3, 0.9) if random.random() < 0.3 else None,
            }
            parts.append(random_part(random, f"P{index}", **extras))
    return Scenario(
        horizon=365,
        parts=parts,
        downtime_model=str(random.choice(["exact", "exact", "published"])),
        budget=random.uniform(0, 2) * sum(part["price"] for part in parts) if random.random() < 0.85 else None,
        warehouse_capacity=random.uniform(0, 6) if random.random() < 0.85 else None,
    )


def every_plan(scenario):
    """The cost, purchase and space of every plan that keeps each part's own limits, by `evaluate` alone."""
    totals = np.zeros((1, 3))
    for rows in scenario.grades().values():
        stocks = []
        for part in (scenario.parts[row] for row in rows):
            alone = Scenario(horizon=scenario.horizon, downtime_model=scenario.downtime_model, parts=[part])
            for standbys, spares in itertools.product(range(part.max_standbys + 1), range(part.max_spares + 1)):
                result = evaluate(alone, Plan(stock=[{"name": part.name, "standbys": standbys, "spares": spares}]))
                if not result.broken:
                    stocks.append([result.figures[name] for name in ("cost", "purchase", "space")])
        totals = (totals[:, None] + np.reshape(stocks, (1, -1, 3))).reshape(-1, 3)
    return totals


def within(used, limit):
    return used <= (math.inf if limit is None else limit)


@pytest.mark.parametrize("seed", range(150))
def test_brute_force_agrees_on_the_optimum_or_on_the_nearest_limits(seed):
    scenario = small(seed)
    result, (cost, purchase, space) = solve(scenario), every_plan(scenario).T
    affordable, fitting = within(purchase, scenario.budget), within(space, scenario.warehouse_capacity)
    if (affordable & fitting).any():
        assert (result.status, result.gap) == ("optimal", 0)
        assert result.figures["cost"] == pytest.approx(cost[affordable & fitting].min(), rel=1e-9)
        return
    assert result.plan is None
    nearest = {limit.field: limit.nearest for limit in result.broken}
    assert ("max_stockout" in nearest) == (len(cost) == 0)
    if fitting.any():
        assert nearest["budget"] == pytest.approx(purchase[fitting].min())
        assert solve(change(scenario, budget=nearest["budget"])).status == "optimal"
    if affordable.any():
        assert nearest["warehouse_capacity"] == pytest.approx(space[affordable].min())
        assert solve(change(scenario, warehouse_capacity=nearest["warehouse_capacity"])).status == "optimal"


def by_milp(scenario):
    stocks = worthwhile(scenario)
    names = np.array([scenario.parts[row].name for row in stocks.row])
    limits = LinearConstraint([stocks.purchase, stocks.space], ub=[scenario.budget, scenario.warehouse_capacity])
    one_each = LinearConstraint(np.unique(names)[:, None] == names, 1, 1)
    return milp(stocks.cost, integrality=1, constraints=[limits, one_each], options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize("family", FAMILIES)
def test_a_general_solver_agrees_on_larger_storerooms(family):
    scenario = storeroom(6 if family == "in proportion" else 30, 2, family, money=0.85, space=0.7)
    result = solve(scenario)
    assert result.gap == 0
    assert result.figures["cost"] == pytest.approx(by_milp(scenario), rel=1e-9)


@pytest.mark.parametrize("family", ["real spaces", "alike"])
@pytest.mark.parametrize("seed", range(4))
def test_narrow_passes_reach_the_same_optimum_and_a_cut_search_keeps_a_true_bound(monkeypatch, family, seed):
    scenario = storeroom(60, seed, family, money=0.6, space=0.3)
    optimum = solve(scenario).figures["cost"]
    monkeypatch.setattr(knapsack, "_FIRST_WIDTH", 1)
    assert solve(scenario).figures["cost"] == pytest.approx(optimum, rel=1e-9)
    monkeypatch.setitem(solver.WORK, "standard", 1)
    cut = solve(scenario)
    assert not cut.broken
    assert cut.figures["cost"] * (1 - cut.gap) <= optimum * (1 + 1e-9)


def test_a_thousand_parts_of_three_kinds_are_proven():
    assert solve(storeroom(1000, 2, "alike", money=0.85, space=0.7)).gap == 0


@given(seeds)
def test_more_budget_never_costs_more(seed):
    poor = storeroom(15, seed, "real spaces", money=0.5, space=0.4)
    assert solve(change(poor, budget=1.2 * poor.budget)).figures["cost"] <= solve(poor).figures["cost"] * (1 + 1e-9)


@given(seeds, st.sampled_from([1e-9, 1e9]), st.sampled_from([24, 1 / 365]))
def test_units_do_not_matter(seed, money, time):
    scenario = storeroom(12, seed, "grades", money=0.6, space=0.5)
    factors = dict.fromkeys(("price", "holding_cost", "maintenance_cost"), money)
    factors |= {"failure_rate": 1 / time, "downtime_cost": money / time, "switch_time": time, "swap_time": time}
    parts = [part | {key: part[key] * by for key, by in factors.items()} for part in scenario.to_data()["parts"]]
    converted = change(scenario, parts=parts, horizon=365 * time, budget=scenario.budget * money)
    assert solve(converted).plan == solve(scenario).plan


@given(seeds)
def test_simulation_agrees_on_random_storerooms(seed):
    scenario = storeroom(6, seed, "grades")
    result = solve(scenario)
    assert_simulation_agrees(simulate(scenario, result.plan, seed), result)


odd = st.sampled_from([0, 5e-324, 1e-200, 1e-12, 0.1, 1, 7.3, 1e4, 1e15, 1e30])
amounts = ("failure_rate", "price", "downtime_cost", "holding_cost", "maintenance_cost", "switch_time", "swap_time")
odd_parts = st.fixed_dictionaries(
    dict.fromkeys((*amounts, "space"), odd)
    | dict.fromkeys(("max_standbys", "max_spares"), st.sampled_from([0, 1, 4, 4, None]))
    | {"on_hand": st.sampled_from([0, 3]), "max_stockout": st.sampled_from([None, None, None, 0, 1e-9, 0.5, 1])}
)


@settings(max_examples=120)
@given(st.lists(odd_parts, min_size=1, max_size=4), odd.filter(bool), st.none() | odd, st.none() | odd, st.booleans())
def test_odd_values_give_an_answer_or_a_clear_error(parts, horizon, budget, capacity, published):
    data = {"horizon": horizon, "budget": budget, "warehouse_capacity": capacity}
    data |= {"parts": [part | {"name": str(row)} for row, part in enumerate(parts)]}
    try:
        scenario = parse(Scenario, data | {"downtime_model": "published" if published else "exact"})
    except InputError as error:
        refusal = str(error)
        scenario = None
    if scenario is None:
        assert "units" in refusal or "combinations" in refusal
    elif (result := solve(scenario)).plan is None:
        assert all(math.isfinite(limit.nearest) for limit in result.broken)
        assert result.broken
    else:
        assert result.status == "optimal"
        assert 0 <= result.figures["downtime"] <= len(parts) * horizon * (1 + 1e-9)
        assert "NaN" not in json.dumps(result.figures)
        assert "undefined" not in MODEL.answer(scenario, result)
        assert np.isfinite(simulate(scenario, result.plan, runs=5).samples["cost"]).all()


def test_progress_can_stop_the_search():
    def stop(step):
        if step.done > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(storeroom(30), stop)
