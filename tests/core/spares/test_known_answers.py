import json

import pytest

from core.base.validation import change
from core.sharing.files import load_scenario
from core.spares import MODEL, evaluate, simulate, solve
from tests.support import EXPECTED, ROOT, assert_simulation_agrees, case

# Changes; the printed plan and cost; the printed formula's cost; that plan's real cost; the exact plan and cost.
SOURCE = [
    ({}, (3, 0), 39, 39.52, 235.05, (3, 2), 167.30),
    ({"price": 20, "downtime_cost": 2000}, (3, 0), 77.9, 79.05, 470.09, (3, 2), 331.60),
    ({"failure_rate": 8, "price": 20}, (3, 4), 263, 263.62, 431.28, (3, 3), 421.23),
    ({"failure_rate": 2, "downtime_cost": 2000}, (1, 0), 14, 15.41, 556.78, (3, 1), 111.34),
    ({"failure_rate": 3, "downtime_cost": 1500}, (2, 0), 27.9, 28.96, 365.11, (3, 2), 154.55),
    ({"failure_rate": 10, "downtime_cost": 100}, (3, 0), 89.3, 89.41, 90.17, (1, 0), 90.01),
    ({"failure_rate": 10, "downtime_cost": 200}, (3, 4), 120, 120.13, 147.65, (3, 2), 139.06),
    ({"holding_cost": 3, "downtime_cost": 2000}, (3, 0), 47.9, 49.05, 440.09, (3, 2), 284.60),
    ({"failure_rate": 10, "holding_cost": 3}, (3, 5), 281.75, 282.70, 448.22, (3, 4), 440.24),
]


@pytest.mark.parametrize(("changes", "printed", "printed_cost", "cost", "real", "best", "best_cost"), SOURCE)
def test_the_sources_table(changes, printed, printed_cost, cost, real, best, best_cost):
    base = case("spares-single-machine")
    scenario = change(base, parts=[{**base.to_data()["parts"][0], **changes}])
    exact, published = solve(scenario), solve(change(scenario, downtime_model="published"))
    assert [(each.plan.stock[0].standbys, each.plan.stock[0].spares) for each in (published, exact)] == [printed, best]
    found = (published.figures["cost"], published.figures["exact_cost"], exact.figures["cost"])
    assert found == pytest.approx((cost, real, best_cost), abs=0.005)
    assert 0.1 < published.figures["cost"] - printed_cost < 1.5


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("spares")])
def test_known_optima(name):
    result = solve(case(name))
    assert (result.status, result.gap) == ("optimal", 0)
    assert result.figures["cost"] == pytest.approx(EXPECTED[name]["cost"], abs=0.0005)
    assert sum(result.costs.values()) == result.figures["cost"]


def test_the_published_formula_always_shows_what_its_plan_really_costs():
    scenario = case("spares-single-machine-published")
    result = solve(scenario)
    assert "really costs 235" in result.notes[0]
    assert "really costs 235" in MODEL.answer(scenario, result)
    played = simulate(scenario, result.plan).summary("cost")
    assert abs(played["mean"] - result.figures["exact_cost"]) < 4 * played["standard_error"]


def test_the_answer_reads_like_a_calculators():
    scenario = case("spares-single-machine")
    result = solve(scenario)
    assert MODEL.answer(scenario, result).startswith("Install 3 standbys and stock 2 spares.")
    assert result.to_data()["plan"] == {"stock": [{"name": "Drive unit", "option": None, "standbys": 3, "spares": 2}]}


@pytest.mark.parametrize("title", MODEL.example_files)
def test_simulation_agrees_on_the_examples(title):
    scenario = MODEL.examples[title]
    for plan in filter(None, (solve(scenario).plan, scenario.plan)):
        result = evaluate(scenario, plan)
        assert not result.broken
        assert_simulation_agrees(simulate(scenario, plan), result)


def test_the_csvs_add_up_to_the_figures():
    scenario = MODEL.examples["Remote site, bought once (made up)"]
    result = solve(scenario)
    frames = MODEL.outputs(scenario, result)
    bought = frames["purchase-list"]
    assert (bought["To buy"] * bought["Price ($)"]).sum() == result.figures["purchase"]
    assert frames["costs"]["Total cost ($)"].sum() == pytest.approx(result.figures["cost"])
    assert frames["costs"]["Downtime (days)"].sum() == pytest.approx(result.figures["downtime"])


def test_a_released_file_gives_the_answer_that_it_gave():
    file = ROOT / "tests" / "frozen" / "v1" / "spares.json"
    data = solve(load_scenario(file)).to_data()
    assert data["plan"] == json.loads(file.read_bytes())["plan"]
    assert list(data["figures"]) == ["cost", "purchase", "downtime", "stockout", "highest_stockout", "space"]
    assert list(data["costs"]) == ["purchase", "holding", "maintenance", "downtime"]
    assert round(data["figures"]["cost"]) == 150_829
