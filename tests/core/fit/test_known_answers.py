"""Published fits, and likelihoods written out the slow way."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.optimize import minimize, minimize_scalar
from scipy.stats import chi2, weibull_min

from core.fit import samples
from core.fit.estimators.panel_likelihood import Moves, generator
from core.fit.estimators.transitions import over_intervals
from tests.core.fit.logs import fit_of, law
from tests.support import outside

DROP = chi2.ppf(0.9, 1) / 2


@pytest.mark.parametrize(
    ("kind", "name", "shape", "scale", "failures", "survivors"),
    [
        ("repairs", "crow_amsaa_22", 0.6142104, 0.4239422 ** (-1 / 0.6142104), 22, 0),
        ("repairs", "valve_seats", 1.3995793, 553.643, 48, 41),
        ("repairs", "halfbeak", 2.7603097, 5.447256, 71, 1),
        ("life", "engine_fans", 1.058446, 26_296.8, 12, 58),
        ("life", "bearing_cage", 2.0353186, 11_792.18, 6, 1_697),
        ("life", "shock_absorbers", 3.1604703, 27_718.72, 11, 27),
    ],
)
def test_published_fits(kind, name, shape, scale, failures, survivors):
    fit = fit_of(kind, outside(f"{name}.csv").read_bytes())
    assert law(fit) == pytest.approx((shape, scale), rel=5e-6)
    assert (fit.failures, fit.survivors) == (failures, survivors)


def highest(function, start):
    options = {"xatol": 1e-7, "fatol": 1e-9}
    return -minimize(lambda point: -function(*point), start, method="Nelder-Mead", options=options).fun


@pytest.mark.parametrize("seed", range(4))
def test_each_bound_of_a_life_is_where_its_profile_has_dropped(seed):
    dice = np.random.default_rng(seed)
    lives = 100 * dice.weibull(dice.uniform(0.7, 3), (5, 8, 20, 60)[seed])
    failed = lives < np.quantile(lives, 0.7)
    ages = np.minimum(lives, np.quantile(lives, 0.7))
    fit = fit_of("life", {"age": ages, "failed": failed})

    def likelihood(shape, scale):
        life = (
            weibull_min.logpdf(ages[failed], shape, scale=scale),
            weibull_min.logsf(ages[~failed], shape, scale=scale),
        )
        return life[0].sum() + life[1].sum()

    def best(function, near):
        around = (math.log(near) - 2, math.log(near) + 2)
        return -minimize_scalar(lambda log: -function(math.exp(log)), bounds=around, method="bounded").fun

    shape, scale = law(fit)
    top = likelihood(shape, scale)
    assert highest(likelihood, [1.1 * shape, 0.9 * scale]) == pytest.approx(top, abs=1e-7)
    per_scale = {
        "scale": lambda shape: 1,
        "mean_life": lambda shape: math.gamma(1 + 1 / shape),
        "b10_life": lambda shape: (-math.log(0.9)) ** (1 / shape),
    }
    for key, ratio in per_scale.items():
        for bound in fit.bounds[key]:
            profile = best(lambda shape, bound=bound, ratio=ratio: likelihood(shape, bound / ratio(shape)), shape)
            assert top - profile == pytest.approx(DROP, abs=1e-3)
    for bound in fit.bounds["shape"]:
        assert top - best(lambda scale, bound=bound: likelihood(bound, scale), scale) == pytest.approx(DROP, abs=1e-6)


def test_one_machine_has_a_closed_form():
    ages = np.array([40.0, 70, 85, 92, 99])
    fit = fit_of("repairs", {"hours": [*ages, 100], "failure": [1] * 5 + [0], "repair time": [1, 2, 3, 2, 2, None]})
    shape = 5 / np.log(100 / ages).sum()
    assert law(fit) == pytest.approx((shape, 100 / 5 ** (1 / shape)))
    assert (fit.values["mtbf"], fit.values["mttr"]) == (20, 2)
    assert fit.values["trend"]["statistic"] == pytest.approx((ages.mean() - 50) / (100 / math.sqrt(60)))
    for mtbf in fit.bounds["mtbf"]:
        assert 5 * math.log(mtbf / 20) + 100 / mtbf - 5 == pytest.approx(DROP)
    assert fit.curve.observed.tolist() == [1, 2, 3, 4, 5]


def test_a_failure_that_ends_the_record_is_left_out_of_the_trend_test():
    trend = fit_of("repairs", {"hours": [40, 70, 85, 100]}).values["trend"]
    assert trend["statistic"] == pytest.approx((65 - 50) / (100 / math.sqrt(36)))


def test_kaplan_meier_steps():
    fit = fit_of("life", "age,status|1,F|2,S|3,F|4,F")
    assert fit.curve.observed == pytest.approx([1 / 8, (1 / 4 + 5 / 8) / 2, (5 / 8 + 1) / 2])


def test_hazard_peak_and_bounds_against_its_likelihood_written_out():
    log = samples.readings(np.random.default_rng(3), {"A": (2.0, 900.0)}, 25)
    fit = fit_of("hazard", log)
    following = log.groupby("Unit").shift(-1).dropna(subset="Status")
    began = log.loc[following.index]
    start, end = began["Age (hours)"].to_numpy(), following["Age (hours)"].to_numpy()
    z, failed = began["Reading"].map(samples.READINGS.index).to_numpy(), (following["Status"] == "failed").to_numpy()

    def likelihood(shape, scale, sensitivity):
        rate = shape / scale * (end / scale) ** (shape - 1) * np.exp(sensitivity * z)
        return np.log(rate[failed]).sum() - np.exp(sensitivity * z) @ (
            (end / scale) ** shape - (start / scale) ** shape
        )

    keys = ("shape", "scale", "sensitivity")
    peak = [fit.values[key] for key in keys]
    assert highest(likelihood, [2, 900, 0.5]) == pytest.approx(likelihood(*peak), abs=1e-7)
    for at, key in enumerate(keys):
        for bound in fit.bounds[key]:
            profile = highest(lambda *rest, at=at, b=bound: likelihood(*np.insert(rest, at, b)), np.delete(peak, at))
            assert likelihood(*peak) - profile == pytest.approx(DROP, abs=1e-4)
    assert fit.tally.fitted.sum() == pytest.approx(fit.failures)


@given(st.integers(0, 10**6), st.integers(2, 7), st.sampled_from([0.01, 1, 30]), st.booleans())
def test_the_chain_agrees_with_the_matrix_exponential(seed, size, speed, equal):
    dice = np.random.default_rng(seed)
    rates = speed * (np.ones(size) if equal else dice.uniform(0.1, 2, size))
    before, gaps = dice.integers(size - 1, size=20), dice.uniform(0.01, 3, 20)
    rows = np.array([expm(generator(rates) * gap)[state] for state, gap in zip(before, gaps, strict=True)])
    after = (rows.cumsum(axis=1) < dice.random((20, 1))).sum(axis=1)
    moves = Moves(before, after, gaps, size)
    value, gradient = moves.log_likelihood(rates)
    assert value == pytest.approx(np.log(rows[np.arange(20), after]).sum(), abs=1e-8)
    assert moves.expected(rates).sum(axis=0) == pytest.approx(rows.sum(axis=0), abs=1e-9)
    for step, slope in zip(np.diag(1e-5 * rates), gradient, strict=True):
        change = moves.log_likelihood(rates + step)[0] - moves.log_likelihood(rates - step)[0]
        assert change / (2 * step.sum()) == pytest.approx(slope, rel=1e-5, abs=1e-5 / speed)


def test_many_distinct_gaps_add_up_across_blocks():
    dice = np.random.default_rng(0)
    gaps, failed = dice.uniform(0.1, 9, 60_000), dice.integers(2, size=60_000)
    value, _ = Moves(0 * failed, failed, gaps, 2).log_likelihood(np.array([0.7, 0.0]))
    assert value == pytest.approx(np.where(failed, np.log(-np.expm1(-0.7 * gaps)), -0.7 * gaps).sum(), rel=1e-11)


def test_two_states_at_even_gaps_have_a_closed_form():
    log = {"unit": np.repeat(range(10), 2), "day": [0, 30] * 10, "state": ["ok", "ok"] * 7 + ["ok", "failed"] * 3}
    fit = fit_of("states", log)
    assert fit.values["mean_time_to_next"] == pytest.approx([-30 / math.log(0.7)], rel=1e-6)
    assert fit.values["mean_time_to_shock"] is None
    for mean in fit.bounds["mean_time_to_next"][0]:
        stay = math.exp(-30 / mean)
        assert 7 * math.log(0.7 / stay) + 3 * math.log(0.3 / (1 - stay)) == pytest.approx(DROP, abs=1e-5)


@pytest.mark.parametrize("intervals", [0.25, 1, 2.5, 3])
def test_chances_convert_to_another_interval(intervals):
    rates = generator(np.array([0.3, 0.5, 0.05]))
    matrix, exact = over_intervals(expm(rates), intervals)
    assert exact
    assert matrix == pytest.approx(expm(rates * intervals), abs=1e-9)


def test_chances_without_a_root_are_shared_out():
    matrix, exact = over_intervals(np.array([[0.5, 0.5, 0], [0, 0.5, 0.5], [0, 0, 1]]), 0.5)
    assert not exact
    assert matrix.tolist() == [[0.75, 0.25, 0], [0, 0.75, 0.25], [0, 0, 1]]
