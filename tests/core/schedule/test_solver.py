import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.results import CLOCK_NOTE
from core.base.validation import change, parse
from core.schedule import Scenario, evaluate, simulate, solve
from core.schedule.evaluation.arrays import Plant, plan_of
from core.schedule.solver import solve as solver
from core.schedule.solver import work_limits
from core.schedule.solver.annealing import Annealing
from core.schedule.solver.dynamic_programme import AgeGrid
from core.schedule.solver.formulation import COST, Problem, aim_of
from core.schedule.solver.lagrangian import Prices
from core.schedule.solver.search import youngest
from tests.core.schedule import lines, small
from tests.support import assert_simulation_agrees, case

SEEDS = st.integers(0, 10**6)
EFFORTS = ["quick", "standard", "thorough"]
BEYOND_BRUTE_FORCE = ((3, 9), (4, 7))


@pytest.mark.parametrize("seed", range(60))
def test_small_cases_agree_with_brute_force(seed):
    small.assert_solved_exactly(change(small.random_scenario(seed, awkward=seed % 2), effort="quick"))


@pytest.mark.parametrize("seed", range(100, 160))
def test_no_step_of_the_search_proves_too_much(seed):
    small.assert_bounds_hold(small.random_scenario(seed, awkward=seed % 2), width=(1, 3, 60)[seed % 3])


@pytest.mark.parametrize("seed", range(12))
def test_no_step_proves_too_much_where_an_age_limit_forces_harmful_work(seed):
    small.assert_bounds_hold(small.kept_young(small.unlimited_scenario(seed), seed), width=(1, 3, 60)[seed % 3])


@given(SEEDS, st.sampled_from([2, 8]), st.booleans())
def test_the_age_grid_never_overstates_however_coarse(seed, fineness, young):
    scenario = small.unlimited_scenario(seed, sizes=((1, 5),))
    scenario = small.kept_young(scenario, seed) if young else scenario
    scenario = change(scenario, objective="cost", stop_cost=0, stop_downtime_cost=0, max_stop_time=None)
    problem = Problem.of(scenario, aim_of(scenario))
    weights = np.broadcast_to(problem.failure_cost[:, None], (problem.periods, 1, 1))
    least = AgeGrid(problem, fineness).least(problem.costs[..., None] + problem.barred, weights)
    best = small.optimum(scenario)
    assert best is None or least.item() * problem.money <= best * small.ROUNDING


@given(SEEDS)
def test_any_plan_simulates_as_calculated(seed):
    scenario = small.random_scenario(seed)
    allowed = Plant.of(scenario).allowed
    plan = plan_of(scenario, (allowed * np.random.default_rng(seed).random(allowed.shape)).argmax(axis=2))
    assert_simulation_agrees(simulate(scenario, plan, seed), evaluate(scenario, plan))


def test_whole_jobs_are_packed_where_age_limits_short_stops_and_a_tight_budget_meet():
    (scenario,) = lines.family("all limits at once", [18])
    quick, standard = (solve(change(scenario, effort=effort)) for effort in ("quick", "standard"))
    assert not standard.broken
    assert standard.gap < 0.005
    assert standard.figures["index"] >= quick.figures["index"]


@pytest.mark.parametrize("seed", range(4))
def test_each_effort_goes_on_from_where_the_one_below_it_ends(seed, monkeypatch):
    # With next to no work the searches stay far from the optimum, where luck would decide between them.
    monkeypatch.setattr(work_limits, "WORK", {"quick": 0.02, "standard": 0.03, "thorough": 0.04})
    monkeypatch.setattr(solver, "efforts", lambda _, most: EFFORTS[: EFFORTS.index(most) + 1])
    scenario = lines.plant_rules(lines.real_line(seed, 6, 12), np.random.default_rng(seed))
    results = [solve(change(scenario, effort=effort)) for effort in EFFORTS]
    values = [result.figures["cost_with_wear"] for result in results]
    assert values == sorted(values, reverse=True)
    assert [result.gap for result in results] == sorted((result.gap for result in results), reverse=True)


@pytest.mark.parametrize("size", [(3, 6), (200, 60), (500, 156)])
def test_the_efforts_of_a_search_begin_with_those_of_a_lesser_one(size):
    problem = Problem.of(lines.line(0, *size), COST)
    quick, standard, thorough = (work_limits.efforts(problem, effort) for effort in EFFORTS)
    assert (standard[: len(quick)], thorough) == (quick, [*standard, "thorough"])


