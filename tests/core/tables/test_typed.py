import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.fields import MONEY, TIME
from core.tables.typed import read_typed, times_with_units, write_typed

RATE = f"{MONEY} per {TIME}"


@pytest.mark.parametrize(
    ("text", "unit", "time_unit", "value"),
    [
        ("14 h", TIME, "day", 14 / 24),
        ("6 Weeks", TIME, "day", 42),
        ("1h30min", TIME, "hour", 1.5),
        ("1 day and 6 hrs.", TIME, "day", 1.25),
        ("1,5d", TIME, "hour", 36),
        ("1,500 h", TIME, "hour", 1500),
        ("۲ y", TIME, "month", 24),
        (" 2.5 ", TIME, "month", 2.5),
        ("3 shifts", TIME, "shift", 3),
        ("-2 h", TIME, "hour", -2),
        ("$12,500.50", MONEY, "day", 12500.5),
        ("12.500 €", MONEY, "day", 12500),
        ("400 an hour", RATE, "day", 9600),
        ("$400/h", RATE, "day", 9600),
    ],
)
def test_what_people_type_is_read(text, unit, time_unit, value):
    assert read_typed(text, unit, time_unit) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize("text", ["soon", "3 m", "1 h 30", "1:30", "2-3 h", "nan", "5 %", "h", "2 shifts", "1e999 h"])
def test_a_doubtful_time_is_not_guessed_at(text):
    with pytest.raises(ValueError, match="like 14 h or 6 weeks, or as a number of days"):
        read_typed(text, TIME, "day")


def test_a_file_may_give_times_their_units():
    assert times_with_units(["12 h", 3, "2", None, "1,500 h", "n/a", "1,5 weeks"], "day") == {0: 0.5, 6: 10.5}


def test_hours_mean_nothing_in_a_unit_of_unknown_length():
    with pytest.raises(ValueError, match="first set “Time unit”"):
        read_typed("14 h", TIME, "period")
    with pytest.raises(ValueError, match="not an amount"):
        read_typed("400 an hour", RATE, "period")


@pytest.mark.parametrize(
    ("value", "time_unit", "text"),
    [
        (read_typed("14 h", TIME, "month"), "month", "14 h"),
        (42, "day", "6 weeks"),
        (259, "day", "259 days"),
        (365.25, "day", "365.25 days"),
        (0.073, "day", "1.752 h"),
        (11.5, "month", "11.5 months"),
        (8760, "hour", "8,760 h"),
        (2.5, "period", "2.5"),
    ],
)
def test_a_box_shows_a_time_without_rounding_it(value, time_unit, text):
    assert write_typed(value, TIME, time_unit) == text


@given(st.floats(1e-12, 1e20), st.sampled_from([TIME, MONEY]), st.sampled_from(["hour", "Days", "year", "cycle"]))
def test_what_is_shown_reads_back(value, unit, time_unit):
    assert read_typed(write_typed(value, unit, time_unit), unit, time_unit) == pytest.approx(value, rel=1e-5)
