import json
import math

import pytest

from core.base.dates import Timeline
from core.base.problems import InputError
from core.base.validation import parse
from core.schedule import MODEL, Plan, Scenario, evaluate, simulate, solve
from core.schedule.evaluation.wear import own_intervals
from tests.core.schedule.small import with_nearest
from tests.support import assert_simulation_agrees

PUMP = {"name": "Pump", "shape": 3, "scale": 3, "failure_cost": 1000, "replace_cost": 100, "replace_time": 0.002}
PLANT = {"periods": 6, "breakdown_time": 0.02, "time_unit": "month", "effort": "quick"}
IDLE = Plan(actions={})


def scenario(*changes, **fields):
    return parse(Scenario, PLANT | {"components": [PUMP | each for each in changes or [{}]], **fields})


def plan(**jobs):
    return Plan(actions={"Pump": jobs})


def test_a_plan_is_priced_as_by_hand():
    service = {"shape": 2, "scale": 2, "age": 1, "service_cost": 30, "service_time": 0.25, "service_age_factor": 0.25}
    result = evaluate(scenario(service, periods=2, stop_cost=7, downtime_cost=50), plan(service=(1,)))
    first, second = (2**2 - 1**2) / 4, (1.5**2 - 0.5**2) / 4
    assert result.costs == pytest.approx(
        {"service": 30, "repair": 0, "replace": 0, "stops": 7, "failures": 1250, "downtime": 1.25}
    )
    assert result.figures["index"] == pytest.approx((1 - 0.02 * first) / 1.25 * (1 - 0.02 * second))
    assert result.figures["uptime"] == pytest.approx((2 - 0.02 * (first + second)) / 2.25)


@pytest.mark.parametrize(("crews", "length"), [(1, 0.6), (2, 0.3), (3, 0.25)])
def test_real_stops_are_priced_as_by_hand(crews, length):
    rows = (
        {"shape": 2, "scale": 2, "replace_time": 0.25, "breakdown_time": 0.1, "failure_cost": 1400},
        {"name": "Fan", "shape": 1, "scale": 4, "replace_time": 0.2, "after_failure": "new", "breakdown_time": 0},
        {"name": "Belt", "shape": 1, "scale": 8, "replace_time": 0.15},
    )
    money = {"stop_cost": 7, "stop_downtime_cost": 200, "downtime_cost": 1000}
    real = scenario(*rows, periods=2, crews=crews, objective="cost", price_wear_left=True, **money)
    result = evaluate(real, Plan(actions={name: {"replace": (1,)} for name in ("Pump", "Fan", "Belt")}))
    down = 0.5 * 0.1 + 0.25 * 0.02
    assert (result.costs["stops"], result.costs["downtime"]) == pytest.approx((7 + 200 * length, 1000 * down))
    assert result.figures["uptime"] == pytest.approx((2 - down) / (2 + length))
    # Only the pump wears. Its replacement costs 150, and its own interval is 2·√(150 / 1500), which it has passed.
    assert own_intervals(real) == pytest.approx([2 * 0.1**0.5, math.inf, math.inf])
    assert result.figures["cost_with_wear"] - result.figures["cost"] == pytest.approx(150)


def test_what_does_not_apply_is_kept_and_noted():
    renewed = {"after_failure": "new", "service_cost": 0, "service_age_factor": 0}
    result = solve(scenario(renewed, price_wear_left=True))
    assert list(result.plan.actions["Pump"]) == ["replace"]
    assert "wear_left" not in result.figures
    assert all(any(words in note for note in result.notes) for words in ("no service or repair", "is not counted"))


def test_a_replaced_parts_age_limit_counts_from_today_and_then_from_each_planned_replacement():
    result = solve(
        scenario({"after_failure": "new", "shape": 1, "age": 1.9, "max_age": 3}, periods=7, objective="cost")
    )
    assert result.plan == plan(replace=(1, 4))


@pytest.mark.parametrize(("shape", "scale"), [(3, 0.004), (0.7, 0.01)])
def test_a_part_with_very_many_lives_simulates_as_calculated(shape, scale):
    brief = scenario({"after_failure": "new", "shape": shape, "scale": scale, "age": 0.002}, breakdown_time=1e-4)
    assert_simulation_agrees(simulate(brief, IDLE), evaluate(brief, IDLE))


