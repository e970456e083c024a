"""A storeroom that reorders: against known answers, the formulas summed term by term, and real orders."""

import itertools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import poisson

from core.base.problems import InputError
from core.base.validation import change, parse
from core.spares import MODEL, Plan, Policy, Scenario, evaluate, simulate, simulation, solve
from tests.core.spares.storerooms import reordering
from tests.support import assert_simulation_agrees, case

SEAL = {"name": "Seal", "failure_rate": 3, "price": 50, "lead_time": 0.4, "downtime_cost": 4000, "order_cost": 20}


def storeroom(*changes, **fields):
    return parse(Scenario, {"supply": "reordered", "parts": [SEAL | each for each in changes or [{}]], **fields})


def levels(result):
    return [(stock.spares, stock.order_quantity) for stock in result.plan.stock]


def fleet(rate, **cells):
    return {"machines": 1000, "failure_rate": rate / 1000, "price": 0, "order_cost": 0, **cells}


@pytest.mark.parametrize(
    ("parts", "budget", "best", "cost"),
    [
        ([fleet(1.5, lead_time=2, holding_cost=20, downtime_cost=150, order_cost=100)], None, [(8, 5)], 107.923581),
        ([fleet(12, lead_time=0.5, holding_cost=4, downtime_cost=28, order_cost=4)], None, [(13, 7)], 28.241313),
        (
            [
                fleet(rate, name=str(time), lead_time=time, price=price, repair_cost=0, downtime_cost=1)
                for rate, time, price in [(0.01, 100, 200), (0.02, 150, 100), (0.03, 60, 300), (0.01, 200, 250)]
            ],
            1500,
            [(1, 1), (5, 1), (1, 1), (2, 1)],
            2.009140,
        ),
    ],
    ids=["stockpyl's first", "stockpyl's second", "Barlow and Proschan"],
)
def test_known_answers(parts, budget, best, cost):
    result = solve(storeroom(*parts, carrying_rate=0, budget=budget))
    assert (levels(result), result.gap) == (best, 0)
    assert result.figures["cost"] == pytest.approx(cost, abs=1e-6)


def test_the_known_stock_for_a_fill_rate():
    cells = {"machines": 62, "failure_rate": 1 / 3000, "lead_time": 80, "holding_cost": 1, "min_fill_rate": 0.95}
    result = solve(storeroom(cells | {"price": 0, "downtime_cost": 0, "order_cost": 0}, carrying_rate=0))
    assert levels(result) == [(5, 1)]
    assert result.figures["fill_rate"]["Seal"] == pytest.approx(0.973259, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "cost", "purchase"),
    [("spares-reordered", 293090.6933136824, 349801), ("spares-reordered-budget", 392850.0870518125, 174995)],
)
def test_the_known_optima_are_proven_and_play_out(name, cost, purchase):
    result = solve(case(name))
    assert (result.figures["cost"], result.figures["purchase"], result.gap) == (pytest.approx(cost), purchase, 0)
    assert list(result.costs) == ["holding", "maintenance", "downtime", "usage", "ordering"]
    assert_simulation_agrees(simulate(case(name), result.plan, runs=4000), result)


def plainly(scenario, part, standbys, most):
    """(cost, fill rate, max, order quantity) of every policy up to this max, summed term by term."""
    rate, counts, horizon = part.machines * part.failure_rate, np.arange(70), scenario.horizon
    demand, fitting = poisson.pmf(counts, rate * part.lead_time), poisson.pmf(counts, rate * part.swap_time)
    chance, at = np.outer(demand, fitting), []
    for position in range(most + 1):
        holes = np.maximum(counts - position, 0)[:, None] + counts
        idle = np.clip(holes - standbys, 0, part.machines) + rate * part.switch_time * (holes < standbys)
        at.append(((chance * idle).sum(), demand[:position].sum(), demand @ np.maximum(position - counts, 0)))
    at, repaired = np.array(at), part.repair_cost is not None
    for spares in range(most + 1):
        for quantity in range(1, 2 if repaired else spares + 2):
            idle, fill, shelf = at[spares - quantity + 1 : spares + 1].mean(axis=0)
            held = spares if repaired else shelf
            cost = scenario.carrying_rate * part.price * (standbys + held) + part.holding_cost * held
            cost += horizon * rate * ((part.repair_cost if repaired else part.price) + part.order_cost / quantity)
            cost += part.downtime_cost * horizon * min(idle, part.machines) + part.maintenance_cost * (standbys == 0)
            yield cost, fill, spares, quantity


