import math

import highspy
import numpy as np
import pytest
from scipy import sparse

from core import change, redundancy
from core.base.problems import InputError
from core.maths import highs
from tests.support import case


def hard_knapsack(**options):
    weights = np.random.default_rng(0).integers(100, 1000, (8, 80))
    return highs.program(
        -weights.sum(axis=0) - 500, weights, row_upper=weights.sum(axis=1) / 2, upper=1, integer=True, **options
    )


def test_a_linear_program_gives_its_solution_and_duals_in_silence(capfd):
    found = highs.run(highs.program([-3, -2], sparse.csr_array([[1, 1], [1, 0]]), row_upper=[4, 1.5]))
    assert found.values == pytest.approx([1.5, 2.5])
    assert found.duals == pytest.approx([-2, -1])
    assert found.bound == found.objective == pytest.approx(-9.5)
    assert capfd.readouterr() == ("", "")


def test_whole_numbers_are_kept_whole():
    found = highs.run(highs.program([-3, -2], [[1, 1], [1, 0]], row_upper=[4, 1.5], integer=True))
    assert found.values == pytest.approx([1, 3])
    assert found.bound == pytest.approx(-9)


@pytest.mark.parametrize("integer", [False, True])
def test_an_infeasible_program_has_an_infinite_bound(integer):
    found = highs.run(highs.program([1], [[1]], row_upper=-1, integer=integer))
    assert found.values is None
    assert found.bound == math.inf


def test_a_node_limit_stops_at_the_same_place_every_time():
    first, second = (highs.run(hard_knapsack(mip_max_nodes=1, mip_heuristic_run_rens=False)) for _ in range(2))
    assert -math.inf < first.bound < first.objective
    assert (first.bound, first.values.tolist()) == (second.bound, second.values.tolist())


def test_an_exception_in_the_watch_stops_the_search_and_reaches_the_caller():
    def watch(solution, bound):
        if solution is not None:
            raise InterruptedError

    search = hard_knapsack()
    with pytest.raises(InterruptedError):
        highs.run(search, watch)
    assert search.getModelStatus() == highs.Status.kInterrupt


def test_a_misspelt_option_is_refused():
    with pytest.raises(ValueError, match="mip_max_node "):
        highs.program([1], [[1]], mip_max_node=3)


def test_a_script_that_runs_highs_on_more_threads_and_our_solver_both_work():
    def script():
        return highs.program([1], [[1]], row_lower=2, threads=3).run()

    scenario = case("redundancy-plant-50")
    assert script() == highspy.HighsStatus.kOk
    result = redundancy.solve(scenario)
    assert result.status == "optimal"
    assert result.figures["availability"] == pytest.approx(0.98819, abs=1e-5)
    assert script() == highspy.HighsStatus.kOk


def test_a_run_that_ends_with_nothing_to_say_is_an_error():
    with pytest.raises(InputError, match=r"HiGHS failed on these inputs \(.*unbounded\)"):
        highs.run(highs.program([-1], [[1]], row_lower=0, integer=True))
    with pytest.raises(InputError, match="infeasible"):
        highs.run(highs.program([1], [[1]], row_upper=-1), solvable=True)


def test_a_failure_is_an_error_or_a_note(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda self: highspy.HighsStatus.kError)
    result = redundancy.solve(change(case("redundancy-production-line"), effort="quick"))
    assert [note for note in result.notes if "HiGHS failed" in note and "may have been missed" in note]
    with pytest.raises(InputError, match="HiGHS failed"):
        highs.run(hard_knapsack(), lambda solution, bound: None)