@pytest.mark.parametrize("objective", ["index", "cost"])
@pytest.mark.parametrize("shape", [1, 0.6])
def test_without_wear_no_work_is_planned_and_it_says_why(shape, objective):
    ageless = scenario({"shape": shape, "replace_cost": 0, "replace_time": 0}, objective=objective)
    result = solve(ageless)
    assert (result.plan, result.status) == (IDLE, "optimal")
    assert result.figures["cost"] == pytest.approx(1000 * 2**shape)
    assert any(note.startswith("Age alone never justifies the work on “Pump”") for note in result.notes)
    assert MODEL.answer(ageless, result).startswith("Plan no stops")


def test_an_age_limit_forces_work_even_without_wear():
    result = solve(scenario({"shape": 0.6, "max_age": 3}, objective="cost"))
    assert result.plan == plan(replace=(3,))


def test_a_cost_of_zero_is_free_work_and_an_empty_one_is_no_offer():
    assert solve(scenario({"replace_cost": 0}, objective="cost")).plan == plan(replace=(1, 2, 3, 4, 5))
    assert solve(scenario({"replace_cost": None}, objective="cost")).plan == IDLE


@pytest.mark.parametrize("objective", ["index", "cost"])
def test_everything_may_be_zero(objective):
    free = {"failure_cost": 0, "replace_cost": 0, "replace_time": 0}
    result = solve(scenario(free, periods=30, breakdown_time=0, budget=0, max_stop_time=0, objective=objective))
    assert (result.status, result.figures["cost"], result.figures["uptime"]) == ("optimal", 0, 1)
    assert result.plan == IDLE


def test_hours_typed_for_months_name_the_fields():
    result = solve(scenario({"age": 3, "replace_time": 5}, breakdown_time=15, periods=24))
    assert (result.figures["index"], result.gap) == (0, None)
    assert 0 <= result.figures["uptime"] <= 1
    notes = " ".join(result.notes)
    assert all(field in notes for field in ("breakdown_time", "period_length", "scale", "replace_time"))


@pytest.mark.parametrize(
    ("row", "fields"),
    [
        ({"scale": 1e-20}, {}),
        ({"scale": 1e300, "age": 1e299}, {}),
        ({"shape": 100, "scale": 4}, {}),
        ({"shape": 1e-9}, {}),
        ({"age": 1e12, "scale": 1e12}, {}),
        ({"failure_cost": 1e30, "replace_cost": 1e-30}, {"budget": 1e30}),
        ({"failure_cost": 1e300, "scale": 1e-9}, {}),
        ({"replace_time": 1e300}, {"min_uptime": 1}),
        ({"max_age": 0}, {}),
        ({}, {"period_length": 1e-9, "min_uptime": 0.5}),
        ({}, {"breakdown_time": 1e300, "downtime_cost": 1e300}),
        ({}, {"stop_cost": 1e308, "budget": 1e-300}),
    ],
)
@pytest.mark.parametrize("real", [False, True])
@pytest.mark.filterwarnings("error")
def test_wild_numbers_get_an_answer_or_a_named_refusal(row, fields, real):
    if real:
        row = row | {"after_failure": "new"}
        fields = fields | {"crews": 2, "stop_downtime_cost": 50, "price_wear_left": True, "objective": "cost"}
    try:
        wild = scenario(row, {"name": "Fan"}, periods=10, **fields)
    except InputError as error:
        refused = error.problems
    else:
        result = solve(wild)
        assert None not in json.loads(json.dumps(result.to_data(), allow_nan=False))["figures"].values()
        assert result.plan is None or simulate(wild, result.plan, runs=10).summary("cost")["mean"] >= 0
        return
    assert all(problem.place for problem in refused)


@pytest.mark.parametrize(
    ("field", "row", "fields"),
    [
        ("budget", {}, {"budget": 0}),
        ("min_uptime", {}, {"min_uptime": 0.9999}),
        ("max_age", {"max_age": 2}, {"blocked_periods": [2, 3, 4]}),
        ("max_stop_time", {}, {"max_stop_time": 0.001, "pinned": {"Pump": {"replace": [2]}}}),
    ],
)
def test_a_limit_that_no_plan_keeps_is_named_with_the_nearest_that_works(field, row, fields):
    impossible = scenario(row, **fields)
    result = solve(impossible)
    assert ([broken.field for broken in result.broken], result.plan) == ([field], None)
    assert solve(with_nearest(impossible, result)).status == "optimal"