def random_part(random, name, **fixed):
    def often(value):
        return value * (random.random() < 0.8)

    return {
        "name": name,
        "machines": int(random.choice([1, 2, 5])),
        "failure_rate": random.uniform(0.1, 2),
        "price": random.uniform(5, 100),
        "lead_time": often(random.uniform(0, 1)),
        "downtime_cost": often(np.exp(random.uniform(1, 8))),
        "order_cost": often(np.exp(random.uniform(0, 5))),
        "holding_cost": often(random.uniform(0, 10)),
        "maintenance_cost": often(random.uniform(0, 30)),
        "switch_time": often(random.choice([0.02, 0.3, 3])),
        "swap_time": often(random.uniform(0, 0.4)),
        "repair_cost": random.uniform(0, 40) if random.random() < 0.2 else None,
        "min_fill_rate": random.uniform(0.2, 0.99) if random.random() < 0.35 else None,
        "max_standbys": int(random.integers(0, 3)),
        "max_spares": int(random.integers(0, 8)),
        "on_hand": int(random.integers(0, 3)),
        "space": random.uniform(0.5, 2),
        **fixed,
    }


def allowed_stocks(scenario, part, most):
    """(cost, purchase, space) of each number of standbys and spares, at its best order quantity."""
    for standbys in range(part.max_standbys + 1):
        best = {}
        for cost, fill, spares, _ in plainly(scenario, part, standbys, most):
            if fill >= (part.min_fill_rate or 0):
                best[spares] = min(cost, best.get(spares, np.inf))
        for spares, cost in best.items():
            yield cost, part.price * max(standbys + spares - part.on_hand, 0), part.space * spares


@pytest.mark.parametrize("seed", range(40))
def test_small_storerooms_agree_with_brute_force(seed):
    random = np.random.default_rng(seed)
    parts = [random_part(random, name, option=str(row)) for row, name in enumerate("ABCC")]
    budget, capacity = (random.uniform(0, top) if random.random() < 0.7 else None for top in (700, 25))
    scenario = storeroom(*parts, horizon=random.uniform(0.5, 3), budget=budget, warehouse_capacity=capacity)
    totals = np.zeros((1, 3))
    for _, grades in itertools.groupby(scenario.parts, lambda part: part.name):
        stocks = [stock for part in grades for stock in allowed_stocks(scenario, part, part.max_spares)]
        totals = (totals[:, None] + np.reshape(stocks, (-1, 3))).reshape(-1, 3)
    costs = totals[(totals[:, 1] <= (budget or np.inf)) & (totals[:, 2] <= (capacity or np.inf)), 0]
    result = solve(scenario)
    if len(costs):
        assert (result.figures["cost"], result.gap, result.broken) == (pytest.approx(costs.min(), rel=1e-9), 0, ())
    else:
        assert result.plan is None
        assert result.broken


@pytest.mark.parametrize("seed", range(12))
def test_no_better_max_lies_beyond_those_searched(seed):
    random = np.random.default_rng(seed)
    fixed = {"max_spares": None, "max_standbys": seed % 2, "order_cost": 400, "repair_cost": None, "price": 40}
    scenario = storeroom(random_part(random, "A", **fixed, min_fill_rate=[None, 0.5, 0.9][seed % 3]))
    part = scenario.parts[0]
    best = min(cost for cost, _, _ in allowed_stocks(scenario, part, scenario.reach(part)[1] + 15))
    assert solve(scenario).figures["cost"] == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(16))
def test_any_plan_costs_what_real_orders_and_lead_times_give(seed):
    random = np.random.default_rng(seed)
    scenario = storeroom(random_part(random, "A", switch_time=0.05), horizon=2)
    part, standbys, spares = scenario.parts[0], int(random.integers(0, 4)), int(random.integers(0, 7))
    quantity = 1 if part.repair_cost is not None else int(random.integers(1, spares + 2))
    plan = Plan(stock=[{"name": "A", "standbys": standbys, "spares": spares, "order_quantity": quantity}])
    result = evaluate(scenario, plan)
    assert_simulation_agrees(simulate(scenario, plan, seed), result)
    played = simulation.play_reordered(scenario, Policy(0, standbys, spares, quantity), random, 10_000)
    beyond = played.filled - result.figures["fill_rate"]["A"] * played.failures
    assert abs(beyond.mean()) <= 4 * beyond.std() / 100 + 1e-12


