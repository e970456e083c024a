import pytest

from core.base.problems import InputError
from core.base.validation import change, parse
from core.redundancy import MODEL, Plan, Scenario, evaluate, solve

PUMP = {"name": "Pump", "mtbf": 900, "mttr": 100, "cost": 10, "weight": 5, "max_units": 4}
FAN = {"name": "Fan"}


def scenario(*changes, **fields):
    return parse(Scenario, {"subsystems": [PUMP | each for each in changes or [{}]], **fields})


def units(result):
    return [row.units for row in result.plan.design]


def nearest(result):
    assert result.plan is None
    return {limit.field: limit.nearest for limit in result.broken}


def test_without_limits_every_place_is_filled():
    result = solve(scenario())
    assert (units(result), result.status, result.figures["overrun_risk"]) == ([4], "optimal", 0)
    assert result.figures["downtime"] == pytest.approx(0.876)


def test_zero_is_a_value():
    assert units(solve(scenario({"cost": 0}, cost_limit=0))) == [4]
    assert nearest(solve(scenario(cost_limit=0))) == {"cost_limit": 10}
    instant = solve(scenario({"mttr": 0}))
    assert (units(instant), instant.figures["availability"], instant.status) == ([1], 1, "optimal")
    assert units(solve(scenario({"repair_cost": 50}, horizon=0, maintenance_limit=0))) == [4]
    assert units(solve(scenario({"cost_deviation": 0}, deviation=1, protection=1, cost_limit=40))) == [4]
    assert units(solve(scenario(objective="cost", min_availability=0))) == [1]


def test_without_a_maintenance_budget_only_free_resources_are_given():
    result = solve(scenario({"resource_cost": 1e-9}, FAN, impact_factor=3, maintenance_limit=0))
    assert [row.share for row in result.plan.design] == pytest.approx([0, 100])
    assert result.status == "optimal"


def test_a_budget_is_met_to_the_cent_without_the_noise_of_adding():
    assert units(solve(scenario({"cost": 0.1}, cost_limit=0.3))) == [3]
    assert units(solve(scenario({"cost": 0.1}, cost_limit=0.29999999))) == [2]


def test_a_target_that_is_met_exactly_counts():
    assert units(solve(scenario(objective="cost", min_availability=0.999))) == [3]


def test_too_small_a_limit_gives_the_nearest_that_works():
    result = solve(scenario({"cost_deviation": 0.5}, FAN, protection=0.5, cost_limit=20))
    assert (
        result.broken[0].message
        == "No design fits the purchase budget of 20 once overruns are covered. Raise it to 22.5."
    )
    assert nearest(solve(scenario({}, FAN, cost_limit=5, weight_limit=5))) == {"cost_limit": 20, "weight_limit": 10}


def test_limits_that_conflict_only_together_are_resolved():
    makes = scenario({"option": "Cheap", "weight": 50}, {"option": "Light", "cost": 90}, cost_limit=20, weight_limit=20)
    (mended,) = nearest(solve(makes)).items()
    assert mended in [("cost_limit", 90), ("weight_limit", 50)]


@pytest.mark.parametrize("target", [0.9999, 1])
def test_a_target_out_of_reach_gives_the_highest_that_works(target):
    ambitious = scenario({"resource_cost": 1}, objective="cost", min_availability=target, cost_limit=25)
    ambitious = change(ambitious, impact_factor=3, maintenance_limit=50)
    mended = nearest(solve(ambitious))
    assert mended == {"min_availability": pytest.approx(1 - 19**-2, abs=1e-6)}
    assert units(solve(change(ambitious, **mended))) == [2]


def test_times_in_different_units_are_pointed_out():
    result = solve(scenario({"mtbf": 0.5, "mttr": 4000, "required": 90, "max_units": 100}, impact_factor=2))
    assert "repair time (mttr) is longer than the time between failures (mtbf)" in result.notes[0]
    assert 0 <= result.figures["availability"] < 1e-6
    assert units(result) == [100]


def test_a_plan_is_priced_and_each_limit_that_it_breaks_is_named():
    plant = scenario({"option": "A"}, {"option": "B"}, FAN | {"required": 2}, cost_limit=50, weight_limit=100)
    rows = [("Pump", "A", 3, 70), ("Pump", "B", 2, 70), ("Fan", None, 1, 40)]
    plan = Plan(design=[dict(zip(("name", "option", "units", "share"), row, strict=True)) for row in rows])
    result = evaluate(change(plant, objective="cost", min_availability=0.5), plan)
    used = {limit.field: limit.used for limit in result.broken}
    assert used == {
        "cost_limit": 60,
        "min_availability": 0,
        "share": 110,
        "max_units": 5,
        "mixing": None,
        "required": 1,
    }


def test_the_answer_gives_the_price_with_its_reserve():
    cheapest = scenario({}, FAN, objective="cost", min_availability=0.98, deviation=0.5, protection=1, currency="$")
    assert MODEL.answer(cheapest, solve(cheapest)) == (
        "Install 4 units for $40 ($50 with the reserve for overruns), split 2 and 2 over the subsystems. "
        "Expect 174 hours down a year (98 % availability)."
    )


def design(*rows):
    return {"plan": {"design": [{"name": "Pump", "units": 1} | row for row in rows]}}


@pytest.mark.parametrize(
    ("rows", "fields", "words"),
    [
        ([{"mtbf": 0}], {}, "row 1 “Pump”, Time between failures"),
        ([{"cost": -1}], {}, "row 1 “Pump”, Price"),
        ([{"mtbf": 1e-20}], {}, "Repair time.*same unit"),
        ([{"required": 5}], {}, "Most units.*at least the 5 units needed"),
        ([{"max_units": 2.5}], {}, "whole number"),
        ([{"max_units": 101}], {}, "at most 100"),
        ([{}], {"deviation": 40}, "Possible overrun"),
        ([{}], {"protection": -1}, "Overruns to withstand"),
        ([{}], {"impact_factor": 0.5}, "Repair speed-up.*at least 1"),
        ([{}], {"objective": "cost"}, "Availability target.*needs a value"),
        ([{}], {"objective": "cost", "min_availability": 99.9}, "Availability target"),
        ([{}, {"option": " "}], {}, "repeats row 1.*own make"),
        ([{}, {"option": "B", "max_units": 5}], {}, "row 2.*Most units.*must be 4, as in row 1"),
        ([{}, {"option": "B", "resource_cost": 5}], {}, "row 2.*Resource cost.*must be 0"),
        ([{"option": make, "required": 2} for make in "AB"], {"mixing": True}, "must be 1 where makes are mixed"),
        ([{"option": make, "max_units": 30} for make in "ABCDEF"], {"mixing": True}, "limit is 250,000"),
        ([{"name": str(row)} for row in range(501)], {}, "limit is 500"),
        ([{}], design({"name": "Pimp"}), "is not a subsystem"),
        ([{}, FAN], design({}), "needs a row for Fan"),
        ([{}], design({}, {}), "repeats row 1"),
        ([{"option": "A"}, {"option": "B"}], design({}), "must be “A” or “B”"),
        ([{"option": "A"}, {"option": "B"}], design({"option": "A"}, {"option": "B", "share": 5}), "must be 0, as in"),
    ],
)
def test_bad_input_is_named(rows, fields, words):
    with pytest.raises(InputError, match=words):
        scenario(*rows, **fields)
