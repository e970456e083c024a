import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.results import CLOCK_NOTE
from core.base.validation import change
from core.maths import highs
from core.redundancy import solve
from core.redundancy.evaluation.overruns import LIMITS
from core.redundancy.solver import branch_and_bound as search
from core.redundancy.solver import solve as solver
from tests.core.redundancy.brute_force import assert_solved, checked_value, optimum
from tests.core.redundancy.plants import odd_plant, plant, small_plant

SEEDS = st.integers(0, 10**6)


def loss(result):
    return -math.log(result.figures["availability"]) if result.plan else math.inf


@pytest.mark.parametrize("seed", range(30))
def test_small_plants_against_brute_force(seed):
    assert_solved(small_plant(seed))


# 429 has no maintenance budget, and resources of which a trace would help a great deal.
@pytest.mark.parametrize("seed", [*range(40), 429])
def test_odd_plants_against_brute_force(seed):
    assert_solved(odd_plant(seed))


@pytest.mark.parametrize("seed", range(4))
def test_the_gap_is_true_wherever_the_search_is_cut_short(seed, monkeypatch):
    goal = "cost" if seed % 3 == 2 else "availability"
    scenario = plant(
        seed,
        3,
        makes=2,
        spares=2,
        room=1,
        spread=seed,
        protection=1.5,
        impact_factor=1 + 2 * (seed % 2),
        objective=goal,
    )
    best, gaps = optimum(scenario), []
    monkeypatch.setattr(search, "FIRST_WIDTH", 1)
    for work, widest in [(1, 1), (30, 1), (100, 4)]:
        monkeypatch.setitem(search.WORK, "standard", work)
        monkeypatch.setattr(search, "SECONDS_PER_WORK", 100)
        monkeypatch.setattr(search, "WIDEST", widest)
        if (result := solve(scenario)).plan:
            assert checked_value(scenario, result.plan) * (1 - result.gap) <= best * (1 + 1e-8)
            gaps.append(result.gap)
    assert gaps


@given(SEEDS, st.sampled_from([1e-9, 1e9]), st.sampled_from([1 / 8760, 3600]))
@settings(max_examples=12)
def test_units_do_not_matter(seed, money, time):
    scenario = plant(seed, 6, makes=2, required=2, protection=2.5)
    factors = dict.fromkeys(("cost", "repair_cost", "resource_cost", "cost_limit", "maintenance_limit"), money)
    factors |= dict.fromkeys(("mtbf", "mttr", "horizon"), time) | {"weight": 1 / money, "weight_limit": 1 / money}

    def scaled(data):
        return {name: value * factors[name] if name in factors else value for name, value in data.items()}

    data = scenario.to_data()
    first, second = (
        solve(scenario),
        solve(change(scenario, **scaled(data) | {"subsystems": [*map(scaled, data["subsystems"])]})),
    )
    assert [(row.option, row.units) for row in first.plan.design] == [
        (row.option, row.units) for row in second.plan.design
    ]
    assert loss(second) == pytest.approx(loss(first), rel=1e-6)


@given(SEEDS, st.sampled_from(list(LIMITS)), st.floats(1, 1.5))
@settings(max_examples=12)
def test_more_of_a_limit_less_protection_or_mixing_never_hurts(seed, field, factor):
    scenario = plant(seed, 4, makes=2, spares=3, protection=2)
    before = loss(solve(scenario))
    for easier in ({field: getattr(scenario, field) * factor}, {"protection": 2 / factor}, {"mixing": True}):
        after = solve(change(scenario, **easier))
        assert loss(after) * (1 - after.gap) <= before * (1 + 1e-8)


@given(SEEDS)
@settings(max_examples=8)
def test_the_cheapest_way_to_the_best_availability_fits_the_same_budget(seed):
    scenario = plant(seed, 8, makes=2, protection=2)
    best = solve(scenario).figures
    cheapest = solve(change(scenario, objective="cost", cost_limit=None, min_availability=best["availability"] - 1e-9))
    assert cheapest.status == "optimal"
    assert cheapest.figures["protected_cost"] * (1 - cheapest.gap) <= best["protected_cost"]


def test_a_plant_of_twins_is_proven_without_trying_every_order():
    single = plant(1, 1)
    rows = [single.to_data()["subsystems"][0] | {"name": f"Twin {number}"} for number in range(60)]
    limits = {field: 55.5 * getattr(single, field) for field in LIMITS}
    assert solve(change(single, subsystems=rows, protection=7, effort="quick", **limits)).status == "optimal"


def test_a_few_subsystems_that_outweigh_the_rest_do_not_spoil_the_proof():
    assert solve(plant(2, 30, makes=2, required=2, protection=3, spread=3)).status == "optimal"


def test_progress_offers_designs_that_fit_and_changes_nothing(monkeypatch):
    monkeypatch.setattr(solver, "REPORT_SECONDS", 0)
    monkeypatch.setattr(solver, "BEST_SECONDS", 0)
    scenario, steps = plant(0, 8, makes=2, protection=2), []
    result = solve(scenario, steps.append)
    assert result == solve(scenario)
    assert [step.done for step in steps] == sorted(step.done for step in steps)
    offered = [step.best for step in steps if step.best]
    assert offered
    assert all(not best.broken and loss(best) * (1 - best.gap) <= loss(result) for best in offered)


def test_the_time_limit_is_owned_up_to_and_still_gives_a_design(monkeypatch):
    monkeypatch.setattr(search, "SECONDS_PER_WORK", -1)
    result = solve(plant(0, 20, makes=3, protection=4.5))
    assert CLOCK_NOTE in result.notes
    assert result.status == "feasible"


def test_a_failing_linear_solver_costs_speed_but_not_truth(monkeypatch):
    run = highs.run
    monkeypatch.setattr(highs, "run", lambda program, **how: replace(run(program, **how), values=None))
    scenario = plant(2, 3, spares=2, room=1, protection=1)
    result = solve(scenario)
    assert checked_value(scenario, result.plan) * (1 - result.gap) <= optimum(scenario) * (1 + 1e-8)
