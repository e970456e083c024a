"""The source's wind turbine."""

import numpy as np
import pytest

from core.base.validation import change
from core.inspection import Plan, evaluate, solve
from core.inspection.evaluation.evaluate import every_period
from tests.support import EXPECTED, case

TURBINE, WITH_DEMAND = case("inspection-turbine"), case("inspection-turbine-demand")


def from_new(scenario):
    """With demand, the source's tables are for a first demand of 50."""
    return round(solve(scenario).figures["cost_by_state"][0][0])


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("inspection")])
def test_the_cost_from_every_state(name):
    result = solve(case(name))
    assert (result.status, result.gap) == ("optimal", 0)
    np.testing.assert_allclose(result.figures["cost_by_state"], EXPECTED[name]["cost_by_state"], rtol=0, atol=0.006)


@pytest.mark.parametrize("scenario", [TURBINE, WITH_DEMAND])
def test_the_best_calendars(scenario):
    calendars = [solve(change(scenario, start_state=state)).plan.inspect_at for state in range(5)]
    assert calendars == [(1, 3, 5), *[(1, 2, 4)] * 4]


def test_a_new_machine_is_maintained_in_the_period_after_each_inspection():
    rules = solve(TURBINE).plan.rules
    assert [(rule.period, rule.maintain_at) for rule in rules if rule.state == 0] == [(1, 2), (3, 4), (5, 6)]


def test_inspecting_every_period():
    assert round(evaluate(TURBINE, every_period(TURBINE)).figures["cost"]) == 154_934
    assert round(solve(TURBINE).figures["every_period_cost"]) == 154_934
    # The first period is inspected whatever the demand, and only a demand of 200 then goes short.
    averaged = evaluate(WITH_DEMAND, every_period(WITH_DEMAND)).figures["cost"]
    assert round(averaged - 0.25 * 2400 * 166 * 0.5 / 30) == 124_727


def test_free_inspections_and_instant_maintenance():
    states = [state.model_dump() | {"maintenance_time": 0} for state in WITH_DEMAND.states]
    result = solve(change(WITH_DEMAND, inspection_cost=0, inspection_time=0, states=states))
    assert [round(costs[0]) for costs in result.figures["cost_by_state"]] == [23_635, 27_135, 58_635, 413_635, 464_035]


@pytest.mark.parametrize(
    ("cost", "without_demand", "with_demand"),
    [
        (0, 30_156, 24_904),
        (4_000, 62_529, 41_945),
        (8_000, 72_394, 51_809),
        (12_000, 82_258, 61_674),
        (16_000, 92_122, 71_538),
        (20_000, 101_987, 81_403),
    ],
)
def test_the_cost_against_that_of_an_inspection(cost, without_demand, with_demand):
    fields = {"inspection_cost": cost, "inspection_time": 0.5 if cost else 0}
    assert from_new(change(TURBINE, **fields)) == without_demand
    assert from_new(change(WITH_DEMAND, **fields)) == with_demand


@pytest.mark.parametrize(
    ("periods", "policy", "cost"), [(6, "adaptive", 99_340.5), (24, "adaptive", 205_762.1), (24, "fixed", 218_880.4)]
)
def test_adaptive_dates(periods, policy, cost):
    assert round(solve(change(TURBINE, periods=periods, policy=policy)).figures["cost"], 1) == cost


def test_the_cost_is_the_average_over_the_first_demand():
    costs = EXPECTED["inspection-turbine-demand"]["cost_by_state"][0]
    assert solve(WITH_DEMAND).figures["cost"] == pytest.approx(np.mean(costs), abs=0.006)
    assert evaluate(WITH_DEMAND, Plan(inspect_at=(1, 3, 5))).figures["cost"] == pytest.approx(np.mean(costs), abs=0.006)
