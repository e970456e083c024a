import numpy as np
import pytest

from core.base.results import Simulation
from core.base.validation import change
from core.schedule import MODEL as SCHEDULE
from core.spares import MODEL as SPARES
from core.whatif.compare import figure_changes, input_changes, plan_changes
from core.whatif.risk import bad_case, chance_of_passing
from tests.support import case


def test_rows_are_matched_by_name():
    before = change(case("schedule-compressor"), plan=None)
    components = before.to_data()["components"]
    components[2]["scale"] = 12
    after = change(before, budget=None, components=components[:0:-1])
    found = input_changes(SCHEDULE, before, after).to_numpy().tolist()
    assert [row[2] for row in found] == ["none", "none", "1 year"]
    assert found[0][:2] == ["Budget", "8,500,000"]
    assert "High-pressure casing A" in found[1][0]
    assert "Suction cover" in found[2][0]
    assert input_changes(SCHEDULE, before, before).empty


def test_figures_and_plan_are_compared():
    before = case("spares-single-machine")
    after = change(before, parts=[{**before.to_data()["parts"][0], "failure_rate": 2, "downtime_cost": 2000}])
    old, new = SPARES.solve(before), SPARES.solve(after)
    moved = figure_changes(SPARES, before, old, after, new).set_index("Figure")
    assert moved.loc[SPARES.figures["cost"].label].tolist() == pytest.approx([167.30, 111.34, -55.96], abs=0.01)
    [[_, was, now]] = plan_changes(SPARES, before, old.plan, after, new.plan).to_numpy().tolist()
    assert "2 spares" in was
    assert "1 spare" in now


def test_the_bad_case_lies_on_the_bad_side():
    runs = Simulation({"cost": np.arange(101.0), "uptime": np.arange(101.0)})
    assert (bad_case(SCHEDULE, runs, "cost"), bad_case(SCHEDULE, runs, "uptime")) == (95, 5)
    assert chance_of_passing(runs, 90) == 10 / 101


def test_a_plan_that_just_meets_its_budget_overspends_about_half_of_the_time():
    scenario = case("schedule-compressor")
    expected = SCHEDULE.evaluate(scenario, scenario.plan).figures["cost"]
    assert 0.4 < chance_of_passing(SCHEDULE.simulate(scenario, scenario.plan), expected) < 0.55
