"""The quadrature against draws from the doubt, and the rule that keeps today's interval."""

import numpy as np
import pytest

from core.base.validation import change
from core.intervals import MODEL, Belief, Plan, advise, doubt_cells, drops_the_rule, evaluate, simulate, solve
from core.intervals.evaluation.arrays import Plant
from core.intervals.evaluation.sureness import sureness
from core.maths.weibull import long_run_rates
from core.whatif.sweep import solving, turned
from core.whatif.tornado import tornado_dials
from tests.core.intervals.plants import limited, one, plant
from tests.support import assert_simulation_agrees

NEW, OLD = Belief(2.2, 500, 0.3, 350, 6), Belief(1.4, 420, 0.25, 300, 9)
BOTH = one(planned_cost=1, failure_cost=6, row=doubt_cells("new", NEW, OLD, 0.3), longest_life=3000)


def drawn_costs(intervals, new=NEW, old=OLD, chance_old=0.3, draws=200_000):
    """By interval and draw, written out from the definition in the manual."""
    random = np.random.default_rng(1)
    deviations = random.standard_normal(2 * draws)
    deviations, patched = deviations[np.abs(deviations) < 3][:draws], random.random(draws) < chance_old
    shape, scale, doubt, age, failures = np.where(patched[:, None], old, new).T
    hazard = (age / scale) ** shape * random.gamma(failures) / failures
    shape = shape * np.exp(doubt * deviations)
    ages = np.where(patched, np.minimum(intervals, 3000)[:, None], np.array(intervals)[:, None])
    failing, working = long_run_rates(ages, shape, age / hazard ** (1 / shape), ~patched)
    return 6 * failing + working


def test_the_averaged_cost_agrees_with_draws_from_the_doubt():
    intervals = [40, 250, 900, np.inf]
    for interval, costs in zip(intervals, drawn_costs(intervals), strict=True):
        cost = evaluate(BOTH, Plan(intervals={"Pump": None if interval == np.inf else interval})).figures["cost"]
        assert abs(cost - costs.mean()) < 4 * costs.std() / len(costs) ** 0.5


@pytest.mark.parametrize("today", [120, 700, np.inf])
@pytest.mark.parametrize(("new", "chance"), [(NEW, 0.3), (Belief(1.5, 500, 0.55, 300, 1.5), 0.0)])
def test_the_chance_that_a_change_pays_agrees_with_draws(today, new, chance):
    intervals = [60, 110, 200, 300, 500, 1000, 2500]
    row, plan = doubt_cells("new", new, OLD, chance), {"intervals": {"Pump": None if today == np.inf else today}}
    arrays = Plant(one(planned_cost=1, failure_cost=6, row=row, longest_life=3000, plan=plan))
    *costs, costs_today = drawn_costs([*intervals, today], new, OLD, chance, 40_000)
    # Draws whose two costs are equal to rounding could go either way.
    least, most = ((costs <= costs_today * (1 + sign * 1e-12)).mean(axis=1) for sign in (-1, 1))
    chances = sureness(arrays, np.zeros(len(intervals), dtype=int), np.array(intervals, dtype=float))
    assert ((chances > least - 0.02) & (chances < most + 0.02)).all(), (chances, least, most)


@pytest.mark.parametrize("seed", range(3))
def test_a_simulation_agrees_on_plants_with_both_fits(seed):
    scenario = plant(4, seed, doubt=0.75, longest_life=1500)
    for plan in (scenario.plan, solve(scenario).plan):
        assert_simulation_agrees(simulate(scenario, plan, seed, 5_000), evaluate(scenario, plan))


@pytest.mark.parametrize(("shape", "interval"), [(0.15, 30), (0.4, None), (0.4, 2000), (8, 900), (8, 1200), (3, 400)])
def test_a_simulation_starts_in_the_steady_state(shape, interval):
    """So even a horizon far shorter than a life sees the long-run rates."""
    scenario, plan = one(shape, row={"count": 20}, horizon=15), Plan(intervals={"Pump": interval})
    assert_simulation_agrees(simulate(scenario, plan), evaluate(scenario, plan))


def with_history(failures, today=600.0, **fields):
    return one(row={"failures_seen": failures}, plan={"intervals": {"Pump": today}}, **fields)


def test_todays_interval_stays_until_the_history_is_long_enough():
    short, long = with_history(4, 650.0), with_history(300, 650.0)
    result = solve(short)
    assert (result.plan.intervals, result.figures["reasons"]) == ({"Pump": 650}, {"Pump": "history"})
    assert "Not enough history" in MODEL.answer(short, result)
    assert solve(change(short, min_confidence=0)).plan == solve(change(short, plan=None)).plan != result.plan
    result = solve(long)
    assert result.plan.intervals["Pump"] == pytest.approx(493, rel=0.01)
    assert result.figures["sureness"]["Pump"] > 0.99


@pytest.mark.parametrize("seed", range(3))
def test_every_change_is_sure_enough_and_no_sure_change_is_much_better(seed):
    scenario = plant(12, seed)
    arrays, advice = Plant(scenario), {row.name: row for row in advise(scenario, solve(scenario).plan)}
    assert 0 < sum(row.changed for row in advice.values()) < 12
    for at, row in enumerate(map(advice.get, arrays.names)):
        assert not row.changed or (row.sureness >= 0.8 and row.saving > 0.005 * row.cost_today)
        grid, rows = np.append(np.geomspace(10, 8000, 150), np.inf), np.full(151, at)
        sure = arrays.cost(rows, grid)[sureness(arrays, rows, grid) >= 0.8]
        assert sure.min(initial=np.inf) >= row.cost * (0.999 if row.changed else 0.993)


def test_a_row_whose_interval_today_is_not_allowed_is_exempt_alone():
    row = with_history(3).to_data()["components"][0]
    rows = [row, row | {"name": "Fan", "max_age": 590}]
    result = solve(change(with_history(3), components=rows, plan={"intervals": {"Pump": 600, "Fan": 600}}))
    assert result.plan.intervals["Pump"] == 600
    unruled = solve(change(with_history(3), plan=None)).plan.intervals["Pump"]
    assert result.plan.intervals["Fan"] == pytest.approx(unruled, rel=1e-4)


def test_limits_come_before_the_rule():
    scenario = with_history(3, budget=0.0005)
    result = solve(scenario)
    assert drops_the_rule(result)
    assert result.figures["planned_spend"] == pytest.approx(0.0005)
    assert "more, to keep your limits" in MODEL.answer(scenario, result)
    assert not drops_the_rule(solve(limited(plant(12, 0), 0.95)))


def test_the_budget_is_blamed_only_where_it_binds():
    reasons = [set(solve(change(MODEL.first_example, budget=most)).figures["reasons"].values()) for most in (8e4, 1e9)]
    assert ["limits" in each for each in reasons] == [True, False]


def test_caches_and_sweeps_keep_todays_plan_and_the_tornado_leaves_the_doubt_alone():
    scenario = with_history(3)
    assert solving(MODEL, scenario).key != solving(MODEL, change(scenario, plan=None)).key
    assert turned(MODEL, scenario, (), "quick").plan == scenario.plan
    labels = {dial.label for dial in tornado_dials(MODEL, change(BOTH, allowed_intervals=[100]))}
    assert labels == {"Longest life", "Wear shape", "Typical life", "Planned job cost", "Failure cost"}
