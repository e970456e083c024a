import pytest

from core.base.problems import InputError
from core.base.validation import change, parse
from core.spares import Plan, Scenario, evaluate, solve

PUMP = {"name": "Pump", "failure_rate": 2, "price": 10, "downtime_cost": 1000, "swap_time": 0.01, "max_spares": 5}


def scenario(*changes, **fields):
    return parse(Scenario, {"parts": [PUMP | each for each in changes or [{}]], **fields})


def spares(result):
    return [stock.spares for stock in result.plan.stock]


def test_a_budget_of_zero_is_a_limit_and_owned_units_need_none():
    assert spares(solve(scenario(budget=0))) == [0]
    owned = solve(scenario({"on_hand": 2}, budget=0))
    assert (spares(owned), owned.figures["purchase"]) == ([2], 0)


def test_a_budget_is_met_to_the_cent_without_the_noise_of_adding():
    assert spares(solve(scenario({"price": 0.1}, budget=0.3))) == [3]
    assert spares(solve(scenario({"price": 0.1}, budget=0.29999999))) == [2]


def test_nothing_is_bought_where_nothing_is_lost():
    assert spares(solve(scenario({"failure_rate": 0, "price": 0}, {"name": "B", "downtime_cost": 0}))) == [0, 0]


def test_no_limit_on_spares_gives_what_a_generous_limit_gives():
    unlimited, generous = (solve(scenario({"failure_rate": 40, "max_spares": most})) for most in (None, 60))
    assert spares(unlimited) == spares(generous)
    assert 5 < spares(unlimited)[0] < 60


def test_the_better_grade_is_chosen_only_while_it_pays():
    def chosen(price):
        grades = ({"option": "Plain"}, {"option": "Fine", "failure_rate": 1, "price": price})
        return solve(scenario(*grades)).plan.stock[0].option

    assert (chosen(12), chosen(200)) == ("Fine", "Plain")


def test_a_cap_that_cannot_be_met_names_the_part_and_one_that_can():
    (limit,) = solve(scenario({"max_stockout": 0.001})).broken
    assert limit.field == "max_stockout"
    assert "Pump" in limit.message
    assert spares(solve(scenario({"max_stockout": limit.nearest}))) == [5]
    assert solve(scenario({"max_stockout": 0.98 * limit.nearest})).plan is None


def test_where_neither_limit_alone_would_do_both_are_given():
    tight = scenario({"max_stockout": 0.1}, budget=5, warehouse_capacity=1)
    nearest = {limit.field: limit.nearest for limit in solve(tight).broken}
    assert nearest == {"budget": 40, "warehouse_capacity": 4}
    assert spares(solve(change(tight, **nearest))) == [4]


def test_a_plan_is_priced_and_each_limit_that_it_breaks_is_named():
    plan = Plan(stock=[{"name": "Pump", "standbys": 1, "spares": 6}])
    result = evaluate(scenario({"max_stockout": 1e-6}, budget=50, warehouse_capacity=3), plan)
    used = {limit.field: limit.used for limit in result.broken}
    assert used.pop("max_stockout") == result.figures["stockout"]["Pump"]
    assert used == {"budget": 70, "warehouse_capacity": 6, "max_standbys": 1, "max_spares": 6}


def test_what_looks_like_a_slip_is_said():
    assert "“Time to fit a spare” is as long as the horizon" in solve(scenario({"swap_time": 48})).notes[0]
    assert "“Failure rate”" in solve(scenario({"failure_rate": 8760})).notes[0]
    assert "You own more of “Pump”" in solve(scenario({"on_hand": 9})).notes[0]
    assert "does not list “B”" in evaluate(scenario({}, {"name": "B"}), Plan(stock=[{"name": "Pump"}])).notes[0]


@pytest.mark.parametrize(
    ("parts", "fields", "words"),
    [
        ([{"price": -1}], {}, "row 1 “Pump”, Price"),
        ([{"max_spares": 2.5}], {}, "whole number"),
        ([{"max_stockout": 5}], {}, "at most 1"),
        ([{}], {"horizon": 0}, "Horizon"),
        ([{}, {"option": ""}], {}, "repeats row 1.*own grade"),
        ([{"name": str(row)} for row in range(5001)], {}, "limit is 5,000"),
        ([{"failure_rate": 1e6, "max_spares": None}], {}, "Failure rate.*more than 100,000 units"),
        ([{"failure_rate": 5e3, "max_spares": None, "max_standbys": None}], {}, "limit is 2,000,000"),
        ([{}], {"plan": {"stock": [{"name": "Pimp"}]}}, "not in the table of parts"),
        ([{}], {"plan": {"stock": [{"name": "Pump"}] * 2}}, "each part one row"),
        ([{"option": "A"}, {"option": "B"}], {"plan": {"stock": [{"name": "Pump"}]}}, "must be “A” or “B”"),
        ([{}, {"option": "B"}, {"name": "Fan"}], {"plan": {"stock": [{"name": "Fan"}]}}, "which grade"),
    ],
)
def test_bad_input_is_named(parts, fields, words):
    with pytest.raises(InputError, match=words):
        scenario(*parts, **fields)
