"""The intervals that other tools publish, the plants whose optima are known, and the awkward rows."""

import numpy as np
import pytest

from core.base.validation import change
from core.intervals import MODEL, advise, evaluate, solve
from tests.core.intervals.plants import one
from tests.support import EXPECTED, case


@pytest.mark.parametrize(
    ("scenario", "interval", "cost"),
    [
        (one(2.5, 1000, 1, 5), 493.047, 0.00346204),
        (one(2.5, 1000, 1, 5, {"after_failure": "old"}, longest_life=10_000), 446.658, 0.00373141),
        (one(2, 80_000, 700, 4000), 37_509.26, 0.0386814),
        (one(6, 10_000, 30, 5000), 3263.16, 0.0110332),
        (one(1.5, 30_000, 80, 250), 33_029.44, 0.00891885),
    ],
)
def test_published_intervals(scenario, interval, cost):
    """From relife, and from ReliaSoft as RePyability quotes it."""
    result = solve(scenario)
    assert result.plan.intervals["Pump"] == pytest.approx(interval, rel=2e-6)
    assert result.figures["cost"] == pytest.approx(cost, rel=5e-6)
    assert (result.gap, result.notes) == (0, ())
    almost_certain = change(scenario, components=[scenario.to_data()["components"][0] | {"failures_seen": 1e9}])
    assert solve(almost_certain).plan.intervals["Pump"] == pytest.approx(interval, rel=3e-4)


@pytest.mark.parametrize("name", ["intervals-plant", "intervals-plant-budget"])
def test_whole_plants(name):
    scenario = case(name)
    result = solve(scenario)
    assert result.gap == 0
    assert result.figures["cost"] == pytest.approx(EXPECTED[name]["cost"], rel=1e-10)
    assert result.figures["planned_spend"] == pytest.approx(EXPECTED[name]["planned_spend"], rel=1e-7)
    today = evaluate(scenario, scenario.plan).figures["cost"]
    assert today == pytest.approx(EXPECTED["intervals-plant"]["cost_today"], rel=1e-10)
    assert result.figures["saving"] == pytest.approx(today - result.figures["cost"])


@pytest.mark.parametrize("doubt", [{}, {"failures_seen": 200}])
@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ((1, 1000, 1, 5), "does not wear out"),
        ((0.6, 1000, 1, 500), "does not wear out"),
        ((3, 1000, 5, 5), "no more than the planned job"),
        ((3, 1000, 5, 0), "A failure costs nothing"),
        ((3, 1000, 0, 0), "A failure costs nothing"),
        ((1.05, 1000, 1, 1.5), "wears too slowly"),
    ],
)
def test_running_to_failure_comes_with_its_reason(inputs, words, doubt):
    scenario = one(*inputs, doubt)
    result = solve(scenario)
    assert (result.plan.intervals, result.status) == ({"Pump": None}, "optimal")
    assert words in result.notes[0]
    assert MODEL.answer(scenario, result).startswith("Run it to failure.")
    assert words in MODEL.answer(scenario, result)


@pytest.mark.parametrize("today", [None, 300.0])
def test_free_planned_work_has_no_best_interval_so_the_row_stays_and_nothing_is_called_optimal(today):
    scenario = one(planned_cost=0, plan={"intervals": {"Pump": today}})
    result = solve(scenario)
    assert (result.plan.intervals["Pump"], result.gap) == (today, None)
    assert "Enter its cost" in result.notes[0]
    assert "Enter its cost" in MODEL.answer(scenario, result)


def test_free_planned_work_takes_all_the_crews_time():
    result = solve(one(planned_cost=0, row={"planned_time": 2}, max_planned_time=0.01))
    assert (result.status, result.notes) == ("optimal", ())
    assert result.figures["planned_time"] == pytest.approx(0.01)


def test_the_longest_life_is_named_where_it_binds():
    result = solve(one(row={"after_failure": "old"}))
    assert result.plan.intervals == {"Pump": None}
    assert result.figures["cost"] == pytest.approx((1 + 5 * 0.02**2.5) / 20)
    assert "longest life of 20 periods" in result.notes[0]
    assert result.figures["reasons"] == {"Pump": "longest_life"}
    never_today = one(row={"after_failure": "old"}, longest_life=9000, plan={"intervals": {"Pump": None}})
    assert "check “Longest life”" in solve(never_today).notes[0]


def test_the_flat_range_ends_where_the_cost_is_two_percent_higher():
    scenario = one()
    result = solve(scenario)
    [row] = advise(scenario, result.plan)
    ends = [evaluate(scenario, change(result.plan, intervals={"Pump": end})) for end in (row.low, row.high)]
    assert np.array([end.figures["cost"] for end in ends]) / row.cost == pytest.approx(1.02, abs=4e-4)
    assert row.low < row.interval < row.high
