import math

import pytest

from core.base.validation import change
from core.base.words import round_up
from core.schedule import evaluate, simulate, solve
from core.schedule.variants import best_regular_replacement, budget_ends, run_to_failure
from tests.support import EXPECTED, assert_simulation_agrees, case

COMPRESSOR = case("schedule-compressor")


def behind(name, result):
    """How far the result is from the best known value, on −ln(index) or on cost."""
    known = EXPECTED[name]
    if "cost" in known:
        return result.figures["cost"] / known["cost"] - 1
    return math.log(result.figures["index"]) / math.log(known["index"]) - 1


def test_the_published_plan_has_the_published_index():
    result = evaluate(COMPRESSOR, COMPRESSOR.plan)
    assert result.status == "feasible"
    assert result.figures["index"] == pytest.approx(0.71334, abs=5e-6)
    assert result.figures["cost"] == pytest.approx(712_524, abs=0.5)
    assert result.figures["failures"] == pytest.approx(8.012, abs=5e-4)
    assert result.figures["uptime"] == pytest.approx(0.986, abs=5e-4)


def test_the_published_plan_simulates_as_calculated():
    assert_simulation_agrees(simulate(COMPRESSOR, COMPRESSOR.plan), evaluate(COMPRESSOR, COMPRESSOR.plan))


@pytest.mark.parametrize(("variant", "gap"), [("", 0.001), ("-tight", 0.005), ("-cheapest", 0.005)])
def test_the_compressor_gets_the_best_known_plan_with_a_proof(variant, gap):
    name = f"schedule-compressor{variant}"
    result = solve(case(name))
    assert not result.broken
    assert behind(name, result) <= 0
    assert result.gap <= gap


@pytest.mark.parametrize("name", ["schedule-line-tight-20x36", "schedule-line-50x52", "schedule-line-200x60"])
def test_long_lines_get_good_plans_even_quickly(name):
    result = solve(change(case(name), effort="quick"))
    assert not result.broken
    assert behind(name, result) <= 0.001
    assert result.gap <= 0.02


@pytest.mark.parametrize("limits", [{}, {"max_stop_time": 0.02, "pinned": {"Wear ring": {"repair": [4]}}}])
def test_the_budget_curve_has_a_plan_at_its_cheap_end(limits):
    scenario = change(COMPRESSOR, effort="quick", **limits)
    cheapest = solve(budget_ends(scenario)[0])
    result = solve(change(scenario, budget=round_up(cheapest.figures["cost"])))
    assert result.plan is not None
    assert not result.broken


def test_a_budget_below_the_cheapest_plan_gives_one_that_works():
    scenario = change(COMPRESSOR, effort="quick", budget=500_000)
    (broken,) = solve(scenario).broken
    assert broken.field == "budget"
    assert broken.message.startswith("No plan keeps")
    assert broken.nearest <= EXPECTED["schedule-compressor-cheapest"]["cost"]
    assert solve(change(scenario, budget=broken.nearest)).plan is not None


def test_real_stops_get_the_enumerated_optimum():
    scenario, known = case("schedule-real-stops"), EXPECTED["schedule-real-stops"]
    result = solve(scenario)
    assert (result.status, result.to_data()["plan"]) == ("optimal", known["plan"])
    for figure in ("cost", "failures", "wear_left", "uptime"):
        assert result.figures[figure] == pytest.approx(known[figure], rel=1e-5)
    assert sum(result.costs.values()) == pytest.approx(result.figures["cost"])
    assert_simulation_agrees(simulate(scenario, result.plan, runs=100_000), result)


def test_the_simple_rules_are_no_match():
    every, plan = best_regular_replacement(COMPRESSOR)
    assert plan.actions["Wear ring"] == {"replace": tuple(range(every, 24, every))}
    idle, regular = (evaluate(COMPRESSOR, each).figures["index"] for each in (run_to_failure(COMPRESSOR), plan))
    assert idle < regular < EXPECTED["schedule-compressor"]["index"]
