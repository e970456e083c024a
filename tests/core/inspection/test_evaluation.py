import math

import numpy as np
import pytest
from scipy.stats import poisson

from core.base.validation import change, parse
from core.inspection import MODEL, Plan, evaluate, simulate, solve
from core.inspection.summary.instructions import state_chances
from core.maths.markov_chain import wear_matrix
from tests.core.inspection.cases import Reference, random_case
from tests.support import assert_simulation_agrees, case

TURBINE = case("inspection-turbine")


def any_rules(scenario, seed):
    """Valid, and no better than chance."""
    random, (periods, states, demands), rules = np.random.default_rng(seed), scenario.shape, []
    for period, state, demand in np.ndindex(periods, states, demands):
        end = int(random.integers(period + 2, periods + 2))
        maintenance = int(random.integers(period + 1, end + 1))
        rules.append(
            {
                "period": period + 1,
                "state": state,
                "demand": demand,
                "maintain_at": maintenance if maintenance < end else None,
                "next_inspection": end if end <= periods else None,
            }
        )
    return parse(Plan, {"rules": rules})


@pytest.mark.parametrize("seed", range(24))
def test_simulation_agrees_on_random_cases(seed):
    scenario, runs = random_case(seed, periods=8), 10_000
    plans = [solve(change(scenario, policy=policy)).plan for policy in ("fixed", "adaptive")]
    for plan in (*plans, Plan(inspect_at=(1, 4)), any_rules(scenario, seed)):
        result, simulation = evaluate(scenario, plan), simulate(scenario, plan, seed, runs)
        varied = [name for name, values in simulation.samples.items() if np.ptp(values)]
        assert_simulation_agrees(simulation, result, {"cost", *varied})
        for name in simulation.samples.keys() - varied:
            # An event that was never drawn has a chance below 10 in `runs`.
            assert result.figures[name] == pytest.approx(simulation.samples[name][0], rel=10 / runs, abs=10 / runs)


@pytest.mark.parametrize("policy", ["fixed", "adaptive"])
@pytest.mark.parametrize("title", MODEL.examples)
def test_simulation_agrees_on_the_examples(title, policy):
    scenario = change(MODEL.examples[title], policy=policy)
    result = solve(scenario)
    assert_simulation_agrees(simulate(scenario, result.plan), result)


def test_a_seed_fixes_the_simulation():
    costs = [simulate(TURBINE, Plan(inspect_at=(1, 4)), seed, 200).samples["cost"].tolist() for seed in (1, 1, 2)]
    assert costs[0] == costs[1] != costs[2]


@pytest.mark.parametrize("seed", range(12))
def test_a_calendar_gets_its_best_maintenance(seed):
    scenario, plan = random_case(seed, periods=9), Plan(inspect_at=(1, 2, 7))
    reference = Reference(scenario)
    expected = reference.calendar_cost(plan.inspect_at)[scenario.start_state] @ reference.chances
    result = evaluate(scenario, plan)
    assert result.figures["cost"] == pytest.approx(expected, rel=1e-9)
    assert evaluate(scenario, result.plan) == result
    np.testing.assert_allclose(state_chances(scenario, plan).sum(axis=1), 1)


def test_rules_are_priced_as_given():
    """New, then failed for two periods, then mended in the fourth, which takes 2 of its 30 days."""
    failing = [[0, 0, 0, 0, 1]] * 5
    scenario = change(TURBINE, periods=4, discount=0.5, transitions=failing)
    result = evaluate(scenario, parse(Plan, {"rules": [{"period": 1, "state": 0, "maintain_at": 4}]}))
    lost = np.array([0.5 / 30, 1, 1, 2 / 30]) * 166
    costs = {"inspection": 20_000, "maintenance": 440_400 / 8, "lost_output": 2400 * lost @ [1, 1 / 2, 1 / 4, 1 / 8]}
    assert result.costs == pytest.approx(costs)
    figures = {"lost_units": lost.sum(), "maintenances": 1, "failure_chance": 1, "inspections": 1, "downtime": 62.5}
    assert {name: result.figures[name] for name in figures} == pytest.approx(figures)


def test_a_second_failure_does_not_add_to_the_chance_of_one():
    shocks_only = [[0.9, 0, 0, 0, 0.1]] * 4 + [[0, 0, 0, 0, 1]]
    figures = evaluate(change(TURBINE, transitions=shocks_only), Plan(inspect_at=(1, 3))).figures
    assert figures["failure_chance"] == pytest.approx(1 - 0.9**6)


def test_a_rule_for_one_demand_comes_before_the_general_one():
    rules = [{"period": 1, "state": 0, "demand": 3, "maintain_at": 1}, {"period": 1, "state": 0}]
    result = evaluate(case("inspection-turbine-demand"), parse(Plan, {"rules": rules}))
    assert result.figures["maintenances"] == 0.25


def test_a_calendar_without_period_1_gets_it_with_a_note():
    result = evaluate(TURBINE, Plan(inspect_at=(3, 5)))
    assert round(result.figures["cost"]) == 101_987
    assert result.notes == ("Period 1 always has an inspection, so one was added to the calendar.",)


def test_a_matrix_gives_the_same_answer_as_its_mean_times():
    matrix = Reference(TURBINE).moves.clip(0).tolist()
    assert round(solve(change(TURBINE, transitions=matrix)).figures["cost"]) == 101_987


@pytest.mark.parametrize("size", [4, 29])
def test_nearly_equal_mean_times_give_poisson_chances(size):
    chances = wear_matrix([1 + 1e-14 * at for at in range(size)], None, 3)
    np.testing.assert_allclose(chances[0, :-1], poisson.pmf(range(size), 3), rtol=1e-10)
    assert not np.tril(chances, -1).any()


def test_an_instant_state_beside_a_slow_one():
    np.testing.assert_allclose(wear_matrix([1e-40, 10], None, 1)[0], [0, math.exp(-0.1), -math.expm1(-0.1)], rtol=1e-12)
