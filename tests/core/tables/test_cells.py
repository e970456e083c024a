import datetime

import numpy as np
import pytest

from core.base.problems import InputError
from core.tables.cells import read_dates, read_numbers, read_texts
from core.tables.grid import Grid, read_grid
from core.tables.headers import normalise, split_unit
from core.tables.options import Ambiguous, ReadOptions
from tests.core.tables.files import ods, xls, xlsx


def column(*cells, separator=";", header="x"):
    lines = [f"name{separator}{header}", *(f'a{separator}"{cell}"' for cell in cells)]
    return read_grid("\n".join(lines), most_rows=100, known=["name"])


def numbers(*cells, separator=";", **options):
    return read_numbers(column(*cells, separator=separator), 1, ReadOptions(**options)).tolist()


def dates(*cells, header="x", **options):
    return read_dates(column(*cells, header=header), 1, ReadOptions(**options)).astype(str).tolist()


@pytest.mark.parametrize(
    ("value", "spellings"),
    [
        (1.5, ["1,5", "1.5", "+1.50", "۱٫۵", "١٫٥", "１．５", "15e-1", "1,5E+00", "1,500E0", "'1.5", "\u200f1,5"]),
        (1234.5, ["1.234,5", "1,234.5", "1 234,5", "1\u202f234.5", "1'234.5", "۱٬۲۳۴٫۵", "1.234,50 €", "CHF 1’234.50"]),
        (1234, ["1 234", "1\xa0234", "$1,234", "£1,234", "1.234 €", "۱٬۲۳۴", "1234.", "1234 ریال"]),
        (1234567, ["1,234,567", "1.234.567", "12,34,567"]),
        (0.4, ["40%", "40 %", "۴۰٪", "%40", ".4", ",4", "0,400", "0.400"]),
        (0.007, ["0.7%", "0,7 %"]),
        (-5, ["-5", "−5", "(5)", "5-", "-$5", "$-5", "($5.00)"]),
    ],
)
def test_spellings_of_numbers(value, spellings):
    assert [numbers(spelling)[0] for spelling in spellings] == [value] * len(spellings)


def test_every_cell_that_is_no_number_is_named_at_once():
    bad = ["abc", "1.2.3", "1,23,4", "12 34", "inf", "1e999", "5-6", "$5-$6", "2:30", "12 h", "1_000", "--5", ".", "²"]
    with pytest.raises(InputError) as refused:
        numbers("1", *bad)
    assert [fault.place for fault in refused.value.problems] == [f"Row {3 + at}, column “x”" for at in range(len(bad))]


def test_empty_cells_are_nan_and_zero_is_zero():
    assert np.isnan(numbers("0", "", "NULL", "-")).tolist() == [False, True, True, True]


@pytest.mark.parametrize(("cell", "separator"), [("1,234", ";"), ("1.234", ";"), ("1.234", "\t"), ("1,234", ",")])
def test_a_number_that_nothing_settles_is_asked_about(cell, separator):
    with pytest.raises(Ambiguous, match=f"Row 3, column “x”: “{cell}” could be") as asked:
        numbers("7", cell, separator=separator)
    assert asked.value.option == "decimal"
    answers = {mark: numbers(cell, separator=separator, decimal=mark)[0] for mark in asked.value.choices}
    assert answers == ({"point": 1234, "comma": 1.234} if "," in cell else {"point": 1.234, "comma": 1234})


def test_the_rest_of_the_column_settles_a_number():
    assert numbers("1,234", "2,5") == [1.234, 2.5]
    assert numbers("1,234", "2.5") == [1234, 2.5]
    assert numbers("1.234", "1.000.000") == [1234, 1e6]
    assert numbers("1.234", "7", separator=",") == [1.234, 7]
    assert numbers("1.234", "2,5", separator=",") == [1234, 2.5]
    with pytest.raises(Ambiguous):
        numbers("1,234", "2,5", "2.5")