@pytest.mark.parametrize(("a_year", "lead_time"), [(0.01, 0.25), (10_000, 0.1), (10_000, 0), (0.01, 0)])
def test_slow_and_fast_movers_are_best_among_their_neighbours_and_play_out(a_year, lead_time):
    scenario = storeroom({"failure_rate": a_year / 20, "machines": 20, "lead_time": lead_time, "price": 2})
    result = solve(scenario)
    [(most, quantity)] = levels(result)
    for up, more in itertools.product((-1, 0, 1), repeat=2):
        if 1 <= quantity + more <= most + up + 1:
            plan = Plan(stock=[{"name": "Seal", "spares": most + up, "order_quantity": quantity + more}])
            assert evaluate(scenario, plan).figures["cost"] >= result.figures["cost"]
    played = simulate(scenario, result.plan, runs=150 if a_year > 1 else 400_000)
    assert_simulation_agrees(played, result, ["cost"])


def test_with_no_lead_time_it_orders_the_economic_quantity_on_demand():
    result = solve(storeroom({"failure_rate": 10_000, "lead_time": 0, "price": 2}))
    assert levels(result) == [(999, 1000)]
    assert MODEL.decisions(storeroom(), result.plan) == {"Seal": "order on demand, max 999"}


def test_a_storeroom_too_busy_to_play_out_in_full_gets_fewer_runs(monkeypatch):
    scenario = storeroom({"failure_rate": 1000})
    monkeypatch.setattr(simulation, "MOST_FAILURES", 30_000)
    assert simulate(scenario, solve(scenario).plan).runs == 19
    with pytest.raises(InputError, match="Shorten the horizon"):
        simulate(change(scenario, horizon=10), solve(scenario).plan)


@pytest.mark.parametrize(
    ("cells", "fields", "words"),
    [
        ({"max_spares": 2}, {}, "“Most spares” holds back “Seal”"),
        ({"max_spares": 5, "failure_rate": 900, "order_cost": 0}, {}, "“Most spares” holds back “Seal”"),
        ({"max_standbys": 1, "swap_time": 0.2}, {}, "“Most standbys” holds back “Seal”"),
        ({}, {"budget": 100}, "held back by the budget. With a budget of 350,"),
        ({}, {"warehouse_capacity": 2}, "held back by the warehouse. With a capacity of 7,"),
        ({"downtime_cost": 1}, {}, "stand over 5 % of the time"),
        ({"lumpy": True}, {}, "“Seal” is lumpy"),
        ({"failure_rate": 0}, {}, "give it a rate"),
        ({"order_cost": None}, {}, "No cost of an order"),
        ({"max_stockout": 0.1}, {}, "Not used where parts are reordered: “Allowed chance of running out”"),
        ({}, {"supply": "none"}, "Not used where parts are bought once: “Lead time” and “Cost of an order”"),
    ],
)
def test_a_limit_that_binds_or_a_doubtful_input_is_named(cells, fields, words):
    assert words in " ".join(solve(storeroom(cells, **fields)).notes)


def test_limits_that_do_not_bind_get_no_note():
    result = solve(storeroom({"max_spares": 7}, budget=350, warehouse_capacity=7))
    assert (levels(result), result.notes) == (levels(solve(storeroom())), ())


@pytest.mark.parametrize("cells", [{"min_fill_rate": 0.99, "max_spares": 3}, {"min_fill_rate": 1}])
def test_a_fill_rate_out_of_reach_gives_one_that_works(cells):
    (limit,) = solve(storeroom(cells)).broken
    assert (limit.field, "Seal" in limit.message) == ("min_fill_rate", True)
    assert solve(storeroom(cells | {"min_fill_rate": limit.nearest})).status == "optimal"


