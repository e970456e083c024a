import math

import numpy as np
import pytest

from core.maths.renewal import renewals


def test_the_known_cost_of_block_replacement():
    failures = renewals(2.5, 1000 / 478.5, 0.0, 1)[0, 0]
    assert (1 + 5 * failures) / 478.5 == pytest.approx(0.00364352, abs=5e-9)


@pytest.mark.parametrize("shape", [0.6, 1, 1.5, 3, 8])
@pytest.mark.parametrize("scale", [1e-9, 0.3, 1])
def test_the_long_run_is_as_the_renewal_theorem_says(shape, scale):
    mean, square = scale * math.gamma(1 + 1 / shape), scale**2 * math.gamma(1 + 2 / shape)
    new, aged = renewals(shape, scale, 2 * scale, 150)
    assert [new[-1], aged[-1]] == pytest.approx([1 / mean] * 2, rel=1e-5)
    assert new.sum() == pytest.approx(150 / mean + square / mean**2 / 2 - 1, rel=1e-5)


@pytest.mark.parametrize(("shape", "age"), [(0.5, 0.7), (2.5, 0.0), (2.5, 4.0), (12, 1.3)])
def test_each_period_has_the_failures_of_lives_drawn_one_after_another(shape, age):
    scale, runs = 2.0, 40_000
    waits = np.random.default_rng(0).standard_exponential((runs, 30))
    lives = scale * waits ** (1 / shape)
    lives[:, 0] = scale * (waits[:, 0] + (age / scale) ** shape) ** (1 / shape) - age
    periods = lives.cumsum(axis=1).clip(max=5).astype(int)
    counts = np.array([(periods == period).sum(axis=1) for period in range(5)])
    errors = np.abs(counts.mean(axis=1) - renewals(shape, scale, age, 5)[1])
    assert (errors < 4 * counts.std(axis=1) / math.sqrt(runs) + 1 / runs).all()


@pytest.mark.parametrize("shape", [1e-9, 0.05, 2, 100])
@pytest.mark.parametrize(("scale", "age"), [(1e-20, 0.0), (0.5, 3.0), (1e30, 1e-9), (1e12, 1e12)])
@pytest.mark.filterwarnings("error")
def test_wild_lives_give_finite_counts(shape, scale, age):
    failures = renewals(shape, scale, age, 10)
    assert np.isfinite(failures).all()
    assert failures.min() >= 0
