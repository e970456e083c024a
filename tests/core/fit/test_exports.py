"""One plant's work orders, in the layouts that maintenance systems and their users write."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from core.base.problems import InputError
from tests.core.fit.logs import law, report_of, said

ORDERS = pd.DataFrame(
    [
        ("Feed pump", 0, False, 1.0),
        ("Feed pump", 100, True, 1.5),
        ("Mixer", 120, True, 0.25),
        ("Feed pump", 200, True, 26.5),
        ("Mixer", 270, True, 0.75),
        ("Feed pump", 300, False, 1.0),
        ("Mixer", 300, False, 1.0),
    ],
    columns=["name", "day", "failed", "hours"],
)
NAME, HOURS = ORDERS["name"], ORDERS["hours"]
NUMBER = NAME.map({"Feed pump": 10001234, "Mixer": 10001299})
SERIAL = 5001 + ORDERS.index
BEGAN = pd.Timestamp("2024-01-13 13:45") + pd.to_timedelta(ORDERS["day"], "D")
ENDED = BEGAN + pd.to_timedelta(HOURS, "h")
CLOCK = [f"{int(hours)}:{hours % 1 * 60:02.0f}" for hours in HOURS]


def either(failure, other):
    return np.where(ORDERS["failed"], failure, other)


def began(form="%Y-%m-%d %H:%M"):
    return BEGAN.dt.strftime(form)


def ended(form="%Y-%m-%d %H:%M"):
    return ENDED.dt.strftime(form)


PLAIN = {"Asset": NAME, "Reported": began(), "Type": either("CM", "PM"), "Downtime (h)": HOURS}
LAYOUTS = {
    "database names, run together": {
        "WONUM": SERIAL,
        "LOCATION": "BR300",
        "ASSETNUM": NUMBER,
        "WORKTYPE": either("EM", "PM"),
        "STATUS": "CLOSE",
        "STATUSDATE": ended(),
        "TARGSTARTDATE": ended(),
        "REPORTDATE": began("%Y-%m-%d-%H.%M.%S.000000"),
        "DOWNTIME": HOURS,
    },
    "notifications, with a unit of measure": {
        "Notification": SERIAL,
        "Notifictn type": either("M2", "M1"),
        "Functional Loc.": "K1-B02",
        "Equipment": NUMBER,
        "Breakdown": either("X", ""),
        "Malfunct. start": began("%d.%m.%Y"),
        "Malfunct.end": either(ended("%d.%m.%Y"), "00.00.0000"),
        "Breakdown dur.": HOURS,
        "Unit": "H",
        "System status": "NOCO ORAS",
    },
    "an ID for each order": {
        "ID": SERIAL,
        "Status": "DONE",
        "Work Type": either("REACTIVE", "PREVENTIVE"),
        "Created on": began("%Y-%m-%dT%H:%M:%S.000Z"),
        "Asset ID": NUMBER,
        "Asset": NAME,
        "Downtime": [f"{int(hours)}h {hours % 1 * 60:.0f}m" for hours in HOURS],
    },
    "categories": {
        "Completed On": ended("%m/%d/%Y %H:%M"),
        "Created On": began("%b %d, %Y %I:%M %p EST"),
        "Category": either("Damage", "Preventative"),
        "Asset Category": "Rotating",
        "Asset Name": NAME,
        "Downtime": CLOCK,
    },
    "a number and a description": {
        "Equipment": NUMBER,
        "Equipment Description": NAME,
        "Repair class": either("Non-Scheduled", "Scheduled"),
        "CREATION_DATE": began("%d-%b-%y %I.%M.%S.000000 %p").str.upper(),
        "Downtime Hours": HOURS,
    },
    "a stoppage log": {"Machine": NAME, "Up at": ended(), "Down at": began(), "Planned?": either("No", "Yes")},
    "start and end": {"Assets": NAME, "Start time": began(), "End time": ended(), "Type": either("Unplanned", "PM")},
    "the age of the order": {"WO": SERIAL, **PLAIN, "Age (days)": 400 - ORDERS["day"]},
    "fillers for no date": {**PLAIN, "Installed": ["1900-01-01"] * 6 + ["0000-00-00 00:00:00"]},
    "seconds since 1970": {**PLAIN, "Reported": (BEGAN - pd.Timestamp("1970")) // pd.Timedelta(seconds=1)},
    "Spanish": {
        "Equipo": NAME,
        "Tipo de mantenimiento": either("Correctivo", "Preventivo"),
        "Fecha de cierre": ended("%d/%m/%Y"),
        "Fecha de solicitud": began("%d/%m/%Y"),
        "Horas de parada": HOURS,
    },
    "French": {
        "Équipement": NAME,
        "Type d'intervention": either("Curatif", "Préventif"),
        "Date de la demande": began("%d/%m/%Y"),
        "Temps d'arrêt (h)": HOURS,
    },
    "Dutch": {"Installatie": NAME, "Soort": either("Storing", "Preventief"), "Melddatum": began(), "Stilstand": HOURS},
}


def as_workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(list(PLAIN))
    for name, start, kind, end in zip(NAME, BEGAN, PLAIN["Type"], ENDED, strict=True):
        book.active.append([name, start, str(kind), (end - start).to_pytimedelta()])
    book.save(content)
    return content.getvalue()


def as_printed_list():
    rows = ["|" + "|".join(f"{cell!s:18}" for cell in row) + "|" for row in (PLAIN, *zip(*PLAIN.values(), strict=True))]
    return "\n".join(
        ["21.12.2026   List Display   1", "-" * 77, rows[0], f"|{'-' * 75}|", *rows[1:], "-" * 77]
    ).encode()


CSV = pd.DataFrame(PLAIN).to_csv(index=False).encode()
FILES = {
    "a workbook with cells formatted as time": as_workbook(),
    "a printed list": as_printed_list(),
    "a web page": pd.DataFrame(PLAIN).to_html(index=False).encode(),
    "a count of rows below": CSV + b"\n(7 rows affected)\n",
    "a report's footer": CSV + b"\nPrinted by JSMITH,Page 1 of 1,,\n",
}


@pytest.mark.parametrize("log", [*LAYOUTS.values(), *FILES.values()], ids=[*LAYOUTS, *FILES])
def test_every_layout_gives_the_same_fits(log):
    fits = report_of("repairs", log).fits
    assert [fit.name for fit in fits] in (["Feed pump", "Mixer"], ["10001234", "10001299"])
    for fit, days, repair_hours in zip(fits, ([100, 200], [120, 270]), (14, 0.5), strict=True):
        shape = 2 / np.log(300 / np.array(days)).sum()
        assert law(fit) == pytest.approx((shape, 300 / 2 ** (1 / shape)))
        assert 24 * fit.values["mttr"] == pytest.approx(repair_hours)


def test_an_order_marked_can_is_left_out():
    assert [
        fit.failures for fit in report_of("repairs", {**PLAIN, "STATUS": ["COMP", "CAN"] + ["CLOSE"] * 5}).fits
    ] == [1, 2]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y-%m-%d %H:%M"])
def test_repairs_that_are_known_only_to_the_day_give_no_repair_time(form):
    log = {"Asset": NAME, "Reported": began(form), "Type": PLAIN["Type"], "Restored": ended("%Y-%m-%d")}
    report = report_of("repairs", log)
    assert [fit.values["mttr"] for fit in report.fits] == [None, None]
    assert "without times of day" in said(report)


def test_one_negative_repair_time_is_named_and_its_failure_still_counts():
    report = report_of("repairs", {**PLAIN, "Downtime (h)": HOURS.replace(26.5, -3)})
    assert (report.fits[0].failures, 24 * report.fits[0].values["mttr"]) == pytest.approx((2, 1.5))
    assert "below 0 was read as empty: row 5" in said(report)


def test_a_bare_number_among_spelled_durations_is_not_guessed():
    with pytest.raises(InputError, match="Row 8, column “Downtime \\(h\\)”: must be a length of time"):
        report_of("repairs", {**PLAIN, "Downtime (h)": [*CLOCK[:-1], "45"]})


def test_units_that_are_fitted_together_are_pointed_out():
    report = report_of("repairs", {**PLAIN, "Asset": NAME.map({"Feed pump": "P-1", "Mixer": "P-2"})})
    assert "The 2 units in column “Asset” are taken to be alike" in said(report)


def test_further_lines_of_one_order_count_once_or_are_pointed_out():
    lines = pd.DataFrame(PLAIN).loc[[0, 1, 1, 2, 3, 4, 5, 6]]
    report = report_of("repairs", lines)
    assert report.fits[0].failures == 2
    assert "as an earlier failure: row 4" in said(report)
    report = report_of("repairs", lines.assign(Reported=lines["Reported"].str[:10]))
    assert report.fits[0].failures == 3
    assert "again on the same day in row 4" in said(report)


def test_a_mistyped_year_is_pointed_out():
    days = [f"2024-{month:02}-15" for month in range(1, 13)]
    assert "Check the year" not in said(report_of("repairs", {"date": days}))
    assert "Check the year in row 2" in said(report_of("repairs", {"date": ["2004-06-15", *days]}))
