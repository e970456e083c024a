import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base import words
from core.base.fields import MONEY, TIME, parse_periods


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (words.number(712524.3), "712,524"),
        (words.number(8.0123), "8.01"),
        (words.number(0.0022), "0.0022"),
        (words.number(100.0), "100"),
        (words.percent(0.98612), "98.6 %"),
        (words.percent(0.99970724), "99.971 %"),
        (words.percent(1.0), "100 %"),
        (words.percent(0.0), "0 %"),
        (words.percent(1 - 1e-12), "almost 100 %"),
        (words.money(-1200, "$"), "-$1,200"),
        (words.money(231.7, "$"), "$232"),
        (words.money(-12.5, "€"), "-€12.50"),
        (words.money(40, "$"), "$40"),
        (words.money(0.0042, "$"), "$0.0042"),
        (words.money(9124.49, "$", digits=6), "$9,124.49"),
        (words.money(167.302, "rial"), "167.3 rial"),
        (words.count(1, "spare"), "1 spare"),
        (words.time_lost(0.02, "Months"), "14.6 hours"),
        (words.time_lost(2, "shift"), "2 shifts"),
        (words.spoken_time(14 / 24, "day"), "14 h"),
        (words.spoken_time(0.02, "month"), "15 h"),
        (words.spoken_time(0.01, "day"), "14 min"),
        (words.spoken_time(1, "day"), "1 day"),
        (words.spoken_time(30, "day"), "30 days"),
        (words.spoken_time(42, "day"), "6 weeks"),
        (words.spoken_time(259, "day"), "8.5 months"),
        (words.spoken_time(365.25, "day"), "1 year"),
        (words.spoken_time(30, "month"), "2.5 years"),
        (words.spoken_time(5200, "hour"), "5,200 h"),
        (words.spoken_time(2.5, "shift"), "2.5 shifts"),
        (words.spoken_time(0, "day"), "0 days"),
        (words.listing([1, 3, 5]), "1, 3 and 5"),
        (words.listing(range(9), most=3), "0, 1 and 7 more"),
        (words.heading("Lost output", f"{MONEY} per {TIME}", "{day}", "€"), "Lost output (€ per {day})"),
        (words.heading("Budget", MONEY, "day", ""), "Budget"),
    ],
)
def test_wording(shown, expected):
    assert shown == expected


@given(st.floats(1e-12, 1e20))
def test_rounded_limits_stay_on_their_side(value):
    assert value * (1 - 2e-5) <= words.round_down(value) <= value <= words.round_up(value) <= value * (1 + 2e-5)


def test_periods_are_read_from_text():
    assert parse_periods(" 3; 7 – 9,۱۲ ") == [3, 7, 8, 9, 12]


@pytest.mark.parametrize("text", ["9-7", "1.5", "March", "1-99999"])
def test_other_text_is_not_guessed_at(text):
    with pytest.raises(ValueError, match="is not a period"):
        parse_periods(text)
