"""Machines that join a log late, or fall silent before it ends."""

from datetime import date

import pandas as pd
import pytest

from tests.core.fit.logs import report_of, said

FIRST = date(2020, 1, 1)


def log_of(days, **more):
    rows = [(name, FIRST + pd.Timedelta(days=day)) for name, each in days.items() for day in each]
    return pd.DataFrame(rows, columns=["Asset", "Date"]).assign(**more)


STEADY = [day + day % 7 for day in range(0, 1001, 50)]


def watched(report):
    (fit,) = report.fits
    return sum(fit.spans["new"].exits - fit.spans["new"].entries)


def test_a_late_joiner_is_named_and_watched_from_its_first_row():
    log = log_of({"P-1": STEADY, "P-2": STEADY[14:]})
    report = report_of("repairs", log)
    assert watched(report) == pytest.approx(2 * STEADY[-1] - STEADY[14])
    assert "long after the log begins: “P-2”" in said(report)
    told = report_of("repairs", log, since=FIRST)
    assert watched(told) == pytest.approx(2 * STEADY[-1])
    assert "rows begin much later: “P-2”" in said(told)


def test_a_row_about_another_component_shows_that_the_machine_was_there():
    seals = log_of({"P-1": STEADY, "P-2": STEADY[14:]}, Part="Seal")
    assert "long after" not in said(report_of("repairs", pd.concat([seals, log_of({"P-2": [10, 900]}, Part="Belt")])))


def test_two_rows_close_together_are_no_measure_of_the_usual_gap():
    assert "long after" not in said(report_of("repairs", log_of({"Pump": STEADY, "Fan": [300, 304]})))


@pytest.mark.parametrize(("kind", "settings"), [("life", {}), ("repairs", {"run_on": True})])
def test_a_machine_that_falls_silent_is_watched_until_its_last_row(kind, settings):
    log = log_of({"P-1": STEADY, "P-2": STEADY[:6], "P-3": STEADY[:-2]})
    report = report_of(kind, log, **settings)
    assert watched(report) == pytest.approx(2 * STEADY[-1] + STEADY[5])
    assert "long before the log ends: “P-2”." in said(report)
    until = FIRST + pd.Timedelta(days=STEADY[-1])
    assert watched(report_of(kind, log, until=until)) == pytest.approx(3 * STEADY[-1])
