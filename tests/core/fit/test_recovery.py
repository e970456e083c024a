"""Logs that were simulated from known values give those values back."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from core.base.problems import InputError
from core.fit import samples
from core.fit.kinds import KINDS
from tests.core.fit.logs import fit_of, law, report_of, said

LOGS = 150


def many(value):
    return {f"C{number}": value for number in range(LOGS)}


def assert_covers(truth, bounds):
    """Nine times in ten, within four standard errors."""
    share = np.mean([low <= truth <= high for low, high in bounds])
    assert abs(share - 0.9) <= 4 * math.sqrt(0.09 / len(bounds)) - 0.01, share


def assert_recovers(fits, truths):
    for key, truth in truths.items():
        assert_covers(truth, [fit.bounds[key] for fit in fits])
        assert np.median([fit.values[key] for fit in fits]) == pytest.approx(truth, rel=0.06), key


def test_life():
    fits = report_of("life", samples.lifetimes(np.random.default_rng(1), many((2.0, 15_000.0)))).fits
    mean, tenth = 15_000 * math.gamma(1.5), 15_000 * math.sqrt(-math.log(0.9))
    assert_recovers(fits, {"shape": 2, "scale": 15_000, "mean_life": mean, "b10_life": tenth})


def test_repairs():
    log = samples.work_orders(np.random.default_rng(1), many((2.0, 8.0)))
    fits = report_of("repairs", log, time_unit="month").fits
    assert_recovers(fits, {"shape": 2, "scale": 8, "mtbf": 24 / 9})
    assert np.mean([fit.values["mttr"] for fit in fits]) * 730 == pytest.approx(14, rel=0.03)


def test_the_trend_test_cries_wolf_one_time_in_ten():
    fits = report_of("repairs", samples.work_orders(np.random.default_rng(1), many((1.0, 5.0)))).fits
    assert_covers(
        0, [(fit.values["trend"]["statistic"] - 1.645, fit.values["trend"]["statistic"] + 1.645) for fit in fits]
    )


def test_an_export_that_begins_long_after_installation():
    log = samples.work_orders(np.random.default_rng(1), {"Seal": (1.5, 2.0)}, 40)
    report = report_of("repairs", log[log["Reported"] >= "2024-06"], time_unit="month")
    assert "records seem to begin on 2024-06-01" in said(report)
    low, high = report.fits[0].bounds["shape"]
    assert low < 1.5 < high < 2
    assert "records seem to begin" not in said(report_of("repairs", log))


def test_hazard():
    fits = report_of("hazard", samples.readings(np.random.default_rng(1), many((1.8, 1_100.0)), 60)).fits
    assert_recovers(fits, {"shape": 1.8, "scale": 1_100, "sensitivity": samples.SENSITIVITY})
    chances = np.mean([fit.values["transitions"] for fit in fits], axis=0)
    assert chances == pytest.approx(np.array(samples.TRANSITIONS), abs=0.015)
    assert {fit.values["interval"] for fit in fits} == {100}


def test_states():
    dice, means = np.random.default_rng(1), {"New": 150.0, "Worn": 60.0}
    log = pd.concat(samples.findings(dice, means, 15, 600.0).assign(Component=name) for name in many(None))
    fits = report_of("states", log).fits
    assert_covers(600, [fit.bounds["mean_time_to_shock"] for fit in fits])
    # So few units show only a handful of sudden failures, and some logs none.
    rates = [600 / (fit.values["mean_time_to_shock"] or math.inf) for fit in fits]
    assert np.mean(rates) == pytest.approx(1, abs=3 * np.std(rates) / math.sqrt(LOGS))
    for state, mean in enumerate(means.values()):
        assert_covers(mean, [fit.bounds["mean_time_to_next"][state] for fit in fits])
        assert np.median([fit.values["mean_time_to_next"][state] for fit in fits]) == pytest.approx(mean, rel=0.04)


def aged(kind, seed):
    dice = np.random.default_rng(seed)
    if kind == "life":
        return samples.lifetimes(dice, {"A": (2.0, 9_000.0)}).rename(columns={"Age (hours)": "Age"})
    if kind == "hazard":
        return samples.readings(dice, {"A": (2.0, 900.0)}, 30).rename(columns={"Age (hours)": "Age"})
    log = samples.findings(dice, units=10) if kind == "states" else samples.work_orders(dice, {"A": (2.0, 6.0)})
    dates = pd.to_datetime(log.pop("Date" if kind == "states" else "Reported"))
    return log.assign(Age=(dates - pd.Timestamp("2023")) / pd.Timedelta(days=1)).drop(
        columns="Downtime (h)", errors="ignore"
    )


@settings(max_examples=12, phases=[Phase.generate])
@given(st.sampled_from(list(KINDS)), st.integers(0, 1000), st.sampled_from([1e-9, 8760, 1e9]))
def test_neither_the_unit_of_time_nor_the_order_of_rows_matters(kind, seed, factor):
    log = aged(kind, seed)
    one, other = fit_of(kind, log), fit_of(kind, log.assign(Age=log["Age"] * factor).sample(frac=1, random_state=seed))
    assert one.status == other.status == "fitted"
    for ours, theirs in zip(one.quantities(), other.quantities(), strict=True):
        scaling = factor ** {"": 0, "{time}": 1, "per {time}": -1}[ours.unit]
        expected = [value and value * scaling for value in (ours.value, *ours.bounds)]
        assert [theirs.value, *theirs.bounds] == pytest.approx(expected, rel=1e-4, abs=0)


def test_readings_near_20_000_fit_as_they_would_near_0():
    log = samples.readings(np.random.default_rng(2), {"A": (2.0, 900.0)})
    grades = log["Reading"].map(dict(zip(samples.READINGS, range(3), strict=True)))
    far = log.assign(Reading=20_000.5 + 5 * grades)
    graded, report = fit_of("hazard", log), report_of("hazard", far)
    (measured,) = report.fits
    assert law(measured) == pytest.approx(law(graded), rel=1e-6)
    assert 5 * measured.values["sensitivity"] == pytest.approx(graded.values["sensitivity"], rel=1e-6)
    assert (measured.values["base_reading"], measured.values["transitions"]) == (20_000.5, None)
    assert report.grades.bands
    assert "Bands cut at" in said(report)
    for banded in (
        fit_of("hazard", far, bands=(20_003, 20_008)),
        fit_of("hazard", far.assign(Reading=-grades), bands=(-0.5, -1.5)),
    ):
        assert law(banded) == pytest.approx(law(graded))
        assert banded.values["transitions"] == graded.values["transitions"]


TIMES = st.sampled_from([0, 1, 1, 2, 3, 5, 5.0000001, 1e-12, 1e12, 40, None]) | st.floats(0.1, 100)
ROWS = st.tuples(
    st.sampled_from("AB"),
    st.integers(1, 3),
    TIMES,
    st.sampled_from(["failed"] * 3 + ["running"] * 3 + ["removed", "replaced", "installed"]),
    st.sampled_from([0, 0, 1, 1, 2, 3, None]),
)


@settings(max_examples=120)
@given(
    st.sampled_from(list(KINDS)),
    st.lists(ROWS, min_size=1, max_size=16),
    st.booleans(),
    st.sampled_from([None, 0.1, 50]),
)
def test_odd_logs_give_fits_or_a_clear_error(kind, rows, dated, shape):
    log = pd.DataFrame(rows, columns=["component", "unit", "age", "event", "reading"])
    if dated:
        days = pd.to_timedelta(log.pop("age").astype(float) % 1_000, "D")
        log["date"] = (pd.Timestamp("2020") + days).dt.strftime("%Y-%m-%d %H:%M")
    else:
        log["age"] = log["age"].replace(0, 7).fillna(9)
    try:
        report = report_of(kind, log, shape=None if kind == "states" else shape)
    except InputError as error:
        report = error
    if isinstance(report, InputError):
        assert str(report).endswith((".", "?"))
        return
    assert not {"nan", "undefined"} & set(said(report).replace(".", " ").split())
    assert len(json.loads(json.dumps(report.to_data(), allow_nan=False))["fits"]) == len(report.frame())
    for each in (each for fit in report.fits for each in fit.quantities() if each.value is not None and each.bounds):
        assert each.bounds[0] <= each.value <= each.bounds[1], each