@pytest.mark.parametrize(
    ("moment", "spellings"),
    [
        ("2025-03-04T00:00:00", ["2025-03-04", "2025/3/4", "20250304", "04.03.2025", "4.3.25", "4 Mar 2025"]),
        ("2025-03-04T00:00:00", ["04-MAR-25", "March 4th, 2025", "Tue, 4 Mar 2025", "4. März 2025", "2025年3月4日"]),
        ("2025-03-04T00:00:00", ["۱۴۰۳/۱۲/۱۴", "2025-03-04 12:00 AM", "2025-03-03 24:00", "Mar 4 25"]),
        ("2025-03-20T00:00:00", ["1403/12/30", "20/03/2025", "3/20/25"]),
        ("1999-12-31T13:05:00", ["31/12/99 13:05", "12/31/1999 1:05 PM", "1999-12-31T13:05:00.250Z"]),
        ("1999-12-31T13:05:00", ["1999-12-31-13.05.00.000000", "31-DEC-99 01.05.00.000000 PM", "31.12.1999 13.05"]),
        ("1999-12-31T13:05:00", ["Dec 31 1999  1:05PM", "12/31/1999 1:05 PM EST", "1999-12-31 13:05 CET"]),
        ("2025-03-03T12:00:00", ["03/03/2025 12 p.m.", "2025-03-03T12:00:00+03:30"]),
    ],
)
def test_spellings_of_dates(moment, spellings):
    assert [dates(spelling)[0] for spelling in spellings] == [moment] * len(spellings)


def test_the_order_of_day_and_month_comes_from_the_column_or_the_user():
    assert dates("03/04/2025", "13/04/2025", "")[::2] == ["2025-04-03T00:00:00", "NaT"]
    assert dates("03/04/2025", "04/13/2025")[0] == "2025-03-04T00:00:00"
    with pytest.raises(Ambiguous, match="Row 2, column “x”: “03/04/2025” could be 3 April 2025 or 4 March") as asked:
        dates("03/04/2025", "2025-04-13")
    assert [dates("03/04/2025", dates=order)[0][:10] for order in asked.value.choices] == ["2025-04-03", "2025-03-04"]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["13/04/2025", "04/13/2025"], "Write every date in one way"),
        (["31/02/2025", "soon", "2025-03-04 25:00", "9999-12-31", "1404/12/30"], "(?s)Row 2.*3.*4.*5.*Row 6"),
        (["99-03-04", "04-03-99"], "begins with its year, and others do not"),
        (["45720"], "must be a date"),
    ],
)
def test_what_is_no_date_is_named(cells, words):
    with pytest.raises(InputError, match=words):
        dates(*cells)


def test_day_numbers_are_dates_under_a_header_that_says_so():
    assert dates("45720,5", "1741089600", "1741089600000", header="Failure date") == ["2025-03-04T12:00:00"] * 3


def test_the_hour_of_a_clock_change_is_not_lost():
    assert dates("2025-03-30T01:00+01:00", "2025-03-30T03:00+02:00") == ["2025-03-30T00:00:00", "2025-03-30T01:00:00"]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_typed_cells_of_workbooks(save):
    grid = read_grid(save(S=[["part", "at"], [1001, datetime.datetime(2025, 3, 4, 13, 5)]]), most_rows=9)
    assert (read_texts(grid, 0), str(read_dates(grid, 1)[0])) == (["1001"], "2025-03-04T13:05:00")
    with pytest.raises(InputError, match="must be a number, not the date"):
        read_numbers(grid, 1)


def test_headers_lose_their_case_spacing_and_units():
    assert set(map(normalise, ["Repair time", "REPAIR_TIME", " repair-time [h] ", "RepairTime（h）"])) == {"repairtime"}
    headers = ["MTBF [h]", "mtbf_hours", "MTBF in years", "Cost $/h", "cost_per_day", "Share %", "Hours", "On hand"]
    assert [split_unit(header)[1] for header in headers] == ["h", "hours", "years", "$/h", "per day", "%", "", ""]


@pytest.mark.parametrize(
    ("cells", "order", "first"),
    [
        (["25-03-02", "25-03-19", "25-04-27"], "year-first", "2025-03-02"),
        (["3/2/15", *(f"11/14/{year}" for year in range(15, 27))], None, "2015-03-02"),
        (["05.01.23", "14.02.23", "28.11.24"], None, "2023-01-05"),
        (["98/03/02", "03/04/05"], None, "1998-03-02"),
    ],
)
def test_years_of_two_digits(cells, order, first):
    grid = Grid(["Date"], [cells], list(range(len(cells))))
    if order:
        with pytest.raises(Ambiguous) as doubt:
            read_dates(grid, 0)
        assert order in doubt.value.choices
    assert str(read_dates(grid, 0, ReadOptions(dates=order))[0]).startswith(first)
