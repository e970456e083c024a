"""Logs as people keep them."""

import io
import math
from datetime import date

import numpy as np
import pandas as pd
import pytest

from core.base.problems import InputError
from core.fit import samples
from core.fit.fitting import fit_log
from core.fit.kinds import KINDS, MOST_COMPONENTS, MOST_ROWS, UnsaidError
from core.tables.options import Ambiguous, ReadOptions
from tests.core.fit.logs import fit_of, law, report_of, said

AGES = [1, 2, 3, 4, 5, 6]
COUNTS = [1, 1, 1, 1, 1, 100]


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        ("failure", 1, 0),
        ("status", "F", "S"),
        ("status", "F", "C"),
        ("State", "failed", "running"),
        ("State", "Failed", "not failed"),
        ("Failed?", "yes", "no"),
        ("Failed", "x", None),
        ("event", "TRUE", "FALSE"),
        ("censored", 0, 1),
        ("is_censored", "no", "yes"),
        ("Censored", "failed", "censored"),
        ("Censoring status", 0, 1),
        ("Still running", "N", "Y"),
        ("Status (0 = failed)", 0, 1),
        ("Status (1=running, 2=failed)", 2, 1),
        ("وضعیت", "خراب", "سالم"),
    ],
)
def test_a_status_is_read_by_its_meaning(header, failed, running):
    report = report_of("life", {"hours": AGES, header: [failed] * 5 + [running], "count": COUNTS})
    (fit,) = report.fits
    assert law(fit) == pytest.approx((1.21554, 71.832), rel=1e-5)
    assert (fit.failures, fit.survivors) == (5, 100)
    assert f"“{failed}” means a failure (5 rows)" in said(report)


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [("status", "2", "1"), ("flag", "1", "0"), ("Order type", "PM01", "PM02"), ("Mode", "Leak", "Censored")],
)
def test_an_unknown_status_is_asked_about(header, failed, running):
    log = {"hours": AGES, header: [failed] * 5 + [running], "count": COUNTS}
    with pytest.raises(UnsaidError, match=f"“{failed}”.* in column “{header}”"):
        report_of("life", log)
    assert fit_of("life", log, meanings={failed: "failure", running: "running"}).survivors == 100


@pytest.mark.parametrize("log", ["age,status|1,S|2,S|9,F", "age,status|5,F|5,F|5,F|3,S|5,S"])
def test_where_no_finite_fit_exists_a_fixed_shape_is_offered(log):
    fit = fit_of("life", log)
    assert (fit.status, law(fit)) == ("none", (None, None))
    assert "No finite fit exists" in fit.verdict
    assert "fixed shape" in fit.verdict
    ages = [float(row.split(",")[0]) for row in log.split("|")[1:]]
    fixed = fit_of("life", log, shape=2)
    assert law(fixed) == pytest.approx((2, math.sqrt(np.square(ages).sum() / fit.failures)))
    assert "shape" not in fixed.bounds


def test_one_component_without_a_fit_does_not_stop_the_others():
    log = "part,age,status|A,1,F|A,3,F|a ,4,S|B,2,F|C,9,S"
    assert [(fit.name, fit.status) for fit in report_of("life", log).fits] == [
        ("A", "fitted"),
        ("B", "none"),
        ("C", "bound"),
    ]
    first, second, _ = report_of("life", log, fallback_shape=3).fits
    assert law(first) == law(report_of("life", log).fits[0])
    assert law(second) == pytest.approx((3, 2))


@pytest.mark.parametrize(("kind", "time"), [("life", "mean_life"), ("repairs", "mtbf")])
def test_no_failures_give_limits_and_never_a_rate_of_0(kind, time):
    fit = fit_of(kind, "unit,hours,failure|a,400,0|b,600,0")
    assert (fit.status, fit.values["failure_rate"]) == ("bound", None)
    assert fit.bounds[time] == pytest.approx((1000 / math.log(10), math.inf))
    assert math.exp(-1000 * fit.bounds["failure_rate"][1]) == pytest.approx(0.1)


@pytest.mark.parametrize("kind", ["life", "repairs", "hazard"])
def test_zero_and_negative_times_are_named(kind):
    with pytest.raises(InputError, match="must be more than 0") as error:
        report_of(kind, "unit,hours,failure,reading|a,5,1,0|b,0,1,1|c,7,0,1|d,-2,0,0")
    assert [fault.place for fault in error.value.problems] == ["Row 3, column “hours”", "Row 5, column “hours”"]


