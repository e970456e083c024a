import numpy as np
import pytest
from scipy.integrate import quad

from core.maths.weibull import best_interval, long_run_rates, mean_cycle


def cost(interval, shape, scale, planned, failure, renewed):
    failures, jobs = long_run_rates(interval, shape, scale, renewed)
    return failure * failures + planned * jobs


@pytest.mark.parametrize(("interval", "shape"), [(0.3, 0.5), (2.0, 1.0), (0.8, 3.0), (np.inf, 2.0), (1e-5, 90.0)])
def test_the_mean_cycle_is_the_area_under_the_survival_curve(interval, shape):
    area = quad(lambda age: np.exp(-(age**shape)), 0, interval)[0]
    assert mean_cycle(7 * interval, shape, 7.0) == pytest.approx(7 * area, rel=1e-7)


@pytest.mark.parametrize("renewed", [True, False])
def test_no_interval_on_a_grid_beats_the_best_one(renewed):
    random = np.random.default_rng(0)
    shape, planned = 1 + 10 ** random.uniform(-3, 1.5, 300), 10 ** random.uniform(-8, 0.3, 300)
    best = best_interval(shape, 50.0, planned, 1.0, renewed)
    grid = 50 * np.geomspace(1e-9, 1e4, 600)[:, None]
    least = cost(grid, shape, 50.0, planned, 1.0, renewed).min(axis=0)
    assert (cost(best, shape, 50.0, planned, 1.0, renewed) <= least * (1 + 1e-12)).all()


def test_where_no_interval_pays_and_where_work_is_free():
    shape, planned, failure = [1.0, 0.7, 3.0, 3.0, 1 + 1e-15, 3.0], [1, 1, 5, 0, 1, 0], [5, 5, 5, 0, 5, 5]
    assert best_interval(shape, 10.0, planned, failure, True).tolist() == [np.inf] * 5 + [0.0]
    assert best_interval(2.0, 10.0, 4.0, 1.0, False) == pytest.approx(20.0)
