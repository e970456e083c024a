"""Who does what in a stop, what grouping saves, and how a plan is told."""

import itertools
from datetime import date, timedelta

import pytest
import vobject
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.validation import change
from core.modelling.calendar_file import calendar_bytes
from core.schedule import MODEL, Plan, appointments, evaluate, own_interval_plan, stops_of, trace, work_words
from core.schedule.summary.answer import explained
from core.schedule.summary.crews import MOST_SEARCHED_JOBS, roster
from core.schedule.summary.grouping import grouping_saves

LINE = MODEL.first_example
SEAL = {"shape": 2, "scale": 10, "failure_cost": 1000, "replace_cost": 100}


def line(*components, **fields):
    """Months, with nothing charged for time."""
    rows = [{"name": name, **SEAL, **cells} for name, cells in zip("ABCDE", components, strict=False)]
    usual = {"objective": "cost", "time_unit": "month", "periods": 12, "breakdown_time": 0, "currency": "$"}
    return MODEL.scenario(**usual | fields, components=rows)


def replacing(**periods):
    return Plan(actions={name: {"replace": each} for name, each in periods.items()})


def three_jobs(**fields):
    """Of 12 hours each on two crews: the model counts 18 hours, and they take 24."""
    scenario = line(*[{"replace_time": 0.5}] * 3, time_unit="day", period_length=7, crews=2, **fields)
    return scenario, replacing(A=[2], B=[2], C=[2])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 20).map(float), min_size=1, max_size=7).map(tuple), st.integers(1, 3))
def test_the_sequence_is_real_and_none_is_shorter(times, crews):
    found = roster(times, crews)
    shortest = min(
        max(sum(time for time, taker in zip(times, takers, strict=True) if taker == crew) for crew in range(crews))
        for takers in itertools.product(range(crews), repeat=len(times))
    )
    assert (found.length, found.shortest) == (shortest, True)
    jobs = sorted(
        (crew, start, start + time) for crew, start, time in zip(found.crews, found.starts, times, strict=True)
    )
    assert max(end for *_, end in jobs) == shortest
    assert set(found.crews) <= set(range(crews))
    assert all(one[0] != other[0] or one[2] <= other[1] for one, other in itertools.pairwise(jobs))


def test_longest_first_is_beaten_and_a_long_list_claims_no_proof():
    assert roster((3.0, 3.0, 2.0, 2.0, 2.0), 2).length == 6
    many = roster((1.0,) * (MOST_SEARCHED_JOBS + 1), 2)
    assert (many.length, many.shortest) == (13, False)


def test_a_stop_has_both_lengths_and_says_when_the_real_one_breaks_the_limit():
    scenario, plan = three_jobs(max_stop_time=0.8, start_date="2027-01-04", stop_cost=50, stop_downtime_cost=1000)
    (stop,) = stops_of(scenario, trace(scenario, plan))
    assert (stop.counted, stop.length, stop.cost) == (0.75, 1.0, 300 + 50 + 750)
    result = explained(scenario, evaluate(scenario, plan))
    assert not result.broken
    assert "the work on 17 Jan 2027 takes up to 1 day, and the longest stop allowed is 19.2 h" in result.notes[-1]
    roomy = change(scenario, max_stop_time=1)
    assert explained(roomy, evaluate(roomy, plan)).notes == evaluate(roomy, plan).notes


def test_the_csvs_say_who_does_what():
    scenario, plan = three_jobs(start_date="2027-01-04")
    frames = MODEL.outputs(scenario, evaluate(scenario, plan))
    work = frames["work-list"]
    assert list(work.columns) == ["Period", "Date", "Component", "Action", "Cost ($)", "Duration (days)"]
    assert frames["who-does-what"].iloc[:, 2:].to_numpy().tolist() == [
        [1, "replace", "A", 0, 12],
        [1, "replace", "C", 12, 24],
        [2, "replace", "B", 0, 12],
    ]
    assert frames["stops"].to_numpy().tolist() == [[2, date(2027, 1, 17), 3, 24, 18, 300]]
    assert all(frame.empty for frame in list(MODEL.outputs(scenario, evaluate(scenario, replacing())).values())[:3])


