import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.problems import InputError
from core.base.validation import change
from core.condition import MODEL, evaluate, simulate, solve
from tests.core.condition.cases import limits, panel, random_case, with_units
from tests.support import assert_simulation_agrees, case


@pytest.mark.parametrize("name", ["condition-panel", "condition-panel-best", "condition-pump-station"])
def test_the_cases_agree_with_simulation(name):
    result = solve(case(name))
    assert_simulation_agrees(simulate(case(name), result.plan), result)


@pytest.mark.parametrize("seed", range(15))
def test_random_limits_agree_with_simulation(seed):
    scenario = random_case(seed, intervals=9)
    plan = limits(scenario, *np.random.default_rng(seed).uniform(0.05, 0.5, len(scenario.groups)))
    assert_simulation_agrees(simulate(scenario, plan, seed), evaluate(scenario, plan))


@pytest.mark.parametrize("seed", range(6))
def test_best_rules_agree_with_simulation(seed):
    scenario = random_case(seed, sizes=(1 + seed // 2,), intervals=6, interval=0.7, policy="best")
    result = solve(scenario)
    assert_simulation_agrees(simulate(scenario, result.plan, seed), result)


def test_very_many_failures_are_counted_and_questioned():
    scenario = with_units(panel(intervals=3), scale=1.4)
    result = evaluate(scenario, limits(scenario, None))
    assert_simulation_agrees(simulate(scenario, result.plan, runs=500), result)
    assert "Typical life and Time between inspections are in the same unit" in result.notes[0]


def test_a_seed_fixes_the_runs():
    scenario = panel(intervals=2)
    first, again, other = (simulate(scenario, limits(scenario, 0.001), seed, 10_003) for seed in (1, 1, 2))
    assert first.runs == 10_003
    assert first.to_data() == again.to_data() != other.to_data()


odd_unit = st.fixed_dictionaries(
    {
        "shape": st.sampled_from([0.001, 0.3, 1, 1.5, 12, 50]),
        "scale": st.sampled_from([1e-9, 1, 1000, 1e30]),
        "sensitivity": st.sampled_from([-20, 0, 0.3, 20]),
        "repair_cost": st.sampled_from([0, 1e-12, 5, 1e30]),
        "replace_cost": st.sampled_from([0, 7, 1e30]),
        "age": st.sampled_from([0, 1e-30, 0.3, 1e9]),
        "state": st.integers(0, 2),
    }
)
odd_fields = st.fixed_dictionaries(
    {
        "policy": st.sampled_from(["one_limit", "group_limits", "best"]),
        "min_reliability": st.sampled_from([None, 0, 0.5, 1]),
        "interval": st.sampled_from([1e-9, 0.1, 100]),
        "intervals": st.sampled_from([1, 2, 4]),
        "load_exponent": st.sampled_from([0, 1, 10]),
        "shutdown_cost": st.sampled_from([0, 1e30]),
    }
)


@settings(max_examples=60)
@given(st.lists(odd_unit, min_size=1, max_size=3), odd_fields, st.sampled_from([0, 1e-9, 4]))
def test_odd_input_gives_finite_figures_or_a_plain_refusal(units, fields, load):
    homes = ["A" if at < 2 or fields["policy"] == "best" else "B" for at in range(len(units))]
    units = [unit | {"name": f"U{at}", "group": homes[at]} for at, unit in enumerate(units)]
    try:
        scenario = panel(units=units, groups=[{"name": name, "load": load} for name in sorted(set(homes))], **fields)
    except InputError as error:
        assert all("would fail more than" in problem.message for problem in error.problems)  # noqa: PT017
        return
    result = solve(scenario)
    if result.plan is None:
        scenario = change(scenario, min_reliability=result.broken[0].nearest)
        result = solve(scenario)
    assert result.status == "optimal"
    assert 0 <= result.figures["lowest_reliability"] <= 1
    json.dumps([result.figures, simulate(scenario, result.plan, runs=20).summary("cost")], allow_nan=False)
    assert change(scenario, plan=result.to_data()["plan"]).plan == result.plan
    assert MODEL.answer(scenario, result)
    assert len(MODEL.outputs(scenario, result)["today"]) == len(
        MODEL.decisions(scenario, result.plan).keys() & {f"U{at}" for at in range(3)}
    )
