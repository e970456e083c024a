"""What a repair does, entry ages and failures between inspections, against likelihoods written out the slow way."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize, minimize_scalar
from scipy.stats import chi2, weibull_min

from core.base.problems import InputError
from tests.core.fit.logs import fit_of, law, report_of, said
from tests.core.fit.simulated import coverage, inspections, late_entries, told_to_wear_out

DROP = chi2.ppf(0.9, 1) / 2


def peak(likelihood, near):
    options = {"xatol": 1e-7, "fatol": 1e-10}
    found = minimize(lambda logs: -likelihood(*np.exp(logs)), np.log(near) + 0.2, method="Nelder-Mead", options=options)
    return np.exp(found.x), -found.fun


def assert_is_the_peak(fit, likelihood):
    best, top = peak(likelihood, law(fit))
    assert law(fit) == pytest.approx(best, rel=1e-5)
    for key, at_bound in (("shape", likelihood), ("scale", lambda scale, shape: likelihood(shape, scale))):
        near = math.log(fit.values["scale" if key == "shape" else "shape"])
        for bound in fit.bounds[key]:
            lowest = minimize_scalar(lambda log, f=at_bound, b=bound: -f(b, math.exp(log)), (near - 0.1, near))
            assert top + lowest.fun == pytest.approx(DROP, abs=2e-3)


def repairs(seed, truth, units=5, shape=2.5):
    """Ages at each failure, an overhaul at 400, and the end at 700."""
    dice, rows = np.random.default_rng(seed), []
    for unit in range(units):
        for now, end, event in ((0.0, 400, "replaced"), (400.0, 700, "end")):
            age = 0.0
            while now + (step := 120 * ((age / 120) ** shape + dice.exponential()) ** (1 / shape) - age) < end:
                now, age = now + step, (age + step) * (truth == "old")
                rows.append((unit, now, "failure"))
            rows.append((unit, end, event))
    return pd.DataFrame(rows, columns=["unit", "days", "event"])


def event_by_event(log, after_failure):
    def likelihood(shape, scale):
        total = before = age = 0.0
        for day, event in zip(log["days"], log["event"], strict=True):
            older = age + day - before
            total -= (older / scale) ** shape - (age / scale) ** shape
            if event == "failure":
                total += math.log(shape / scale * (older / scale) ** (shape - 1))
            age, before = older * (event == "failure" and after_failure == "old"), day * (event != "end")
        return total

    return likelihood


@pytest.mark.parametrize("truth", ["new", "old"])
def test_both_likelihoods_and_the_choice_between_them(truth):
    log = repairs(1, truth)
    fits = {each: fit_of("repairs", log, after_failure=each) for each in ("new", "old", "auto")}
    for each in ("new", "old"):
        assert_is_the_peak(fits[each], event_by_event(log, each))
        assert "as you set" in fits[each].notes[0]
    assert (fits["auto"].values, fits["auto"].curve.estimate) == (fits[truth].values, fits[truth].curve.estimate)
    assert [fits[each].curve.estimate for each in ("new", "old")] == ["Kaplan–Meier", "Nelson"]
    assert len({(fit.failures, fit.survivors, fit.values["mtbf"]) for fit in fits.values()}) == 1
    assert fits[truth].values["trend"]["p_value"] < 0.001


def test_new_is_taken_just_where_it_is_ahead_by_more_than_2():
    taken = set()
    for seed in range(10):
        log = repairs(seed, "new", units=2, shape=1.6)
        lead = np.subtract(*(peak(event_by_event(log, each), (1.5, 120))[1] for each in ("new", "old")))
        fit = fit_of("repairs", log)
        assert fit.values["after_failure"] == ("new" if lead > 2 else "old")
        other = fit_of("repairs", log, after_failure="new")
        assert ("If a failed part is replaced" in str(fit.notes)) == (other.verdict[:12] != fit.verdict[:12])
        taken.add(fit.values["after_failure"])
    assert taken == {"new", "old"}


def test_renewals_with_no_installation_and_no_planned_order_are_the_lives_between_failures():
    lives = np.random.default_rng(0).weibull(3, (4, 10)) * 200 // 1
    days = pd.Timestamp("2020") + pd.to_timedelta(lives.cumsum(axis=1).ravel(), "D")
    log = pd.DataFrame({"Asset": np.repeat(list("ABCD"), 10), "Date": days})
    assert law(fit_of("repairs", log)) == pytest.approx(law(fit_of("life", {"age": lives[:, 1:].ravel()})))
    twice = fit_of("repairs", pd.concat([log, log[-1:]]))
    assert (twice.failures, law(twice)) == (40, pytest.approx(law(fit_of("repairs", log))))


def test_each_component_can_be_set():
    log = pd.concat(repairs(1, "new").assign(part=name) for name in ("Seal", "Belt"))
    fits = report_of("repairs", log, after_failure_of={"belt": "old"}).fits
    assert [fit.values["after_failure"] for fit in fits] == ["new", "old"]
    with pytest.raises(InputError, match="no component “hose”"):
        report_of("repairs", log, after_failure_of={"Hose": "old"})


def test_the_trend_test_of_renewals_cries_wolf_one_time_in_ten():
    log = pd.concat(repairs(seed, "new", 3, 1.0).assign(part=f"C{seed}") for seed in range(150))
    statistics = [fit.values["trend"]["statistic"] for fit in report_of("repairs", log, after_failure="new").fits]
    assert (np.mean(statistics), np.std(statistics)) == pytest.approx((0, 1), abs=0.25)


def test_made_up_plants_are_told_what_wears_out():
    wearing, others = told_to_wear_out(range(10))
    assert np.mean(wearing) >= 0.9
    assert np.mean(others) <= 0.1


def test_entry_ages():
    log = late_entries(np.random.default_rng(1), 40)

    def likelihood(shape, scale):
        ended = np.where(
            log["failed"], *(f(log["time"], shape, scale=scale) for f in (weibull_min.logpdf, weibull_min.logsf))
        )
        return (ended - weibull_min.logsf(log["entry"], shape, scale=scale)).sum()

    assert_is_the_peak(fit_of("life", log), likelihood)


def test_intervals_with_exact_failures_entry_ages_and_counts():
    dice = np.random.default_rng(2)
    log = inspections(dice, 40).assign(count=dice.integers(1, 4, 40))
    log["entry"] = log["lower"] * dice.choice([0, 0.5], 40)
    log.loc[:4, "lower"] = log.loc[:4, "upper"].fillna(log["lower"])

    def likelihood(shape, scale):
        low, high, entry = (
            weibull_min.sf(log[key].fillna(np.inf), shape, scale=scale) for key in ("lower", "upper", "entry")
        )
        chance = np.where(log["lower"] == log["upper"], weibull_min.pdf(log["lower"], shape, scale=scale), low - high)
        return log["count"] @ np.log(chance / entry)

    fit = fit_of("life", log)
    assert_is_the_peak(fit, likelihood)
    assert fit.failures == log["count"][log["upper"].notna()].sum()
    scaled = fit_of("life", log.assign(**{key: 1e6 * log[key] for key in ("lower", "upper", "entry")}))
    assert law(scaled) == pytest.approx((fit.values["shape"], 1e6 * fit.values["scale"]), rel=1e-5)


@pytest.mark.parametrize("make", [late_entries, inspections])
def test_the_bounds_hold_the_truth_nine_times_in_ten(make):
    assert coverage(make, 120) == pytest.approx([0.9, 0.9], abs=3 * math.sqrt(0.09 / 120))


def test_other_ways_to_write_intervals():
    known = law(fit_of("life", "lower,upper,count|0,10,3|10,20,5|20,,8"))
    for log in (
        "from,to,censoring,n|10,10,Left,3|10,20,Interval,5|20,20,Right,8",
        "L,R,count|,10,3|10,20,5|20,inf,8",
        "installed,last ok,found,count|2020-01-01,,2020-01-11,3|2020-01-01,2020-01-11,2020-01-21,5"
        "|2020-01-01,2020-01-21,,8",
    ):
        assert law(fit_of("life", log)) == pytest.approx(known, rel=1e-6)


@pytest.mark.parametrize("log", ["10,Left,4|10,Right,6", "10,Left,4|20,Left,6", "10,Right,4|20,Left,6"])
def test_inspections_that_cannot_tell_the_shape_have_no_fit(log):
    assert "No finite fit" in said(report_of("life", f"hours,event,count|{log}"))


def test_one_inspection_has_a_closed_form_at_a_fixed_shape():
    fit = fit_of("life", "hours,event,count|10,Left,4|10,Right,6", shape=2)
    assert fit.values["scale"] == pytest.approx(10 / math.sqrt(-math.log(0.6)), rel=1e-6)


def test_kaplan_meier_counts_a_part_only_from_its_entry():
    curve = fit_of("life", "age,status,entry|1,F,0|4,S,0|3,F,2|5,F,2").curve
    assert curve.observed == pytest.approx(1 - np.array([1 + 1 / 2, 1 / 2 + 1 / 3, 1 / 3 + 0]) / 2)


def test_turnbull_pools_shares_that_fall():
    """For parts seen once, the estimate is the isotonic regression of the shares found failed."""
    log = "hours,event,count|1,Left,1|1,Right,9|2,Left,5|2,Right,5|3,Left,3|3,Right,7|4,Left,8|4,Right,2"
    curve = fit_of("life", log).curve
    assert (curve.estimate, curve.ages.tolist()) == ("Turnbull", [1, 2, 4])
    assert curve.observed == pytest.approx([0.1, 0.4, 0.8], abs=1e-4)