def test_ties_and_six_orders_of_magnitude():
    ages = np.repeat(10.0 ** np.arange(-2, 5), 30)
    shape, scale = law(fit_of("life", {"age": ages}))
    assert np.mean((ages / scale) ** shape) == pytest.approx(1)
    assert np.mean(np.log(ages / scale) * ((ages / scale) ** shape - 1)) == pytest.approx(1 / shape)


@pytest.mark.parametrize(
    ("shape", "words"),
    [(0.5, "more slowly with age"), (1, "no evidence of wear-out"), (3, "It wears out"), (8, "logged as failures")],
)
def test_the_verdict(shape, words):
    ages = (-np.log(1 - (np.arange(40) + 0.5) / 40)) ** (1 / shape)
    assert words in said(report_of("life", {"age": ages}))


EXPORT = """Work orders, plant 2
WO No.;Equipment;Description;Order Type;Status;Priority;Due Date;Date Reported;Date Closed;Labour Hours;\
Downtime (min);Cost
1;Feed pump;Annual check;Preventive;Closed;3;05.01.2024;01.01.2024;03.01.2024;2,5;60;1.200,50
2;Feed pump;Seal failed;Corrective;Closed;1;15.04.2024;10.04.2024;12.04.2024;4;120;800
3;Mixer;Belt broke;Emergency;Closed;1;01.03.2024;20.02.2024;22.02.2024;1;30;90
4;Feed pump;Booked twice;Corrective;Cancelled;1;15.04.2024;10.04.2024;;;;
5;Feed pump;Grease;PM;Closed;3;01.06.2024;30.05.2024;30.05.2024;1;10;20
6;Feed pump;Noise;Breakdown;Closed;1;25.07.2024;19.07.2024;20.07.2024;3;240;500
7;Mixer;Jam;Corrective;Closed;2;01.09.2024;28.08.2024;29.08.2024;1;90;50
8;Feed pump;Annual check;Preventive;Closed;3;01.11.2024;27.10.2024;28.10.2024;2;60;300
9;Mixer;Not begun;Corrective;Open;2;01.12.2024;;;;;
"""


def test_a_work_order_export_works_as_it_comes():
    report = report_of("repairs", EXPORT.encode("cp1252"))
    assert report.columns == {
        "time": "Date Reported",
        "status": "Order Type",
        "component": "Equipment",
        "repair_time": "Downtime (min)",
        "cancelled": "Status",
    }
    pump, mixer = report.fits
    assert law(pump) == pytest.approx(law(fit_of("repairs", "days,failure|100,1|200,1|300,0")))
    assert (pump.values["mtbf"], pump.values["mttr"], mixer.values["mtbf"]) == pytest.approx((150, 3 / 24, 120))
    for words in ("cancelled orders: row 6", "without a date: row 11", "Ages count from when watching", "“Priority”"):
        assert words in said(report)
    assert report.last_day == date(2024, 10, 27)
    assert report_of("repairs", EXPORT, until=report.last_day).fits[1].values["mtbf"] == pytest.approx(150)


def test_numbered_assets_are_units_of_one_component():
    report = report_of("repairs", EXPORT.replace("Feed pump", "P-101").replace("Mixer", "P-102"))
    assert report.columns["unit"] == "Equipment"
    assert [fit.values["mtbf"] for fit in report.fits] == pytest.approx([540 / 4])


def test_columns_can_be_chosen():
    columns = {"time": "date closed", "component": None, "unit": None, "repair_time": "Labour Hours"}
    assert fit_of("repairs", EXPORT, columns=columns).values["mttr"] == pytest.approx(9 / 4 / 24)


TWO_UNITS = "unit,days,failure|a,10,1|a,25,1|a,30,0|b,18,1|b,20,0"


@pytest.mark.parametrize(
    "log",
    [
        "unit,days between failures,failure|a,10,1|b,18,1|a,15,1|a,5,0|b,2,0",
        "unit,days,observed until|a,10,30|a,25,30|b,18,20",
        "unit,days,event|a,10,failure|a,25,failure|a,30,replaced|a,48,failure|a,50,end",
        "unit,days,event|a,10,failure|a,25,failure|a,30,replaced|a,18,failure|a,20,end",
        "unit,date,event|a,2024-01-01,installed|a,2024-01-11,repair|a,2024-01-26,repair|a,2024-01-31,replaced"
        "|a,2024-02-18,repair|a,2024-02-20,inspection",
        "unit,installed,reported,failure|a,45292,45302,1|a,,45317,1|a,,45322,0|b,45300,45318,1|b,45300,45320,0",
        "unit,installed,date,failure|a,01/01/2024,11/01/2024,1|a,01/01/2024,26/01/2024,1|a,01/01/2024,31/01/2024,0"
        "|b,01/02/2024,19/02/2024,1|b,01/02/2024,21/02/2024,0",
    ],
)
def test_other_ways_to_write_repairs(log):
    assert law(fit_of("repairs", log)) == pytest.approx(law(fit_of("repairs", TWO_UNITS)))


