"""The solver against brute force, and what must hold of any answer."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.validation import change
from core.intervals import solve
from core.intervals.evaluation.arrays import Plant
from core.intervals.solver.envelope import Envelope
from tests.core.intervals.plants import in_other_units, limited, one, plant

LISTED = [61, 122, 274, 548, 1096]
seeds, shares = st.integers(0, 10_000), st.floats(0.02, 0.98)


def brute_force(scenario, intervals):
    """The least cost of all plans made of these intervals."""
    arrays, intervals = Plant(scenario), np.append(intervals, np.inf)
    totals = np.zeros((3, 1))
    for row in arrays.rows:
        allowed = intervals[intervals <= arrays.max_age[row]]
        failures, jobs = arrays.rates(np.full(len(allowed), row), allowed)
        cost = arrays.failure_cost[row] * failures + arrays.job_cost[row] * jobs
        own = np.array([cost, arrays.job_spend[row] * jobs, arrays.job_time[row] * jobs])
        totals = (totals[:, :, None] + own[:, None, :]).reshape(3, -1)
    fits = (totals[1] <= scenario.budget * (1 + 1e-11)) & (totals[2] <= scenario.max_planned_time * (1 + 1e-11))
    return totals[0, fits].min(initial=np.inf)


@pytest.mark.parametrize("seed", range(20))
def test_allowed_intervals_under_both_limits(seed):
    scenario = plant(6, seed, doubt=0.5, today=False, age_limits=0.2, allowed_intervals=LISTED)
    scenario = limited(scenario, *np.random.default_rng(seed).uniform(0.2, 0.9, 2))
    result, least = solve(scenario), brute_force(scenario, LISTED)
    assert result.figures.get("cost", np.inf) == pytest.approx(least, rel=1e-9)
    assert result.gap == (0 if least < np.inf else None)


@pytest.mark.parametrize("seed", range(20))
def test_any_intervals_under_both_limits(seed):
    scenario = plant(3, seed, doubt=0.7, today=False, age_limits=0.15, longest_life=2000)
    scenario = limited(scenario, *np.random.default_rng(seed).uniform(0.05, 0.9, 2))
    result = solve(scenario)
    limits = [row.max_age for row in scenario.components if row.max_age]
    least = brute_force(scenario, [*np.geomspace(40, 4000, 70), *limits])
    assert result.status == "optimal"
    assert result.figures["cost"] * (1 - result.gap) <= least * (1 + 1e-10)


def test_a_row_whose_cost_is_not_convex_is_branched_on():
    """A little planned work only adds failures where the shape may be below 1, so a small budget is best unspent."""
    scenario = one(1.0, 100, 1, 30, {"failures_seen": 3, "planned_time": 1}, max_planned_time=1)
    for budget in np.geomspace(1e-5, 2e-2, 12):
        result = solve(change(scenario, budget=budget))
        assert result.status == "optimal"
        least = brute_force(change(scenario, budget=budget), np.geomspace(10, 1e5, 2000))
        assert result.figures["cost"] <= least * (1 + 1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_no_rate_falls_further_below_its_chord_than_the_envelope_says(seed):
    arrays = Plant(plant(10, seed, doubt=0.6, longest_life=1500))
    envelope = Envelope(arrays, np.full(10, 15.0), np.full(10, np.inf))
    for _ in range(3):
        steps = np.flatnonzero(np.diff(envelope.row, append=-1) == 0)
        start, end = envelope.interval[steps], envelope.interval[steps + 1]
        for share in (0.1, 0.5, 0.8):
            between = np.where(end < np.inf, start ** (1 - share) * end**share, start / share)
            chord = (1 - share) * envelope.rates[:, steps] + share * envelope.rates[:, steps + 1]
            assert (arrays.rates(envelope.row[steps], between) >= chord * (1 - 1e-12) - envelope.sag[:, steps]).all()
        envelope.split(steps)


@settings(max_examples=10)
@given(seeds, shares, st.booleans(), st.sampled_from([(24, 1), (1 / 365.25, 1e-9), (1, 1e9)]))
def test_units_do_not_matter(seed, share, listed, factors):
    scenario = limited(plant(5, seed, doubt=0.6, allowed_intervals=LISTED if listed else None), share)
    ours, theirs = solve(scenario), solve(in_other_units(scenario, *factors))
    assert theirs.figures["cost"] == pytest.approx(ours.figures["cost"] * factors[1], rel=1e-8)
    expected = [(each or np.inf) * factors[0] for each in ours.plan.intervals.values()]
    assert [each or np.inf for each in theirs.plan.intervals.values()] == pytest.approx(expected, rel=1e-3)


@settings(max_examples=10)
@given(seeds, st.lists(shares, min_size=3, max_size=3))
def test_more_budget_never_costs_more(seed, steps):
    scenario = plant(6, seed, doubt=0.6, today=False)
    results = [solve(limited(scenario, share)) for share in sorted(steps)]
    for less, more in itertools.pairwise(results):
        assert more.figures["cost"] * (1 - more.gap) <= less.figures["cost"] * (1 + 1e-10)


def test_a_large_plant_of_alike_rows_is_proven():
    few = plant(6, 3, today=False)
    rows = [row | {"name": f"{row['name']}.{copy}"} for row in few.to_data()["components"] for copy in range(40)]
    assert solve(limited(change(few, components=rows), 0.5)).gap < 1e-4


@pytest.mark.parametrize("listed", [None, LISTED])
def test_limits_that_cannot_be_met_come_with_the_nearest_that_can(listed):
    scenario = plant(8, 1, age_limits=0.5, allowed_intervals=listed, budget=1, max_planned_time=0.001)
    result = solve(scenario)
    nearest = {limit.field: limit.nearest for limit in result.broken}
    assert (result.plan, list(nearest)) == (None, ["budget", "max_planned_time"])
    assert solve(change(scenario, **nearest)).status == "optimal"
    for field, value in nearest.items():
        assert solve(change(scenario, **nearest | {field: value * 0.9999})).status == "infeasible"


def test_an_age_limit_below_every_allowed_interval():
    [limit] = solve(one(row={"max_age": 50}, allowed_intervals=LISTED)).broken
    assert (limit.field, limit.limit, limit.nearest) == ("max_age", 50, 61)


def test_an_age_limit_holds_even_without_wear_and_a_budget_of_nothing_stops_all_work():
    assert solve(one(0.8, row={"max_age": 300})).plan.intervals == {"Pump": 300}
    assert solve(one(budget=0)).plan.intervals == {"Pump": None}
