"""Calendar dates of the stops. They count running time only, as the periods do."""

import calendar
import datetime
import math
from collections.abc import Iterator

from ...base.units import HOURS, known_unit
from ..scenario import Scenario

MONTHS = {"month": 1, "quarter": 3, "year": 12}
ROUNDING = 1e-9


def stop_dates(scenario: Scenario) -> list[datetime.date] | None:
    """The last day of each period, or None where dates cannot be given."""
    unit = known_unit(scenario.time_unit)
    if scenario.start_date is None or unit is None:
        return None
    start, ends = scenario.start_date, [scenario.period_length * (period + 1) for period in range(scenario.periods)]
    try:
        days = [
            _days_in_months(start, end * MONTHS[unit]) if unit in MONTHS else end * HOURS[unit] / 24 for end in ends
        ]
        return [start + datetime.timedelta(max(math.ceil(day - ROUNDING) - 1, 0)) for day in days]
    except (OverflowError, ValueError):
        return None


def _days_in_months(start: datetime.date, months: float) -> float:
    whole = math.floor(months + ROUNDING)
    before, after = ((_months_later(start, step) - start).days for step in (whole, whole + 1))
    return before + (months - whole) * (after - before)


def _months_later(start: datetime.date, months: int) -> datetime.date:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))


def date_notes(scenario: Scenario) -> Iterator[str]:
    if scenario.start_date is None or stop_dates(scenario):
        return
    if known_unit(scenario.time_unit):
        yield "No dates are shown, since the periods run past the year 9999. Check the period length and time unit."
    else:
        yield f"No dates are shown, since the length of “{scenario.time_unit}” is not known. Use day, week or month."