@pytest.mark.parametrize("seed", range(200, 230))
def test_annealing_alone_keeps_the_rules_and_finds_the_optimum_of_small_cases(seed):
    scenario = change(small.unlimited_scenario(seed), max_stop_time=None)
    best, problem = small.optimum(scenario), Problem.of(scenario, aim_of(scenario))
    starts = youngest(problem)[..., None].repeat(16, axis=2)
    with np.errstate(over="ignore", invalid="ignore"):
        annealing = Annealing(AgeGrid(problem, 8), Prices.free(problem), starts, np.random.default_rng(0))
        result = evaluate(scenario, plan_of(scenario, annealing.run(6, lambda: None).actions.T))
    assert bool(result.broken) == (best is None)
    if best is not None:
        assert small.value_of(scenario, result) == pytest.approx(best, rel=1e-4)


def test_with_wear_priced_plans_do_not_coast():
    def last_third(wear):
        scenarios = (lines.real_line(seed, 12, 36, price_wear_left=wear, effort="quick") for seed in range(3))
        return lines.last_third([(scenario, solve(scenario).plan) for scenario in scenarios])

    assert last_third(True) >= max(0.8, last_third(False))


def in_other_units(scenario, hours, rials):
    def converted(values):
        times = ("_time", "scale", "age", "period_length")
        return {
            field: value * (rials if field.endswith(("_cost", "budget")) else hours if field.endswith(times) else 1)
            if isinstance(value, float)
            else value
            for field, value in values.items()
        }

    data = converted(scenario.to_data())
    data["downtime_cost"] /= hours
    data["stop_downtime_cost"] /= hours
    return parse(Scenario, data | {"components": [converted(row) for row in data["components"]]})


@given(SEEDS, st.sampled_from([730, 1 / 8760]), st.sampled_from([1e9, 1e-6]))
@settings(max_examples=12)
def test_units_do_not_matter(seed, hours, rials):
    scenario = change(small.random_scenario(seed), effort="quick")
    assert solve(in_other_units(scenario, hours, rials)).plan == solve(scenario).plan


def test_units_do_not_matter_where_the_search_is_not_complete():
    scenario = change(case("schedule-compressor"), effort="quick", budget=620_000)
    assert solve(in_other_units(scenario, 730, 1e9)).plan == solve(scenario).plan


@given(SEEDS, st.floats(1.001, 1.1))
@settings(max_examples=6)
def test_more_budget_never_worsens_the_plan_by_more_than_the_gap(seed, more):
    scenario = change(small.unlimited_scenario(seed, sizes=BEYOND_BRUTE_FORCE), effort="quick", objective="cost")
    scenario = change(scenario, price_wear_left=False)
    cheapest = solve(scenario)
    if cheapest.plan is None:
        return
    budget = cheapest.figures["cost"] * more
    less, ample = (solve(change(scenario, objective="index", budget=each)) for each in (budget, budget * more))
    if less.figures["index"]:
        assert -np.log(ample.figures["index"]) * (1 - ample.gap) <= -np.log(less.figures["index"]) * small.ROUNDING
    assert cheapest.figures["cost"] * (1 - cheapest.gap) <= less.figures["cost"] * small.ROUNDING


def test_progress_shows_ever_better_plans_and_does_not_change_the_answer(monkeypatch):
    scenario, steps = change(case("schedule-compressor-tight"), effort="quick"), []
    quiet = solve(scenario)
    monkeypatch.setattr(solver, "REPORT_SECONDS", 0)
    assert solve(scenario, steps.append) == quiet
    done, shown = [step.done for step in steps], [step.best for step in steps if step.best]
    assert done == sorted(done)
    assert 0 <= done[0] < done[-1] <= 1
    assert len(shown) > 1
    assert [best.gap for best in shown] == sorted((best.gap for best in shown), reverse=True)
    assert not any(best.broken for best in shown)


@pytest.mark.parametrize("budget", [None, 650_000])
def test_the_clock_says_when_it_cut_in_and_nothing_is_claimed(budget, monkeypatch):
    monkeypatch.setitem(solver.SECONDS, "standard", -1)
    result = solve(change(case("schedule-compressor"), budget=budget))
    assert CLOCK_NOTE in result.notes
    assert result.status != "optimal"
    assert all("could not prove" in broken.message for broken in result.broken)
