import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.validation import change, parse
from core.inspection import MODEL, Plan, Scenario, evaluate, simulate, solve
from core.inspection.evaluation import cost_to_go as futures
from core.inspection.evaluation.arrays import Machine
from core.inspection.evaluation.evaluate import every_period
from core.inspection.solver import solve as solver
from core.inspection.solver.calendar_search import search
from tests.core.inspection.cases import Reference, random_case
from tests.support import case

SEEDS = st.integers(0, 10**6)
ROUNDING = 1 + 1e-9


@pytest.mark.parametrize("seed", range(60))
def test_the_calendar_equals_enumeration(seed):
    scenario = random_case(seed, periods=seed % 10 + 1)
    cost, by_state = Reference(scenario).enumerated()
    result = solve(scenario)
    assert result.status == "optimal"
    assert result.figures["cost"] == pytest.approx(cost, rel=1e-9)
    np.testing.assert_allclose(result.figures["cost_by_state"], by_state, rtol=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_adaptive_dates_equal_plain_backward_induction(seed):
    scenario = random_case(seed, policy="adaptive")
    reference, result = Reference(scenario), solve(scenario)
    costs = reference.adaptive()
    np.testing.assert_allclose(result.figures["cost_by_state"], costs, rtol=1e-9)
    assert result.figures["cost"] == pytest.approx(costs[scenario.start_state] @ reference.chances, rel=1e-9)
    assert list(result.to_data()["plan"]) == ["rules"]


def test_a_narrow_search_brackets_the_optimum():
    loose = dearer = 0
    for seed in range(2, 62, 3):
        scenario = random_case(seed, periods=9, states=6, inspection_cost=40)
        machine, (cost, by_state) = Machine.of(scenario), Reference(scenario).enumerated()
        for width in (1, 2, 3):
            found, bound = (search(machine, scenario.start_state, width, float, merge) for merge in (False, True))
            assert bound.cost / ROUNDING <= cost <= found.cost * ROUNDING
            assert np.all(bound.cost_by_state <= by_state * ROUNDING)
            assert np.all(by_state <= found.cost_by_state * ROUNDING)
            assert evaluate(scenario, Plan(inspect_at=found.calendar)).figures["cost"] == pytest.approx(found.cost)
            loose += bound.cost * ROUNDING < cost
            dearer += found.cost > cost * ROUNDING
    assert loose > 0
    assert dearer > 0


def test_a_search_cut_short_reports_its_gap_and_its_best_so_far(monkeypatch):
    scenario, steps = random_case(5, 30, 10, 3), []
    best = solve(change(scenario, effort="thorough")).figures["cost"]
    monkeypatch.setitem(solver.WIDTHS, "quick", (1, 2))
    result = solve(change(scenario, effort="quick"), steps.append)
    assert result.status == "feasible"
    assert result.figures["cost"] * (1 - result.gap) <= best <= result.figures["cost"] * ROUNDING
    gaps = [step.best.gap for step in steps if step.best]
    assert gaps == [max(gaps), result.gap]
    assert [step.done for step in steps] == sorted(step.done for step in steps)
    assert steps[-1].done == 1


@pytest.mark.parametrize("policy", ["fixed", "adaptive"])
def test_the_size_of_a_batch_does_not_matter(monkeypatch, policy):
    scenario = random_case(4, 14, 5, 3, policy=policy)
    whole = solve(scenario)
    monkeypatch.setattr(futures, "BATCH", 40)
    assert solve(scenario).plan == whole.plan


@given(SEEDS, st.sets(st.integers(1, 16)))
def test_no_calendar_beats_the_best_and_adaptive_is_never_dearer(seed, dates):
    scenario = random_case(seed, periods=16)
    fixed, adaptive = solve(scenario), solve(change(scenario, policy="adaptive"))
    any_other = evaluate(scenario, Plan(inspect_at=tuple(dates))).figures["cost"]
    assert adaptive.figures["cost"] <= fixed.figures["cost"] * ROUNDING
    assert fixed.figures["cost"] * (1 - fixed.gap) <= any_other * ROUNDING
    every = evaluate(scenario, every_period(scenario)).figures["cost"]
    assert fixed.figures["every_period_cost"] == pytest.approx(every, rel=1e-9)


@given(SEEDS)
def test_cheaper_inspections_never_cost_more(seed):
    scenario = random_case(seed, periods=12)
    cheaper = solve(change(scenario, inspection_cost=scenario.inspection_cost / 2))
    assert cheaper.figures["cost"] * (1 - cheaper.gap) <= solve(scenario).figures["cost"] * ROUNDING


def in_other_units(scenario, time, money):
    data = scenario.to_data()
    factors = dict.fromkeys(("inspection_cost", "lost_unit_cost", "maintenance_cost"), money)
    factors |= {name: time for name in (*data, *data["states"][0]) if "time" in name and name != "time_unit"}
    for record in (data, *data["states"]):
        record |= {name: record[name] * factor for name, factor in factors.items() if record.get(name)}
    return parse(Scenario, data | {"period_length": scenario.period_length * time})


@given(SEEDS, st.sampled_from(["fixed", "adaptive"]), st.sampled_from([(8760, 1e9), (1 / 8760, 1e-9)]), st.booleans())
def test_units_do_not_matter(seed, policy, units, free):
    ties = {"inspection_cost": 0, "inspection_time": 0} if free else {}
    scenario = random_case(seed, periods=10, policy=policy, **ties)
    before, after = solve(scenario), solve(in_other_units(scenario, *units))
    assert after.plan == before.plan
    assert after.figures["cost"] == pytest.approx(before.figures["cost"] * units[1], rel=1e-9, abs=0)


@pytest.mark.parametrize("policy", ["fixed", "adaptive"])
def test_of_equal_plans_the_one_with_least_work_wins(policy):
    turbine = case("inspection-turbine")
    states = [state.model_dump() | {"maintenance_cost": 0} for state in turbine.states]
    result = solve(change(turbine, policy=policy, inspection_cost=0, lost_unit_cost=0, states=states))
    assert [result.figures[name] for name in ("cost", "inspections", "maintenances")] == [0, 1, 0]
    assert result.status == "optimal"


ODD = st.sampled_from([0, 1e-300, 1e-9, 0.5, 1, 7, 1e9, 1e30])
POSITIVE = st.sampled_from([5e-324, 1e-9, 1, 30, 1e9, 1e30])
STATES = st.fixed_dictionaries(
    {"output": ODD, "maintenance_cost": ODD, "maintenance_time": ODD, "mean_time_to_next": st.none() | POSITIVE}
)
ODD_FIELDS = st.fixed_dictionaries(
    {
        "policy": st.sampled_from(["fixed", "adaptive"]),
        "periods": st.integers(1, 6),
        "period_length": POSITIVE,
        "discount": st.sampled_from([1e-300, 0.5, 1]),
        "inspection_cost": ODD,
        "inspection_time": ODD,
        "lost_unit_cost": ODD,
        "mean_time_to_shock": st.none() | POSITIVE,
        "demand": st.none() | ODD.map(lambda d: [{"level": d, "probability": 1}, {"level": 1, "probability": 0}]),
    }
)


@settings(max_examples=150)
@given(ODD_FIELDS, st.lists(STATES, min_size=2, max_size=4))
def test_odd_but_valid_input_gives_a_finite_proven_answer(fields, states):
    scenario = parse(Scenario, fields | {"states": [row | {"name": str(at)} for at, row in enumerate(states)]})
    result = solve(scenario)
    json.dumps(result.figures, allow_nan=False)
    assert result.status == "optimal"
    assert result.figures["cost"] == pytest.approx(result.figures["cost_by_state"][0][0], rel=1e-8, abs=1e-290)
    assert evaluate(scenario, result.plan).costs == result.costs
    assert all(np.isfinite(values).all() for values in simulate(scenario, result.plan, runs=5).samples.values())
    assert MODEL.answer(scenario, result).startswith("Inspect ")
    assert not any(frame.empty for frame in MODEL.outputs(scenario, result).values())