@pytest.mark.parametrize(
    "log",
    [
        "installed,failed on|2024-01-01,2024-01-11|2024-02-01,2024-02-26|2024-01-27,",
        "start date,end date,status|2024-01-01,2024-01-11,F|2024-02-01,2024-02-26,F|2024-01-01,2024-01-31,S",
        "asset,date,type|a,2023-12-22,failure|a,2024-01-01,failure|a,2024-01-26,failure|a,2024-02-25,inspection",
    ],
)
def test_lives_from_dates(log):
    assert law(fit_of("life", log)) == pytest.approx(law(fit_of("life", "days,status|10,F|25,F|30,S")))


def test_running_totals_fitted_as_lives_get_a_warning():
    assert "running total" in said(report_of("life", f"{TWO_UNITS}|c,1,1|c,2,1|c,4,0"))


def test_dates_that_nothing_settles_are_asked_about():
    log = "date\n01/02/2024\n03/04/2024\n05/07/2024\n"
    with pytest.raises(Ambiguous):
        fit_log("repairs", log)
    assert fit_log("repairs", log, ReadOptions(dates="day-first")).fits[0].values["mtbf"] == 155 / 2


@pytest.fixture(scope="module")
def readings():
    return samples.readings(np.random.default_rng(4), {"A": (2.0, 900.0)}, 40)


def test_other_ways_to_write_readings(readings):
    fit = fit_of("hazard", readings)
    grades = readings["Reading"].map(dict(zip(samples.READINGS, range(3), strict=True)))
    dates = pd.Timestamp("2024") + pd.to_timedelta(readings["Age (hours)"], "h").dt.round("s")
    for log, settings in (
        (readings.assign(Unit="Same place"), {}),
        (readings.assign(Reading=grades + 1), {}),
        (readings.assign(Reading=grades.fillna(2)), {}),
        (readings.assign(Status=readings["Status"].replace("running", None)), {}),
        (readings[::-1], {}),
        (readings.drop(columns="Age (hours)").assign(Date=dates), {"time_unit": "hour"}),
    ):
        other = fit_of("hazard", log, **settings)
        assert law(other) == pytest.approx(law(fit), rel=1e-6)
        assert other.values["moves"] == fit.values["moves"]


def test_one_row_for_each_unit_holds_its_reading_from_new():
    dice = np.random.default_rng(0)
    z = dice.normal(size=4_000)
    log = {
        "time": np.sort(lives := 50 * dice.weibull(2, 4_000) * np.exp(-0.4 * z)),
        "failed": 1,
        "z": z[lives.argsort()],
    }
    fit = fit_of("hazard", log)
    assert (*law(fit), fit.values["sensitivity"]) == pytest.approx((2, 50, 0.8), rel=0.05)


def test_failures_only_at_the_worst_reading_have_no_finite_fit():
    fit = fit_of("hazard", "unit,age,reading,status|a,0,0,S|a,5,1,S|a,8,,F|b,0,0,S|b,5,1,S|b,6,,F|c,0,0,S|c,9,0,S")
    assert fit.status == "none"
    assert "every failure came at the highest reading" in fit.verdict


@pytest.fixture(scope="module")
def findings():
    return samples.findings(np.random.default_rng(4), units=15)


def test_the_order_of_unknown_states_is_seen_from_the_moves(findings):
    names = dict(zip([*samples.BLADES, "Failed"], "QZAMB", strict=True))
    fit = fit_of("states", findings.replace({"State found": names}))
    assert fit.values["states"] == list("QZAMB")
    assert fit.values["mean_time_to_next"] == fit_of("states", findings).values["mean_time_to_next"]


@pytest.mark.parametrize("typed", ["NEW", "New.", "Ｎｅｗ"])
def test_another_way_to_type_a_state_is_not_another_state(findings, typed):
    log = findings.copy()
    log.loc[0, "State found"] = typed
    assert fit_of("states", log).values == fit_of("states", findings).values


