"""Faulty inputs, the tables, and intervals as people say them."""

import pytest

from core.base.problems import InputError
from core.base.validation import change
from core.intervals import MODEL, Plan, evaluate, simulate, solve
from core.intervals.summary.wording import advised_words
from core.modelling.draft import Draft
from core.tables.options import DETECT
from tests.core.intervals.plants import one


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"plan": {"intervals": {"Pmup": 3}}}, "Pmup.*is not in the table of components"),
        ({"plan": {"intervals": {"Pump": 0}}}, "Pump.*must be at least"),
        ({"plan": {"intervals": {"Pump": True}}}, "Pump.*must be a number"),
        ({"allowed_intervals": [30, -1]}, "Allowed intervals, entry 2"),
        ({"allowed_intervals": list(range(1, 100))}, "the limit is 60"),
        ({"min_confidence": 80}, "How sure a change must be.*at most 1"),
        ({"row": {"after_failure": "same"}}, "After a failure.*'new' or 'old'"),
        ({"row": {"failures_seen": 5, "other_chance": 0.2}}, "Other fit: shape.*needs a value"),
    ],
)
def test_a_fault_is_named(fields, words):
    with pytest.raises(InputError, match=words):
        one(**fields)


def test_a_plan_is_told_every_limit_that_it_breaks():
    scenario = one(row={"max_age": 90, "planned_time": 1}, budget=0.001, max_planned_time=0, allowed_intervals=[30])
    broken = evaluate(scenario, Plan(intervals={"Pump": 100})).broken
    assert [limit.field for limit in broken] == ["budget", "max_planned_time", "max_age", "allowed_intervals"]
    assert [limit.field for limit in evaluate(scenario, Plan(intervals={})).broken] == ["max_age"]


def test_downtime_in_the_wrong_unit_is_pointed_out():
    assert "same time unit" in solve(one(scale=2, row={"failure_time": 8})).notes[0]


def test_a_simulation_that_would_never_end_is_refused():
    with pytest.raises(InputError, match="too many to simulate"):
        simulate(one(horizon=1e12), Plan(intervals={}))


def test_deleting_a_component_keeps_todays_plan_for_the_others():
    draft = Draft.of(MODEL, MODEL.first_example)
    gone = draft.tables["components"].pop(3)["name"]
    scenario, stale = draft.scenario()
    assert (stale, len(scenario.plan.intervals), gone in scenario.plan.intervals) == ((), 21, False)

    draft.tables["plan"][0]["name"] = "Caper bearing"
    assert "Today's plan does not list “Capper bearing”" in solve(draft.scenario()[0]).notes[0]


def test_a_plain_spreadsheet_is_read():
    draft = Draft.of(MODEL, one(time_unit="day"))
    text = "Part;beta;eta (weeks);PM cost;Breakdown cost;MTTR (h);After a failure;PM interval\n"
    reading = draft.read(MODEL.tables[0], text + "Fan;2,5;10;100;900;12;Patched;6 weeks", DETECT)
    assert draft.taking(MODEL.tables[0], reading).scenario()[0].plan.intervals == {"Fan": 42}
    [row] = reading.rows
    cells = [row[key] for key in ("shape", "scale", "planned_cost", "failure_cost", "failure_time", "after_failure")]
    assert cells == [2.5, 70, 100, 900, 0.5, "old"]


@pytest.mark.parametrize(
    ("interval", "unit", "row", "words"),
    [
        (176, "day", {}, "every 6 months"),
        (355, "day", {}, "every year"),
        (41, "day", {}, "every 6 weeks"),
        (493.047, "hour", {}, "every 500 h"),
        (37_509, "km", {}, "every 38,000 km"),
        (135, "day", {}, "every 4.5 months"),
        (176, "day", {"shape": 30}, "every 5.79 months"),
        (355, "day", {"max_age": 355}, "every 355 days"),
        (None, "day", {}, "run to failure"),
    ],
)
def test_advice_is_rounded_only_where_that_does_no_harm(interval, unit, row, words):
    scenario = one(row=row, time_unit=unit)
    assert advised_words(scenario, scenario.components[0], interval) == words


def test_the_answer_counts_changes_and_their_saving():
    scenario = MODEL.first_example
    assert MODEL.answer(scenario, solve(scenario)).startswith(
        "Change 16 of the 22 intervals. That saves about $220,000"
    )
    adopted = change(scenario, plan=solve(scenario).to_data()["plan"])
    assert MODEL.answer(adopted, solve(adopted)).startswith("Keep today's intervals")
    fresh = change(scenario, plan=None)
    assert "planned work, and run the rest to failure" in MODEL.answer(fresh, solve(fresh))
