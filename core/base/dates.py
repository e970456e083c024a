"""Calendar dates of a plan's periods. They count running time only, as the periods do."""

import calendar
import datetime
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

from .units import HOURS, known_unit, period_noun
from .words import count, duration, listing

MONTHS = {"month": 1, "quarter": 3, "year": 12}
ROUNDING = 1e-9


class Periodic(Protocol):
    """A scenario that is planned period by period."""

    @property
    def start_date(self) -> datetime.date | None: ...
    @property
    def periods(self) -> int: ...
    @property
    def period_length(self) -> float: ...
    @property
    def time_unit(self) -> str: ...


def date_words(day: datetime.date) -> str:
    """“30 Apr 2027”, which nobody can read the wrong way round."""
    return f"{day.day} {day:%b} {day.year}"


@dataclass(frozen=True)
class Timeline:
    """What to call each period, from 1: by the day of its work where that is known, and else by its number."""

    scenario: Periodic
    at_end: bool
    """Whether work is done on a period's last day, or on its first."""

    @classmethod
    def of_starts(cls, scenario: Periodic) -> Self:
        return cls(scenario, at_end=False)

    @classmethod
    def of_ends(cls, scenario: Periodic) -> Self:
        return cls(scenario, at_end=True)

    @property
    def noun(self) -> str:
        return period_noun(self.scenario.period_length, self.scenario.time_unit)

    @cached_property
    def days(self) -> list[datetime.date] | None:
        start, unit = self.scenario.start_date, known_unit(self.scenario.time_unit)
        if start is None or unit is None:
            return None
        times = [self.scenario.period_length * (period + self.at_end) for period in range(self.scenario.periods)]
        try:
            spans = [_days_in(start, time, unit) for time in times]
            whole = [math.ceil(span - ROUNDING) - 1 if self.at_end else math.floor(span + ROUNDING) for span in spans]
            return [start + datetime.timedelta(max(days, 0)) for days in whole]
        except (OverflowError, ValueError):
            return None

    @property
    def dated(self) -> bool:
        """Whether a date alone tells which period is meant. Several shifts can fall on one day."""
        return self.days is not None and len(set(self.days)) == len(self.days)

    def name(self, period: int) -> str:
        """“30 Apr 2027 (period 4)”, since the tables of inputs know a period by its number. Or “Month 4”."""
        if self.days:
            return f"{date_words(self.days[period - 1])} (period {period})"
        return f"{self.noun.capitalize()} {period}"

    def words(self, periods: Iterable[int], most: int = 12) -> str:
        """“30 Apr 2027 and 31 May 2027”, or “months 4 and 5”."""
        chosen = list(periods)
        if self.days:
            days = self.days
            return listing((date_words(days[at - 1]) if self.dated else self.name(at) for at in chosen), most)
        return f"{self.noun}{'s' * (len(chosen) > 1)} {listing(chosen, most)}"

    def when(self, periods: Iterable[int], most: int = 12) -> str:
        """“on 30 Apr 2027”, or “in month 4”."""
        return f"{'on' if self.days else 'at the end of' if self.at_end else 'in'} {self.words(periods, most)}"

    def span(self, periods: int) -> str:
        """“3 months”. Periods that have no usual name are told by their length."""
        length, unit = self.scenario.period_length, self.scenario.time_unit
        if self.noun != "period" or not known_unit(unit):
            return count(periods, self.noun)
        if known_unit(unit) == "day" and length % 7 == 0:
            return count(periods * length / 7, "week")
        return duration(periods * length, unit)

    def every(self, periods: int) -> str:
        return f"every {self.span(periods).removeprefix('1 ')}"

    def notes(self) -> Iterator[str]:
        unit = self.scenario.time_unit
        if self.scenario.start_date is None or self.days:
            return
        if known_unit(unit):
            yield "No dates are shown, since the periods run past the year 9999. Check the period length and time unit."
        else:
            yield f"No dates are shown, since the length of “{unit}” is not known. Use day, week or month."

    @property
    def lacking(self) -> str:
        """Why there are no dates, or nothing if there are."""
        return "" if self.days else next(self.notes(), "Give a start date in the sidebar to put dates on the plan.")


def _days_in(start: datetime.date, time: float, unit: str) -> float:
    if unit not in MONTHS:
        return time * HOURS[unit] / 24
    months = time * MONTHS[unit]
    whole = math.floor(months + ROUNDING)
    before, after = ((_months_later(start, step) - start).days for step in (whole, whole + 1))
    return before + (months - whole) * (after - before)


def _months_later(start: datetime.date, months: int) -> datetime.date:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))
