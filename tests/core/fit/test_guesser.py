"""Exports that were once misread without a word, others of their kinds, and disguised logs."""

import json
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from core.cli.arguments import main
from core.fit.kinds import UnsaidError
from tests.core.fit.disguises import outcome
from tests.core.fit.logs import fit_of, law, report_of, said
from tests.support import outside

EXPORTS = Path(__file__).with_name("exports")
CASES = json.loads((EXPORTS / "expected.json").read_text())
DAYS = pd.Timestamp("2023-01-13") + pd.to_timedelta(range(0, 600, 50), "D")
ORDERS = {"Asset": ["P-1", "P-2"] * 6, "Date": DAYS.strftime("%Y-%m-%d")}
TYPES = ["PM", "PM", *["CM"] * 8, "PM", "PM"]


def fits_printed(capsys, *arguments):
    assert main(["fit", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)["fits"]


@pytest.mark.parametrize("name", CASES)
def test_each_export_is_read_right(name, capsys):
    case = CASES[name]
    fits = fits_printed(capsys, case["kind"], EXPORTS / f"{name}.csv", *case.get("answers", ()))
    assert len(fits) == len(case["fits"])
    for fit in fits:
        expected = case["fits"].get("*") or case["fits"][fit["name"]]
        for key, value in expected.items():
            assert fit[key] == (value if key == "after_failure" else pytest.approx(value, rel=1e-4))


@pytest.mark.parametrize(
    ("kind", "name", "answers", "shape", "scale"),
    [
        ("life", "power_transformers", "", 3.465974, 81.443),
        ("life", "circuit_breakers", "", 3.72675, 81.147),
        ("life", "heat_exchanger", "", 1.3455, 23.620),
        ("life", "turbine_wheels", "", 2.1758, 46.777),
        ("repairs", "cylinders", "--means Replacement=failure", 4.059, 1_419.2),
        ("repairs", "off_road_engines", "--means -1=failure --means 1=replaced", 2.15133, 16_777.7),
    ],
)
def test_published_logs_as_they_come(kind, name, answers, shape, scale, capsys):
    (fit,) = fits_printed(capsys, kind, outside(f"{name}.csv"), *answers.split())
    assert (fit["shape"], fit["scale"]) == pytest.approx((shape, scale), rel=5e-5)


def test_disguised_logs_are_read_right_or_asked_about():
    outcomes = {seed: outcome(seed) for seed in (*range(29), 283)}
    assert not {seed: each for seed, each in outcomes.items() if each[0] not in ("right", "asked")}
    assert Counter(verdict for verdict, _ in outcomes.values())["right"] >= 24


@pytest.mark.parametrize(
    ("log", "words"),
    [
        ({**ORDERS, "Z7": [each.replace("M", "X") for each in TYPES]}, "Every row would count as a failure"),
        ({"Q": ORDERS["Asset"], "Date": ORDERS["Date"], "Type": TYPES}, "Does column “Q” hold “Unit”"),
        ({**ORDERS, "Type": TYPES, "Q": ["Seal", "Seal", "Belt"] * 4}, "Does column “Q” hold “Component”"),
        ({**ORDERS, "Type": TYPES, "Breakdown": ["X", "", ""] * 4}, "Which column holds “Failure or not”"),
        ({**ORDERS, "Type": TYPES, "Qty": [1, 4, 2] * 4}, "Does column “Qty” hold “Count”"),
        ({**ORDERS, "Text": [f"{each} done on day {day}" for day, each in enumerate(TYPES)]}, "speaks of planned work"),
        ({**ORDERS, "Type": TYPES, "Part no": ["A1", "A1", "B2"] * 4}, "Does column “Part no” hold “Component”"),
        ({"Asset": ORDERS["Asset"], "Due date": ORDERS["Date"]}, "Does column “Due date” say when"),
        ({**ORDERS, "Date": [*ORDERS["Date"][:9], "", "", ""]}, "has no date in 3 rows of 12"),
        ({"Date": DAYS[:6].repeat(2).strftime("%Y-%m-%d 06:00")}, "6 rows of 12 have the same unit, date and time"),
    ],
)
def test_doubt_is_a_question_with_rows(log, words):
    with pytest.raises(UnsaidError, match=words) as question:
        report_of("repairs", log)
    assert question.value.choices
    assert all(question.value.rows.values())


def test_an_age_beside_a_time_is_asked_about():
    with pytest.raises(UnsaidError, match="Which column holds “Age or date”"):
        report_of("life", {"time": [8, 90, 23, 400, 30, 150], "status": 1, "age": [28, 48, 32, 31, 41, 36]})


def test_a_close_call_that_changes_nothing_is_not_asked_about():
    opened = (DAYS + pd.Timedelta(hours=2)).strftime("%Y-%m-%d %H:%M")
    assert fit_of("repairs", {**ORDERS, "Opened": opened, "Type": TYPES}).failures == 8


@pytest.mark.parametrize(
    "statuses",
    [
        {"STTXT": ["TECO"] * 11 + ["CLSD NCMP"], "ASTTX": ["COMP"] * 10 + ["RJCT", "COMP"]},
        {"Estado": ["Cerrada"] * 10 + ["Anulada", "No realizada"]},
        {"Deletion flag": [""] * 10 + ["X"] * 2},
        {"Z": ["Done"] * 10 + ["Not required", "Withdrawn"]},
    ],
)
def test_orders_that_were_not_carried_out_are_left_out(statuses):
    report = report_of("repairs", {**ORDERS, "Type": ["PM"] * 2 + ["CM"] * 10, **statuses})
    assert report.fits[0].failures == 8
    assert "rows 12 and 13" in said(report)


def test_a_warranty_that_is_void_cancels_no_order():
    assert fit_of("repairs", {**ORDERS, "Type": TYPES, "Warranty status": ["Void", "Open"] * 6}).failures == 8


def test_a_replacement_that_has_not_begun_makes_nothing_new():
    log = {**ORDERS, "Type": [*TYPES[:5], "Replacement", *TYPES[6:]], "Status": ["COMP"] * 5 + ["WAPPR"] + ["COMP"] * 6}
    assert law(fit_of("repairs", log)) == law(fit_of("repairs", {**ORDERS, "Type": [*TYPES[:5], "PM", *TYPES[6:]]}))


def test_lines_with_one_order_number_are_one_failure():
    log = pd.DataFrame({"WONUM": range(700, 712), **ORDERS, "Type": TYPES})
    assert fit_of("repairs", log.loc[log.index.repeat(2)]).failures == 8


@pytest.mark.parametrize("header", ["Line", "Unit", "SITEID"])
def test_machines_of_one_name_are_told_apart_by_their_line(header):
    log = {header: [1, 2] * 6, "Machine": ["Filler", "Filler", "Capper", "Capper"] * 3, "Date": ORDERS["Date"]}
    assert [(fit.name, fit.units) for fit in report_of("repairs", log).fits] == [("Filler", 2), ("Capper", 2)]


def test_technical_names_with_times_of_day_and_a_unit_for_each_duration():
    log = {
        "QMNUM": range(10_001, 10_013),
        "EQUNR": 10005774,
        "AUSVN": DAYS.strftime("%Y%m%d"),
        "AUZTV": ["06:00:00"] * 11 + ["18:00:00"],
        "MSAUS": [""] + ["X"] * 11,
        "AUSZT": [2, 120] * 6,
        "MAUEH": ["H", "MIN"] * 6,
    }
    fit = fit_of("repairs", log)
    assert (fit.values["mtbf"], 24 * fit.values["mttr"]) == pytest.approx((550.5 / 11, 2))


@pytest.mark.parametrize(
    ("times", "hours"),
    [
        ({"Downtime start": "22:30", "Downtime end": "01:00"}, 2.5),
        ({"Breakdown time": "14:30"}, None),
        ({"Breakdown time": "02:30"}, 2.5),
    ],
)
def test_a_time_of_day_is_no_duration(times, hours):
    fit = fit_of("repairs", {"Asset": ORDERS["Asset"], "Breakdown date": ORDERS["Date"], **times})
    assert fit.values["mttr"] == (hours and pytest.approx(hours / 24))


@pytest.mark.parametrize("names", [("X", "Y"), ("COMP-01", "COMP-02"), ("CM 1", "PM 1")])
def test_machines_whose_names_look_like_flags_or_statuses_are_still_machines(names):
    assert report_of("repairs", {**ORDERS, "Asset": names * 6, "Type": TYPES}).columns["status"] == "Type"
    assert "Asset" in report_of("repairs", {**ORDERS, "Asset": names * 6, "Type": TYPES}).columns.values()