def test_grades_that_fall_with_wear_are_asked_about(findings):
    log = findings.replace({"State found": dict(zip([*samples.BLADES, "Failed"], "54321", strict=True))})
    with pytest.raises(UnsaidError, match="improve more often") as error:
        report_of("states", log.drop(columns="Replaced"))
    assert error.value.choices[0].answer == {"states": tuple("54321")}
    fit = fit_of("states", log, states=tuple("54321"))
    assert fit.values["mean_time_to_next"] == fit_of("states", findings).values["mean_time_to_next"]


def test_a_state_that_was_never_left_has_only_a_lower_limit():
    log = "unit,day,state|a,0,new|a,10,new|a,20,worn|a,30,worn|b,0,new|b,15,worn|b,40,worn|b,50,new"
    report = report_of("states", log, states=("new", "worn", "failed"))
    (fit,) = report.fits
    assert (fit.values["mean_time_to_next"][1], fit.values["mean_time_to_shock"]) == (None, None)
    assert 0 < fit.bounds["mean_time_to_next"][1][0] < fit.bounds["mean_time_to_next"][1][1] == math.inf
    assert "better than the one before it 1 time" in said(report)


@pytest.mark.parametrize("kind", KINDS)
def test_every_sample_fits_the_same_from_a_workbook_and_in_other_spellings(kind):
    frame = pd.read_csv(io.BytesIO(samples.sample_log(kind)))
    dates = [header for header in frame if header in ("Reported", "Installed", "Date")]
    frame[dates] = frame[dates].apply(pd.to_datetime)
    frame.to_excel(workbook := io.BytesIO(), index=False, startrow=2)
    german = frame.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y %H:%M", index=False).encode("cp1252")
    american = frame.to_csv(sep="\t", date_format="%m/%d/%Y %I:%M %p", index=False).encode("utf-16")
    expected = fit_log(kind, samples.sample_log(kind))
    assert {fit.status for fit in expected.fits} == {"fitted"}
    for content in (workbook.getvalue(), german, american):
        assert fit_log(kind, content).to_data()["fits"] == expected.to_data()["fits"]


@pytest.mark.parametrize(
    ("kind", "log", "settings", "words"),
    [
        ("life", "age,status", {}, "no rows"),
        ("life", "name,colour|a,red", {}, "Say which column holds “Age or date”"),
        ("life", "age,status|1,F|two,F|3,S", {}, "Row 3, column “age”: must be a number"),
        ("life", "age,status|1,F|,F|3,S", {}, "Row 3, column “age”: needs a value"),
        ("life", "age,count|1,2|3,1.5", {}, "Row 3, column “count”: must be a whole number"),
        ("life", "age|1|2", {"columns": {"time": "hours"}}, "no column “hours”"),
        ("life", "age|1|2", {"columns": {"time": "age", "count": "age"}}, "only one"),
        ("life", "age|1|2", {"shape": 0}, "from 0.1 to 50"),
        ("life", "age|1|2", {"bands": (1,)}, "does not apply"),
        ("life", "age|1|2", {"until": date(2024, 1, 1)}, "only to a log with dates"),
        ("life", "age,status|1,F", {"meanings": {"G": "failure"}}, "has no “g”"),
        ("life", "unit,date|a,2024-01-01|b,2024-03-01", {}, "installation dates"),
        ("repairs", "unit,hours|a,1|,2", {}, "Row 3, column “unit”: needs a value"),
        ("repairs", "installed,date|2024-05-01,2024-03-01", {}, "Row 2, column “date”: comes before the unit was"),
        ("repairs", "hours,repair time|1,-2", {}, "cannot end before"),
        ("repairs", "date|2024-05-01", {"time_unit": "km"}, "Dates cannot be turned into"),
        ("states", "unit,day,state|a,1,new|b,1,worn", {}, "No unit has two inspections"),
        ("states", "unit,day,state|a,1,new|a,2,worn", {"states": ("new", "failed")}, "also holds “worn”"),
        ("states", "unit,day,state|a,1,0.35|a,2,1.7|a,3,2.2", {}, "limits of bands"),
        ("states", {"day": range(31), "state": [f"s{n}" for n in range(31)]}, {}, "the limit is 30"),
        ("life", {"age": 1, "part": [f"p{n}" for n in range(MOST_COMPONENTS + 1)]}, {}, "the limit is 5,000"),
        ("life", "age" + "|1" * (MOST_ROWS + 1), {}, "the limit is 200,000"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_refusals_say_where_and_why(kind, log, settings, words):
    with pytest.raises(InputError, match=words):
        report_of(kind, log, **settings)