def test_a_budget_too_small_for_the_fill_rate_gives_one_that_works():
    (limit,) = solve(storeroom({"min_fill_rate": 0.95}, budget=10)).broken
    assert (limit.field, limit.nearest) == ("budget", 200)
    today = evaluate(storeroom({"min_fill_rate": 0.95}), Plan(stock=[{"name": "Seal", "spares": 3}]))
    assert [(limit.field, round(limit.used, 4)) for limit in today.broken] == [("min_fill_rate", 0.8795)]


def test_usual_values_stand_in_for_empty_cells_only():
    usual = {"usual_lead_time": 0.4, "usual_downtime_cost": 4000, "usual_order_cost": 20}
    empty = dict.fromkeys(("lead_time", "downtime_cost", "order_cost"))
    assert solve(storeroom(empty, **usual)) == solve(storeroom(**dict.fromkeys(usual, 7))) == solve(storeroom())


def test_what_is_owned_beyond_the_max_is_overstock():
    scenario = storeroom({"on_hand": 20})
    result = solve(scenario)
    assert (result.figures["purchase"], result.figures["overstock"]) == (0, (20 - 7) * 50)
    assert "Buy nothing now; 650 is tied up" in MODEL.answer(scenario, result)


@pytest.mark.parametrize(
    ("parts", "fields", "words"),
    [
        ([{"lead_time": None}], {}, "Usual lead time.*needs a value"),
        ([{}, {"name": "B", "downtime_cost": None}], {}, "row 2 “B”, Downtime cost.*needs a value"),
        ([{"downtime_cost": None}], {"supply": "none", "usual_downtime_cost": 1}, "row 1 “Seal”, Downtime cost"),
        ([{"machines": 0}], {}, "Machines.*at least 1"),
        ([{"price": 0}], {}, "Most spares.*costs nothing to keep"),
        ([{"failure_rate": 1e6, "max_spares": 3}], {}, "Failure rate.*lead time"),
        ([{}], {"plan": {"stock": [{"name": "Seal", "spares": 2, "order_quantity": 4}]}}, "at most 3"),
        ([{"repair_cost": 5}], {"plan": {"stock": [{"name": "Seal", "spares": 2, "order_quantity": 2}]}}, "singly"),
    ],
)
def test_bad_input_is_named(parts, fields, words):
    with pytest.raises(InputError, match=words):
        storeroom(*parts, **fields)


@settings(max_examples=8)
@given(st.integers(0, 1000), st.floats(0, 1), st.floats(0, 1))
def test_more_budget_never_costs_more(seed, one, other):
    scenario = reordering(12, seed, money=1)
    poor, rich = (solve(change(scenario, budget=share * scenario.budget)) for share in sorted((one, other)))
    assert rich.figures["cost"] * (1 - rich.gap) <= poor.figures["cost"] * (1 + 1e-9)


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([1 / 365, 24]), st.sampled_from([1e-3, 1e9]))
def test_units_do_not_matter(seed, time, money):
    scenario = reordering(8, seed)
    factors = dict.fromkeys(("lead_time", "switch_time", "swap_time"), time) | {"failure_rate": 1 / time}
    factors |= dict.fromkeys(("price", "order_cost", "repair_cost"), money) | {"downtime_cost": money / time}
    parts = [
        part | {name: part[name] and part[name] * factor for name, factor in factors.items()}
        for part in scenario.to_data()["parts"]
    ]
    other = change(scenario, parts=parts, horizon=365 * time, budget=scenario.budget * money)
    assert solve(other).plan == solve(scenario).plan


AMOUNTS = ("failure_rate", "price", "lead_time", "downtime_cost", "order_cost", "switch_time", "swap_time")
EXTREMES = st.sampled_from([0, 1e-300, 1e-9, 0.5, 30, 1e9, 1e30])


@settings(max_examples=120)
@given(st.dictionaries(st.sampled_from(AMOUNTS), EXTREMES), st.sampled_from([None, 0, 0.9, 1]), EXTREMES)
def test_extreme_inputs_give_an_answer_or_a_clear_error(cells, fill_rate, budget):
    try:
        scenario = storeroom(cells | {"min_fill_rate": fill_rate, "max_standbys": 1}, budget=budget)
    except InputError:
        return
    result = solve(scenario)
    assert (result.plan is None) == bool(result.broken)
    assert result.plan is None or 0 <= result.figures["overall_fill_rate"] <= 1
    assert json.dumps(dict(result.figures), allow_nan=False)