def test_the_calendar_file_has_each_stop_for_as_long_as_it_really_lasts():
    scenario, _ = three_jobs(start_date="2027-01-04", name="Line 2")
    scenario, plan = change(scenario, crews=1), replacing(A=[2, 5], B=[2], C=[2])
    content = calendar_bytes(scenario, appointments(scenario, stops_of(scenario, trace(scenario, plan))))
    first, second = vobject.readOne(content.decode(), validate=True).vevent_list
    assert (first.dtstart.value, first.dtend.value - first.dtstart.value) == (date(2027, 1, 17), timedelta(2))
    assert (second.dtstart.value, second.dtend.value) == (date(2027, 2, 7), date(2027, 2, 8))
    assert first.summary.value == "Line 2: Maintenance stop, 36 h"
    assert first.description.value.splitlines()[:2] == [
        "At the start: replace A (12 h)",
        "After 12 h: replace B (12 h)",
    ]


def test_a_component_alone_keeps_the_interval_that_pays_for_its_own_stops():
    # With minimal repair and shape 2, the best interval is scale · √(planned cost / failure cost).
    scenario = line({"replace_cost": 40}, {"replace_cost": 200, "age": 2}, {"shape": 1}, stop_cost=50, periods=60)
    jobs = {name: work["replace"] for name, work in own_interval_plan(scenario).actions.items()}
    assert jobs == {"A": tuple(range(3, 60, 3)), "B": tuple(range(3, 61, 5))}


def test_own_intervals_keep_age_limits_and_blocked_periods_and_take_the_cheapest_kind_of_work():
    served = {"service_cost": 5, "service_age_factor": 0.2}
    scenario = line({"shape": 1, "max_age": 4}, served, blocked_periods=[4, 5])
    plan = own_interval_plan(scenario)
    assert not evaluate(scenario, plan).broken
    assert list(plan.actions["B"]) == ["service"]
    assert own_interval_plan(change(scenario, blocked_periods="1-12")).actions == {}


def test_grouping_is_credited_with_shared_stops_and_never_with_work_put_off():
    scenario = line({"replace_cost": 110}, {"replace_cost": 110, "age": 1}, stop_cost=50, periods=13)
    apart = own_interval_plan(scenario)
    assert grouping_saves(scenario, apart) == 0
    together = replacing(A=[4, 8], B=[4, 8])
    costs = [evaluate(change(scenario, price_wear_left=True), plan).figures for plan in (apart, together)]
    assert costs[0]["wear_left"] != costs[1]["wear_left"]
    saving = costs[0]["cost"] + costs[0]["wear_left"] - costs[1]["cost"] - costs[1]["wear_left"]
    assert grouping_saves(scenario, together) == pytest.approx(saving)


def test_the_answer_names_the_next_stop_and_what_grouping_saves():
    scenario, plan = line({}, {"age": 2}, stop_cost=200, start_date="2027-01-01"), replacing(A=[6], B=[6])
    result = explained(scenario, evaluate(scenario, plan))
    # Alone, B is replaced twice: $340 less in failures, but one more part at $100 and two more stops at $200.
    assert own_interval_plan(scenario) == replacing(A=[6], B=[3, 8])
    assert MODEL.answer(scenario, result) == (
        "Stop next on 30 Jun 2027 to replace A and B. Over 1 year, grouping saves $160 "
        "against each part on its own interval."
    )
    # With no work, 3,360 in failures. With the plan, 1,680 in failures and 400 for the stop.
    assert "this saves $1,280 against today's plan, and grouping" in MODEL.answer(
        change(scenario, plan={"actions": {}}), result
    )
    assert MODEL.decisions(scenario, plan)["A"] == "replace on 30 Jun 2027"
    undated = change(scenario, start_date=None, objective="index")
    assert MODEL.answer(undated, explained(undated, evaluate(undated, plan))) == (
        "Stop next at the end of month 6 to replace A and B. With 1 stop in all, expect 100 % uptime for $2,080."
    )


@pytest.mark.parametrize(
    ("actions", "words"),
    [
        (["replace"] * 5, "replace A, B and 3 more"),
        (["service", "replace", "replace"], "replace B and C, and service A"),
        (["service", "repair", "replace", "service"], "replace C, repair B, and do 2 more jobs"),
    ],
)
def test_a_stops_work_is_told_heaviest_first(actions, words):
    assert work_words(list(zip("ABCDE", actions, strict=False)), 2) == words