def test_evaluate_names_every_limit_that_a_plan_breaks():
    limits = {"budget": 1, "min_uptime": 1, "max_stop_time": 0.001, "blocked_periods": [2]}
    strict = scenario({"max_age": 3}, pinned={"Pump": {"replace": [4]}}, **limits)
    assert {broken.field for broken in evaluate(strict, plan(replace=(2,))).broken} == {*limits, "max_age", "pinned"}


def test_pins_are_kept_even_where_they_are_pointless():
    jobs = solve(scenario(pinned={"Pump": {"replace": [6], "none": [1, 2, 3]}})).plan.actions["Pump"]["replace"]
    assert (jobs[0], jobs[-1]) == (4, 6)


def causes(*shares):
    return [
        {"name": f"Cause {at}", "probability": share, "service_factor": at / 2, "repair_factor": 0}
        for at, share in enumerate(shares)
    ]


def test_causes_set_the_age_factors_and_rounded_shares_are_rescaled_with_a_note():
    rounded = scenario({"service_cost": 1, "causes": causes(0.3333, 0.3333, 0.3333)})
    assert rounded.components[0].age_factor("service") == pytest.approx(0.5)
    assert any("rescaled" in note for note in evaluate(rounded, IDLE).notes)


@pytest.mark.parametrize(
    ("rows", "fields", "where"),
    [
        ([{"name": f"Part {at}"} for at in range(501)], {}, r"components.*500"),
        ([{}], {"periods": 157}, r"periods.*156"),
        ([{}, {}], {}, "Pump"),
        ([{"service_cost": 5}], {}, "service_age_factor"),
        ([{"causes": causes(0.5, 0.6)}], {}, r"causes.*1\.1"),
        ([{"scale": 1e-40}], {}, "scale"),
        ([{}], {"crews": 0}, "crews"),
        ([{"after_failure": "new"}], {"pinned": {"Pump": {"service": [1]}}}, "service.*replaced when it fails"),
        ([{}], {"blocked_periods": [7]}, "blocked_periods.*no period 7"),
        ([{}], {"pinned": {"Fan": {"none": [1]}}}, "pinned.Fan.*not a component"),
        ([{}], {"pinned": {"Pump": {"repair": [1]}}}, "repair.*not offered"),
        ([{}], {"pinned": {"Pump": {"replace": [1], "none": [1]}}}, "another action"),
        ([{}], {"pinned": {"Pump": {"replace": [2]}}, "blocked_periods": [2]}, "no stop is allowed in period 2"),
    ],
)
def test_bad_input_is_refused_by_name(rows, fields, where):
    with pytest.raises(InputError, match=where):
        scenario(*rows, **fields)


def test_stops_fall_on_the_last_day_of_their_periods():
    monthly, weekly = (scenario(start_date="2028-01-01", time_unit=unit) for unit in ("month", "week"))
    assert [str(day) for day in Timeline.of_ends(monthly).days[:2]] == ["2028-01-31", "2028-02-29"]
    assert str(Timeline.of_ends(weekly).days[0]) == "2028-01-07"
    unknown = scenario(start_date="2028-01-01", time_unit="batch")
    assert Timeline.of_ends(unknown).days is None
    assert any("No dates" in note for note in evaluate(unknown, IDLE).notes)


def test_the_csvs_add_up_to_the_figures():
    dated = scenario({}, {"name": "Fan", "scale": 5}, start_date="2028-01-01", stop_cost=20, downtime_cost=500)
    result = solve(dated)
    tables = MODEL.outputs(dated, result)
    assert tables["costs"].iloc[:, -1].sum() == pytest.approx(result.figures["cost"])
    assert tables["ages"]["Expected failures"].sum() == pytest.approx(result.figures["failures"])
    assert tables["work-list"].iloc[:, -2].sum() == pytest.approx(result.costs["replace"])
    assert tables["work-list"]["Date"].nunique() == result.figures["stops"]
